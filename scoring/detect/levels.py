"""An EMG's amplitude as a staircase: steady levels, with sharp edges between them.

A smoothed envelope blurs an edge by its window, and by more the larger the burst. Here neighbouring stretches are
merged for as long as one variance explains both, so an edge lands where the variance changes, at any size of burst.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..model import Floats, Interval, Mask
from ..model.spans import samples_in, widened
from ..montage import Lead
from .filters import TINY, at_rate, blocks, moving_mean, moving_percentile, muscle_band

RATE = 50.0
_PENALTIES = (0.3, 0.7, 1.5, 3.0, 5.0, 8.0)  # log-likelihood that a merge may cost; raised by turns, cheapest first
_BACKGROUND_SECONDS = 60
_BACKGROUND_RATE = 5.0
_SKIRT_SECONDS = 0.12
_BEAT_SECONDS = 1.6  # holds at least one heartbeat


@dataclass(frozen=True)
class Steps:
    """Step `i` runs from sample `edges[i]` to `edges[i + 1]`, at `levels[i]` RMS."""

    edges: NDArray[np.intp]
    levels: Floats

    @property
    def series(self) -> Floats:
        return np.repeat(self.levels, np.diff(self.edges))


class Emg:
    def __init__(self, lead: Lead) -> None:
        self.lead = lead
        self.samples = muscle_band(lead.channel)
        rate = lead.channel.rate
        starts = np.round(np.arange(max(int(self.samples.size * RATE / rate), 1)) * rate / RATE).astype(np.intp)
        starts = np.minimum(starts, self.samples.size - 1)
        counts = np.maximum(np.diff(starts, append=self.samples.size), 1)
        self.live: Mask = ~lead.flat.widened(0.5).mask(RATE, starts.size)
        power = np.add.reduceat(self.samples**2, starts) / counts
        if self.live.any():  # a flat stretch would pull every level around it down, so it borrows from the rest
            power[~self.live] = np.resize(power[self.live], np.count_nonzero(~self.live))
        self._power = _without_ecg(power + TINY + float(np.median(power)) / 1e4)

    @cached_property
    def steps(self) -> Steps:
        return _without_skirts(_staircase(self._power, _freedom(self._power[self.live], self.lead.channel.rate)))

    @cached_property
    def level(self) -> Floats:
        return self.steps.series

    @cached_property
    def background(self) -> Floats:
        """The level between bursts. A change of tone that lasts is followed, edge and all."""
        coarse = at_rate(self.level, RATE, _BACKGROUND_RATE, max(int(self.level.size * _BACKGROUND_RATE / RATE), 1))
        for percentile in (25, 75):
            coarse = moving_percentile(coarse, _BACKGROUND_RATE, _BACKGROUND_SECONDS, percentile)
        return at_rate(ndimage.maximum_filter1d(coarse, 5), _BACKGROUND_RATE, RATE, self.level.size)

    def sharpened(self, burst: Interval) -> Interval:
        """A brief burst's edges to the sample: a block at either end counts whole, however little of it is burst."""
        rate = self.lead.channel.rate
        window = samples_in(widened(burst, 2 / RATE, 2 / RATE), rate)
        power = self.samples[window] ** 2
        quiet = self.background[samples_in(burst, RATE).start] ** 2
        excess = np.concatenate([[0], np.cumsum(power - max(2 * quiet, power.mean() / 8))])
        stop = int((excess - np.minimum.accumulate(excess)).argmax())
        first = int(excess[: stop + 1].argmin())
        return Interval((window.start + first) / rate, (window.start + stop) / rate) if stop > first else burst

    @cached_property
    def usual_peak(self) -> Floats:
        """The RMS that noise or ECG pickup reaches, for a moment, every second or two."""
        return np.sqrt(_usual_peak(moving_mean(self._power, RATE, 0.06)))


def _usual_peak(power: Floats) -> Floats:
    size = min(round(_BEAT_SECONDS * RATE), power.size)
    peaks = moving_percentile(blocks(power, size).max(axis=1), 1 / _BEAT_SECONDS, 120, 15)
    return at_rate(peaks, RATE / size, RATE, power.size)


def _without_ecg(power: Floats) -> Floats:
    """Where narrow spikes come without fail, give them the level around them."""
    sharp = moving_mean(power, RATE, 0.06)
    around = moving_percentile(sharp, RATE, 0.4)
    narrow = np.where(sharp > 3 * around, sharp, 0.0)
    spike = _usual_peak(narrow)
    floor = moving_percentile(at_rate(around, RATE, 1.0, max(int(power.size / RATE), 1)), 1.0, 120, 25)
    picked_up = spike > 6 * at_rate(floor, 1.0, RATE, power.size)
    beats = picked_up & (narrow > 0) & (ndimage.maximum_filter1d(sharp, 7) < 3 * spike)
    return np.where(ndimage.binary_dilation(beats), around, power)


def _freedom(power: Floats, rate: float) -> float:
    """Degrees of freedom in one block, from how much the power flickers. Narrow-band EMG has few."""
    most = min(rate, 250.0) / RATE * 0.85
    if power.size < 50:
        return most
    spread = 1.48 * float(np.median(np.abs(np.diff(np.log(blocks(power, 5).mean(axis=1)))))) / np.sqrt(2)
    return float(np.clip((2 / (spread**2 + TINY) + 1) / 5, 0.3, most))


def _without_skirts(steps: Steps) -> Steps:
    """The filter rings for a moment around a large burst. Such a step takes the level on its far side."""
    levels, brief = steps.levels.copy(), np.diff(steps.edges) <= _SKIRT_SECONDS * RATE
    tallest = ndimage.maximum_filter1d(steps.series, 2 * round(_SKIRT_SECONDS * RATE) + 1)[steps.edges[:-1]]
    for _ in range(2):
        levels = np.where(brief & (levels < tallest / 4), ndimage.minimum_filter1d(levels, 3), levels)
    return Steps(steps.edges, levels)


def _staircase(power: Floats, freedom: float) -> Steps:
    edges = np.arange(power.size + 1)
    total = np.concatenate([[0.0], np.cumsum(power, dtype=np.longdouble)])
    for penalty in _PENALTIES:
        while edges.size > 2:
            sizes, sums = np.diff(edges), np.maximum(np.diff(total[edges]).astype(np.float64), TINY)
            apart = sizes * np.log(sums / sizes)
            joint_sizes = sizes[:-1] + sizes[1:]
            together = joint_sizes * np.log((sums[:-1] + sums[1:]) / joint_sizes)
            cost = np.round(freedom / 2 * (together - apart[:-1] - apart[1:]), 9)
            # Equal costs, as in a steady tone, are told apart by turns, or only one in a row could merge.
            ranked = np.concatenate([[np.inf], cost + 1e-10 * (np.arange(cost.size) % 2), [np.inf]])
            merged = (cost < penalty) & (ranked[1:-1] < ranked[:-2]) & (ranked[1:-1] < ranked[2:])
            edges = edges[np.concatenate([[True], ~merged, [True]])]
            if not merged.any() or (penalty < _PENALTIES[-1] and merged.mean() < 0.02):
                break
    return Steps(edges, np.sqrt(np.maximum(np.diff(total[edges]).astype(np.float64), TINY) / np.diff(edges)))
