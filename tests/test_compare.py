"""Comparing: alignment, events, concordance and explanations."""

import datetime
from dataclasses import replace

import pytest
from plain_signals import Page, breaths, emg, hypnogram, recording, scored, spo2

from epochal.qa import compare
from epochal.scoring import Event, InputError, Scoring, score
from epochal.scoring.model import Start

NIGHT = "W N1 N2 N2 N3 N3 N2 R R W"


def scoring(stages=NIGHT, *events, name="scorer", clock=None, day=None):
    start = clock and Start(datetime.time.fromisoformat(clock), day and datetime.date(2024, 5, day))
    return replace(hypnogram(stages), events=tuple(Event(*event) for event in events), name=name, start=start)


def pair(reference, scorer, **options):
    return compare(reference, scorer, **options).pairs[0]


def test_files_are_aligned_by_clock_across_midnight():
    result = compare(scoring(clock="23:59:30", name="first"), scoring(NIGHT.split()[2:], clock="00:00:30"))
    stages = result.pairs[0].stages
    assert (stages.epochs, stages.left_out, stages.agreement) == (8, 2, 1)
    assert "scorer starts 60 s later" in result.all_notes[0]


def test_a_shift_that_is_no_whole_epoch_is_reported():
    result = pair(scoring(clock="22:00:00"), scoring(clock="22:00:07"))
    assert result.stages.agreement == 1
    assert "7 s out of step" in result.notes[0]


def test_different_nights_are_refused_unless_the_clock_is_ignored():
    files = scoring(clock="22:00:00", day=1), scoring(clock="22:00:00", day=9)
    with pytest.raises(InputError, match=r"no time in common.*--ignore-clock"):
        compare(*files)
    assert pair(*files, ignore_clock=True).stages.epochs == 10


def test_a_shorter_file_is_reported_and_not_blamed_for_the_rest():
    result = pair(scoring(NIGHT, (40, 5, "arousal"), (250, 5, "arousal")), scoring("W N1 N2 N2", (41, 5, "arousal")))
    assert (result.stages.epochs, result.stages.left_out, result.events["arousal"].missed) == (4, 6, 0)
    assert "ends 6 epochs earlier" in result.notes[0]
    assert "1 event in time that only one" in result.notes[1]


def test_unscored_epochs_are_left_out_of_agreement_and_count_against_concordance():
    result = pair(scoring("? N1 N2 N2 R"), scoring("W N1 ? N2 N2"))
    assert (result.stages.epochs, result.stages.left_out) == (3, 2)
    assert (result.stages.agreement, result.concordance.stages) == (2 / 3, 2 / 4)


def test_a_range_of_epochs_is_from_one_and_inclusive():
    reference = scoring(NIGHT, (59, 5, "arousal"), (61, 15, "hypopnea"), (149, 5, "arousal"), (150, 2, "plm"))
    result = pair(reference, scoring("W W W N2 N2 W W W W W", (60.5, 4, "arousal")), epochs=(3, 5))
    assert [(each.epoch, each.kind) for each in result.discrepancies] == [
        (3, "stage"),
        (3, "missed"),
        (5, "stage"),
        (5, "missed"),
    ]
    with pytest.raises(InputError, match="has epochs 1-10"):
        compare(reference, reference, epochs=(11, 20))


def test_event_figures_by_hand():
    reference = scoring(
        NIGHT, (10, 20, "obstructive_apnea"), (70, 20, "hypopnea"), (130, 20, "hypopnea"), (200, 10, "rera")
    )
    scorer = scoring(NIGHT, (12, 16, "central_apnea"), (66, 26, "central_hypopnea"), (250, 15, "hypopnea"))
    result = pair(reference, scorer)
    events = result.events["respiratory"]
    assert (events.matched, events.missed, events.extra, events.retyped, events.f1) == (2, 2, 1, 1, 4 / 7)
    assert (events.onset_error.mean, events.onset_error.mean_absolute, events.duration_error.mean) == (-1, 3, 1)
    assert result.concordance.events["respiratory"].share == 6 / 10
    assert result.concordance.events["respiratory"].positive_agreement == 2 / 7
    assert [(each.reference, each.scorer, each.rule) for each in result.discrepancies[:2]] == [
        ("obstructive_apnea", "central_apnea", "resp.apnea.obstructive"),
        ("hypopnea", None, "resp.hypopnea"),
    ]


def test_the_two_ways_to_put_events_in_epochs():
    sides = (
        scoring(NIGHT, (25, 12, "apnea"), (61, 11, "apnea"), (75, 15, "apnea")),
        scoring(NIGHT, (31, 12, "apnea"), (62, 28, "apnea")),
    )
    shares = [pair(*sides, counting=way).concordance.events["respiratory"].share for way in ("count", "touch")]
    assert shares == [7 / 10, 9 / 10]


def test_a_staging_only_has_no_event_figures_but_a_file_with_some_has_all():
    reference = scoring(NIGHT, (10, 20, "hypopnea"), name="first")
    staging_only = pair(reference, scoring(NIGHT, (5, 0, "lights_off")))
    assert staging_only.events["respiratory"].missed is None
    assert "staging only" in staging_only.events["respiratory"].reasons["f1"]
    some = pair(reference, scoring(NIGHT, (10, 20, "desaturation"))).events
    assert (some["respiratory"].missed, some["respiratory"].f1, some["arousal"].matched, some["arousal"].f1) == (
        1,
        0,
        0,
        None,
    )


