"""The rule behind each disagreement, its root, and the ranking."""

import sys
from dataclasses import replace

import pytest
from conftest import ROOT
from plain_signals import Page, breaths, hypnogram, scored, spo2
from test_compare import pair, scoring

from epochal.fixtures import habits, synthesize
from epochal.fixtures.nights import tempting_night
from epochal.fixtures.technologists import Technologist
from epochal.qa import compare
from epochal.qa.discrepancies import advice
from epochal.scoring import ScoreOptions, score
from epochal.scoring.rules import REGISTRY, choose_book

ASLEEP = "N2 " * 20


@pytest.mark.parametrize(
    ("reference", "scorer", "events", "rule"),
    [
        ("W N1 N1 N2", "W W N1 N2", [], "stage.n1.alpha_loss"),
        ("N2 W N1 N2", "N2 N1 N1 N2", [], "stage.w.alpha"),
        ("W N1 N2 N2", "W N1 N1 N2", [], "stage.n2.start"),
        ("N2 N1 N1 N2", "N2 N2 N2 N2", [(31, 5, "arousal")], "stage.n2.end_arousal"),
        ("N2 N2 N2 N2", "N2 N1 N1 N2", [(110, 5, "arousal")], "stage.n2.continue"),
        ("N3 N2 N2 N2", "N3 N1 N2 N2", [], "stage.n2.after_n3"),
        ("N2 N3 N3 N2", "N2 N2 N3 N2", [], "stage.n3"),
        ("N2 R R R", "N2 N2 N2 R", [], "stage.r.lead_in"),
        ("R R R N2", "R N2 N2 N2", [], "stage.r.continue"),
        ("R N2 N2 N2", "R R N2 N2", [], "stage.r.end_n2"),
        ("R N1 N1 R", "R R R R", [(29, 5, "arousal")], "stage.r.end_arousal"),
        ("N2 R N2 N2", "N2 N2 N2 N2", [], "stage.r.definite"),
    ],
)
def test_without_signals_a_stages_rule_is_inferred(reference, scorer, events, rule):
    result = pair(scoring(reference, *events), scoring(scorer, *events))
    assert {(each.rule, each.certainty, each.supports) for each in result.discrepancies} == {(rule, "inferred", None)}
    assert [(each.rule, each.errors, each.inferred) for each in result.rules] == [(rule, 1, True)]
    assert "Inferred" in result.discrepancies[0].explanation


@pytest.mark.parametrize(
    ("first", "second", "options", "rule"),
    [
        ([(100, 20, "hypopnea")], [], {}, "resp.hypopnea"),
        ([(100, 20, "hypopnea")], [], {"age": 6}, "child.hypopnea"),
        ([], [(5, 15, "hypopnea")], {}, "resp.in_sleep"),
        ([(100, 20, "hypopnea")], [(100, 20, "central_apnea")], {}, "resp.apnea"),
        ([(100, 20, "obstructive_apnea")], [(100, 20, "mixed_apnea")], {}, "resp.apnea.mixed"),
        ([(100, 40, "apnea")], [(100, 15, "apnea"), (120, 20, "apnea")], {}, "resp.duration"),
        ([], [(220, 5, "arousal")], {}, "arousal.rem_emg"),
        ([(100, 2, "plm")], [(100, 2, "limb_movement")], {}, "plm.series"),
    ],
)
def test_without_signals_an_events_rule_is_inferred(first, second, options, rule):
    sides = (scoring("W N1 N2 N2 N3 N3 N2 R R W", (180, 4, "arousal"), *each) for each in (first, second))
    (discrepancy,) = pair(*sides, options=ScoreOptions(**options)).discrepancies
    assert (discrepancy.rule, discrepancy.certainty) == (rule, "inferred")


def test_a_scorer_is_not_faulted_for_leaving_out_what_the_reference_should_have():
    result = pair(scoring(ASLEEP, (100, 7, "apnea"), (200, 5, "arousal")), scoring(ASLEEP, (200, 5, "arousal")))
    assert ([each.supports for each in result.discrepancies], result.rules) == (["scorer"], ())


def roots(result):
    by_id = {each.id: each for each in result.discrepancies}
    return [(each.pattern, each.root and by_id[each.root].pattern) for each in result.discrepancies]


