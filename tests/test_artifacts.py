"""Poor and missing leads. The right answer is the scenario's, which no artifact changes."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from plain_signals import Page, recording

from epochal.fixtures import Artifact, Scenario, synthesize, typical_night
from epochal.qa import compare
from epochal.scoring import InputError, ScoreOptions, score
from epochal.scoring.detect.fourier import band
from epochal.scoring.detect.pickup import without_pickup

NIGHT = typical_night(3, hours=1.25)
NO_EOG = {"eog_left": "none", "eog_right": "none"}
FINDINGS = ("bruxism", "efm", "alma", "hft", "rhythmic", "rem_tonic", "rem_phasic", "other", "asystole")


@cache
def spoiled(*artifacts, backup_leads=False):
    return synthesize(replace(NIGHT, artifacts=artifacts, backup_leads=backup_leads))


def assert_recovered(night, study):
    (pair,) = compare(night.truth, study.scoring).pairs
    assert pair.stages.kappa >= 0.93
    for family in pair.events.values():
        assert family.f1 >= 0.93
        assert family.retyped <= 1
    assert sum(event.label in FINDINGS for event in study.scoring.events) <= 1


def samples(night, label):
    return next(each for each in night.recording.channels if each.label == label).samples()


@pytest.mark.parametrize(
    ("artifact", "label"),
    [
        (Artifact("ecg", strength=2.5), "EMG LAT"),
        (Artifact("hum", strength=4), "ECG"),
        (Artifact("sweat"), "EEG F4-M1"),
        (Artifact("clipping"), "EEG F4-M1"),
        (Artifact("pops"), "EEG C4-M1"),
        (Artifact("snoring"), "EMG chin"),
        (Artifact("flat", 1200, 2400, channels="EOG E1"), "EOG E1-M2"),
        (Artifact("inverted", channels=("EMG", "ECG", "Nasal")), "ECG"),
    ],
    ids=lambda each: getattr(each, "kind", None),
)
def test_an_artifact_is_large_and_changes_next_to_nothing(artifact, label):
    night = spoiled(artifact)
    assert np.abs(samples(night, label) - samples(spoiled(), label)).max() > 30
    assert_recovered(night, score(night.recording))


@pytest.mark.parametrize("label", ["EEG F4-M1", "EEG C4-M1", "EOG E1-M2", "EOG E2-M2", "Chest", "Abdomen"])
def test_an_inverted_lead_is_named_and_no_other_is(label):
    night = spoiled(Artifact("inverted", channels=label))
    study = score(night.recording)
    assert_recovered(night, study)
    assert [note.split("'")[1] for note in study.notes if "inverted" in note] == [label]


@pytest.mark.parametrize(("backup_leads", "stand_in"), [(True, "EEG C3-M2"), (False, "EEG F4-M1")])
def test_a_backup_stands_in_where_the_lead_is_flat(backup_leads, stand_in):
    night = spoiled(Artifact("flat", 1200, 900), backup_leads=backup_leads)
    study = score(night.recording)
    assert_recovered(night, study)
    assert f"Channel 'EEG C4-M1' failed for 15.0 min; '{stand_in}' stood in there." in study.notes
    assert any(not epoch.decision.borderline for epoch in study.scoring.epochs[41:69]) == backup_leads


def test_a_probe_that_comes_off_is_no_desaturation():
    night = synthesize(Scenario("N2 " * 10, artifacts=[Artifact("probe_off", 100, 90)]))
    assert samples(night, "SpO2").min() == 0
    study = score(night.recording)
    assert [event.label for event in study.scoring.events] == []
    assert study.summary["lowest_spo2"].value >= 95


@pytest.mark.parametrize("missing", [NO_EOG, {"chin": "none"}, NO_EOG | {"chin": "none"}], ids=" ".join)
def test_r_is_found_with_leads_missing_but_is_never_clear(missing):
    night = spoiled()
    study = score(night.recording, ScoreOptions(channels=missing))
    in_r = [epoch for epoch, true in zip(study.scoring.epochs, night.truth.stages, strict=True) if true == "R"]
    assert len(in_r) >= 14
    assert np.mean([epoch.stage == "R" for epoch in in_r]) >= 0.8
    assert all(epoch.decision.borderline for epoch in study.scoring.epochs if epoch.stage == "R")
    assert sum(note.startswith(("No EOG", "No chin")) for note in study.notes) == (len(missing) + 1) // 2
    assert study.summary["r_time"].value >= 0.4 * len(in_r)
    assert (study.summary["r_latency"].value is None) == ("eog_left" in missing)


def test_a_chin_that_fails_for_a_while_is_reported():
    night = synthesize(Scenario("N2 " * 10, artifacts=[Artifact("flat", 60, 120, channels="EMG chin")]))
    assert "The chin EMG was flat for 2.0 min; any R there is borderline." in score(night.recording).notes


@pytest.mark.parametrize(("spindle", "stages"), [(None, "W W"), (33, "W R")])
def test_without_a_chin_eye_movements_straight_out_of_wake_are_not_r(spindle, stages):
    page = Page(2).alpha(0, 30).rems(*range(36, 59, 2))
    study = (page.spindle(spindle) if spindle else page).score(without=("Chin",))
    assert " ".join(study.scoring.stages) == stages
    assert study.scoring.epochs[1].decision.borderline


def test_without_a_unit_n3_is_found_at_any_gain_and_is_borderline():
    signals = Page(4).spindle(3).slow_waves(62, 20, 200).spindle(95).signals()
    for gain in (1e-3, 50):
        epochs = score(recording({label: (gain * each, "") for label, each in signals.items()}, 120)).scoring.epochs
        assert [epoch.stage for epoch in epochs] == ["N2", "N2", "N3", "N2"]
        assert epochs[2].decision.borderline


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Artifact("smudge"), "smudge"),
        (lambda: Artifact("hum", strength=0), "strength"),
        (lambda: Scenario("N2", artifacts=[Artifact("hum", 20, 20)]), "outlasts"),
        (lambda: synthesize(Scenario("N2", artifacts=[Artifact("hum", channels="Pz")])), "EEG C4-M1"),
        (lambda: synthesize(Scenario("N2", artifacts=[Artifact("ecg", channels="SpO2")])), "cannot strike"),
    ],
)
def test_an_impossible_artifact_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_ecg_is_taken_from_the_eeg_without_an_ecg_lead_and_a_clean_lead_is_left_alone():
    clean, picked_up = (samples(night, "EEG C4-M1")[::2] for night in (spoiled(), spoiled(Artifact("ecg"))))
    left, added = (band(each - clean, 100, 12, 45) for each in (without_pickup(picked_up, 100), picked_up))
    assert left.var() < 0.2 * added.var()
    plain = Page(20, rate=100).alpha(0, 200).spindle(300).eeg["C4-M1"]
    assert np.array_equal(without_pickup(plain, 100), plain)
