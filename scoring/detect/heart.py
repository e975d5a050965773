"""Heartbeats, with their width and the steadiness of the P wave, and the stretches in which the lead is off.

sleepecg finds the beats. Its thresholds sink in a pause, so what it then finds must still be the size of a beat.
"""

import warnings

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..evidence import Beat, HeartEvidence
from ..model import Floats, Interval, Spans
from ..model.spans import runs, samples_in
from ..montage import Lead
from ..montage.quality import flat_spans
from .filters import TINY, band, blocks, resampled, robust_rms

RATE = 250.0
_Indices = NDArray[np.intp]
_BLOCK_SECONDS = 2.0
_NOISY = 0.1  # RMS above 20 Hz, as a share of the beats' height
_SMALLEST_BEAT = 0.3  # of those around it
_SHORTEST_STRETCH_SECONDS = 3.0
_LONG_INTERVAL_SECONDS = 2.0
_QRS_REACH_SECONDS = 0.16
_QRS_SLOPE = 0.08  # of the steepest: the edge of the complex
_SMEAR_MILLISECONDS = 10  # what the low-pass filter adds to it
_P_WINDOW_SECONDS = (0.28, 0.07)
_P_NEIGHBOURS = 13


def measure_heart(lead: Lead, duration: float) -> HeartEvidence | None:
    samples = resampled(lead.channel, RATE)
    trace = band(samples, RATE, 1.0, 40.0, order=2)
    height = _usual_height(trace)
    flat = flat_spans(lead.channel.samples(), lead.channel.rate)
    off = _noisy(samples, trace, height) | lead.flat
    peaks = _beats(trace, off | flat.lasting(4).widened(-0.5))
    if peaks.size < 5:
        return None
    off |= _silent_or_busy(samples, trace, peaks, height)
    off |= (span for span in (Interval(0, peaks[0] / RATE), Interval(peaks[-1] / RATE, duration)) if span.duration > 3)
    beats = map(Beat, (peaks / RATE).tolist(), _widths(trace, peaks).tolist(), _p_waves(samples, peaks).tolist())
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


def _beats(trace: Floats, off: Spans) -> _Indices:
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
    around = _around(trace, peaks, 0.08, 0.08)
    peaks = np.clip(peaks + np.abs(around).argmax(axis=1) - round(0.08 * RATE), 0, trace.size - 1)
    sizes = np.ptp(around, axis=1)
    peaks = peaks[sizes >= _SMALLEST_BEAT * ndimage.percentile_filter(sizes, 50, size=min(61, sizes.size))]
    return peaks[np.diff(peaks, prepend=-RATE) >= 0.18 * RATE]


def _around(trace: Floats, peaks: _Indices, before: float, after: float) -> Floats:
    offsets = np.arange(-round(before * RATE), round(after * RATE) + 1)
    return trace.take(peaks[:, None] + offsets, mode="clip")


def _silent_or_busy(samples: Floats, trace: Floats, peaks: _Indices, height: float) -> list[Interval]:
    """The long intervals that are no pause of the heart. In a true one, the trace is as it is between any two beats."""
    hiss = band(samples, RATE, 15.0, None)
    usual = float(np.median(np.std(_around(hiss, peaks, 0.36, -0.24), axis=1)))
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


def _widths(trace: Floats, peaks: _Indices) -> Floats:
    """In ms: for how long the trace stays steep, bridging the moments in which it turns."""
    slopes = np.abs(np.gradient(_around(trace, peaks, _QRS_REACH_SECONDS, _QRS_REACH_SECONDS), axis=1))
    middle, near = slopes.shape[1] // 2, round(0.07 * RATE)
    steepest = slopes[:, middle - near : middle + near + 1].max(axis=1, keepdims=True)
    steep = slopes > np.maximum(
        _QRS_SLOPE * steepest, 3 * np.percentile(slopes, 20, axis=1, keepdims=True).clip(max=steepest / 12)
    )
    steep[:, middle - 2 : middle + 3] = True
    steep = ndimage.binary_closing(steep, np.ones((1, round(0.028 * RATE))))
    left, right = (np.argmin(side, axis=1) for side in (steep[:, middle::-1], steep[:, middle:]))
    return np.asarray(1000 * (left + right - 1) / RATE - _SMEAR_MILLISECONDS, dtype=np.float64)


def _p_waves(samples: Floats, peaks: _Indices) -> Floats:
    """The correlation, in per cent, of the trace before each beat with that before its neighbours."""
    windows = _around(band(samples, RATE, None, 25.0), peaks, _P_WINDOW_SECONDS[0], -_P_WINDOW_SECONDS[1])
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, windows.shape[1]), 3))[0]
    windows = windows - windows @ basis @ basis.T  # the baseline, and the slope into the complex
    windows /= np.linalg.norm(windows, axis=1, keepdims=True) + TINY
    others = ndimage.uniform_filter1d(windows, _P_NEIGHBOURS, axis=0, mode="constant") * _P_NEIGHBOURS - windows
    return np.asarray(100 * np.sum(windows * others, axis=1) / (np.linalg.norm(others, axis=1) + TINY))