def test_a_missed_arousal_that_costs_three_epochs_and_a_hypopnea_is_one_mistake():
    shared = (300, 20, "hypopnea"), (315, 20, "desaturation")
    reference = scoring("N2 N2 N1 N1 N1" + " N2" * 8, (40, 19, "hypopnea"), (60.5, 5, "arousal"), *shared)
    result = pair(reference, scoring("N2 " * 13, *shared))
    assert [root for _, root in roots(result)] == ["missed arousal"] * 2 + [None] + ["missed arousal"] * 2
    assert [(each.rule, each.errors, each.knock_ons) for each in result.rules] == [("arousal.shift", 1, 4)]
    assert result.rules[0].epochs == (2, 3, 4, 5)


SERIES = [(100 + 30 * index, 2, "plm") for index in range(4)]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (
            scoring("N2 N2 N2", (35, 15, "apnea")),
            scoring("N2 W N2", (500, 9, "desaturation")),
            [("N2 scored as W", None), ("missed apnea", "N2 scored as W")],
        ),
        (
            scoring(ASLEEP, (35, 15, "apnea")),
            scoring(ASLEEP, (48, 2, "limb_movement")),
            [("missed apnea", None), ("extra leg movement", "missed apnea")],
        ),
        (
            scoring(ASLEEP, *SERIES),
            scoring(ASLEEP, *((onset, 2, "limb_movement") for onset, _, _ in SERIES[1:])),
            [("missed periodic leg movement", None)]
            + [("periodic leg movement scored as leg movement", "missed periodic leg movement")] * 3,
        ),
        (
            scoring(ASLEEP, (35, 15, "hypopnea"), (51, 4, "arousal"), (50, 15, "desaturation")),
            scoring(ASLEEP, (50, 15, "desaturation")),
            [("missed hypopnea", None), ("missed arousal", None)],
        ),
        (scoring("N2 N3 N3"), scoring("N2 N2 N2"), [("N3 scored as N2", None)] * 2),
    ],
)
def test_what_follows_from_what(first, second, expected):
    assert roots(pair(first, second)) == expected


def test_errors_are_ranked_against_their_chances():
    """Four of 40 epochs of N3, and three of three mixed apneas."""
    apneas = [(100 * index, 20, "mixed_apnea") for index in (1, 2, 3)]
    retyped = [(onset, length, "obstructive_apnea") for onset, length, _ in apneas]
    result = pair(scoring("N3 " * 40, *apneas), scoring("N2 N3 " * 4 + "N3 " * 32, *retyped))
    assert [(each.rule, each.errors, each.chances) for each in result.rules] == [
        ("resp.apnea.mixed", 3, 3),
        ("stage.n3", 4, 40),
    ]
    assert "≥ 20 %" in result.rules[1].advice


@pytest.mark.parametrize("options", [{}, {"edition": "2.0"}, {"edition": "2007"}, {"hypopnea": "1B"}, {"age": 5}])
def test_all_advice_fits_every_rule_book(options):
    book = choose_book(ScoreOptions(**options))
    (example,) = pair(scoring("W"), scoring("N1")).discrepancies
    for rule in {*advice._TO_GIVE, *advice._TO_WITHHOLD}:
        for kind in ("missed", "extra"):
            assert advice.advice(rule, kind, example.scorer, book) != REGISTRY[rule].statement(book)


@pytest.fixture(scope="module")
def paged():
    return Page(4).spindle(3).slow_waves(32, 15).slow_waves(62, 6.2).spindle(92).score()


@pytest.mark.parametrize(
    ("first", "second", "supports", "holds"),
    [
        ("N2 N3 N3 N2", "N2 N2 N3 N2", "reference", [True, False]),
        ("N2 N2 N3 N2", "N2 N3 N3 N2", "scorer", [False, True]),
        ("N2 N2 N3 N2", "N2 R N3 N2", "neither", [False, False]),
    ],
)
def test_whom_the_rules_support(paged, first, second, supports, holds):
    result = pair(hypnogram(first), hypnogram(second), recording=paged)
    (discrepancy,) = result.discrepancies
    assert (discrepancy.supports, [each.held for each in discrepancy.verdicts.values()]) == (supports, holds)
    assert len(result.rules) == (supports == "reference")


def test_a_close_call_is_held_against_no_one(paged):
    result = pair(hypnogram("N2 N3 N3 N2"), hypnogram("N2 N3 N2 N2"), recording=paged)
    assert ([each.supports for each in result.discrepancies], result.rules) == (["too_close"], ())


