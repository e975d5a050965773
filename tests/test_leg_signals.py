"""Leg rules through the real detector."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from plain_signals import breaths, emg, labels, scored, times


def movements(left=(), right=(), **signals):
    return labels(scored({"LAT": emg(left), "RAT": emg(right, seed=1), **signals}), "limb_movement")


@given(st.floats(0.65, 9.8), st.floats(18, 200), st.sampled_from([100, 200, 256, 512]), st.floats(0.5, 2.5))
def test_a_movement_is_found_where_it_lies(seconds, level, rate, rest):
    (event,) = scored({"Leg": emg([(100, seconds, level)], rate, rest)}).scoring.events
    assert (event.onset, event.end) == pytest.approx((100, 100 + seconds), abs=0.1)


@pytest.mark.parametrize(
    ("seconds", "level", "rule"), [(0.3, 40, "lm.duration"), (11, 40, "lm.duration"), (2, 6, "lm.amplitude")]
)
def test_a_burst_that_fails_is_kept_with_its_rule(seconds, level, rule):
    study = scored({"Leg": emg([(100, seconds, level)])})
    assert study.scoring.events == ()
    assert {event.decision.rule for event in study.rejected} == {rule}


@pytest.mark.parametrize(("pause", "count"), [(0.3, 1), (0.8, 2)])
def test_half_a_second_of_quiet_ends_a_movement(pause, count):
    assert len(movements([(100, 1, 40), (101 + pause, 1, 40)])) == count


@pytest.mark.parametrize(("apart", "count"), [(4.5, 1), (5.5, 2)])
def test_both_legs_count_once(apart, count):
    assert len(movements([(100, 1, 40)], [(100 + apart, 1, 40)])) == count


@pytest.mark.parametrize(
    ("count", "interval", "label"),
    [(4, 30, "plm"), (3, 30, "limb_movement"), (4, 89, "plm"), (4, 91, "limb_movement"), (4, 5.5, "plm")],
)
def test_series(count, interval, label):
    assert movements([(100 + number * interval, 1.5, 40) for number in range(count)]) == [label] * count


@pytest.mark.parametrize(("onset", "count"), [(310, 0), (319, 0), (324, 1), (294, 1)])
def test_a_movement_tied_to_an_apnea_is_not_scored(onset, count):
    assert len(movements([(onset, 2, 40)], Airflow=breaths([(300, 20, 0.02)]))) == count


def test_ecg_and_hum_are_no_movement():
    time = times(200)
    spikes = 60 * np.exp(-(((time % 0.8 - 0.4) / 0.012) ** 2))
    signal = emg([(100, 2, 40)]) + spikes + 15 * np.sin(2 * np.pi * 50 * time)
    (event,) = scored({"Leg": signal}).scoring.events
    assert event.duration == pytest.approx(2, abs=0.3)


def test_a_noisy_resting_level_is_reported():
    study = scored({"Leg": emg([(100, 2, 80)], rest=9)})
    assert any("resting EMG" in note for note in study.notes)
    assert all(event.decision.borderline for event in study.scoring.events)


def test_only_movements_in_sleep_count_in_the_index():
    bursts = [(10 + 30 * number, 1.5, 40) for number in range(6)]
    study = scored({"Leg": emg(bursts)}, stages="W W " + "N2 " * 18)
    assert labels(study, "limb_movement") == ["plm"] * 6
    assert study.summary["plms_index"].value == pytest.approx(4 / (9 / 60))
