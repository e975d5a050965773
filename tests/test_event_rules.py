"""Respiratory and leg rules on hand-built evidence, on the line and just short of it."""

import pytest
from plain_signals import hypnogram

from epochal.fixtures.sketches import marks
from epochal.fixtures.sketches.as_evidence import as_evidence
from epochal.scoring import Event
from epochal.scoring.engine import score_evidence
from epochal.scoring.evidence import (
    BreathingEvidence,
    Burst,
    Desaturation,
    Evidence,
    FlowDip,
    LegEvidence,
    OximetryEvidence,
    Profile,
    Reading,
    Shift,
    SleepEvidence,
)
from epochal.scoring.rules import Night, RuleBook
from epochal.scoring.rules.night import held
from epochal.scoring.rules.summary import summarise


def dip(seconds, drop, onset=100):
    def profile(value):
        return Profile((Reading(onset, onset + seconds, value),))

    return FlowDip(onset, onset + seconds, profile(drop), profile(20), "flow")


def fall(depth, onset=115):
    return Desaturation(onset, onset + 10, depth)


def night(dips=(), falls=(), arousals=(), bursts=(), rule="1A", stages="N2 " * 20, markers=()):
    evidence = Evidence(
        600,
        SleepEvidence(600, shifts=[Shift(onset, onset + 5, 20) for onset in arousals]),
        BreathingEvidence(dips, dips, {"flow": 600}, {"flow": 600}, effort_sensors=["chest"]),
        OximetryEvidence(falls, [Reading(0, 500, 96), Reading(500, 600, 90)]),
        LegEvidence(bursts),
    )
    return Night(evidence, RuleBook(hypopnea=rule), hypnogram(stages), markers)


def labels(family, **evidence):
    return [each.label for each in held(night(**evidence).candidates) if each.family == family]


def test_resp_apnea_needs_the_drop_itself_to_last():
    profile = Profile((Reading(100, 109.9, 95), Reading(109.9, 130, 60)))
    assert labels("respiratory", dips=[FlowDip(100, 130, profile)], falls=[fall(3)]) == ["hypopnea"]


@pytest.mark.parametrize(("onset", "count"), [(99.9, 0), (100, 1), (150, 1), (150.1, 0)])
def test_a_desaturation_must_start_in_its_window(onset, count):
    assert len(labels("respiratory", dips=[dip(20, 50)], falls=[fall(4, onset)])) == count


@pytest.mark.parametrize(
    ("onset", "rule", "count"), [(110, "1A", 1), (125, "1A", 1), (125.1, "1A", 0), (90, "1A", 0), (110, "1B", 0)]
)
def test_an_arousal_makes_a_hypopnea_under_1a_only(onset, rule, count):
    assert len(labels("respiratory", dips=[dip(20, 50)], arousals=[onset], rule=rule)) == count


@pytest.mark.parametrize(
    ("seconds", "drop", "borderline"),
    [(20, 50, False), (10.5, 50, True), (20, 31, True), (20, 29, True), (20, 20, False), (9.5, 20, False)],
)
def test_a_verdict_is_borderline_only_if_a_near_value_decides_it(seconds, drop, borderline):
    candidate, _ = night(dips=[dip(seconds, drop)], falls=[fall(5)]).candidates
    assert candidate.decision.borderline is borderline


def test_a_failed_candidate_gives_its_numbers():
    candidate, _ = night(dips=[dip(17, 41)], falls=[fall(2)]).candidates
    assert candidate.decision.explanation == (
        "The drop in airflow was 41 % (needs ≥ 30 %) and its length was 17 s (needs ≥ 10 s), "
        "but the fall in SpO₂ was 2 % (needs ≥ 3 %) and no arousal followed."
    )


def test_rounding_never_puts_a_miss_on_the_line():
    (candidate,) = night(dips=[dip(9.98, 50)]).candidates
    assert "9.98 s" in candidate.decision.explanation


def burst(onset, seconds=1.0, height=30, leg="left"):
    return Burst(onset, onset + seconds, height, leg)


