"""One scoring against the rules."""

import csv

import pytest
from plain_signals import breaths, scored, spo2
from test_compare import scoring
from test_reports import pages

from epochal.fixtures import typical_night
from epochal.qa import audit
from epochal.scoring import ScoreOptions

NIGHT = "W W W " + "N2 " * 20
BOTH = (600, 20, "desaturation"), (640, 5, "arousal")


def movements(label, *onsets):
    return [(onset, 2, label) for onset in onsets]


def found(*events, stages=NIGHT, **options):
    result = audit(scoring(stages, *events), options=ScoreOptions(**options))
    return [(each.onset, each.rule) for each in result.findings]


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        ([(200, 9.9, "central_apnea")], [(200, "resp.apnea")]),
        ([(200, 9, "hypopnea")], [(200, "resp.hypopnea")]),
        ([(200, 8, "rera")], [(200, "resp.rera")]),
        ([(200, 125, "apnea")], [(200, "resp.sensor.apnea")]),
        ([(200, 2.9, "arousal")], [(200, "arousal.shift")]),
        ([(200, 0.4, "limb_movement")], [(200, "lm.duration")]),
        ([(200, 10.1, "limb_movement")], [(200, "lm.duration")]),
        ([(40, 20, "apnea")], [(40, "resp.in_sleep")]),
        ([(200, 20, "apnea"), (215, 20, "hypopnea")], [(215, "resp.duration")]),
        ([(200, 20, "apnea"), (200, 20, "apnea")], [(200, "resp.duration")]),
        ([(200, 5, "arousal"), (214, 5, "arousal")], [(214, "arousal.stable_sleep")]),
        ([(70, 5, "arousal")], [(70, "arousal.stable_sleep")]),
        ([(200.1, 20.1, "apnea"), (220.5, 2.2, "limb_movement")], [(220.5, "lm.respiratory")]),
        (movements("plm", 200, 230, 260), [(onset, "plm.series") for onset in (200, 230, 260)]),
        (movements("plm", 200, 230, 260, 290, 382), [(382, "plm.series")]),
        (movements("limb_movement", 200, 230, 260, 290), [(200, "plm.series")]),
        ([(200, 20, "hypopnea"), *BOTH], [(200, "resp.hypopnea")]),
    ],
)
def test_what_breaks_a_rule(events, expected):
    assert found(*events) == expected


@pytest.mark.parametrize(
    "events",
    [
        [(200, 10, "apnea"), (300, 3, "arousal"), (400, 0.5, "limb_movement"), (500, 10, "limb_movement")],
        [(80, 15, "apnea")],
        [(200, 5, "arousal"), (215, 5, "arousal")],
        [(200.1, 20.1, "apnea"), (220.9, 2.2, "limb_movement")],
        movements("plm", 200, 205, 295, 385),
        movements("plm", 200, 202, 230, 260, 290),
        movements("limb_movement", 200, 230, 260, 352),
        [(200, 20, "hypopnea"), (249, 20, "desaturation"), (300, 20, "hypopnea"), (324, 4, "arousal")],
        [(200, 20, "hypopnea"), BOTH[0]],
        [(200, 0, "hypopnea"), (300, 0, "arousal"), (400, 0, "limb_movement")],
        [(120, 30, "hypopnea"), (120, 30, "arousal"), (150, 30, "arousal"), (120, 30, "limb_movement")],
    ],
)
def test_what_breaks_none(events):
    assert found(*events) == []


@pytest.mark.parametrize(
    ("rounded", "exact", "rule"),
    [
        ([(200, 21, "apnea"), (220, 20, "apnea")], [(200.01, 21, "apnea"), (220, 20, "apnea")], "resp.duration"),
        (
            [(200, 20, "apnea"), (220, 2, "limb_movement")],
            [(200.01, 20.01, "apnea"), (220, 2.01, "limb_movement")],
            "lm.respiratory",
        ),
        (
            [(200, 5.5, "arousal"), (215, 5, "arousal")],
            [(200, 5.51, "arousal"), (215.01, 5, "arousal")],
            "arousal.stable_sleep",
        ),
        (movements("plm", 200, 230, 260, 351), movements("plm", 200, 230, 260, 351.01), "plm.series"),
    ],
)
def test_a_file_in_whole_seconds_gets_the_benefit_of_the_doubt(rounded, exact, rule):
    assert (found(*rounded), {each for _, each in found(*exact)}) == ([], {rule})


def test_gaps_are_found_between_scored_epochs_only():
    assert found(stages="? W N1 ? ? N2 ?") == [(90, "stage.majority")]


def test_the_rule_book_in_force_decides():
    arousal_only = (200, 20, "hypopnea"), (221, 4, "arousal"), BOTH[0]
    assert (found(*arousal_only), found(*arousal_only, hypopnea="1B")) == ([], [(200, "resp.hypopnea")])
    assert found((200, 11, "apnea"), rule_book={"resp": {"apnea": {"duration": 12}}}) == [(200, "resp.apnea")]
    assert found((200, 7, "obstructive_apnea"), age=4) == []
    woken = {"stages": "N2 N2 W N2"}
    assert (found((62, 9, "arousal"), **woken), found((62, 9, "arousal"), **woken, edition="2007")) == (
        [],
        [(62, "arousal.shift")],
    )


def test_a_series_that_the_export_marks_whole_is_marked(write):
    rows = "".join(f"{onset},2,LM\n" for onset in (200, 230, 260, 290))
    assert audit(write("a.csv", f"Start,Duration,Event\n{rows}200,92,PLM\n")).findings == ()


@pytest.mark.parametrize("seed", range(10))
def test_a_true_scoring_has_no_findings(seed):
    assert audit(typical_night(seed).truth()).findings == ()


def test_with_signals_what_they_contradict_is_found_too():
    flow = breaths([(130, 20, 0.02), (250, 20, 0.5)])
    study = scored({"Thermistor": flow, "PTAF": flow, "Chest": breaths(), "SpO2": spo2([(265, 4)])}, None)
    result = audit(
        scoring("N2 " * 20, (130, 20, "central_apnea"), (400, 20, "apnea"), (500, 7, "apnea")), recording=study
    )
    assert [(round(each.onset, -1), each.rule, each.basis) for each in result.findings] == [
        (130, "resp.apnea.obstructive", "signals"),
        (250, "resp.hypopnea", "signals"),
        (400, "resp.apnea", "signals"),
        (500, "resp.apnea", "marks"),
    ]


def test_the_command(epochal, write, tmp_path):
    path = write("a.csv", "onset,duration,label\n0,300,N2\n40,7,apnea\n100,20,hypopnea\n")
    run = epochal("audit", path, "--json", "-o", tmp_path / "a.pdf", "-o", tmp_path / "b.csv")
    (finding,) = run.json["findings"]
    assert [finding[key] for key in ("onset", "duration", "label", "rule")] == [40, 7, "apnea", "resp.apnea"]
    assert "7 s (needs ≥ 10 s)" in finding["explanation"]
    assert "no desaturations or arousals" in run.err
    assert "resp.apnea · VIII.C.1 · 1 finding" in pages(tmp_path / "a.pdf")[0]
    assert [row["rule"] for row in csv.DictReader((tmp_path / "b.csv").read_text("utf-8-sig").splitlines())] == [
        "resp.apnea"
    ]
    assert (epochal("audit", path).code, epochal("audit", path, "--strict").code) == (0, 1)
