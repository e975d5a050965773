"""Wrong pairings, the consensus, and agreement across studies."""

from dataclasses import replace

import pytest
from test_compare import pair, scoring
from test_reports import pages

from epochal.fixtures import habits, typical_night
from epochal.fixtures.technologists import Technologist
from epochal.qa import compare, compare_cohort, consensus
from epochal.reports import save
from epochal.scoring import read_scoring, write_scoring


def two_scorers(seed):
    scenario = typical_night(seed)
    return scenario.truth(), Technologist("b", [habits.late_at_changes]).score(scenario, scenario.truth())


@pytest.mark.parametrize("seconds", [30, -60, 12, -47.5, 3600])
@pytest.mark.parametrize("staged", [True, False])
def test_a_shift_is_named_and_never_applied(seconds, staged):
    first, second = (each if staged else replace(each, epochs=()) for each in two_scorers(1))
    result = pair(first, second.moved(seconds))
    assert result.pairing.offset == pytest.approx(-seconds, abs=0.3)
    assert f"--offset {result.pairing.offset:g}" in result.pairing.warnings[0]
    assert result.events["arousal"].f1 < 0.5
    mended = pair(first, second.moved(seconds), offsets=result.pairing.offset)
    assert (mended.events["arousal"].f1, mended.pairing.warnings) == (1, ())


@pytest.mark.parametrize("part", ["epochs", "events"])
def test_a_shift_of_only_a_part_offers_no_offset(part):
    first, second = two_scorers(1)
    pairing = pair(first, replace(second, **{part: getattr(second.moved(60), part)})).pairing
    assert pairing.offset is None
    assert "alone 60 s (2 epochs) earlier" in pairing.warnings[0]


@pytest.mark.parametrize("seed", range(10))
def test_a_true_pair_gets_no_warning(seed):
    assert pair(*two_scorers(seed)).pairing.warnings == ()


def test_another_nights_events_are_asked_about():
    pairing = pair(*(replace(two_scorers(seed)[0], epochs=()) for seed in (1, 2))).pairing
    assert pairing.hardly_agree
    assert "same night" in pairing.warnings[0]


def test_identical_files_are_called_so(epochal, write, tmp_path):
    files = [
        write(f"{name}.txt", text)
        for name, text in {"a": "W\nN1\n", "b": "W\nN1\n", "c": "W\nW\n", "d": "W\nW\n"}.items()
    ]
    run = epochal("compare", *files, "--json", "-o", tmp_path / "a.pdf")
    assert [each["pairing"]["identical"] for each in run.json["pairs"]] == [True, False, False]
    assert "d and c are identical" in run.err
    assert "Check before you rely on these figures. b and a are identical" in pages(tmp_path / "a.pdf")[0]


def test_pooled_classes_apply_to_every_stage_figure():
    result = pair(scoring("W N1 N2 N3 R"), scoring("W N2 N3 N1 W"), classes=3)
    assert (result.stages.labels, result.stages.agreement, result.concordance.stages) == (("W", "NREM", "R"), 0.8, 0.8)
    assert [each.epoch for each in result.discrepancies] == [5]


def test_the_consensus_of_stages_breaks_a_tie_by_the_best_scorer():
    hypnograms = "R R R N1 W", "W N2 N2 N1 ?", "W N2 N3 N2 ?", "W N2 N2 N2 ?"
    assert " ".join(consensus([scoring(each) for each in hypnograms]).stages) == "W N2 N2 N1 ?"
    assert " ".join(consensus([scoring(each) for each in ("R R W", "W N2 N1", "W N2 N2")]).stages) == "W N2 N1"


def test_the_consensus_of_events():
    night = "N2 " * 20
    scorers = [
        scoring(night, (100, 20, "apnea"), (200, 5, "arousal"), (300, 2, "plm"), (10, 0, "lights_off")),
        scoring(night, (102, 16, "central_apnea"), (201, 6, "arousal"), (400, 15, "hypopnea")),
        scoring(night, (107, 25, "hypopnea")),
        scoring(night),
    ]
    expected = [(10, 0, "lights_off"), (102, 18, "central_apnea"), (200.5, 5.5, "arousal")]
    for order in (scorers, scorers[::-1]):
        assert [(each.onset, each.duration, each.label) for each in consensus(order).events] == expected


def test_a_consensus_is_saved_and_used_as_a_reference(epochal, write, tmp_path):
    files = [
        write(f"{index}.txt", text)
        for index, text in enumerate(("W\nN1\nN2\n", "W\nN2\nN2\nR\n", "N1\nN2\nN2\nR\nR\n"))
    ]
    assert epochal("consensus", *files, "-o", tmp_path / "all.csv").code == 0
    assert read_scoring(tmp_path / "all.csv").stages == ("W", "N2", "N2", "R")
    assert compare(tmp_path / "all.csv", files[1]).pairs[0].stages.agreement == 1


def test_a_studys_figures_by_hand():
    """Ten minutes of sleep. The apnea in W and the RERA are no part of the AHI."""
    events = [(5, 12, "apnea"), (100, 12, "apnea"), (200, 12, "hypopnea"), (300, 12, "rera"), (320, 4, "arousal")]
    series = [(onset, 2, "limb_movement") for onset in (20, 50, 80, 130, 400)]
    indices = pair(scoring("W " + "N2 " * 20, *events, *series), scoring("W W " + "N2 " * 19)).indices
    assert [each.reference for each in indices.values()] == [10, 12, 6, 18]
    assert [each.scorer for each in indices.values()] == [9.5, None, None, None]


def hour_with(apneas):
    return scoring("N2 " * 119 + "R", (3590, 4, "arousal"), *((100 * index, 12, "apnea") for index in range(apneas)))


@pytest.fixture
def folders(tmp_path):
    for study, counts in {"one": (4, 5), "two": (14, 14), "three": (20, 17), "=four": (30, 31)}.items():
        for scorer, count in zip(("ann", "bo"), counts, strict=True):
            write_scoring(hour_with(count), tmp_path / scorer / f"{study}.csv")
    return tmp_path / "ann", tmp_path / "bo"


def test_agreement_across_studies(folders):
    (scorer,) = compare_cohort(*folders).scorers
    assert sorted(scorer.measures["ahi"].values) == [(4, 5), (14, 14), (20, 17), (30, 31)]
    assert scorer.measures["ahi"].bland_altman.bias == -0.25
    assert scorer.severity.confusion == ((0, 1, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1))
    assert (scorer.pooled_kappa, scorer.f1["respiratory"]) == (1, 2 * 65 / (68 + 67))


def test_a_bad_study_does_not_stop_the_rest_and_no_report_names_a_study(folders, write, tmp_path):
    write("bo/two.csv", "Dear colleague")
    write("bo/Zelda.csv", "W\n")
    cohort = compare_cohort(*folders)
    assert (cohort.scorers[0].studies, [row.study for row in cohort.rows if row.error]) == (3, ["two", "Zelda"])
    text = " ".join(pages(save(cohort, tmp_path / "a.pdf").path))
    assert "OSA severity" in text
    assert "Zelda" not in text
    assert ",'=four," in save(cohort, tmp_path / "a.csv").path.read_text("utf-8")