@pytest.mark.parametrize(
    ("bursts", "count"),
    [
        ([burst(50, height=8)], 1),
        ([burst(50, height=7.99)], 0),
        ([burst(50, 0.5)], 1),
        ([burst(50, 0.49)], 0),
        ([burst(50, 10)], 1),
        ([burst(50, 10.01)], 0),
        ([burst(50), burst(51.5)], 2),
        ([burst(50), burst(51.49)], 1),
        ([burst(50, 6), burst(56.2, 6, height=3)], 0),
        ([burst(50), burst(55, leg="right")], 2),
        ([burst(50), burst(54.99, leg="right")], 1),
        ([burst(98.5)], 0),
        ([burst(98.49)], 1),
        ([burst(120.5)], 0),
        ([burst(120.51)], 1),
    ],
)
def test_leg_movements(bursts, count):
    assert len(labels("limb_movement", dips=[dip(20, 95)], bursts=bursts)) == count


@pytest.mark.parametrize(
    ("onsets", "periodic"),
    [
        ([10, 15, 20, 25], "1111"),
        ([10, 14.99, 20, 25], "0000"),
        ([10, 13, 20, 30, 40], "10111"),
        ([10, 100, 190, 280], "1111"),
        ([10, 100, 190, 280.01], "0000"),
    ],
)
def test_plm_series(onsets, periodic):
    expected = ["plm" if mark == "1" else "limb_movement" for mark in periodic]
    assert labels("limb_movement", bursts=[burst(onset) for onset in onsets]) == expected


def summary(markers=(), **evidence):
    return {key: figure.value for key, figure in summarise(night(markers=tuple(markers), **evidence)).items()}


def test_the_summary_by_hand():
    figures = summary(
        stages="W W N1 N2 N2 N2 N2 N2 W N2 N2 N2 N3 N3 R R N2 N2 W W",
        dips=[dip(20, 95), dip(20, 50, onset=160)],
        falls=[fall(5), fall(3, 175)],
        arousals=[121, 311.4, 500],
        bursts=[burst(onset) for onset in (250, 280, 310, 340)],
    )
    hour = 60 / 7.5
    expected = {
        "recording_time": 10,
        "total_sleep_time": 7.5,
        "sleep_efficiency": 0.75,
        "sleep_latency": 1,
        "r_latency": 6,
        "wake_after_sleep_onset": 1.5,
        "n2_share": 10 / 15,
        "ahi": 2 * hour,
        "ahi_4_percent": hour,
        "odi": 2 * hour,
        "odi_4_percent": hour,
        "arousal_index": 3 * hour,
        "respiratory_arousal_index": hour,
        "plm_arousal_index": hour,
        "spontaneous_arousal_index": hour,
        "plms_index": 3 * hour,
        "plms_arousal_index": hour,
        "mean_spo2": 95,
        "lowest_spo2": 90,
    }
    assert {key: figures[key] for key in expected} == pytest.approx(expected)


def test_the_summary_runs_from_lights_out_to_lights_on():
    figures = summary(
        [Event(45, 0, "lights_off"), Event(480, 0, "lights_on")], stages="W W W " + "N2 " * 17, dips=[dip(20, 95, 520)]
    )
    assert (figures["recording_time"], figures["sleep_latency"], figures["ahi"]) == (7.25, 0.75, 0)


def test_without_sleep_an_index_is_undefined():
    figures = summary(stages="W " * 20)
    assert (figures["total_sleep_time"], figures["ahi"], figures["sleep_latency"]) == (0, None, None)


@pytest.mark.parametrize(
    ("bursts", "borderline"),
    [
        ([burst(onset) for onset in (10, 40, 70, 159.95)], True),
        ([burst(onset) for onset in (10, 40, 70, 150)], False),
        ([burst(50), burst(51.55)], True),
        ([burst(50), burst(54.95, leg="right")], True),
        ([burst(50), burst(52, leg="right")], False),
    ],
)
def test_leg_timing_near_a_line_is_borderline(bursts, borderline):
    assert {each.decision.borderline for each in night(bursts=bursts).candidates} == {borderline}


@pytest.mark.parametrize(("still", "is_borderline"), [((158, 12), True), ((168, 12), False)])
def test_effort_that_stops_and_returns_leaves_an_apneas_type_in_doubt(still, is_borderline):
    sketch = marks.asleep(marks.BREATHING, marks.dip(150, 30, 99), marks.no_effort(*still))
    (event,) = score_evidence(as_evidence(sketch, marks.Conditions()), sketch.score_options).scoring.events
    assert (event.label, event.decision.borderline) == ("obstructive_apnea", is_borderline)
