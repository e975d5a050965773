"""Stretches of reduced breathing on one sensor."""

from collections.abc import Iterator

import numpy as np

from ..evidence import Profile
from ..model import Floats, Interval
from ..model.spans import runs
from .breaths import RATE, Breaths
from .filters import as_readings

_SHORTEST_SECONDS = 5.0
_LONGEST_SECONDS = 180.0  # longer than this, the baseline has changed: a new posture, a slipped sensor
_SIDE_SECONDS = 10
_CLEAR_RISE_LEVEL = 0.33
_EDGE_PERIODS = 0.75
_EDGE_MARGIN = 0.08


def find_dips(breaths: Breaths, level: float) -> list[tuple[Interval, float]]:
    """Each stretch below `level` times the baseline at its start, with that baseline."""
    amplitude = breaths.amplitude
    baselines = breaths.baselines
    dips: list[tuple[Interval, float]] = []
    reached = 0
    for first, stop in runs(amplitude < level * baselines):
        if (first := max(first, reached)) >= stop:
            continue
        baseline = float(baselines[first])
        ahead = amplitude[first : first + round(2 * _LONGEST_SECONDS * RATE)] / baseline
        length = int(np.argmax(np.append(ahead, np.inf) >= level))
        pieces = [
            Interval((first + start) / RATE, (first + end) / RATE)
            for start, end in _pieces(ahead[:length], breaths.periods[first])
        ]
        dips += [(piece, baseline) for piece in pieces if _SHORTEST_SECONDS <= piece.duration <= _LONGEST_SECONDS]
        reached = first + length if all(piece.duration <= _LONGEST_SECONDS for piece in pieces) else stop
    return dips


def _pieces(sizes: Floats, period: float) -> Iterator[tuple[int, int]]:
    """Split a dip at breaths that are a clear rise, though short of a baseline that unstable breathing has inflated.

    Such breaths are twice the size of those before, and breathing all but stops again after them.
    """
    side = round(_SIDE_SECONDS * RATE)
    cuts = [0]
    for first, stop in runs(sizes >= _CLEAR_RISE_LEVEL):
        if cuts[-1] + side <= first and stop <= sizes.size - side and stop - first < side:
            before, after = np.median(sizes[first - side : first]), np.median(sizes[stop : stop + 2 * side])
            if sizes[first:stop].max() >= max(2 * before, 4 * after):
                cuts += [first, stop]
    cuts.append(sizes.size)
    for first, stop in zip(cuts[::2], cuts[1::2], strict=True):
        yield _without_slopes(sizes, first, stop, period)


def _without_slopes(sizes: Floats, first: int, stop: int, period: float) -> tuple[int, int]:
    """Leave out the last half of the full breath before, and the first half of the one after.

    Measured against a pause, each spans only half a breath's excursion, and so lies under the level too.
    """
    edge = min(round(_EDGE_PERIODS * period * RATE), (stop - first - 1) // 2)
    if edge < 1:
        return first, stop
    head, tail = sizes[first : first + edge + 1], sizes[stop - edge - 1 : stop][::-1]
    return first + int(np.argmax(head <= head[-1] + _EDGE_MARGIN)), stop - int(
        np.argmax(tail <= tail[-1] + _EDGE_MARGIN)
    )


def drop_profile(sizes: Floats, interval: Interval) -> Profile:
    """`sizes` are shares of the baseline over `interval`. Drops are kept to half a point."""
    drops = (np.clip(100 * (1 - sizes), 0, 100) * 2).round() / 2
    return Profile(as_readings(drops, RATE, interval.onset))
