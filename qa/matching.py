"""Optimal one-to-one matching of two scorers' events."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..scoring.errors import InputError
from ..scoring.model import Event, Timeline
from ..scoring.model.labels import same_type
from ..scoring.model.spans import overlap, widened

_ROUNDING_SECONDS = 1e-6
_MERIT_STEPS = 10_000


@dataclass(frozen=True)
class MatchRule:
    """Two events can match if they overlap, by at least `min_overlap` of their union.

    An event of zero length matches one that lies within `point_tolerance` seconds of it.
    """

    min_overlap: float = 0.0
    point_tolerance: float = 1.0

    def __post_init__(self) -> None:
        if not 0 <= self.min_overlap <= 1:
            raise InputError(f"--min-overlap was given {self.min_overlap:g}. Use a share from 0 to 1, such as 0.5.")
        if not 0 <= self.point_tolerance <= 3600:
            raise InputError(f"--point-tolerance was given {self.point_tolerance:g}. Use seconds, from 0 to 3600.")

    def closeness(self, first: Event, second: Event) -> float | None:
        """From 0 to 1, or None where the two cannot match."""
        common = overlap(first, second)
        if not (first.duration and second.duration):
            return 1 / (2 - common) if -common <= self.point_tolerance + _ROUNDING_SECONDS else None
        union = first.duration + second.duration - common
        return (
            common / union
            if common > _ROUNDING_SECONDS and common >= self.min_overlap * union - _ROUNDING_SECONDS
            else None
        )

    def __str__(self) -> str:
        by = f"by at least {100 * self.min_overlap:g} % of their union" if self.min_overlap else "at all"
        return (
            f"Two events match if they overlap {by}; "
            f"one of zero length, if it lies within {self.point_tolerance:g} s of the other."
        )


@dataclass(frozen=True)
class Matching:
    pairs: tuple[tuple[Event, Event], ...]
    missed: tuple[Event, ...]
    extra: tuple[Event, ...]

    @property
    def retyped(self) -> tuple[tuple[Event, Event], ...]:
        return tuple((first, second) for first, second in self.pairs if not same_type(first.label, second.label))


@dataclass(frozen=True)
class _Numbered:
    onset: float
    end: float
    index: int


def match(reference: Sequence[Event], scorer: Sequence[Event], rule: MatchRule) -> Matching:
    """The largest possible number of pairs. Among those, like types and close fits are preferred."""
    possible = list(_possible(reference, scorer, rule))
    firsts, seconds = (Counter(each[side] for each in possible) for side in (0, 1))
    chosen = {first: second for first, second, _ in possible if firsts[first] == seconds[second] == 1}
    chosen.update(_assigned([each for each in possible if each[0] not in chosen], len(reference), len(scorer)))
    taken = set(chosen.values())
    return Matching(
        pairs=tuple((reference[first], scorer[second]) for first, second in sorted(chosen.items())),
        missed=tuple(event for index, event in enumerate(reference) if index not in chosen),
        extra=tuple(event for index, event in enumerate(scorer) if index not in taken),
    )


def _possible(reference: Sequence[Event], scorer: Sequence[Event], rule: MatchRule) -> Iterator[tuple[int, int, float]]:
    others = Timeline(_Numbered(event.onset, event.end, index) for index, event in enumerate(scorer))
    reach = rule.point_tolerance + 2 * _ROUNDING_SECONDS
    for first, event in enumerate(reference):
        for other in others.overlapping(widened(event, reach, reach)):
            if (closeness := rule.closeness(event, scorer[other.index])) is not None:
                yield first, other.index, (closeness + same_type(event.label, scorer[other.index].label)) / 2


def _assigned(possible: Sequence[tuple[int, int, float]], rows: int, columns: int) -> Iterator[tuple[int, int]]:
    """A sparse assignment, since a whole night's events can overlap in one chain.

    Each reference event also gets a column of its own for staying unmatched, which costs more than all merit can save.
    """
    if not possible:
        return
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    first, second, merit = (np.array(column) for column in zip(*possible, strict=True))
    alone = np.arange(rows)
    # Whole numbers keep the solver exact.
    costs = np.concatenate(
        [_MERIT_STEPS + 1 - np.round(_MERIT_STEPS * merit), np.full(rows, (_MERIT_STEPS + 1) * (rows + 1))]
    )
    places = (
        np.concatenate([first, alone]).astype(np.int32),
        np.concatenate([second, columns + alone]).astype(np.int32),
    )
    chosen = min_weight_full_bipartite_matching(csr_array((costs, places), shape=(rows, columns + rows)))
    yield from ((int(row), int(column)) for row, column in zip(*chosen, strict=True) if column < columns)
