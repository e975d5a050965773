"""The rule book, for reading."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from .errors import InputError
from .formats.files import PathLike
from .options import ScoreOptions
from .phrases import listed, quoted
from .rules import REGISTRY, RuleBook, choose_book
from .rules.lab_book import VERSION
from .rules.registry import OPTIONAL

_ORDER = ("wave", "stage", "arousal", "resp", "child", "lm", "plm", "move", "cardiac")


@dataclass(frozen=True)
class Threshold:
    """`source` is `manual`, `choice` (Epochal's own, where the manual is silent) or `lab`.

    The detector is right to within `tolerance`. A verdict is borderline when the measured value is within `margin`.
    """

    name: str
    comparison: str
    value: float
    unit: str
    tolerance: float
    choice: bool
    key: str
    margin: float
    source: str


@dataclass(frozen=True)
class Setting:
    """A choice that is no threshold: one of the `allowed` words or, where there are none, a number."""

    name: str
    key: str
    value: float | str
    unit: str
    allowed: tuple[str, ...]
    source: str


@dataclass(frozen=True)
class RuleEntry:
    id: str
    statement: str
    cite: str
    thresholds: tuple[Threshold, ...]
    choices: tuple[Setting, ...]
    editions: tuple[str, ...]


def list_rules(
    prefix: str | None = None,
    *,
    edition: str | None = None,
    hypopnea: str | None = None,
    rule_book: PathLike | Mapping[str, object] | None = None,
) -> tuple[RuleEntry, ...]:
    """Every rule; or the one with that id; or those under it, such as `stage.r`."""
    return entries(choose_book(ScoreOptions(edition=edition, hypopnea=hypopnea, rule_book=rule_book)), prefix)


def entries(book: RuleBook, prefix: str | None = None) -> tuple[RuleEntry, ...]:
    wanted = (prefix or "").strip().lower().rstrip(".")
    ids = [wanted] if wanted in REGISTRY else [each for each in REGISTRY if not wanted or each.startswith(f"{wanted}.")]
    if not ids:
        close = get_close_matches(wanted, REGISTRY, cutoff=0.5)
        hint = f"Did you mean {listed(close, 'or')}? " if close else ""
        raise InputError(f"There is no rule {quoted(wanted)}. {hint}`epochal rules` lists them all.")
    return tuple(_entry(each, book) for each in sorted(ids, key=lambda each: _ORDER.index(each.partition(".")[0])))


def _entry(rule_id: str, book: RuleBook) -> RuleEntry:
    rule = REGISTRY[rule_id]
    limits = book.limits(rule)
    thresholds = tuple(
        Threshold(
            each.name,
            each.comparison,
            each.value,
            each.unit,
            each.tolerance,
            rule.limits[key].source == "choice",
            key,
            each.margin,
            each.source,
        )
        for key, each in limits.items()
    )
    choices = tuple(
        Setting(each.name, key, each.value, each.unit, tuple(each.phrases), each.source)
        for key, each in limits.choices.items()
    )
    absent = "" if book.has(rule) else f"Not in edition {book.edition}. From {rule.editions[0]}: "
    return RuleEntry(rule.id, absent + rule.statement(book), rule.cite(book), thresholds, choices, rule.editions)


def lab_book_text(book: RuleBook, rules: Sequence[RuleEntry]) -> str:
    """A TOML rule book to edit. Read back as it stands, it gives `book`."""
    lines = [
        "# A lab's rule book for Epochal. Use it with --rule-book FILE.",
        "# To change a value, remove the # before its line. Every output will say so.",
        f"format_version = {VERSION}",
        f'edition = "{book.edition}"',
        *([f'hypopnea = "{book.hypopnea}"'] if book.hypopnea else []),
        "",
        "[optional]  # false: the lab does not score it. true: its scorers must",
        *(f"{'' if name in book.optional else '# '}{name} = {str(book.scores(name)).lower()}" for name in OPTIONAL),
    ]
    for rule in rules:
        if book.edition in rule.editions and (keys := list(_key_lines(rule))):
            lines += ["", f"[{rule.id}]  # {rule.cite}", *keys]
    return "\n".join(lines) + "\n"


def _key_lines(rule: RuleEntry) -> Iterator[str]:
    sources = {"manual": "the manual's", "choice": "Epochal's choice", "lab": "the lab's own"}
    rows: list[tuple[Threshold | Setting, str, str]] = [
        *((each, f"{each.value:g}", f"{each.comparison} this, {each.unit or 'a count'}") for each in rule.thresholds),
        *(
            (each, f'"{each.value}"', listed(each.allowed, "or"))
            if each.allowed
            else (each, f"{each.value:g}", each.unit or "a count")
            for each in rule.choices
        ),
    ]
    for each, value, hint in rows:
        mark = "" if each.source == "lab" else "# "
        yield f"{mark}{each.key} = {value}  # {each.name}: {hint} ({sources[each.source]})"
