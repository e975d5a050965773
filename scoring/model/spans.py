"""Intervals of time, and sets of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate
from operator import attrgetter
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]
_ONSET = attrgetter("onset")


class Timed(Protocol):
    @property
    def onset(self) -> float: ...
    @property
    def end(self) -> float: ...


T = TypeVar("T", bound=Timed, covariant=True)


@dataclass(frozen=True)
class Interval:
    onset: float
    end: float

    @property
    def duration(self) -> float:
        return self.end - self.onset


class _Run(NamedTuple):
    """Quicker to make than an Interval."""

    onset: float
    end: float


def overlap(first: Timed, second: Timed) -> float:
    """Seconds in common; negative for the gap between two that are apart."""
    return min(first.end, second.end) - max(first.onset, second.onset)


def widened(item: Timed, before: float, after: float) -> Interval:
    return Interval(item.onset - before, item.end + after)


class Timeline(Generic[T]):
    """Timed things in order of onset, for quick look-up by time."""

    def __init__(self, items: Iterable[T] = ()) -> None:
        self._items = sorted(items, key=_ONSET)
        self._onsets = [item.onset for item in self._items]
        self._reach = list(accumulate((item.end for item in self._items), max))

    def __iter__(self) -> Iterator[T]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def overlapping(self, window: Timed) -> list[T]:
        onset = window.onset
        nearby = self._items[bisect_right(self._reach, onset) : bisect_left(self._onsets, window.end)]
        return nearby if len(nearby) < 2 else [item for item in nearby if item.end > onset]

    def starting_in(self, window: Timed) -> list[T]:
        return self._items[bisect_left(self._onsets, window.onset) : bisect_left(self._onsets, window.end)]

    def last_before(self, time: float) -> T | None:
        index = bisect_left(self._onsets, time)
        return self._items[index - 1] if index else None


class Spans(Timeline[Interval]):
    """A set of moments, held as disjoint intervals. Those at most `bridge` seconds apart are joined."""

    def __init__(self, items: Iterable[Timed] = (), bridge: float = 0.0) -> None:
        onsets: list[float] = []
        ends: list[float] = []
        for item in sorted(items, key=_ONSET):
            if ends and item.onset - ends[-1] <= bridge:
                ends[-1] = max(ends[-1], item.end)
            elif item.end > item.onset:
                onsets.append(item.onset)
                ends.append(item.end)
        self._items, self._onsets, self._reach = list(map(Interval, onsets, ends)), onsets, ends

    @classmethod
    def where(cls, mask: Mask, rate: float, bridge: float = 0.0) -> "Spans":
        return cls((_Run(first / rate, stop / rate) for first, stop in runs(mask)), bridge)

    def __or__(self, other: Iterable[Timed]) -> "Spans":
        return Spans((*self, *other))

    def __and__(self, other: "Spans") -> "Spans":
        fewer, more = sorted((self, other), key=len)
        return Spans(part for span in fewer for part in more.within(span))

    def __sub__(self, other: "Spans") -> "Spans":
        if not (self and other):
            return self
        edges = [-np.inf, *(edge for span in other for edge in (span.onset, span.end)), np.inf]
        return self & Spans(map(Interval, edges[::2], edges[1::2]))

    def within(self, window: Timed) -> list[Interval]:
        return [Interval(max(span.onset, window.onset), min(span.end, window.end)) for span in self.overlapping(window)]

    def seconds_in(self, window: Timed) -> float:
        spans = self.overlapping(window)
        return sum(overlap(span, window) for span in spans) if spans else 0.0

    def percent_of(self, window: Timed) -> float:
        return 100 * self.seconds_in(window) / max(window.end - window.onset, 1e-9)

    def lasting(self, seconds: float) -> "Spans":
        return Spans(span for span in self if span.duration >= seconds)

    def widened(self, seconds: float) -> "Spans":
        return Spans(widened(span, seconds, seconds) for span in self)

    def mask(self, rate: float, size: int) -> Mask:
        mask = np.zeros(size, dtype=bool)
        for span in self:
            mask[samples_in(span, rate)] = True
        return mask

    @property
    def seconds(self) -> float:
        return sum(span.duration for span in self)


def samples_in(window: Timed, rate: float) -> slice:
    return slice(max(round(window.onset * rate), 0), max(round(window.end * rate), 0))


def runs(mask: Mask) -> list[tuple[int, int]]:
    """The first index and the stop index of each run of True."""
    padded = np.zeros(mask.size + 2, dtype=bool)
    padded[1:-1] = mask
    edges = (padded[1:] != padded[:-1]).nonzero()[0].tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))
