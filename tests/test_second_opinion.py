"""`--second-opinion yasa`."""

import sys

import pytest

from epochal.fixtures import Scenario, synthesize, typical_night
from epochal.scoring import InputError, ScoreOptions, Stage, score, second_opinion

YASA = ScoreOptions(second_opinion="yasa")
SCENARIO = Scenario("W W N1 N1 N2 N2 N2 N3 N3 N3 N3 N2")


@pytest.fixture
def yasa():
    return pytest.importorskip("yasa")


def test_an_epoch_stays_clear_only_where_yasa_concurs(yasa, monkeypatch):
    monkeypatch.setattr(second_opinion, "yasa_stages", lambda montage: [Stage.N3] * 12)
    recording = synthesize(SCENARIO).recording
    alone, weighed = score(recording), score(recording, YASA)
    assert (weighed.scoring.stages, weighed.summary) == (alone.scoring.stages, alone.summary)
    assert not alone.scoring.epochs[0].decision.borderline
    for before, after in zip(alone.scoring.epochs, weighed.scoring.epochs, strict=True):
        assert after == before if before.stage == "N3" else "scored N3" in after.decision.explanation
        assert after.decision.borderline == (before.decision.borderline or before.stage != "N3")
    assert "differs in 8 of 12 epochs" in weighed.notes[-1]


def test_the_command_runs_yasa_itself(yasa, epochal, tmp_path):
    synthesize(typical_night(1, hours=0.5)).write_edf(tmp_path / "night.edf")
    alone, weighed = (
        epochal("score", tmp_path / "night.edf", "--json", *more).json for more in ((), ("--second-opinion", "yasa"))
    )
    assert f"YASA {yasa.__version__} gave a second opinion" in weighed["notes"][-1]
    assert (weighed["summary"], weighed["events"]) == (alone["summary"], alone["events"])


def test_yasa_catches_errors_in_a_real_recording_at_a_low_rate(yasa, data):
    path = data / "recordings/staged/dreams3.edf"
    alone, weighed = (sum(not e.decision.borderline for e in score(path, each).scoring.epochs) for each in (None, YASA))
    assert 0 < weighed < alone


def test_a_recording_too_short_for_yasa_has_no_clear_epoch(yasa):
    study = score(synthesize(Scenario("W W")).recording, YASA)
    assert [epoch.decision.borderline for epoch in study.scoring.epochs] == [True, True]
    assert "5 min" in study.notes[-1]


def test_without_the_extra_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "yasa", None)
    with pytest.raises(InputError, match=r"install .*\[yasa\]"):
        score("never opened.edf", YASA)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"second_opinion": "usleep"}, "yasa"), ({"second_opinion": "yasa", "stages": "a.csv"}, "--stages")],
)
def test_what_cannot_be_weighed_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        score("never opened.edf", ScoreOptions(**options))
