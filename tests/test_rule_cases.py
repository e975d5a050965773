"""Every rule's cases: exactly on evidence, and through the real detectors on signals."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from mutants import killer, mutants
from proof import faults, name, unstable_baseline_faults

from epochal.fixtures import evidence_cases, signal_cases
from epochal.fixtures.cases import BOUNDARIES
from epochal.fixtures.strategies import on_signals, sides_of
from epochal.scoring import InputError, score

ON_EVIDENCE = [each for each in BOUNDARIES if each.on_evidence]
ON_SIGNALS = [pytest.param(each, side, id=f"{name(each)}:{side}") for each in BOUNDARIES for side in sides_of(each)]


def fewer(factor):
    return settings(max_examples=settings().max_examples // factor, suppress_health_check=[HealthCheck.too_slow])


@pytest.mark.parametrize("boundary", ON_EVIDENCE, ids=name)
def test_below_on_and_above_the_line(boundary):
    assert [(case.value, found) for case in boundary.exact_cases() if (found := faults(case))] == []


@pytest.mark.parametrize("rule", sorted({each.rule for each in ON_EVIDENCE}))
@fewer(4)
@given(st.data())
def test_on_evidence(rule, data):
    assert faults(data.draw(evidence_cases(rule))) == []


@pytest.mark.parametrize(("boundary", "side"), ON_SIGNALS)
@fewer(20)
@given(st.data())
def test_on_signals(boundary, side, data):
    assert faults(data.draw(on_signals(boundary, side)), on_signals=True) == []


def test_an_unstable_baseline_is_the_mean_of_the_three_largest_breaths():
    assert unstable_baseline_faults() == []


def test_no_mutant_survives():
    assert [str(mutant) for mutant in mutants() if killer(mutant) is None] == []


@fewer(10)
@given(signal_cases("resp.apnea", "fires"))
def test_a_case_faults_a_scorer_who_misses_it(case):
    scoring = score(case.recording(), case.options).scoring
    assert case.faults(scoring) == []
    assert "0 × apnea, not 1" in case.faults(type(scoring)(scoring.epochs))[0]


@pytest.mark.parametrize("strategy", [signal_cases, evidence_cases])
def test_a_rule_that_does_not_exist(strategy):
    with pytest.raises(InputError, match="no rule 'resp"):
        strategy("resp.apnoea")
