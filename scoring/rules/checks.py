"""Thresholds, and the logic that combines what they say."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from ..model import Criterion

_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "≥": operator.ge,
    ">": operator.gt,
    "≤": operator.le,
    "<": operator.lt,
}
_WHOSE = {"manual": "", "choice": " (our choice)", "lab": " (the lab's own)"}


@dataclass(slots=True)
class Check:
    """A verdict before it has a rule's name on it. Never changed, but not frozen: that would slow a night's staging."""

    held: bool
    borderline: bool = False
    criteria: tuple[Criterion, ...] = ()
    doubts: tuple[str, ...] = ()

    def doubting(self, *doubts: str | None) -> "Check":
        """The same verdict, made borderline by each doubt that is not None."""
        if not any(doubts):
            return self
        added = tuple(dict.fromkeys(filter(None, (*self.doubts, *doubts))))
        return Check(self.held, self.borderline or bool(added), self.criteria, added)


@dataclass(frozen=True)
class Limit:
    """A threshold. `variants` hold its value by a book's tag, and `only` is the one tag that it exists under.

    `source` is `manual`, `choice` (our default, where the manual is silent) or `lab`. Without a unit it is a count.
    `tolerance` is how far a detector's measurement may be from the truth.
    """

    comparison: str
    name: str
    value: float
    unit: str = ""
    tolerance: float = 0.0
    source: str = "manual"
    variants: Mapping[str, float] = field(default_factory=dict)
    only: str | None = None

    @property
    def margin(self) -> float:
        """A true value within the tolerance of the line can be measured at twice that."""
        return 2 * self.tolerance

    def admits(self, measured: float) -> bool:
        # Rounded, so that float noise in a sum of seconds cannot cross the line.
        return _COMPARISONS[self.comparison](round(measured, 6), self.value)

    def is_near(self, measured: float) -> bool:
        return bool(abs(measured - self.value) < self.margin - 5e-7)  # float noise must not bring it in

    def __call__(self, measured: float) -> Check:
        shown = round(float(measured), 6)
        held, near = _COMPARISONS[self.comparison](shown, self.value), self.is_near(shown)
        return Check(
            held, near, (Criterion(self.name, held, shown, self.comparison, self.value, self.unit, near, self.source),)
        )

    def __str__(self) -> str:
        return f"{self.comparison} {self.value:g} {self.unit}".strip()

    @property
    def stated(self) -> str:
        return f"{self}{_WHOSE[self.source]}"


@dataclass(frozen=True)
class Choice:
    """Where the manual is silent, and no line is drawn: a number, or one of the words that key `phrases`."""

    name: str
    value: float | str
    unit: str = ""
    phrases: Mapping[str, str] = field(default_factory=dict)
    source: str = "choice"

    @property
    def stated(self) -> str:
        text = self.phrases[self.value] if isinstance(self.value, str) else f"{self.value:g} {self.unit}".strip()
        return f"{text}{_WHOSE[self.source]}"


def one_of(name: str, **phrases: str) -> Choice:
    """The first is the default."""
    return Choice(name, next(iter(phrases)), phrases=phrases)


at_least = partial(Limit, "≥")
above = partial(Limit, ">")
at_most = partial(Limit, "≤")
below = partial(Limit, "<")


def fact(held: bool, if_held: str, if_not: str = "") -> Check:
    return Check(held, criteria=(Criterion(if_held if held else if_not, held),))


def found(finding: str) -> Check:
    return fact(True, finding)


def missing(finding: str) -> Check:
    return fact(False, "", finding)


def all_of(*checks: Check) -> Check:
    """Failing is clear if any part fails clearly."""
    failed = [check for check in checks if not check.held]
    borderline = all(check.borderline for check in failed) if failed else any(check.borderline for check in checks)
    return _combined(not failed, borderline, checks)


def any_of(*checks: Check) -> Check:
    """Holding is clear if any part holds clearly. Only the parts that held are then cited."""
    held = [check for check in checks if check.held]
    borderline = all(check.borderline for check in held) if held else any(check.borderline for check in checks)
    return _combined(bool(held), borderline, tuple(held) or checks)


def ruled_out(check: Check) -> Check:
    """Holds where `check` failed, and is as sure as that was."""
    return Check(not check.held, check.borderline, check.criteria, check.doubts)


def _combined(held: bool, borderline: bool, checks: tuple[Check, ...]) -> Check:
    distinct = {(each.name, each.measured, each.threshold): each for check in checks for each in check.criteria}
    doubts = tuple(dict.fromkeys(doubt for check in checks for doubt in check.doubts)) if borderline else ()
    return Check(held, borderline, tuple(distinct.values()), doubts)
