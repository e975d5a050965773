"""QRS complexes, after Pan and Tompkins (1985): peaks in the slope's energy that top a share of the beats nearby.

Their levels follow the beats found so far; these are moving medians, so that a night needs no loop, and a pause does
not sink them. SleepECG's detector does the same job, but loading it takes a sixth of the time of a whole night.
"""

import numpy as np

from ..model import Floats, Mask
from .beat_shapes import RATE, Indices
from .filters import at_rate, blocks, crests, mean_squares, moving_mean, moving_percentile
from .fourier import band

_BAND = (5.0, 25.0)
_STEP = 5
_COARSE_RATE = RATE / _STEP
_WINDOW_SECONDS = 0.12
_REFRACTORY_SECONDS = 0.2
_T_WAVE_SECONDS = 0.38
_BLOCK_SECONDS = 2.0
_LEVEL_SECONDS = 18.0
_THRESHOLD = 0.35  # of the way from the noise to the beats
_LOWEST_LEVEL = 0.25  # of the night's usual beat


def find_complexes(trace: Floats, live: Mask) -> Indices:
    """`live` marks the samples in which the lead is on."""
    slope = np.diff(band(trace, RATE, *_BAND, order=2), prepend=trace[:1] * 0)
    energy = np.sqrt(np.abs(moving_mean(mean_squares(slope, _STEP), _COARSE_RATE, _WINDOW_SECONDS)))
    live = at_rate(live, RATE, _COARSE_RATE, energy.size)
    if np.count_nonzero(live) < _BLOCK_SECONDS * _COARSE_RATE:
        return np.empty(0, dtype=np.intp)
    peaks = crests(energy, round(_REFRACTORY_SECONDS * _COARSE_RATE))
    peaks = peaks[live[peaks]]
    peaks = peaks[energy[peaks] > _thresholds(energy[live], np.cumsum(live)[peaks] - 1)]
    soon = np.diff(peaks) < _T_WAVE_SECONDS * _COARSE_RATE
    t_waves = np.flatnonzero(soon & (energy[peaks[1:]] < energy[peaks[:-1]] / 2)) + 1
    return np.asarray(np.delete(peaks, t_waves) * _STEP + _STEP // 2)


def _thresholds(energy: Floats, places: Indices) -> Floats:
    size = round(_BLOCK_SECONDS * _COARSE_RATE)
    ranked = np.sort(blocks(energy, size))
    noise, beats = (moving_percentile(ranked[:, rank], 1 / _BLOCK_SECONDS, _LEVEL_SECONDS) for rank in (size // 4, -1))
    beats = np.maximum(beats, _LOWEST_LEVEL * np.median(beats))
    return np.asarray((noise + _THRESHOLD * (beats - noise)).take(places // size, mode="clip"))
