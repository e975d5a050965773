"""Respiratory rules through the real detectors."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain_signals import breaths, labels, scored, spo2, times

APNEA = [(300, 20, 0.02)]
HYPOPNEA = [(300, 20, 0.5)]
irrelevant = st.fixed_dictionaries(
    {
        "rate": st.sampled_from([10, 25, 32, 100]),
        "per_minute": st.floats(10, 22),
        "noise": st.sampled_from([0, 0.01, 0.03]),
        "phase": st.floats(0, 6.28),
    }
)


def montage(flow=(), effort=(), falls=(), **how):
    belts = {"Chest": breaths(effort, seed=3, **how), "Abdomen": breaths(effort, seed=4, **how)}
    flows = {"Thermistor": breaths(flow, seed=1, **how), "Nasal Pressure": breaths(flow, seed=2, **how)}
    return {**flows, **belts, "SpO2": spo2(falls)}


def respiratory(signals, **options):
    return labels(scored(signals, skip=["hypopnea_subtypes"], **options), "respiratory")


@given(irrelevant, st.floats(11.5, 80))
def test_an_apnea_is_found_where_it_lies(how, seconds):
    study = scored(montage([(300, seconds, 0.02)], **how))
    (event,) = study.scoring.events
    assert event.label == "obstructive_apnea"
    assert (event.onset, event.end) == pytest.approx((300, 300 + seconds), abs=1)


@given(irrelevant, st.floats(3, 8.5))
def test_a_short_pause_is_nothing_even_with_a_desaturation(how, seconds):
    assert respiratory(montage([(300, seconds, 0.02)], falls=[(315, 5)], **how)) == []


@given(irrelevant, st.floats(35, 85), st.floats(12.5, 60))
def test_a_hypopnea_is_found_and_measured(how, drop, seconds):
    study = scored(montage([(300, seconds, 1 - drop / 100)], falls=[(315, 3)], **how))
    (event,) = study.scoring.events_of("respiratory")
    assert event.label in ("central_hypopnea", "hypopnea")  # quick breaths at 10 Hz have no shape to judge
    assert event.decision.on("resp.hypopnea").held
    assert event.duration == pytest.approx(seconds, abs=1)
    assert event.decision.criteria[0].measured == pytest.approx(drop, abs=3)


@given(irrelevant, st.floats(0, 26))
def test_a_small_drop_is_no_hypopnea(how, drop):
    assert respiratory(montage([(300, 25, 1 - drop / 100)], falls=[(315, 5)], **how)) == []


@pytest.mark.parametrize(("fall", "rule", "count"), [(2, "1A", 0), (3, "1A", 1), (3, "1B", 0), (4, "1B", 1)])
def test_hypopnea_rules_need_their_desaturation(fall, rule, count):
    study = scored(montage(HYPOPNEA, falls=[(315, fall)]), hypopnea=rule)
    assert len(labels(study, "respiratory")) == count
    assert study.summary["ahi_4_percent"].value == pytest.approx(6 * (fall >= 4))


@pytest.mark.parametrize(
    ("effort", "label"),
    [
        ([], "obstructive_apnea"),
        ([(300, 24, 0.3)], "obstructive_apnea"),
        ([(300, 24, 0.02)], "central_apnea"),
        ([(300, 12, 0.02)], "mixed_apnea"),
        ([(312, 12, 0.02)], "obstructive_apnea"),
    ],
)
def test_effort_gives_an_apnea_its_type(effort, label):
    assert respiratory(montage([(300, 24, 0.02)], effort)) == [label]


def test_heartbeat_ripple_is_not_effort():
    signals = montage(APNEA, APNEA)
    for belt in ("Chest", "Abdomen"):
        signals[belt] = (signals[belt][0] + 0.12 * np.sin(2 * np.pi * 1.0 * times(25)), "")
    assert respiratory(signals) == ["central_apnea"]


def test_a_hypopnea_that_holds_an_apnea_is_one_apnea():
    (event,) = scored(montage([(290, 45, 0.5), (305, 14, 0.02)])).scoring.events
    assert event.label == "obstructive_apnea"
    assert event.duration == pytest.approx(45, abs=2)
    assert event.decision.on("resp.apnea.within_hypopnea").held


def test_mouth_breathing_is_no_apnea():
    signals = {**montage(falls=[(315, 4)]), "Nasal Pressure": breaths(APNEA), "Thermistor": breaths([(300, 20, 0.6)])}
    assert respiratory(signals) == ["hypopnea"]


@pytest.mark.parametrize("kept", [["Thermistor"], ["Nasal Pressure"], []])
def test_other_sensors_stand_in(kept):
    full = montage(APNEA, APNEA)
    study = scored({label: full[label] for label in (*kept, "Chest", "Abdomen", "SpO2")})
    assert labels(study, "respiratory") == ["central_apnea"]
    assert any("missing or failed" in note for note in study.notes)


def test_an_apnea_without_belts_has_no_type():
    assert respiratory({"Airflow": breaths(APNEA)}) == ["apnea"]


@pytest.mark.parametrize("noise", [0, 0.005])
def test_a_sensor_that_dies_is_replaced_and_is_no_apnea(noise):
    signals = {**montage([(450, 20, 0.02)]), "Thermistor": breaths([(200, 400, 0)], noise=noise)}
    (event,) = scored(signals).scoring.events
    assert (round(event.onset / 10), event.channel) == (45, "Nasal Pressure")


def test_a_sensor_that_holds_only_noise_is_passed_over():
    signals = {**montage(APNEA), "Thermistor": breaths([(0, 600, 0)], noise=0.3)}
    assert [event.channel for event in scored(signals).scoring.events] == ["Nasal Pressure"]


def test_every_sensor_dead_is_no_event():
    dead = [(200, 300, 0)]
    study = scored(montage(dead, dead))
    assert study.scoring.events == ()
    assert any("No breathing sensor was working" in note for note in study.notes)


def test_a_lasting_change_of_gain_is_no_event():
    assert respiratory(montage([(200, 400, 0.5)], falls=[(330, 4)])) == []


def test_back_to_back_events_keep_their_baseline():
    dips = [(onset, 25, 0.5) for onset in range(130, 560, 45)]
    falls = [(onset + 15, 4) for onset, _, _ in dips]
    assert respiratory(montage(dips, falls=falls)) == ["hypopnea"] * len(dips)


@pytest.mark.parametrize(("stages", "count"), [("W W", 0), ("W N1", 1), ("N2 W", 1), ("? ?", 0)])
def test_an_event_must_touch_sleep(stages, count):
    study = scored(montage([(320, 20, 0.02)]), stages="N2 " * 10 + stages + " N2" * 8)
    assert len(labels(study, "respiratory")) == count
    assert [event.decision.rule for event in study.rejected] == ["resp.in_sleep"] * (1 - count)


def test_without_a_hypnogram_events_are_borderline_and_indices_undefined():
    study = scored(montage(APNEA), stages=None)
    assert [event.decision.certainty for event in study.scoring.events] == ["borderline"]
    assert study.summary["ahi"].value is None


def test_one_desaturation_serves_one_event():
    assert respiratory(montage([(300, 14, 0.5), (326, 14, 0.5)], falls=[(338, 4)])) == ["hypopnea"]


def test_a_probe_that_is_off_is_no_desaturation():
    saturation = spo2()[0]
    saturation[310:330] = 0
    study = scored({**montage(HYPOPNEA), "SpO2": (saturation, "%")})
    assert study.scoring.events == ()
    assert study.summary["lowest_spo2"].value == 97
    assert study.rejected[0].decision.borderline


def test_a_pap_study_reads_the_device():
    signals = {**montage(), "CFlow": breaths([(300, 20, 0.02)])}
    assert respiratory(signals) == []
    assert respiratory(signals, study="pap") == ["obstructive_apnea"]
