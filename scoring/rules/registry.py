"""The rule registry. A rule's id, statement, cite, thresholds and check are written once, together."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar

from ..model import Certainty, Decision
from ..phrases import listed
from .checks import Check, Choice, Limit

P = ParamSpec("P")
V = TypeVar("V")
REGISTRY: dict[str, "Rule[Any]"] = {}

# Oldest first, each with its hypopnea rules. The first of those is the default.
EDITIONS = {"2007": ("recommended", "alternative"), "2.0": (), "2.1": ("1A", "1B")}
OLDER = "older"  # the tag of the editions before 2.1
STUDIES = ("diagnostic", "pap")
OPTIONAL = {
    "rera": "RERAs",
    "hypopnea_subtypes": "hypopnea subtypes",
    "hypoventilation": "hypoventilation",
    "alma": "ALMA",
    "hft": "HFT",
    "efm": "EFM",
}


class Limits(dict[str, Limit]):
    """A rule's thresholds and choices, as they stand in one book. Those of other editions are absent."""

    def __init__(self, limits: Mapping[str, Limit], choices: Mapping[str, Choice]) -> None:
        super().__init__(limits)
        self.choices = choices

    def chose(self, key: str, word: str) -> bool:
        return self.choices[key].value == word

    def number(self, key: str) -> float:
        return float(self.choices[key].value)


@dataclass(frozen=True)
class RuleBook:
    """The edition and options in force.

    `age` is None for an adult of unknown age. `minor` says that the age is a child's, and `child` that the
    children's respiratory rules apply.
    `optional` holds the optional events that the lab has ruled in or out. `overrides` is keyed `resp.apnea.duration`.
    """

    edition: str = "2.1"
    hypopnea: str = "1A"
    study: str = "diagnostic"
    age: float | None = None
    minor: bool = False
    child: bool = False
    optional: Mapping[str, bool] = field(default_factory=dict)
    overrides: Mapping[str, float | str] = field(default_factory=dict)
    _resolved: dict[str, Limits] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """The names that a variant can go by, the most specific first. An edition after 2.1 builds on that."""
        era = OLDER if list(EDITIONS).index(self.edition) < list(EDITIONS).index("2.1") else "2.1"
        return tuple(dict.fromkeys(filter(None, (self.hypopnea, self.edition, era))))

    @property
    def years(self) -> float:
        return float("inf") if self.age is None else self.age

    def variant(self, variants: Mapping[str, V], default: V) -> V:
        return next((variants[tag] for tag in self.tags if tag in variants), default)

    def has(self, rule: "Rule[Any]") -> bool:
        return self.edition in rule.editions

    def scores(self, optional: str) -> bool:
        return self.optional.get(optional, True)

    def limits(self, rule: "Rule[Any]") -> Limits:
        if rule.id not in self._resolved:
            limits = {
                key: self._set(rule, key, replace(limit, value=self.variant(limit.variants, limit.value)))
                for key, limit in rule.limits.items()
                if not limit.only or limit.only in self.tags
            }
            choices = {key: self._set(rule, key, choice) for key, choice in rule.choices.items()}
            self._resolved[rule.id] = Limits(limits, choices)
        return self._resolved[rule.id]

    def _set(self, rule: "Rule[Any]", key: str, parameter: Any) -> Any:
        value = self.overrides.get(f"{rule.id}.{key}", parameter.value)
        return parameter if value == parameter.value else replace(parameter, value=value, source="lab")

    @property
    def departures(self) -> str | None:
        """What the lab's own rule book changes."""
        changed = [
            f"{rule.id}.{key} = {each.value:{'' if isinstance(each.value, str) else 'g'}}"
            for rule in REGISTRY.values()
            for parameters in (self.limits(rule), self.limits(rule).choices)
            for key, each in parameters.items()
            if each.source == "lab"
        ]
        return ", ".join(changed) or None

    def __str__(self) -> str:
        # No age is shown: with a date, it would help to identify the patient.
        hypopnea = f"hypopnea rule {self.hypopnea}, " if self.hypopnea and not self.child else ""
        who, study = "children" if self.child else "adults", self.study.replace("pap", "PAP")
        skipped = listed((title for name, title in OPTIONAL.items() if not self.scores(name)), "or")
        return (
            f"AASM manual {self.edition}, {who}, {hypopnea}{study} study"
            + (f", without {skipped}" if skipped else "")
            + (f"; overridden by the lab's rule book: {self.departures}" if self.departures else "")
        )


@dataclass(frozen=True)
class Rule(Generic[P]):
    """`cites` and `wordings` are keyed by a book's tags, with "" for 2.1. A wording has a {place} for each value."""

    id: str
    cites: Mapping[str, str]
    wordings: Mapping[str, str]
    editions: tuple[str, ...]
    limits: dict[str, Limit]
    choices: dict[str, Choice]
    function: Callable[Concatenate[Limits, P], Check]

    @property
    def label(self) -> str:
        """What a finding under this rule is called in files."""
        return self.id.rpartition(".")[2]

    def check(self, book: RuleBook, /, *args: P.args, **kwargs: P.kwargs) -> Check:
        return self.function(book.limits(self), *args, **kwargs)

    def __call__(self, book: RuleBook, /, *args: P.args, **kwargs: P.kwargs) -> Decision:
        return self.decision(self.check(book, *args, **kwargs))

    def decision(self, check: Check, *related: Decision) -> Decision:
        certainty = Certainty.BORDERLINE if check.borderline else Certainty.CLEAR
        return Decision(self.id, check.held, certainty, check.criteria, check.doubts, related)

    def cite(self, book: RuleBook) -> str:
        return book.variant(self.cites, self.cites[""])

    def statement(self, book: RuleBook) -> str:
        """The rule in plain words. A value of our own, or of the lab's, is never passed off as the manual's."""
        limits = book.limits(self)
        shown = {key: each.stated for parameters in (limits, limits.choices) for key, each in parameters.items()}
        return book.variant(self.wordings, self.wordings[""]).format_map(shown)


def rule(
    rule_id: str,
    cite: str | Mapping[str, str],
    wording: str | Mapping[str, str],
    /,
    *,
    since: str = "2007",
    **parameters: Limit | Choice,
) -> Callable[[Callable[Concatenate[Limits, P], Check]], Rule[P]]:
    """Register a function of thresholds and evidence as a rule, in force from the edition `since`."""

    def register(function: Callable[Concatenate[Limits, P], Check]) -> Rule[P]:
        cites, wordings = ({"": text} if isinstance(text, str) else text for text in (cite, wording))
        REGISTRY[rule_id] = registered = Rule(
            rule_id,
            cites,
            wordings,
            tuple(EDITIONS)[tuple(EDITIONS).index(since) :],
            {key: each for key, each in parameters.items() if isinstance(each, Limit)},
            {key: each for key, each in parameters.items() if isinstance(each, Choice)},
            function,
        )
        return registered

    return register


def as_check(decision: Decision) -> Check:
    """One rule's verdict as a part of another's."""
    return Check(decision.held, decision.borderline, decision.criteria, decision.doubts)


def doubted(decision: Decision, *doubts: str | None) -> Decision:
    """The same decision, made borderline by each doubt that is not None."""
    check = as_check(decision).doubting(*doubts)
    return replace(decision, certainty=Certainty.BORDERLINE, doubts=check.doubts) if check.borderline else decision
