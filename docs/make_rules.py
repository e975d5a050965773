"""Write docs/rules.md from the rule registry. Run it with `make docs`."""

from itertools import groupby
from pathlib import Path

from epochal.scoring import list_rules
from epochal.scoring.catalogue import RuleEntry

TITLES = {
    "wave": "Waveforms",
    "stage": "Stages",
    "arousal": "Arousals",
    "resp": "Breathing",
    "lm": "Leg movements",
    "plm": "Periodic leg movements",
}
INTRODUCTION = """# The rules

<!-- Generated from the rule registry by `make docs`. -->

The rules that the engine applies: the AASM manual, version 2.1, for adults, in our own words. *Cite* is the
manual's section. "Our choice" marks a default of Epochal's where the manual is silent. A verdict is borderline when
a deciding value lies within the margin shown. Under hypopnea rule 1B the desaturation is larger: see
`epochal rules resp.hypopnea --hypopnea 1B`.
"""


def row(rule: RuleEntry) -> str:
    margins = (f"{each.name}: {each.tolerance:g} {each.unit}" for each in rule.thresholds if each.tolerance)
    return f"| `{rule.id}` | {rule.cite} | {rule.statement} | {'; '.join(dict.fromkeys(margins))} |\n"


def page() -> str:
    sections = (
        f"\n## {TITLES[group]}\n\n| Id | Cite | Rule | Margin |\n|---|---|---|---|\n{''.join(map(row, rules))}"
        for group, rules in groupby(list_rules(), lambda rule: rule.id.partition(".")[0])
    )
    return INTRODUCTION + "".join(sections)


if __name__ == "__main__":
    Path(__file__).with_name("rules.md").write_text(page(), encoding="utf-8")
