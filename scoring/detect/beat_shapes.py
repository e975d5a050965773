"""Each heartbeat's shape: the width of its QRS complex, and how steady the P waves are."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..model import Floats
from .filters import TINY
from .fourier import band

Indices = NDArray[np.intp]
RATE = 250.0
_SAME_SHAPE = 0.94
_QRS_REACH_SECONDS = 0.16
_QRS_SLOPE = 0.08  # of the steepest: the edge of the complex
_SMEAR_MILLISECONDS = 5  # what the low-pass filter adds to it
_P_WINDOW_SECONDS = (0.28, 0.07)
_SMALLEST_P = 0.008  # RMS, as a share of the height of a beat
_P_NEIGHBOURS = 13


def around(trace: Floats, peaks: Indices, before: float, after: float) -> Floats:
    offsets = np.arange(-round(before * RATE), round(after * RATE) + 1)
    return trace.take(peaks[:, None] + offsets, mode="clip")


def qrs_widths(trace: Floats, peaks: Indices) -> Floats:
    return _steadied(_widths(trace, peaks), trace, peaks)


def _widths(trace: Floats, peaks: Indices) -> Floats:
    """In ms: for how long the trace stays steep, bridging the moments in which it turns."""
    slopes = np.abs(np.gradient(around(trace, peaks, _QRS_REACH_SECONDS, _QRS_REACH_SECONDS), axis=1))
    middle, near = slopes.shape[1] // 2, round(0.07 * RATE)
    steepest = slopes[:, middle - near : middle + near + 1].max(axis=1, keepdims=True)
    steep = slopes > np.maximum(
        _QRS_SLOPE * steepest, 3 * np.sort(slopes)[:, [slopes.shape[1] // 5]].clip(max=steepest / 12)
    )
    steep[:, middle - 2 : middle + 3] = True
    steep = ndimage.binary_closing(steep, np.ones((1, round(0.028 * RATE)), dtype=bool))
    left, right = (np.argmin(side, axis=1) for side in (steep[:, middle::-1], steep[:, middle:]))
    return np.asarray(1000 * (left + right - 1) / RATE - _SMEAR_MILLISECONDS, dtype=np.float64)


def _steadied(widths: Floats, trace: Floats, peaks: Indices) -> Floats:
    """A beat that has the shape of those around it has their width too, whatever the noise at its edges."""
    shapes = around(trace, peaks, 0.1, 0.1)
    usual = np.column_stack([ndimage.median_filter(each, min(_P_NEIGHBOURS, peaks.size)) for each in shapes.T[::2]])
    own = shapes[:, ::2] - shapes[:, ::2].mean(axis=1, keepdims=True)
    usual = usual - usual.mean(axis=1, keepdims=True)
    likeness = np.sum(own * usual, axis=1) / (np.linalg.norm(own, axis=1) * np.linalg.norm(usual, axis=1) + TINY)
    return np.where(likeness > _SAME_SHAPE, ndimage.median_filter(widths, size=min(_P_NEIGHBOURS, peaks.size)), widths)


def p_wave_likeness(samples: Floats, peaks: Indices, height: float) -> Floats:
    """The correlation, in per cent, of the trace before each beat with its neighbours'; less where it is flat."""
    windows = around(band(samples, RATE, None, 25.0), peaks, _P_WINDOW_SECONDS[0], -_P_WINDOW_SECONDS[1])
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, windows.shape[1]), 3))[0]
    windows = windows - windows @ basis @ basis.T  # the baseline, and the slope into the complex
    windows /= np.maximum(
        np.linalg.norm(windows, axis=1, keepdims=True), _SMALLEST_P * height * windows.shape[1] ** 0.5
    )
    others = ndimage.uniform_filter1d(windows, _P_NEIGHBOURS, axis=0, mode="constant") * _P_NEIGHBOURS - windows
    return np.asarray(100 * np.sum(windows * others, axis=1) / (np.linalg.norm(others, axis=1) + TINY))
