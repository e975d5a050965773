"""A verdict with its reasons."""

from dataclasses import dataclass
from enum import StrEnum

from ..phrases import listed, sentence

_WHOSE = {"choice": " by our choice", "lab": " by the lab's rule book"}
_WHOLE_UNITS = ("%", "µV", "ms", "°", "a minute")


class Certainty(StrEnum):
    CLEAR = "clear"
    BORDERLINE = "borderline"


@dataclass(frozen=True)
class Criterion:
    """One measured value against its threshold or, with no threshold, a fact that `name` states.

    `source` says whose the threshold is: `manual`, `choice` (Epochal's, where the manual is silent) or `lab`.
    """

    name: str
    held: bool
    measured: float | None = None
    comparison: str | None = None
    threshold: float | None = None
    unit: str = ""
    borderline: bool = False
    source: str = "manual"

    def __str__(self) -> str:
        if self.measured is None or self.threshold is None:
            return self.name
        unit = f" {self.unit}" if self.unit else ""
        remarks = _WHOSE.get(self.source, "") + (", a close call" if self.borderline else "")
        measured = _rounded_off_the_line(self.measured, self.threshold, 0 if self.unit in _WHOLE_UNITS else 1)
        return f"{self.name} was {measured}{unit} (needs {self.comparison} {self.threshold:g}{unit}{remarks})"


def _rounded_off_the_line(measured: float, threshold: float, digits: int) -> str:
    """9.98 s must never read as the 10 s that it failed to reach."""
    while digits < 6 and measured != threshold and round(measured, digits) == threshold:
        digits += 1
    return f"{round(measured, digits) + 0:g}"


@dataclass(frozen=True)
class Decision:
    """What one rule said, and why.

    It is borderline when a deciding value lies within measurement tolerance of its line, or when the
    signal was poor or missing; `doubts` then says how. `related` holds other rules' verdicts on the same thing.
    """

    rule: str
    held: bool = True
    certainty: Certainty = Certainty.CLEAR
    criteria: tuple[Criterion, ...] = ()
    doubts: tuple[str, ...] = ()
    related: tuple["Decision", ...] = ()

    @property
    def borderline(self) -> bool:
        return self.certainty is Certainty.BORDERLINE

    def on(self, rule: str) -> "Decision | None":
        """This decision or a related one, whichever applied `rule`."""
        return next((decision for decision in (self, *self.related) if decision.rule == rule), None)

    @property
    def explanation(self) -> str:
        """Sentences with the measured values in them."""
        met = listed(str(criterion) for criterion in self.criteria if criterion.held)
        unmet = listed(str(criterion) for criterion in self.criteria if not criterion.held)
        findings = f"{met}, but {unmet}" if met and unmet else met or unmet
        doubts = f"borderline: {'; '.join(self.doubts)}" if self.doubts else ""
        return " ".join(sentence(part) for part in (findings, doubts) if part)
