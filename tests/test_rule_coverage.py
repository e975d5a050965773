"""No rule without its statement, its cite and its cases."""

import re

import pytest
from proof import name

from epochal.fixtures.cases import BOUNDARIES
from epochal.scoring import list_rules
from epochal.scoring.rules import REGISTRY, choose_book
from epochal.scoring.rules.registry import EDITIONS

BOOKS = [(edition, rule) for edition, rules in EDITIONS.items() for rule in rules or [None]]
# The most that a detector may be off, by the start of a rule's id and the unit.
CEILINGS = {
    ("lm.", "s"): 0.1,
    ("move.", "s"): 0.1,
    ("plm.series", "s"): 0.1,
    ("arousal.rem_emg", "s"): 0.1,
    ("arousal.s", "s"): 0.5,
    ("resp.apnea", "s"): 1,
    ("resp.hypopnea", "s"): 1,
    ("resp.rera", "s"): 1,
    ("child.", "s"): 1,
}


def boundaries(rule, key=...):
    return [each for each in BOUNDARIES if each.rule == rule and key in (..., each.key)]


def test_the_command_lists_every_rule_of_the_specification(epochal, data):
    specification = data.parent / "rules.md"
    if not specification.is_file():
        pytest.skip("the rules' specification is not beside the data")
    wanted = re.findall(r"^\| `([a-z]+\.[a-z0-9_.]+)` \|", specification.read_text(encoding="utf-8"), re.MULTILINE)
    assert sorted(rule["id"] for rule in epochal("rules", "--json").json["rules"]) == sorted(wanted)


@pytest.mark.parametrize(("edition", "hypopnea"), BOOKS)
def test_every_rule_has_a_statement_that_holds_all_its_values_and_a_cite(edition, hypopnea):
    for rule in list_rules(edition=edition, hypopnea=hypopnea):
        assert re.fullmatch(r"[A-Z].{30,}[.)]", rule.statement), rule.id
        assert re.match(r"(II|IV|V|VI|VII|VIII)\b|lab practice", rule.cite), rule.id
        for each in rule.thresholds:
            whose = " (our choice)" if each.choice else ""
            assert f"{each.comparison} {each.value:g} {each.unit}".strip() + whose in rule.statement, rule.id


def test_every_case_is_for_a_rule_and_a_threshold_that_exist():
    assert [each for each in BOUNDARIES if each.key not in (None, *REGISTRY[each.rule].limits)] == []


@pytest.mark.parametrize("rule", REGISTRY)
def test_a_rule_has_a_case_that_must_fire_and_one_that_must_not(rule):
    for usable in (lambda each: each.on_evidence, lambda each: each.signals):
        found = [each for each in boundaries(rule) if usable(each)]
        assert {case.fires for each in found for case in each.exact_cases()} == {True, False}
        assert all(each.met != each.unmet for each in found)


@pytest.mark.parametrize(("rule", "key"), [(rule.id, key) for rule in REGISTRY.values() for key in rule.limits])
def test_a_threshold_has_cases_on_both_sides_in_each_variant(rule, key):
    limit, covered = REGISTRY[rule].limits[key], set()
    for boundary in (each for each in boundaries(rule, key) if each.on_evidence):
        below, on, above = boundary.exact_cases()
        assert below.value < on.value < above.value
        assert below.fires != above.fires
        covered |= set(choose_book(on.options).tags)
    assert covered
    assert covered >= set(limit.variants)


@pytest.mark.parametrize("boundary", [each for each in BOUNDARIES if each.key and each.signals], ids=name)
def test_the_tolerance_that_is_stated_is_the_one_that_is_tested_and_it_is_tight(boundary):
    limit = REGISTRY[boundary.rule].limits[boundary.key]
    assert limit.tolerance == pytest.approx(boundary.signals.tolerance)
    if boundary.rule != "lm.respiratory":  # its distance is from a respiratory event's edge
        ceilings = (
            most for (start, unit), most in CEILINGS.items() if boundary.rule.startswith(start) and unit == limit.unit
        )
        assert limit.tolerance <= next(ceilings, float("inf"))
    if limit.name.startswith("the drop"):
        assert limit.tolerance <= 3
    if limit.unit in ("µV", "×"):
        assert limit.tolerance <= 0.05 * limit.value + 1e-9
