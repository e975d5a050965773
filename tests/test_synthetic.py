"""Synthetic studies, and the engine on them."""

import numpy as np
import pytest
from scipy import signal

from epochal.fixtures import Apnea, Arousal, Hypopnea, LegMovement, Scenario, synthesize, typical_night
from epochal.fixtures.lab import NIGHT_SEEDS
from epochal.qa import compare
from epochal.scoring import InputError, score

SHORT = Scenario("W W N1 N2 N2 N2 N2 N2 N2 N2", [Apnea(150, 20, desaturation=6), Arousal(171, 5), LegMovement(240, 2)])


def samples(scenario, label):
    (channel,) = (each for each in synthesize(scenario).recording.channels if each.label == label)
    return channel.samples()


@pytest.mark.parametrize("seed", [*NIGHT_SEEDS, 11, 12])
def test_the_engine_recovers_a_noisy_night_from_its_edf(seed, tmp_path):
    night = synthesize(typical_night(seed))
    night.write_edf(tmp_path / "night.edf")
    study = score(tmp_path / "night.edf")
    (pair,) = compare(night.truth, study.scoring).pairs
    assert pair.stages.kappa >= 0.95
    for family in pair.events.values():
        assert family.reference > 30
        assert family.f1 >= 0.95
        assert family.retyped <= 0.05 * family.matched
    assert all(item.decision.criteria for item in (*study.scoring.epochs, *study.scoring.events))
    assert {"resp.hypopnea", "arousal.shift", "lm.respiratory", "lm.duration", "lm.amplitude"} <= {
        each.decision.rule for each in study.rejected
    }


def test_the_seed_decides_the_signals():
    assert np.array_equal(samples(SHORT, "EEG C4-M1"), samples(SHORT, "EEG C4-M1"))
    assert not np.array_equal(*(samples(Scenario("N2", seed=seed), "EEG C4-M1") for seed in (0, 1)))


def test_the_truth_is_what_was_declared():
    scenario = Scenario(
        "N2 N2 N1 N1", [Hypopnea(20, 15, desaturation=2, scored=False), LegMovement(100, 2, periodic=True)]
    )
    assert [(event.label, int(event.onset // 30)) for event in synthesize(scenario).truth.events] == [
        ("arousal", 2),
        ("plm", 3),
    ]


def test_it_looks_like_psg():
    frequencies, power = signal.welch(samples(Scenario("N1 " * 10), "EEG O2-M1"), 200, nperseg=400)
    fitted = (frequencies >= 9) & (frequencies <= 28)
    assert -2 < np.polyfit(np.log(frequencies[fitted]), np.log(power[fitted]), 1)[0] < -1
    alpha = signal.sosfiltfilt(signal.butter(3, (8, 12), "bandpass", fs=200, output="sos"), samples(SHORT, "EEG O2-M1"))
    waxing = np.abs(signal.hilbert(alpha))[400:5600]
    assert waxing.std() / waxing.mean() > 0.1
    peaks = signal.find_peaks(samples(SHORT, "Chest")[:3500], prominence=200)[0]
    assert np.diff(peaks).std() / np.diff(peaks).mean() > 0.03
    assert 175 < samples(SHORT, "SpO2").argmin() < 200


@pytest.mark.parametrize(
    ("stages", "events", "message"),
    [
        ("", [], "at least one"),
        ("N5", [], "N5"),
        ("N2", [Apnea(25, 10)], "within"),
        ("N2", [Apnea(1, 10), Hypopnea(5, 10)], "overlap"),
    ],
)
def test_an_impossible_scenario_is_refused(stages, events, message):
    with pytest.raises(InputError, match=message):
        Scenario(stages, events)
