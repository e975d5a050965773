"""Snores: bursts of sound or vibration over the quiet between them."""

from collections.abc import Sequence

import numpy as np

from ..model import Floats, Spans
from ..montage import Lead, Montage, Role
from .filters import TINY, at_rate, blocks, mean_squares, moving_percentile, moving_rms
from .fourier import band

_RATE = 10.0
_OVER_QUIET = 3.0
_SHORTEST_SECONDS = 0.3
_LOWEST_PRESSURE_RATE = 60.0
_VIBRATION_HZ = 15.0
_SMALLEST_VIBRATION = 0.02  # of the breaths that it rides on


def find_snores(montage: Montage, sensors: Sequence[Role]) -> Spans | None:
    """None where no sensor could show them."""
    for role in (role for role in sensors if role in montage.leads):
        lead, size = montage.leads[role], int(montage.duration * _RATE)
        if role is Role.SNORE:
            return _bursts(_loudness(lead, size), 0.0) - lead.flat
        if lead.channel.rate >= _LOWEST_PRESSURE_RATE:
            return _vibrations(lead, size) - lead.flat
    return None


def _vibrations(lead: Lead, size: int) -> Spans:
    samples, rate = lead.channel.samples(), lead.channel.rate
    step = int(rate / _RATE)
    vibration = np.sqrt(mean_squares(band(samples, rate, _VIBRATION_HZ, None), step))
    level = moving_percentile(at_rate(vibration, rate / step, _RATE, size), _RATE, 0.45)
    breaths = band(blocks(samples, step).mean(axis=1), rate / step, 0.1, 1.0)
    return _bursts(level, _SMALLEST_VIBRATION * float(np.std(breaths)))


def _loudness(lead: Lead, size: int) -> Floats:
    """The channel is the sound itself or, as many recorders store it, its level."""
    samples, rate = lead.channel.samples(), lead.channel.rate
    low, middle, high = np.percentile(samples, (0.5, 50, 99.5))
    if high - middle > 3 * (middle - low):
        return at_rate(np.abs(samples - np.percentile(samples, 5)), rate, _RATE, size)
    centred = band(samples, rate, 5.0, None) if rate >= 40 else samples - middle
    return at_rate(moving_rms(centred, rate, max(0.2, 5 / rate)), rate, _RATE, size)


def _bursts(level: Floats, smallest: float) -> Spans:
    coarse = at_rate(level, _RATE, 2.0, max(level.size // 5, 1))
    quiet = at_rate(moving_percentile(coarse, 2.0, 300, 35), 2.0, _RATE, level.size)
    floor = max(smallest, 0.03 * float(level.max(initial=0)) if not quiet.any() else 0.0, TINY)
    return Spans.where(level > np.maximum(_OVER_QUIET * quiet, floor), _RATE, bridge=0.1).lasting(_SHORTEST_SECONDS)
