"""ECG in an EEG lead where no ECG was recorded: the spikes give themselves away by their steady pace."""

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..model import Floats
from .filters import TINY, robust_rms
from .fourier import band

_SHARP_BAND = (12.0, 45.0)
_PIECE_SECONDS = 60  # pickup changes with posture
_FEWEST_BEATS = 35
_REFRACTORY_SECONDS = 0.35
_SMALLEST_SPIKE = 0.55  # of a usual one
_OVER_BACKGROUND = 3.0
_PACE = 0.15  # how far an interval may be from the usual one
_KEEPING_PACE = 0.6  # the share of intervals that must be that close
_REACH_SECONDS = 0.12


def without_pickup(samples: Floats, rate: float) -> Floats:
    """The average spike is taken from each beat, at that beat's own size and timing."""
    sharp, cleaned, size = band(samples, rate, *_SHARP_BAND), samples.copy(), round(_PIECE_SECONDS * rate)
    offsets = np.arange(-round(_REACH_SECONDS * rate), round(_REACH_SECONDS * rate) + 1)
    for first in range(0, samples.size - size + 1, size):
        stop = first + size if first + 2 * size <= samples.size else samples.size
        beats = first + _beats(sharp[first:stop], rate)
        windows = beats[(beats > offsets[-1]) & (beats < samples.size - offsets[-1])][:, None] + offsets
        if windows.size:
            cleaned[windows] -= _spikes(samples[windows], sharp[windows])
    return cleaned


def _beats(sharp: Floats, rate: float) -> NDArray[np.intp]:
    """None, unless they stand out and keep a heart's pace."""
    spread = robust_rms(sharp) + TINY
    upright = sharp * np.sign(np.sum(np.clip(sharp / spread, -8, 8) ** 3))
    highest = ndimage.maximum_filter1d(upright, 2 * round(_REFRACTORY_SECONDS * rate) + 1)
    peaks: NDArray[np.intp] = np.flatnonzero((upright == highest) & (upright > spread))
    usual = np.sort(upright[peaks])[-_FEWEST_BEATS] if peaks.size >= _FEWEST_BEATS else 0
    if usual < _OVER_BACKGROUND * spread:
        return peaks[:0]
    peaks = peaks.compress(upright[peaks] > _SMALLEST_SPIKE * usual)
    intervals = np.diff(peaks)
    return peaks if np.mean(np.abs(intervals / np.median(intervals) - 1) < _PACE) > _KEEPING_PACE else peaks[:0]


def _spikes(wide: Floats, sharp: Floats) -> Floats:
    """By beat and sample. A spike's slope stands for a shift by less than a sample."""
    level = wide - np.linspace(wide[:, 0], wide[:, -1], wide.shape[1], axis=1)
    shapes, sharp_shapes = (np.stack([mean, np.gradient(mean)]) for mean in (level.mean(axis=0), sharp.mean(axis=0)))
    weights = np.linalg.lstsq(sharp_shapes.T, sharp.T)[0].T
    return np.asarray(weights.clip((0.5, -1), (1.5, 1)) @ shapes, dtype=wide.dtype)
