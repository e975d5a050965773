"""From a user's options to the rule book in force, with the age gates."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..errors import InputError, require_choice
from ..options import ScoreOptions
from ..phrases import listed
from . import children
from .lab_book import LabBook, check_ranges, read_lab_book
from .registry import EDITIONS, OPTIONAL, REGISTRY, STUDIES, RuleBook

_OLDEST_YEARS = 130


def choose_book(options: ScoreOptions) -> RuleBook:
    lab = read_lab_book(options.rule_book)
    edition = require_choice("--edition", str(options.edition or lab.edition or "2.1"), EDITIONS)
    if options.age is not None and not (math.isfinite(options.age) and 0 <= options.age <= _OLDEST_YEARS):
        raise InputError(f"--age was given {options.age:g}. Give years from 0 to {_OLDEST_YEARS}, such as 0.5 or 42.")
    book = RuleBook(
        edition,
        _hypopnea_rule(edition, options.hypopnea, lab),
        require_choice("--study", options.study, STUDIES),
        options.age,
        optional={**lab.optional, **dict.fromkeys(_skipped(options.skip), False)},
        overrides=lab.overrides,
    )
    _check_overrides(book, lab)
    minor = book.limits(children.obstructive)["age"].admits(book.years)
    return replace(book, minor=minor, child=minor and _by_childrens_rules(book, options))


def _hypopnea_rule(edition: str, given: str | None, lab: LabBook) -> str:
    rules = EDITIONS[edition]
    option, name = ("--hypopnea", given) if given else (f"{lab.source}: hypopnea", lab.hypopnea)
    if rules:
        return require_choice(f"Under edition {edition}, {option}", name or rules[0], rules)
    if name and name.strip().upper() != "1A":  # the same rule, under the name that 2.1 gave it
        raise InputError(f"{option} was given '{name}', but edition {edition} has one hypopnea rule. Leave it out.")
    return ""


def _skipped(names: Sequence[str]) -> list[str]:
    words = (word for name in ([names] if isinstance(names, str) else names) for word in name.split(","))
    return [require_choice("--skip", word.replace("-", "_"), OPTIONAL) for word in words]


def _check_overrides(book: RuleBook, lab: LabBook) -> None:
    for path in lab.overrides:
        rule_id, _, key = path.rpartition(".")
        limits = book.limits(REGISTRY[rule_id])
        if not book.has(REGISTRY[rule_id]) or not (key in limits or key in limits.choices):
            raise InputError(
                f"{lab.source}: {path} is not part of edition {book.edition}. Remove it, or change edition."
            )
        check_ranges({name: limit.value for name, limit in limits.items()}, rule_id, lab.source)


def _by_childrens_rules(book: RuleBook, options: ScoreOptions) -> bool:
    gates = book.limits(children.obstructive)
    may_choose = gates["teenager"].admits(book.years)
    if options.adult_rules and not may_choose:
        raise InputError(f"--adult-rules needs an age {gates['teenager']}, and --age is {book.age:g}. Leave it out.")
    if options.adult_rules:
        return False
    cure = ", or add --adult-rules" if may_choose else ""
    if not book.has(children.obstructive):
        raise InputError(
            f"Epochal does not have the children's rules of edition {book.edition}, and --age is {book.age:g}. "
            f"Use --edition {listed(children.obstructive.editions, 'or')}{cure}."
        )
    if options.hypopnea and book.hypopnea == "1B":
        raise InputError(f"--hypopnea 1B is a rule for adults, and --age is {book.age:g}. Leave it out{cure}.")
    return True
