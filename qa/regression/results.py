"""What a check against a baseline returns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING

from .baseline import Tolerances
from .changes import Change, MovedIndex

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class StudyCheck:
    """A recording is named by its place in the baseline, since its file's name may be a patient's.

    `failures` says which tolerances were passed or, with `crashed`, why it could not be scored.
    """

    name: str
    failures: tuple[str, ...] = ()
    changes: tuple[Change, ...] = ()
    indices: tuple[MovedIndex, ...] = ()
    notes: tuple[str, ...] = ()
    crashed: bool = False


@dataclass(frozen=True)
class RuleChanges:
    rule: str
    changes: int
    studies: int
    kinds: Mapping[str, int]
    example: str


@dataclass(frozen=True)
class Regression:
    """`thresholds` holds each of Epochal's own that has changed, as it was and as it is."""

    studies: tuple[StudyCheck, ...]
    thresholds: Mapping[str, tuple[str | None, str | None]]
    tolerances: Tolerances

    @property
    def passed(self) -> bool:
        return not any(each.failures for each in self.studies)

    @property
    def rules(self) -> list[RuleChanges]:
        """The most changes first."""
        found = [(study.name, each) for study in self.studies for each in study.changes]
        ranked = []
        for rule, count in Counter(each.rule for _, each in found).most_common():
            own = [(name, each) for name, each in found if each.rule == rule]
            name, first = min(own, key=lambda item: item[1].kind == "reason")
            kinds, example = Counter(each.kind for _, each in own), f"{name}, {first.onset:g} s. {first.explanation}"
            ranked.append(RuleChanges(rule, count, len({name for name, _ in own}), dict(kinds), example))
        return ranked

    def table(self) -> tuple[list[str], list[list[object]]]:
        rows = [[study.name, *asdict(each).values()] for study in self.studies for each in study.changes]
        return ["study", *(each.name for each in fields(Change))], rows

    def to_frame(self) -> "pd.DataFrame":
        """One row for each change."""
        import pandas as pd

        titles, rows = self.table()
        return pd.DataFrame(rows, columns=titles)

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal regress check --json`."""
        return {"passed": self.passed, "rules": list(map(asdict, self.rules)), **asdict(self)}
