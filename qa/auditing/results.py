"""What an audit returns."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, field, fields
from typing import TYPE_CHECKING

from ...scoring.model import Scoring
from ...scoring.rules import RuleBook

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Finding:
    """A mark, or a stretch, that breaks a rule. `basis` is `marks` or `signals`.

    A `borderline` one rests on something that the file cannot settle, and `explanation` says what.
    """

    epoch: int
    time: str
    onset: float
    duration: float
    label: str
    rule: str
    certainty: str
    basis: str
    explanation: str

    def row(self) -> tuple[object, ...]:
        return astuple(self)


FINDING_COLUMNS = tuple(each.name for each in fields(Finding))


@dataclass(frozen=True)
class Audit:
    """`resolution` holds, for each family, the seconds by which its marks were given the benefit of the doubt.

    `notes` say what could not be checked.
    """

    findings: tuple[Finding, ...]
    resolution: Mapping[str, float]
    notes: tuple[str, ...]
    scoring: Scoring = field(repr=False)
    book: RuleBook = field(repr=False)

    @property
    def clear(self) -> int:
        return sum(each.certainty == "clear" for each in self.findings)

    def by_rule(self) -> dict[str, list[Finding]]:
        """The most common rule first."""
        counts = Counter(each.rule for each in self.findings)
        return {rule: [each for each in self.findings if each.rule == rule] for rule, _ in counts.most_common()}

    def to_frame(self) -> "pd.DataFrame":
        """One row for each finding."""
        import pandas as pd

        return pd.DataFrame([each.row() for each in self.findings], columns=FINDING_COLUMNS)

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal audit --json`."""
        return {
            "findings": [asdict(each) for each in self.findings],
            "epochs": len(self.scoring.epochs),
            "events": sum(each.family is not None for each in self.scoring.events),
            "resolution": self.resolution,
            "rule_book": str(self.book),
            "notes": self.notes,
        }
