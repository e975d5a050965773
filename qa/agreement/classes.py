"""Stages pooled into 5, 4, 3 or 2 classes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...scoring.errors import require_choice
from ...scoring.model import Stage
from .kappa import Counts

Hypnogram = Sequence[Stage | None]  # None lies beyond the file's ends
UNSCORED, ABSENT = -1, -2
_POOLS = {
    5: {"W": "W", "N1": "N1", "N2": "N2", "N3": "N3", "R": "R"},
    4: {"W": "W", "N1+N2": "N1 N2", "N3": "N3", "R": "R"},
    3: {"W": "W", "NREM": "N1 N2 N3 N", "R": "R"},
    2: {"W": "W", "Sleep": "N1 N2 N3 N R"},
}
CLASS_COUNTS = tuple(_POOLS)


@dataclass(frozen=True)
class Classes:
    """Undivided NREM, where no pool holds it, is one more class after the others."""

    count: int = 5

    def __post_init__(self) -> None:
        require_choice("--classes", str(self.count), list(map(str, _POOLS)))

    @cached_property
    def codes(self) -> dict[Stage | None, int]:
        codes: dict[Stage | None, int] = {None: ABSENT, Stage.UNSCORED: UNSCORED, Stage.N: self.count}
        pools = enumerate(_POOLS[self.count].values())
        return codes | {Stage(name): code for code, pool in pools for name in pool.split()}

    def coded(self, *hypnograms: Hypnogram) -> Counts:
        """One row for each scorer, and one column for each epoch."""
        return np.array([list(map(self.codes.__getitem__, hypnogram)) for hypnogram in hypnograms], dtype=np.int64)

    def labels(self, coded: Counts) -> tuple[str, ...]:
        return (*_POOLS[self.count], *([Stage.N.value] if (coded == self.count).any() else []))

    def alike(self, first: Stage | None, second: Stage | None) -> bool:
        return self.codes[first] == self.codes[second]


def scored_by_all(coded: Counts) -> Counts:
    return coded[:, (coded >= 0).all(axis=0)]
