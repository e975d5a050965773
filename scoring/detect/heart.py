"""Heartbeats, and the stretches in which the lead is off.

sleepecg finds the beats. Its thresholds sink in a pause, so what it then finds must still be the size of a beat.
"""

import warnings

import numpy as np
from scipy import ndimage, signal

from ..evidence import Beat, HeartEvidence
from ..model import Floats, Interval, Mask, Spans
from ..model.spans import runs, samples_in
from ..montage import Lead
from ..montage.quality import flat_spans
from .beat_shapes import RATE, Indices, around, p_wave_likeness, qrs_widths
from .filters import TINY, band, blocks, moving_rms, resampled, robust_rms

_BLOCK_SECONDS = 2.0
_NOISY = 0.1  # RMS above 20 Hz, as a share of the beats' height
_SMALLEST_BEAT = 0.25  # of those around it, in height and in slope
_MISSED_SLOPE = 0.45  # of the beats on either side; P and T waves stay under it
_QRS_BAND = (12.0, 30.0)
_SMALLEST_SHARPNESS = 0.14  # in that band, of the usual beat's
_OVER_NOISE = 6.0
_SHORTEST_STRETCH_SECONDS = 3.0
_LONG_INTERVAL_SECONDS = 2.0


def measure_heart(lead: Lead, duration: float) -> HeartEvidence | None:
    samples = resampled(lead.channel, RATE)
    trace = band(samples, RATE, 1.0, 40.0, order=2)
    height = _usual_height(trace)
    flat = flat_spans(lead.channel.samples(), lead.channel.rate)
    off = _noisy(samples, trace, height) | lead.flat
    peaks = _beats(trace, off | flat.lasting(4).widened(-0.5))
    if peaks.size < 5:
        return None
    peaks = _with_missed(trace, _with_small(trace, _with_broad(trace, peaks, off), off), off)
    off |= _drowned(samples, peaks, height)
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


def _noisy(samples: Floats, trace: Floats, height: float) -> Spans:
    size = round(_BLOCK_SECONDS * RATE)
    noise = 1.48 * np.median(np.abs(blocks(band(samples, RATE, 20.0, 45.0), size)), axis=1)
    heights = np.abs(blocks(trace, size)).max(axis=1)
    noisy = (noise > _NOISY * np.clip(heights, height, 2 * height)) | (heights > 8 * height)
    return Spans.where(noisy, 1 / _BLOCK_SECONDS, bridge=2 * _BLOCK_SECONDS).widened(1)


def _beats(trace: Floats, off: Spans) -> Indices:
    from sleepecg import detect_heartbeats  # slow to load

    found = [np.empty(0, dtype=np.intp)]
    for first, stop in runs(~off.mask(RATE, trace.size)):
        if stop - first >= _SHORTEST_STRETCH_SECONDS * RATE and np.ptp(trace[first:stop]) > 0:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # its advice on backends is not for our users
                found.append(first + detect_heartbeats(trace[first:stop], RATE))
    peaks = np.concatenate(found)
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
    slope = np.abs(np.gradient(trace))
    height, steepest = np.median(np.abs(trace[peaks])), np.median(around(slope, peaks, 0.06, 0.06).max(axis=1))
    tall = signal.find_peaks(np.abs(trace), height=0.75 * height, distance=round(0.25 * RATE))[0]
    steep = around(slope, tall, 0.06, 0.06).max(axis=1, initial=0) > 0.3 * steepest
    return np.union1d(peaks, tall[_apart(tall, peaks) & steep & ~off.mask(RATE, trace.size)[tall]])


def _with_small(trace: Floats, peaks: Indices, off: Spans) -> Indices:
    """Add the low beats, such as aberrant and fused ones. They are sharp, as P and T waves are not, and top the noise."""
    sharp = moving_rms(band(trace, RATE, *_QRS_BAND, order=2), RATE, 0.1)
    usual = np.median(around(sharp, peaks, 0.04, 0.04).max(axis=1))
    places = signal.find_peaks(sharp, height=_SMALLEST_SHARPNESS * usual, distance=round(0.2 * RATE))[0]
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
    slope = np.abs(np.gradient(trace))
    margin = round(0.3 * RATE)
    for _ in range(3):
        intervals, steepest = np.diff(peaks), around(slope, peaks, 0.06, 0.06).max(axis=1)
        usual = ndimage.percentile_filter(intervals, 30, size=min(41, intervals.size))
        added = []
        for index in np.flatnonzero((intervals > 1.5 * usual) | (intervals > _LONG_INTERVAL_SECONDS * RATE)).tolist():
            first, stop = peaks[index] + margin, peaks[index + 1] - margin
            if first < stop and not off.overlapping(Interval(first / RATE, stop / RATE)):
                place = first + int(slope[first:stop].argmax())
                if (
                    slope[place]
                    > _MISSED_SLOPE * np.median(steepest[max(index - 10, 0) : index + 10])
                    > 3 * np.median(slope[first:stop])
                ):
                    added.append(place)
        peaks = np.union1d(peaks, _centred(trace, np.array(added, dtype=np.intp)))
    return peaks


def _on_the_complex(trace: Floats, places: Indices) -> Indices:
    """At a slow rate the detector can fire on the P or T wave instead, with something far steeper close by."""
    slope = np.abs(np.gradient(trace))
    nearby, own = around(slope, places, 0.25, 0.25), around(slope, places, 0.06, 0.06).max(axis=1)
    moved = places + nearby.argmax(axis=1) - round(0.25 * RATE)
    return np.asarray(np.where(nearby.max(axis=1) > 3 * own, moved, places).clip(0, trace.size - 1), dtype=np.intp)


def _centred(trace: Floats, places: Indices) -> Indices:
    offsets = np.abs(around(trace, places, 0.08, 0.08)).argmax(axis=1) - round(0.08 * RATE)
    return np.asarray(np.clip(places + offsets, 0, trace.size - 1), dtype=np.intp)


def _drowned(samples: Floats, peaks: Indices, height: float) -> list[Interval]:
    """Around the beats that a burst of muscle noise surrounds. It would make them look wide, and add false ones."""
    hiss = band(samples, RATE, 25.0, 45.0)
    noise = np.maximum(*(np.std(around(hiss, peaks, *side), axis=1) for side in ((0.2, -0.11), (-0.11, 0.2))))
    drowned = peaks[noise > max(4 * float(np.median(noise)), 0.04 * height)] / RATE
    return [Interval(time - 0.4, time + 0.4) for time in drowned.tolist()]


def _silent_or_busy(samples: Floats, trace: Floats, peaks: Indices, height: float) -> list[Interval]:
    """The long intervals that are no pause of the heart. In a true one, the trace is as it is between any two beats."""
    hiss = band(samples, RATE, 15.0, None)
    usual = float(np.median(np.std(around(hiss, peaks, 0.36, -0.24), axis=1)))
    lost = []
    for index in np.flatnonzero(np.diff(peaks) > _LONG_INTERVAL_SECONDS * RATE).tolist():
        interval = Interval(peaks[index] / RATE + 0.01, peaks[index + 1] / RATE - 0.01)
        inner = samples_in(Interval(interval.onset + 0.6, interval.end - 0.3), RATE)
        noise, level = robust_rms(hiss[inner]), np.median(samples[inner])
        dead = noise < 0.1 * usual and usual > height / 2000
        before = np.median(samples[max(peaks[index] - round(RATE), 0) : peaks[index] + 1])
        humming = noise > max(4 * usual, 0.03 * height)
        if dead or humming or np.abs(trace[inner]).max() > 0.5 * height or abs(level - before) > height:
            lost.append(interval)
    return lost
