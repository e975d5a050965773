"""Public recordings and scorings, against their published or independently computed answers."""

import json

import pytest

from epochal.qa import compare
from epochal.scoring import ScoreOptions, score

STAGED = ["dreams1", "dreams3", "dreams5", "dreams8", "dynamo", "osas2002", "ucddb018", "ucddb022"]


@pytest.fixture(scope="module")
def expected(data):
    return json.loads((data / "scorers/expected.json").read_text())


def assert_figures(pair, figures):
    stages = pair.stages
    assert (stages.epochs, len(pair.discrepancies)) == (figures["n"], figures["mismatches"])
    assert (stages.agreement, stages.kappa) == pytest.approx((figures["agreement"], figures["kappa"]))


def test_twelve_scorers(data, expected):
    known = expected["psg_ipa"]
    reference, *scorers = sorted((data / "scorers/psg_ipa").glob("*.edf"))
    result = compare(reference, scorers)
    for number, pair in enumerate(result.pairs, start=2):
        assert_figures(pair, known["pairs"][f"1-{number}"])
    panel = result.panel
    assert (
        panel.epochs,
        panel.fleiss_kappa,
        panel.mean_pairwise_kappa,
        panel.mean_pairwise_agreement,
    ) == pytest.approx((known["fleiss_n"], known["fleiss_kappa"], known["mean_kappa"], known["mean_agreement"]))


def test_a_rescoring_of_another_length(data, expected):
    folder = data / "scorers/sleepedf_rescored"
    (pair,) = compare(folder / "SC4441EC-Hypnogram.edf", folder / "electrophysiologist_Hypnogram.edf").pairs
    assert_figures(pair, expected["sleepedf_rescored"]["pair"])
    assert "ends 260 epochs earlier" in pair.notes[0]


@pytest.mark.parametrize("name", STAGED)
def test_staged_recordings_are_scored_and_explained(data, name):
    folder = data / "recordings/staged"
    (pair,) = compare(folder / f"{name}.edf", folder / f"{name}.csv").pairs
    assert pair.stages.kappa > 0  # better than chance; docs/accuracy.md has the figures
    assert all(each.rule and each.reasons for each in pair.discrepancies)


def test_a_short_excerpt_with_the_recommended_montage(data):
    study = score(data / "recordings/full_montage_150s.edf")
    assert (len(study.scoring.epochs), len(study.channels), study.scoring.events_of("respiratory")) == (5, 13, ())


def test_severe_apnea_on_the_human_hypnogram(data):
    folder = data / "recordings/staged"
    study = score(folder / "osas2002.edf", ScoreOptions(stages=folder / "osas2002.csv"))
    assert 15 <= len(study.scoring.events_of("respiratory")) <= 30
    assert 50 <= study.summary["lowest_spo2"].value < 60
