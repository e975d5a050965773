"""Heartbeats, and the stretches in which the lead is off. Later passes add the beats that are broad or small."""

import numpy as np
from scipy import ndimage

from ..evidence import Beat, HeartEvidence
from ..model import Floats, Interval, Mask, Spans
from ..model.spans import samples_in
from ..montage import Lead
from ..montage.quality import flat_spans
from .beat_shapes import RATE, Indices, around, p_wave_likeness, qrs_widths
from .filters import TINY, blocks, crests, mean_squares, moving_mean, robust_rms
from .fourier import band, resampled
from .interference import lines_in
from .qrs import find_complexes

_LOWEST_HUM = 45  # Hz; a steady pulse makes lines of its own below
_BLOCK_SECONDS = 2.0
_NOISY = 0.09  # RMS above 25 Hz, as a share of the beats' height
_SMALLEST_BEAT = 0.25  # of those around it, in height and in slope
_MISSED_SLOPE = 0.45  # of the beats on either side; P and T waves stay under it
_QRS_BAND = (12.0, 30.0)
_SMALLEST_SHARPNESS = 0.14  # in that band, of the usual beat's
_OVER_NOISE = 6.0
_SHORTEST_STRETCH_SECONDS = 3.0
_LONG_INTERVAL_SECONDS = 2.0


def measure_heart(lead: Lead, duration: float) -> HeartEvidence | None:
    samples = resampled(lead.channel, RATE)
    samples = band(samples, RATE, None, None, notches=[each for each in lines_in(samples, RATE) if each > _LOWEST_HUM])
    trace = band(samples, RATE, 1.0, 40.0, order=2)
    height = _usual_height(trace)
    hiss = band(samples, RATE, 25.0, 45.0)
    flat = flat_spans(lead.channel.samples(), lead.channel.rate)
    off = _noisy(hiss, trace, height) | lead.flat
    peaks = _beats(trace, off | flat.lasting(4).widened(-0.5))
    if peaks.size < 5:
        return None
    peaks = _with_missed(trace, _with_small(trace, _with_broad(trace, peaks, off), off), off)
    off |= _drowned(hiss, peaks, height)
    off |= _silent_or_busy(samples, trace, peaks, height)
    off |= (span for span in (Interval(0, peaks[0] / RATE), Interval(peaks[-1] / RATE, duration)) if span.duration > 3)
    beats = map(
        Beat,
        (peaks / RATE).tolist(),
        qrs_widths(trace, peaks).tolist(),
        p_wave_likeness(samples, peaks, height).tolist(),
    )
    return HeartEvidence(list(beats), off)


def _usual_height(trace: Floats) -> float:
    heights = np.abs(blocks(trace, round(_BLOCK_SECONDS * RATE))).max(axis=1)
    return float(np.median(heights[heights > heights.max() / 1e3])) if heights.any() else TINY


