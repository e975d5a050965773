"""The rule registry. A rule's id, statement, cite, thresholds and check are written once, together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, Generic, ParamSpec

from ..errors import InputError, require_choice
from ..model import Certainty, Decision
from .checks import Check, Limit

P = ParamSpec("P")
Limits = Mapping[str, Limit]
REGISTRY: dict[str, "Rule[Any]"] = {}

# Each edition's hypopnea rules; the first is its default.
EDITIONS = {"2.1": ("1A", "1B")}
STUDIES = ("diagnostic", "pap")
_ADULT_YEARS = 18


@dataclass(frozen=True)
class RuleBook:
    """The edition and options in force."""

    edition: str = "2.1"
    hypopnea: str = "1A"
    study: str = "diagnostic"
    _resolved: dict[str, Limits] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def chosen(cls, edition: str, hypopnea: str | None, study: str, age: float | None) -> "RuleBook":
        """The book for a user's options, which are checked."""
        edition = require_choice("--edition", edition, EDITIONS)
        if age is not None and not age >= _ADULT_YEARS:
            raise InputError(f"--age was given {age:g}. The engine has the adult rules only: {_ADULT_YEARS} and over.")
        hypopnea = require_choice("--hypopnea", hypopnea or EDITIONS[edition][0], EDITIONS[edition])
        return cls(edition, hypopnea, require_choice("--study", study, STUDIES))

    def limits(self, rule: "Rule[Any]") -> Limits:
        if rule.id not in self._resolved:
            self._resolved[rule.id] = {key: self._variant(limit) for key, limit in rule.limits.items()}
        return self._resolved[rule.id]

    def _variant(self, limit: Limit) -> Limit:
        return replace(limit, value=limit.variants.get(self.hypopnea, limit.variants.get(self.edition, limit.value)))

    def __str__(self) -> str:
        study = self.study.replace("pap", "PAP")
        return f"AASM manual {self.edition}, adults, hypopnea rule {self.hypopnea}, {study} study"


@dataclass(frozen=True)
class Rule(Generic[P]):
    id: str
    cite: str
    wording: str  # with a {placeholder} for each threshold
    limits: Limits
    function: Callable[Concatenate[Limits, P], Check]

    def check(self, book: RuleBook, /, *args: P.args, **kwargs: P.kwargs) -> Check:
        return self.function(book.limits(self), *args, **kwargs)

    def __call__(self, book: RuleBook, /, *args: P.args, **kwargs: P.kwargs) -> Decision:
        return self.decision(self.check(book, *args, **kwargs))

    def decision(self, check: Check, *related: Decision) -> Decision:
        certainty = Certainty.BORDERLINE if check.borderline else Certainty.CLEAR
        return Decision(self.id, check.held, certainty, check.criteria, check.doubts, related)

    def statement(self, book: RuleBook) -> str:
        """The rule in plain words. A threshold of our own is never passed off as the manual's."""
        shown = {key: f"{limit}{' (our choice)' * limit.choice}" for key, limit in book.limits(self).items()}
        return self.wording.format_map(shown)


def rule(
    rule_id: str, cite: str, wording: str, /, **limits: Limit
) -> Callable[[Callable[Concatenate[Limits, P], Check]], Rule[P]]:
    """Register a function of thresholds and evidence as a rule."""

    def register(function: Callable[Concatenate[Limits, P], Check]) -> Rule[P]:
        REGISTRY[rule_id] = registered = Rule(rule_id, cite, wording, limits, function)
        return registered

    return register


def as_check(decision: Decision) -> Check:
    """One rule's verdict as a part of another's."""
    return Check(decision.held, decision.borderline, decision.criteria, decision.doubts)


def doubted(decision: Decision, *doubts: str | None) -> Decision:
    """The same decision, made borderline by each doubt that is not None."""
    check = as_check(decision).doubting(*doubts)
    return replace(decision, certainty=Certainty.BORDERLINE, doubts=check.doubts) if check.borderline else decision