def test_files_with_events_only():
    events = Scoring(events=(Event(10, 5, "arousal"),))
    result = pair(events, events)
    assert (result.stages.agreement, result.events["arousal"].f1, result.concordance.events["arousal"].share) == (
        None,
        1,
        None,
    )


def test_a_panel_needs_three():
    assert compare(scoring(), [scoring()]).panel is None
    result = compare(scoring(), [scoring(), scoring()])
    assert result.panel.fleiss_kappa == 1
    assert list(result.to_frame()["scorer"]) == ["scorer (2)", "scorer (3)"]


@pytest.fixture(scope="module")
def study():
    flow = breaths([(130, 20, 0.02), (250, 20, 0.5), (370, 20, 0.5)])
    return scored(
        {
            "Thermistor": flow,
            "PTAF": flow,
            "Chest": breaths(),
            "SpO2": spo2([(265, 4), (385, 2)]),
            "Leg": emg([(140, 2, 40)]),
        }
    )


ENGINES = ((130, 20, "obstructive_apnea"), (250, 20, "hypopnea"))


@pytest.mark.parametrize(
    ("events", "rule", "words"),
    [
        (ENGINES[1:], "resp.apnea", "(needs ≥ 90 %)"),
        ([(130, 20, "central_apnea"), ENGINES[1]], "resp.apnea.obstructive", "effort showed throughout"),
        ([(130, 20, "hypopnea"), ENGINES[1]], "resp.apnea", "(needs ≥ 90 %)"),
        ([ENGINES[0], (250, 20, "apnea")], "resp.apnea", "airflow was 50"),
        ([*ENGINES, (370, 20, "hypopnea")], "resp.hypopnea", "fall in SpO₂ was 2 %"),
        ([*ENGINES, (500, 20, "hypopnea")], "resp.hypopnea", "(needs ≥ 30 %)"),
        ([*ENGINES, (500, 20, "central_apnea")], "resp.apnea", "(needs ≥ 90 %)"),
        ([*ENGINES, (140, 2, "limb_movement")], "lm.respiratory", "but it overlapped a respiratory event"),
        ([*ENGINES, (500, 2, "limb_movement")], "lm.amplitude", "(needs ≥ 8 µV)"),
    ],
)
def test_against_the_engine_each_disagreement_names_its_rule_and_values(study, events, rule, words):
    (discrepancy,) = pair(study, scoring("N2 " * 20, *events)).discrepancies
    # Without an EEG, nothing rules out that an arousal made the dip a hypopnea.
    verdict = ("borderline", "too_close") if "SpO₂" in words else ("clear", "reference")
    assert (discrepancy.rule, discrepancy.certainty, discrepancy.supports) == (rule, *verdict)
    assert words in discrepancy.explanation


def test_the_engine_disputes_nothing_that_it_cannot_see(study):
    result = pair(study, scoring("N2 " * 20, *ENGINES, (450, 5, "arousal"), (500, 15, "rera")))
    assert result.discrepancies == ()
    assert result.events["arousal"].reasons["f1"] == "the recording lacks the channels"
    assert "1 RERA" in result.notes[0]


def test_the_rules_can_side_with_the_scorer(study):
    result = pair(scoring("N2 " * 20, ENGINES[0], name="first"), scoring("N2 " * 20, *ENGINES), recording=study)
    (discrepancy,) = result.discrepancies
    assert (discrepancy.rule, discrepancy.supports, result.rules) == ("resp.hypopnea", "scorer", ())
    assert [each.held for each in discrepancy.verdicts.values()] == [False, True]


def test_explanations_follow_a_recording_that_starts_earlier():
    signals = replace(recording(Page(4).spindle(3).slow_waves(62, 20).signals(), 120), start=Start(datetime.time(22)))
    people = (
        scoring("N2 N3 N2", clock="22:00:30", name="first"),
        scoring("N2 N2 N2", (70, 4, "arousal"), clock="22:00:30"),
    )
    (discrepancy,) = pair(*people, recording=score(signals)).discrepancies
    assert (discrepancy.time, discrepancy.rule, discrepancy.supports) == ("22:01:00", "stage.n3", "reference")


@pytest.mark.parametrize("event", [(500, 0, "hypopnea"), (500, 0, "limb_movement"), (700, 2, "limb_movement")])
def test_a_mark_that_cannot_be_measured_is_never_a_clear_error(study, event):
    (discrepancy,) = pair(study, scoring("N2 " * 20, *ENGINES, event)).discrepancies
    assert discrepancy.certainty == "borderline"
    assert all(criterion.measured is None for criterion in discrepancy.criteria)


def test_a_long_shift_is_stated_without_a_sign():
    result = compare(scoring("N2 " * 60, clock="22:20:00", name="first"), scoring("N2 " * 60, clock="22:00:00"))
    assert "starts 00:20:00 earlier" in result.all_notes[0]
