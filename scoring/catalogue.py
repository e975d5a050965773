"""The rule book, for reading."""

from dataclasses import dataclass
from difflib import get_close_matches

from .errors import InputError
from .phrases import listed, quoted
from .rules import REGISTRY, RuleBook

_ORDER = ("wave", "stage", "arousal", "resp", "lm", "plm")


@dataclass(frozen=True)
class Threshold:
    """`choice` marks Epochal's own default where the manual is silent. Within `tolerance`, a verdict is borderline."""

    name: str
    comparison: str
    value: float
    unit: str
    tolerance: float
    choice: bool


@dataclass(frozen=True)
class RuleEntry:
    id: str
    statement: str
    cite: str
    thresholds: tuple[Threshold, ...]


def list_rules(
    prefix: str | None = None, *, edition: str = "2.1", hypopnea: str | None = None
) -> tuple[RuleEntry, ...]:
    """Every rule; or the one with that id; or those under it, such as `stage.r`."""
    book = RuleBook.chosen(edition, hypopnea, "diagnostic", None)
    wanted = (prefix or "").strip().lower().rstrip(".")
    ids = [wanted] if wanted in REGISTRY else [each for each in REGISTRY if not wanted or each.startswith(f"{wanted}.")]
    if not ids:
        close = get_close_matches(wanted, REGISTRY, cutoff=0.5)
        hint = f"Did you mean {listed(close, 'or')}? " if close else ""
        raise InputError(f"There is no rule {quoted(wanted)}. {hint}`epochal rules` lists them all.")
    return tuple(_entry(each, book) for each in sorted(ids, key=lambda each: _ORDER.index(each.partition(".")[0])))


def _entry(rule_id: str, book: RuleBook) -> RuleEntry:
    rule = REGISTRY[rule_id]
    thresholds = tuple(
        Threshold(limit.name, limit.comparison, limit.value, limit.unit, limit.tolerance, limit.choice)
        for limit in book.limits(rule).values()
    )
    return RuleEntry(rule.id, rule.statement(book), rule.cite, thresholds)
