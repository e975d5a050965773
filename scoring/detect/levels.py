"""An EMG's amplitude as a staircase: steady levels, with sharp edges between them.

A smoothed envelope blurs an edge by its window, and by more the larger the burst. Here neighbouring stretches are
merged for as long as one variance explains both, so an edge lands where the variance changes, at any size of burst.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..model import Floats, Interval, Mask
from ..model.spans import samples_in, widened
from ..montage import Lead
from .filters import TINY, at_rate, blocks, moving_mean, moving_percentile, rough_percentile, thinned
from .fourier import band
from .interference import lines_in

RATE = 50.0
_PENALTIES = (0.3, 0.7, 1.5, 3.0, 5.0, 8.0)  # log-likelihood that a merge may cost; raised by turns, cheapest first
_PIECE = 90_000
_BACKGROUND_SECONDS = 60
_BACKGROUND_RATE = 5.0
_SKIRT_SECONDS = 0.12
_BEATS_COMPARED = 61
_RINGING_PICKUP = 100  # times the power around it: the filter spreads such a spike to either side
_ASIDE = round(0.3 * RATE)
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
    """`beats` are the times of the heartbeats, where there is an ECG."""

    def __init__(self, lead: Lead, beats: Sequence[float] = ()) -> None:
        self.lead = lead
        raw, rate = lead.channel.samples(), lead.channel.rate
        self.samples = band(raw, rate, 15 if rate >= 100 else 10, None, notches=lines_in(raw, rate))
        starts = np.round(np.arange(max(int(self.samples.size * RATE / rate), 1)) * rate / RATE).astype(np.intp)
        starts = np.minimum(starts, self.samples.size - 1)
        counts = np.maximum(np.diff(starts, append=self.samples.size), 1)
        self.live: Mask = ~lead.flat.widened(0.5).mask(RATE, starts.size)
        power = np.add.reduceat(self.samples**2, starts) / counts.astype(np.float32)
        if self.live.any():  # a flat stretch would pull every level around it down, so it borrows from the rest
            power[~self.live] = np.resize(power[self.live], np.count_nonzero(~self.live))
        self.power = power
        self._power = _without_ecg(power + TINY + float(np.median(thinned(power))) / 1e4, beats)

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


def _without_ecg(power: Floats, times: Sequence[float]) -> Floats:
    """Where narrow spikes come without fail, give them the level around them."""
    sharp = moving_mean(power, RATE, 0.06)
    around = rough_percentile(sharp, RATE, 0.4)
    narrow = np.where(sharp > 3 * around, sharp, 0.0)
    spike = _usual_peak(narrow)
    floor = moving_percentile(at_rate(around, RATE, 1.0, max(int(power.size / RATE), 1)), 1.0, 120, 25)
    picked_up = spike > 6 * at_rate(floor, 1.0, RATE, power.size)
    beats = picked_up & (narrow > 0) & ~_spread(sharp >= 3 * spike, 3)
    # A tall spike lifts the level around it too, but not on both sides of that.
    aside = np.pad(around, _ASIDE, mode="edge")
    filling = np.minimum(around, np.maximum(aside[: around.size], aside[2 * _ASIDE :]))
    return np.where(_spread(beats | _at_beats(sharp, around, times), 1), filling, power)


def _at_beats(sharp: Floats, around: Floats, times: Sequence[float]) -> Mask:
    """With the beats' times to go by, fainter pickup shows too. A burst that tops it stays."""
    marked = np.zeros(sharp.size, dtype=bool)
    if len(times) >= _BEATS_COMPARED:
        places = ((np.array(times) * RATE).astype(np.intp)[:, None] + np.arange(-2, 3)).clip(0, sharp.size - 1)
        peaks = sharp[places].max(axis=1)
        usual, floor = (ndimage.median_filter(each, _BEATS_COMPARED) for each in (peaks, around[places[:, 2]]))
        plain = (usual > 2.5 * floor) & (peaks < 4 * usual)
        marked[places[plain, 1:-1]] = True
        ringing = places[plain & (usual > _RINGING_PICKUP * floor)]
        marked[np.concatenate([ringing - 2, ringing + 2]).clip(0, sharp.size - 1)] = True
    return marked


def _spread(mask: Mask, reach: int) -> Mask:
    spread = mask.copy()
    for step in range(1, reach + 1):
        spread[step:] |= mask[:-step]
        spread[:-step] |= mask[step:]
    return spread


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
    reach = round(_SKIRT_SECONDS * RATE)
    tallest = steps.series.take(steps.edges[:-1, None] + np.arange(-reach, reach + 1), mode="clip").max(axis=1)
    for _ in range(2):
        levels = np.where(brief & (levels < tallest / 4), ndimage.minimum_filter1d(levels, 3), levels)
    return Steps(steps.edges, levels)


def _staircase(power: Floats, freedom: float) -> Steps:
    """The first merges, which are most of the work, are made piece by piece within the cache."""
    pieces = (power[first : first + _PIECE].astype(np.float32) for first in range(0, power.size, _PIECE))
    merged = [_merged(np.ones_like(each), each, freedom, _PENALTIES[:-2]) for each in pieces]
    sizes, sums = map(np.concatenate, zip(*merged, strict=True))
    sizes, sums = _merged(sizes, sums, freedom, _PENALTIES[-2:])
    return Steps(np.append(0, np.cumsum(sizes.astype(np.intp))), np.sqrt(sums / sizes))


def _merged(sizes: Floats, sums: Floats, freedom: float, penalties: Sequence[float]) -> tuple[Floats, Floats]:
    """Each stretch has so many blocks, and their sum of power."""
    for penalty in penalties:
        while sizes.size > 1:
            first = _cheapest(sizes, sums, 2 * penalty / freedom)
            kept = np.ones(sizes.size, dtype=bool)
            kept[first + 1] = False
            sizes[first] += sizes[first + 1]
            sums[first] += sums[first + 1]
            sizes, sums = sizes.compress(kept), sums.compress(kept)
            if not first.size or (penalty < _PENALTIES[-1] and first.size < 0.02 * kept.size):
                break
    return sizes, sums


def _cheapest(sizes: Floats, sums: Floats, most: float) -> NDArray[np.intp]:
    """The stretches that cost less to merge with the next one than their neighbours do, and less than `most`."""
    means, joint = sums / sizes, (sums[:-1] + sums[1:]) / (sizes[:-1] + sizes[1:])
    cost = sizes[:-1] * np.log(joint / means[:-1]) + sizes[1:] * np.log(joint / means[1:])
    cost[::2] += 1e-6  # or of equal costs, as in a steady tone, only one in a row could merge
    chosen = cost < most
    chosen[1:] &= cost[1:] < cost[:-1]
    chosen[:-1] &= cost[:-1] <= cost[1:]
    return np.flatnonzero(chosen)