def _noisy(hiss: Floats, trace: Floats, height: float) -> Spans:
    size = round(_BLOCK_SECONDS * RATE)
    noise = 1.48 * np.sort(np.abs(blocks(hiss, size)))[:, size // 2]
    heights = np.abs(blocks(trace, size)).max(axis=1)
    noisy = (noise > _NOISY * np.clip(heights, height, 2 * height)) | (heights > 8 * height)
    return Spans.where(noisy, 1 / _BLOCK_SECONDS, bridge=2 * _BLOCK_SECONDS).widened(1)


def _beats(trace: Floats, off: Spans) -> Indices:
    live = (Spans([Interval(0, trace.size / RATE)]) - off).lasting(_SHORTEST_STRETCH_SECONDS)
    peaks = find_complexes(trace, live.mask(RATE, trace.size))
    if not peaks.size:
        return peaks
    peaks = np.unique(_centred(trace, _on_the_complex(trace, peaks)))
    shapes = around(trace, peaks, 0.08, 0.08)
    size, slope = (
        each / ndimage.percentile_filter(each, 80, size=min(61, each.size))
        for each in (np.ptp(shapes, axis=1) + TINY, np.abs(np.diff(shapes, axis=1)).max(axis=1) + TINY)
    )
    peaks = peaks[(size >= _SMALLEST_BEAT) & ((slope >= _SMALLEST_BEAT) | (size >= 2 * _SMALLEST_BEAT))]
    return np.asarray(peaks[np.diff(peaks, prepend=-RATE) >= 0.18 * RATE])


def _with_broad(trace: Floats, peaks: Indices, off: Spans) -> Indices:
    """Add the deflections that are as tall as a beat and too steep for a T wave. The detector favours narrow ones."""
    height, steepest = np.median(np.abs(trace[peaks])), np.median(_steepest(trace, peaks))
    tall = crests(np.abs(trace[::2]), round(0.125 * RATE)) * 2
    tall = tall[np.abs(trace[tall]) >= 0.75 * height]
    tall = tall[_apart(tall, peaks) & ~off.mask(RATE, trace.size)[tall]]
    return np.union1d(peaks, tall[_steepest(trace, tall) > 0.3 * steepest])


def _slopes(trace: Floats, places: Indices, reach: float) -> Floats:
    wider = around(trace, places, reach + 1 / RATE, reach + 1 / RATE)
    return np.abs(wider[:, 2:] - wider[:, :-2]) / 2


def _steepest(trace: Floats, places: Indices) -> Floats:
    return np.asarray(_slopes(trace, places, 0.06).max(axis=1))


def _with_small(trace: Floats, peaks: Indices, off: Spans) -> Indices:
    """Add the low beats, such as aberrant and fused ones. Unlike P and T waves they are sharp, and top the noise."""
    step = round(0.02 * RATE)
    coarse = np.sqrt(np.abs(moving_mean(mean_squares(band(trace, RATE, *_QRS_BAND, order=2), step), RATE / step, 0.1)))
    sharp = np.repeat(coarse, step)
    usual = np.median(around(sharp, peaks, 0.04, 0.04).max(axis=1))
    places = crests(coarse, round(0.2 * RATE / step))
    places = places[coarse[places] >= _SMALLEST_SHARPNESS * usual] * step + step // 2
    places = places[_apart(places, peaks) & ~off.mask(RATE, trace.size)[places]]
    noise = np.percentile(around(sharp, places, 1.0, 1.0), 30, axis=1) if places.size else 0
    swing = np.ptp(around(trace, places, 0.08, 0.08), axis=1)
    tall = swing > _SMALLEST_BEAT * np.median(np.abs(trace[peaks]))
    return np.union1d(peaks, _centred(trace, places[tall & (sharp[places] > _OVER_NOISE * noise)]))


def _apart(places: Indices, peaks: Indices) -> Mask:
    later = np.searchsorted(peaks, places).clip(1, peaks.size - 1)
    return np.asarray(np.minimum(places - peaks[later - 1], peaks[later] - places) > 0.3 * RATE)


def _with_missed(trace: Floats, peaks: Indices, off: Spans) -> Indices:
    """Look again in each long interval, for something as steep as a beat. A missed beat would pass for a block."""
    margin = round(0.3 * RATE)
    for _ in range(3):
        intervals, steepest = np.diff(peaks), _steepest(trace, peaks)
        usual = ndimage.percentile_filter(intervals, 30, size=min(41, intervals.size))
        added = []
        for index in np.flatnonzero((intervals > 1.5 * usual) | (intervals > _LONG_INTERVAL_SECONDS * RATE)).tolist():
            first, stop = peaks[index] + margin, peaks[index + 1] - margin
            if first < stop and not off.overlapping(Interval(first / RATE, stop / RATE)):
                slope = np.abs(np.gradient(trace[first - 1 : stop + 1]))[1:-1]
                usual_slope = np.median(steepest[max(index - 10, 0) : index + 10])
                if slope.max() > _MISSED_SLOPE * usual_slope > 3 * np.median(slope):
                    added.append(first + int(slope.argmax()))
        if not added:
            break
        peaks = np.union1d(peaks, _centred(trace, np.array(added, dtype=np.intp)))
    return peaks


def _on_the_complex(trace: Floats, places: Indices) -> Indices:
    """At a slow rate the detector can fire on the P or T wave instead, with something far steeper close by."""
    nearby, own = _slopes(trace, places, 0.252), _steepest(trace, places)
    moved = places + nearby.argmax(axis=1) - nearby.shape[1] // 2
    return np.asarray(np.where(nearby.max(axis=1) > 3 * own, moved, places).clip(0, trace.size - 1), dtype=np.intp)


def _centred(trace: Floats, places: Indices) -> Indices:
    offsets = np.abs(around(trace, places, 0.08, 0.08)).argmax(axis=1) - round(0.08 * RATE)
    return np.asarray(np.clip(places + offsets, 0, trace.size - 1), dtype=np.intp)


def _drowned(hiss: Floats, peaks: Indices, height: float) -> list[Interval]:
    """Around the beats that a burst of muscle noise surrounds. It would make them look wide, and add false ones."""
    noise = np.maximum(*(np.std(around(hiss, peaks, *side), axis=1) for side in ((0.2, -0.11), (-0.11, 0.2))))
    drowned = peaks[noise > max(4 * float(np.median(noise)), 0.04 * height)] / RATE
    return [Interval(time - 0.4, time + 0.4) for time in drowned.tolist()]


def _silent_or_busy(samples: Floats, trace: Floats, peaks: Indices, height: float) -> list[Interval]:
    """The long intervals that are no pause of the heart. In a true one, the trace is as it is between any two beats."""
    if not (long := np.flatnonzero(np.diff(peaks) > _LONG_INTERVAL_SECONDS * RATE).tolist()):
        return []
    hiss = band(samples, RATE, 15.0, None)
    usual = float(np.median(np.std(around(hiss, peaks, 0.36, -0.24), axis=1)))
    lost = []
    for index in long:
        interval = Interval(peaks[index] / RATE + 0.01, peaks[index + 1] / RATE - 0.01)
        inner = samples_in(Interval(interval.onset + 0.6, interval.end - 0.3), RATE)
        noise, level = robust_rms(hiss[inner]), np.median(samples[inner])
        dead = noise < 0.1 * usual and usual > height / 2000
        before = np.median(samples[max(peaks[index] - round(RATE), 0) : peaks[index] + 1])
        humming = noise > max(4 * usual, 0.03 * height)
        if dead or humming or np.abs(trace[inner]).max() > 0.5 * height or abs(level - before) > height:
            lost.append(interval)
    return lost
