"""Public recordings and scorings, against their published or independently computed answers."""

import json
from itertools import combinations

import numpy as np
import pytest

from epochal.qa import audit, compare, compare_cohort
from epochal.scoring import ScoreOptions, read_scoring, score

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


@pytest.fixture(scope="module")
def panels(data):
    """Each night's scorings: 25 by five people, and one by twelve."""
    nights = sorted((data / "scorers/dod_h/scorer_1").iterdir())
    files = {night.stem[:8]: sorted((data / "scorers/dod_h").glob(f"*/{night.name}")) for night in nights}
    files["psg_ipa"] = sorted((data / "scorers/psg_ipa").iterdir())
    return {night: list(map(read_scoring, each)) for night, each in files.items()}


def test_guillots_figures(panels):
    ranges = {"5bf0f969": (61, 2000), "b5d5785d": (61, 2000), "3e842aa8": (1, 620)}
    figures = [
        (each.weighted_f1, each.weighted_agreement, each.weighted_kappa, each.kappa)
        for night, (first, *others) in panels.items()
        if night != "psg_ipa"
        for each in compare(first, others, epochs=ranges.get(night)).panel.against_rest
    ]
    assert np.mean(figures, axis=0) == pytest.approx((0.868, 0.865, 0.799, 0.764), abs=0.0005)


def test_no_real_pair_is_called_shifted_and_only_one_night_is_doubted(panels):
    pairs = [
        (night, compare(*pair).pairs[0].pairing) for night, each in panels.items() for pair in combinations(each, 2)
    ]
    assert len(pairs) == 316
    assert {(night, pairing.hardly_agree) for night, pairing in pairs if pairing.warnings} == {("095d6e40", True)}


@pytest.mark.parametrize("epochs", [-1, 2, 120])
def test_a_planted_shift_is_found_on_every_real_night(panels, epochs):
    offsets = [compare(each[1], each[2].moved(30 * epochs)).pairs[0].pairing.offset for each in panels.values()]
    assert offsets == [-30 * epochs] * 26


def test_real_nights_as_a_cohort(data):
    cohort = compare_cohort(data / "scorers/dod_h/scorer_1", data / "scorers/dod_h/scorer_2")
    (scorer,) = cohort.scorers
    assert (scorer.studies, list(scorer.measures), scorer.severity) == (25, ["total_sleep_time"], None)
    assert [warning[:8] for warning in cohort.warnings] == ["Study 1:"]


def test_an_audit_of_real_files(data):
    """Each was read off the file's own rows."""
    found = audit(data / "formats/domino_txt/test1").findings
    assert [(each.time, each.rule) for each in found] == [
        (time, "arousal.stable_sleep") for time in ("01:19:15", "01:55:02")
    ]
    gaps = [each for each in audit(data / "formats/noxturnal_csv/noxturnal_events_1.csv").findings if each.label == "?"]
    assert sum(each.duration for each in gaps) == 139 * 30
