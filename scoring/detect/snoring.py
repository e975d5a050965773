"""Snores: bursts of sound or vibration over the quiet between them."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..evidence import Breath, Contraction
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
_LONGEST_SNORE = 0.6  # of a breath
_IN_TIME = 0.12  # of a breath
_NEIGHBOURS = 3  # breaths on each side, of which half must keep time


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


def without_snores(bursts: Sequence[Contraction], breaths: Sequence[Breath]) -> list[Contraction]:
    """A snore shakes the chin electrode once a breath, at the same point of it. A muscle keeps no such time."""
    if not (bursts and breaths):
        return list(bursts)
    starts = np.array([*(each.onset for each in breaths), breaths[-1].end])
    edges = np.interp([(each.onset, each.end) for each in bursts], starts, np.arange(starts.size))  # in breaths
    breath = edges.mean(axis=1).astype(np.intp)
    first, last = np.full(starts.size, np.inf), np.full(starts.size, -np.inf)
    np.minimum.at(first, breath, edges[:, 0])
    np.maximum.at(last, breath, edges[:, 1])
    brief = np.flatnonzero((last > first) & (last - first < _LONGEST_SNORE))
    phase = np.full(starts.size, np.nan)
    phase[brief] = (first[brief] + last[brief]) / 2
    nearby = sliding_window_view(np.pad(phase, _NEIGHBOURS, constant_values=np.nan), 2 * _NEIGHBOURS + 1)
    in_time = np.abs((nearby - phase[:, None] + 0.5) % 1 - 0.5) < _IN_TIME
    snoring = in_time.sum(axis=1) > _NEIGHBOURS
    return [burst for burst, index in zip(bursts, breath.tolist(), strict=True) if not snoring[index]]
