"""Stretches of reduced breathing on one sensor."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

import numpy as np

from ..evidence import Profile
from ..model import Floats, Interval
from ..model.spans import runs
from .breaths import RATE, TAIL_BREATHS, Breaths
from .filters import as_readings

_SHORTEST_BREATHS = 0.7
_LONGEST_SECONDS = 180.0  # longer than this, the baseline has changed: a new posture, a slipped sensor
_SIDE_SAMPLES = round(10 * RATE)
_CLEAR_RISE_LEVEL = 0.33
_EDGE_BREATHS = 0.5


@dataclass(frozen=True)
class Dip(Interval):
    baseline: float
    open_ended: bool = False


def find_dips(breaths: Breaths, level: float) -> list[Dip]:
    """Each stretch below `level` times the baseline at its start."""
    amplitude, baselines, rate = breaths.amplitude, breaths.baselines, breaths.rate
    dips: list[Dip] = []
    reached = 0
    for first, stop in runs(amplitude < level * baselines):
        if (first := max(first, reached)) >= stop:
            continue
        baseline, period = float(baselines[first]), round(float(breaths.periods[first]) * rate)
        ahead = amplitude[first : first + round(2 * _LONGEST_SECONDS * rate)] / baseline
        length = int(np.argmax(np.append(ahead, np.inf) >= level))
        reached = first + length
        for start, end in _pieces(ahead[:length]):
            if end - start < _SHORTEST_BREATHS * period:
                continue
            onset, finish = _edge(breaths, first + start, period, 1), _edge(breaths, first + end - 1, period, -1)
            onset = _from_nadir(breaths, onset, period)
            if (finish - onset) / rate > _LONGEST_SECONDS:
                dips.append(Dip(onset / rate, onset / rate + _LONGEST_SECONDS, baseline, open_ended=True))
                reached = stop
                break
            if finish - onset >= _SHORTEST_BREATHS * period and (not dips or onset / rate >= dips[-1].end):
                dips.append(Dip(onset / rate, finish / rate, baseline))
    return dips


def _from_nadir(breaths: Breaths, onset: int, period: int) -> int:
    first, stop = np.searchsorted(breaths.nadirs, (onset - TAIL_BREATHS * period, onset))
    return int(breaths.nadirs[stop - 1]) if stop > first else onset


def _pieces(sizes: Floats) -> Iterator[tuple[int, int]]:
    """Split a dip at breaths that are a clear rise, though short of a baseline that unstable breathing has inflated.

    Such breaths are twice the size of those before, and breathing all but stops again after them.
    """
    side = _SIDE_SAMPLES
    cuts = [0]
    for first, stop in runs(sizes >= _CLEAR_RISE_LEVEL) if sizes.size > 2 * side else ():
        if cuts[-1] + side <= first and stop <= sizes.size - side and stop - first < side:
            before, after = np.median(sizes[first - side : first]), np.median(sizes[stop : stop + 2 * side])
            if sizes[first:stop].max() >= max(2 * before, 4 * after):
                cuts += [first, stop]
    cuts.append(sizes.size)
    return zip(cuts[::2], cuts[1::2], strict=True)


def _edge(breaths: Breaths, rough: int, period: int, inwards: int) -> int:
    """Where the full breaths stop: the moment up to which the trace is best foretold by the breaths outside.

    The amplitude alone blurs an edge by up to half a breath, since any window across it holds part of a full breath.
    """
    indices = rough + inwards * np.arange(-2 * period, period + period // 2)
    if min(indices[0], indices[-1]) < 0 or max(indices[0], indices[-1]) >= breaths.trace.size:
        return rough
    trace, amplitude = breaths.trace[indices], breaths.amplitude[indices]
    outside, inside = (
        float(amplitude[period : 2 * period].max()),
        float(amplitude[2 * period : 3 * period - period // 5].min()),
    )
    size = _swing(trace, breaths.breath_seconds(rough / breaths.rate) * breaths.rate)
    near = slice(2 * period - period // 3, 3 * period - period // 5)
    excess = np.cumsum(size[near].clip(inside, outside) - (inside + outside) / 2)
    return int(indices[near][excess.argmax()]) + (inwards > 0)


def _swing(trace: Floats, period: float) -> Floats:
    """The excursion that a sine with this slope and curvature would have. It needs no zero line and no window."""
    slope = np.zeros(trace.size)
    slope[1:-1] = (trace[2:] - trace[:-2]) * (period / (4 * np.pi))
    return np.asarray(2 * np.hypot(slope, trace - median(trace.tolist())))


def drop_profile(breaths: Breaths, interval: Interval, sizes: Floats) -> Profile:
    """`sizes` are shares of the baseline over `interval`. Drops are kept to half a point.

    Near its ends the amplitude still sees the full breaths outside, so there it takes the value further in.
    """
    sizes = sizes.copy()
    if sizes.size:
        period = breaths.periods[min(round(interval.onset * breaths.rate), breaths.periods.size - 1)]
        edge = min(round(_EDGE_BREATHS * period * breaths.rate), (sizes.size - 1) // 2)
        for end in (sizes[: edge + 1], sizes[::-1][: edge + 1]):
            end[:] = end.min()
    drops = (np.clip(100 * (1 - sizes), 0, 100) * 2).round() / 2
    return Profile(as_readings(drops, breaths.rate, interval.onset))