def test_both_sides_get_their_reasons(paged):
    (discrepancy,) = pair(hypnogram("N2 N3 N3 N2"), hypnogram("R N3 N3 N2"), recording=paged).discrepancies
    assert "spindle" in discrepancy.verdicts["reference"].explanation
    assert "no rapid eye movement" in discrepancy.verdicts["scorer"].explanation


SIGNALS = {"Thermistor": breaths([(250, 24, 0.5)]), "PTAF": breaths([(250, 24, 0.5)]), "Chest": breaths()}


def test_a_good_event_while_awake_breaks_the_rule_about_sleep():
    stages = "N2 " * 8 + "W W " + "N2 " * 10
    study = scored({**SIGNALS, "SpO2": spo2([(265, 4)])}, stages)
    (discrepancy,) = pair(study, scoring(stages, (250, 24, "hypopnea"))).discrepancies
    assert (discrepancy.rule, discrepancy.certainty) == ("resp.in_sleep", "clear")


def test_a_mark_is_measured_at_the_scorers_own_interval():
    study = scored({**SIGNALS, "SpO2": spo2([(265, 2)])}, hypopnea="1B")
    (discrepancy,) = pair(study, scoring(ASLEEP, (254, 14, "hypopnea"))).discrepancies
    measured = {each.name: each.measured for each in discrepancy.criteria}
    assert (measured["its length"], measured["the fall in SpO₂"]) == pytest.approx((14, 2), abs=0.5)


def test_events_are_judged_in_the_stage_that_both_people_gave():
    """The engine sees alpha, and so W."""
    head = Page(20).alpha(0, 600).signals()
    study = scored({**head, **SIGNALS, "SpO2": spo2([(265, 4)])}, None)
    people = scoring(ASLEEP, (250, 24, "hypopnea")), scoring(ASLEEP, (265, 20, "desaturation"))
    (discrepancy,) = pair(*people, recording=study).discrepancies
    assert (set(study.scoring.stages), discrepancy.rule, discrepancy.supports) == ({"W"}, "resp.hypopnea", "reference")


@pytest.mark.parametrize("seed", range(20))
def test_without_signals_each_habits_rule_comes_first(seed):
    scenario = tempting_night(seed)
    scorers = [
        Technologist(name, [habit]).score(scenario, scenario.truth()) for name, (habit, _) in habits.RULES.items()
    ]
    first = {each.scorer: each.rules[0].rule for each in compare(scenario.truth(), scorers).pairs}
    assert first == {name: rule for name, (_, rule) in habits.RULES.items()}


@pytest.mark.parametrize("seed", range(2))
def test_with_signals_each_habits_rule_comes_first_and_no_habit_means_no_fault(seed, monkeypatch):
    """`benchmarks/habits.py` runs the same on many nights."""
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    monkeypatch.delitem(sys.modules, "habits", raising=False)
    from habits import FAULTLESS, WAYS, first_rules

    rules = {FAULTLESS: None, **{name: rule for name, (_, rule) in habits.RULES.items()}}
    assert first_rules(seed) == {(name, way): rule for name, rule in rules.items() for way in WAYS}


@pytest.fixture(scope="module")
def night():
    scenario = tempting_night(3)
    synthetic = synthesize(scenario)
    return scenario, synthetic, score(synthetic.recording)


@pytest.mark.parametrize("with_signals", [False, True])
def test_a_scorer_who_follows_another_hypopnea_rule_is_noticed(night, with_signals):
    scenario, synthetic, study = night
    by_habit = [
        Technologist("a", [each]).score(scenario, synthetic.truth)
        for each in (habits.needs_a_desaturation, habits.scores_every_dip)
    ]
    none = replace(by_habit[0], events=tuple(each for each in by_habit[0].events if "hypopnea" not in each.label))
    fit, *others = (
        each.better_fit
        for each in compare(synthetic.truth, [*by_habit, none], recording=study if with_signals else None).pairs
    )
    assert (fit.edition, fit.hypopnea, fit.inferred, others) == ("2.1", "1B", not with_signals, [None, None])


def test_a_scorer_who_follows_another_edition_is_noticed():
    """Before 2.1, R could not reach back into N1."""
    page = Page(8, chin=1.0).tone(0, 30, 8).alpha(0, 30).rems(185, 190, 195, 215, 220)
    older = replace(hypnogram(page.score(edition="2.0").scoring.stages), name="a")
    fit = pair(page.score(), older).better_fit
    assert (fit.edition, fit.followed, fit.places) == ("2.0", 5, 5)
