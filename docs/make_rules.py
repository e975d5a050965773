"""Write docs/rules.md from the rule registry. Run it with `make docs`."""

from itertools import groupby
from pathlib import Path

from epochal.fixtures.cases import BOUNDARIES
from epochal.scoring import list_rules
from epochal.scoring.catalogue import RuleEntry, Setting, Threshold
from epochal.scoring.rules.registry import EDITIONS

TITLES = {
    "wave": "Waveforms",
    "stage": "Stages",
    "arousal": "Arousals",
    "resp": "Breathing",
    "child": "Children's breathing",
    "lm": "Leg movements",
    "plm": "Periodic leg movements",
    "move": "Other movements",
    "cardiac": "The heart",
}
INTRODUCTION = """# The rules

<!-- Generated from the rule registry by `make docs`. -->

The AASM manual's rules in our own words, as of version 2.1 with hypopnea rule 1A, and with what differs in the other
books below each. The cite after each id is the manual's section.

- *From* says whose a value is: **the manual's**, or **our Choice** where the manual is silent.
- *Key* is its name in a [lab's rule book](formats.md#a-labs-rule-book).
- *Tolerance* is how far the detector may be off. A verdict is borderline within twice that of the line;
  [the proof](proof.md) says why. † marks a line that is tested on exact values only, and not through a detector.
"""
TABLE = "| Key | Measured | Needs | From | Tolerance |\n|---|---|---|---|---|\n"
ON_SIGNALS = {(each.rule, each.key) for each in BOUNDARIES if each.signals}
OTHER_BOOKS = {
    f"{edition} {rule or ''}".strip(): {each.id: each for each in list_rules(edition=edition, hypopnea=rule)}
    for edition, rules in reversed(EDITIONS.items())
    for rule in rules or [None]
}


def row(rule: str, value: Threshold | Setting) -> str:
    source = "the manual's" if value.source == "manual" else "**our Choice**"
    if isinstance(value, Threshold):
        needs = f"{value.comparison} {value.value:g} {value.unit}"
        tolerance = f"{value.tolerance:g} {value.unit.replace('%', 'points')}" if value.tolerance else ""
        tolerance = tolerance if (rule, value.key) in ON_SIGNALS else f"{tolerance} †".strip()
    else:
        needs, tolerance = " or ".join(f"`{word}`" for word in value.allowed) or f"{value.value:g} {value.unit}", ""
    return f"| `{value.key}` | {value.name} | {needs.strip()} | {source} | {tolerance} |\n"


def differences(rule: RuleEntry) -> str:
    books: dict[str, list[str]] = {}
    for name, rules in OTHER_BOOKS.items():
        other = rules[rule.id]
        statement = other.statement if other.statement != rule.statement else ""
        text = f"{statement} ({other.cite})" if other.cite != rule.cite else statement
        books.setdefault(text.strip() if name.split()[0] in rule.editions else "no such rule.", []).append(name)
    return "".join(f"- **{short(names)}:** {text}\n" for text, names in books.items() if text)


def short(names: list[str]) -> str:
    return ", ".join(names).replace("2007 recommended, 2007 alternative", "2007")


def section(rule: RuleEntry) -> str:
    values = {each.key: each for rules in OTHER_BOOKS.values() for each in rules[rule.id].thresholds}
    values |= {each.key: each for each in (*rule.thresholds, *rule.choices)}
    table = TABLE + "".join(row(rule.id, each) for each in values.values()) if values else ""
    parts = (f"### `{rule.id}` · {rule.cite}\n", f"{rule.statement}\n", differences(rule), table)
    return "".join(f"\n{part}" for part in parts if part)


def page() -> str:
    groups = groupby(list_rules(), lambda rule: rule.id.partition(".")[0])
    return INTRODUCTION + "".join(f"\n## {TITLES[group]}\n{''.join(map(section, rules))}" for group, rules in groups)


if __name__ == "__main__":
    Path(__file__).with_name("rules.md").write_text(page(), encoding="utf-8")
