"""Breath by breath: size, inspiratory flattening, effort, and how far chest and abdomen are out of step."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..evidence import Breath
from ..model import Floats
from .breaths import Breaths
from .filters import TINY, in_step, moving_mean, moving_percentile
from .fourier import band

_Indices = NDArray[np.intp]
_SHAPE_CUTOFF_HZ = 3.5
_ZERO_SECONDS = 120
_CREST, _FOOT = 0.8, 0.3  # of the peak
_FINER = 5
_HYSTERESIS = 0.15  # of the breath's excursion
_SMALLEST = 0.02  # of the baseline
_SMALLEST_SHAPED = 0.12  # a smaller breath's shape is lost in noise


def find_breaths(flow: Breaths, shaped: bool, efforts: Sequence[Breaths], belts: Sequence[Breaths]) -> list[Breath]:
    """`shaped` says that the sensor shows flattening. `belts` are the chest and the abdomen, or neither."""
    size = min(each.trace.size for each in (flow, *efforts, *belts))
    level = _zero(flow.trace, flow.rate)
    sign = _inspiration_sign(flow.trace[:size], belts, size) if shaped else 1.0
    trace = sign * (flow.trace - level)[:size]
    starts, turns = _crossings(trace, np.maximum(_HYSTERESIS * flow.amplitude, _SMALLEST * flow.baselines)[:size])
    if starts.size < 2:
        return []
    first, turn = starts[:-1], turns[np.searchsorted(turns, starts[:-1]).clip(max=turns.size - 1)]
    stop = np.minimum(starts[1:], first + (2 * flow.periods[first] * flow.rate).astype(np.intp))
    sizes = _ranges(trace, first, stop)
    flatness = np.full(first.size, np.nan)
    if shaped:
        fine = band(flow.raw, flow.rate, None, _SHAPE_CUTOFF_HZ * flow.pace)
        fine = sign * (fine - _zero(fine, flow.rate))[:size]
        flatness = np.where(sizes >= _SMALLEST_SHAPED * flow.baselines[first], _crest_share(fine, first, turn), np.nan)
    columns = zip(
        *(each.tolist() for each in (first / flow.rate, stop / flow.rate, sizes)),
        *(_or_none(each) for each in (flatness, _effort(efforts, first, stop), _asynchrony(belts, first, stop))),
        strict=True,
    )
    return [Breath(*values) for values in columns]


def _zero(trace: Floats, rate: float) -> Floats:
    """The median is too low where breathing out takes longer; the mean, too high where flow is squared."""
    middle = np.repeat(moving_percentile(trace[::3], rate / 3, _ZERO_SECONDS), 3)[: trace.size]
    return (middle + moving_mean(trace, rate, _ZERO_SECONDS)) / 2


def _inspiration_sign(flow: Floats, belts: Sequence[Breaths], size: int) -> float:
    """Upwards, unless the belts clearly swell while the trace is down."""
    swelling = sum((np.gradient(belt.trace[:size]) / (np.std(belt.trace) + TINY) for belt in belts), np.zeros(size))
    return -1.0 if in_step(swelling, flow - np.median(flow)) < -0.5 else 1.0


def _crossings(trace: Floats, hysteresis: Floats) -> tuple[_Indices, _Indices]:
    """The zero crossings that lead into an inspiration, and those that lead into an expiration."""
    index = np.arange(trace.size)
    side = np.sign(trace) * (np.abs(trace) > hysteresis)
    side = side[np.maximum.accumulate(np.where(side != 0, index, 0))]
    changes = np.flatnonzero(np.diff(side)) + 1
    up, down = (changes[side[changes] == each] for each in (1, -1))
    last_below, last_above = (
        np.maximum.accumulate(np.where(each * trace <= hysteresis / 5, index, 0)) for each in (1, -1)
    )
    return last_below[up], np.append(last_above[down], trace.size - 1)


def _reduced(function: np.ufunc, values: Floats, first: _Indices, stop: _Indices) -> Floats:
    bounds = np.column_stack([first, np.maximum(stop, first + 1)]).ravel()
    return np.asarray(function.reduceat(np.append(values, 0.0), bounds.clip(max=values.size))[::2])


def _ranges(values: Floats, first: _Indices, stop: _Indices) -> Floats:
    return _reduced(np.maximum, values, first, stop) - _reduced(np.minimum, values, first, stop)


def _crest_share(trace: Floats, first: _Indices, turn: _Indices) -> Floats:
    """In per cent, how long each inspiration is near its peak, against how long it lasts. A sine has 51.

    From the first time at each level to the last, so a scooped crest is a flat one. An offset hardly changes it.
    """
    fine = np.interp(np.arange(trace.size * _FINER) / _FINER, np.arange(trace.size), trace)
    first, turn = np.maximum(first - 1, 0) * _FINER, np.minimum(turn + 2, trace.size) * _FINER
    peaks = np.abs(_reduced(np.maximum, fine, first, turn)) + TINY
    share = fine / np.repeat(peaks, np.diff([0, *first[1:].tolist(), fine.size]))

    def width(level: float) -> _Indices:
        over = np.concatenate([[-1], np.flatnonzero(share >= level), [fine.size]])
        return np.asarray(over[np.searchsorted(over, turn) - 1] - over[np.searchsorted(over, first)] + 1).clip(1)

    return np.asarray(100 * width(_CREST) / width(_FOOT))


def _effort(sensors: Sequence[Breaths], first: _Indices, stop: _Indices) -> Floats:
    if not sensors:
        return np.full(first.size, np.nan)
    swings = [_ranges(each.trace, first, stop) for each in sensors]
    total = np.mean([each / (np.median(each) + TINY) for each in swings], axis=0)
    return np.where(np.all([each.live[first] for each in sensors], axis=0), total, np.nan)


def _asynchrony(belts: Sequence[Breaths], first: _Indices, stop: _Indices) -> Floats:
    if len(belts) != 2:
        return np.full(first.size, np.nan)
    size = min(belt.trace.size for belt in belts)
    chest, abdomen = (belt.trace[:size] - belt.trace.mean() for belt in belts)

    def covariance(one: Floats, other: Floats) -> Floats:
        products, ones, others = (_reduced(np.add, each, first, stop) for each in (one * other, one, other))
        return np.asarray(products - ones * others / np.maximum(stop - first, 1))

    spread = np.sqrt(np.abs(covariance(chest, chest) * covariance(abdomen, abdomen))) + TINY
    angle = np.degrees(np.arccos((covariance(chest, abdomen) / spread).clip(-1, 1)))
    moving = [belt.live[first] & (_ranges(belt.trace, first, stop) > 0.1 * belt.baselines[first]) for belt in belts]
    return np.where(np.all(moving, axis=0), angle, np.nan)


def _or_none(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]
