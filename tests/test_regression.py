"""Baselines, and the conformance kit."""

import json
import sys
import time
from dataclasses import replace

import pytest
from defusedxml.ElementTree import parse

from epochal.fixtures import Apnea, Arousal, Scenario, find_specimens, kit_cases, synthesize
from epochal.qa import Command, Tolerances, check_baseline, conform, record_baseline
from epochal.reports import save
from epochal.scoring import InputError, read_recording, score
from epochal.scoring.rules import REGISTRY

SCENARIO = Scenario("N2 " * 12, [Apnea(150, 12, desaturation=0), Apnea(220, 25), Arousal(300, 6)], seed=1)
STAGES = [(30 * index, 30, "N2") for index in range(12)]
# Says "obstructive apnea" of every recording, unless its mood says otherwise.
SCORER = """
import os, sys, time
mood, recording, output = sys.argv[1:4]
assert open(recording, "rb").read(1) == b"0"
if mood == "hang": time.sleep(60)
if mood == "die": os.abort()
if mood == "fail": sys.exit("<b>no</b> | licence \\x07")
if mood == "mute": sys.exit()
text = "Dear colleague" if mood == "babble" else "onset,duration,label\\n150,24,obstructive_apnea\\n"
print(text) if output == "-" else open(output, "w").write(text)
"""


@pytest.fixture
def corpus(tmp_path):
    (folder := tmp_path / "project" / "nights").mkdir(parents=True)
    synthesize(SCENARIO).write_edf(folder / "Hiddenpatient.edf")
    return folder


def move_threshold(monkeypatch, rule, key, value):
    limits = REGISTRY[rule].limits
    monkeypatch.setitem(limits, key, replace(limits[key], value=value))


def test_a_changed_threshold_is_caught_named_and_can_be_accepted(corpus, epochal, monkeypatch, tmp_path):
    assert epochal("regress", "record", corpus.parent / "base.json", corpus, "--workers", 1).code == 0
    base = corpus.parent.rename(tmp_path / "moved") / "base.json"
    check, before = ("regress", "check", base, "--workers", 1), base.read_text(encoding="utf-8").splitlines()
    assert epochal(*check, "--json").json["passed"]
    move_threshold(monkeypatch, "resp.apnea", "duration", 15)
    run = epochal(*check, "--json", "-o", tmp_path / "r.xml", "-o", tmp_path / "r.md")
    found = json.loads(run.out)
    assert (run.code, [each["rule"] for each in found["rules"]]) == (1, ["resp.apnea"])
    assert found["thresholds"] == {"resp.apnea.duration": ["≥ 10 s", "≥ 15 s"]}
    assert {"index": "ahi", "before": 20, "now": 10, "tolerated": False} in found["studies"][0]["indices"]
    assert "resp.apnea" in parse(tmp_path / "r.xml").find(".//failure").get("message")
    report = (tmp_path / "r.md").read_text(encoding="utf-8")
    assert all(words in report for words in ("| resp.apnea | 1 gone", "needs ≥ 15 s", "| ahi | 20 | 10 |"))
    assert "Hiddenpatient" not in report + run.out + run.err + (tmp_path / "r.xml").read_text(encoding="utf-8")
    assert base.read_text(encoding="utf-8").splitlines() == before
    assert epochal(*check, "--accept").code == epochal(*check).code == 0
    gone = set(before) - set(base.read_text(encoding="utf-8").splitlines())
    assert len([line for line in gone if "obstructive_apnea resp." in line]) == 1


@pytest.mark.parametrize(
    ("rule", "key", "value"),
    [
        ("stage.n3", "share", 30),
        ("arousal.shift", "duration", 4),
        ("lm.amplitude", "height", 10),
        ("resp.hypopnea", "drop", 36),
    ],
)
def test_the_boundary_cases_catch_a_threshold_under_its_rule(tmp_path, monkeypatch, rule, key, value):
    record_baseline(base := tmp_path / "b.json", [each for each in kit_cases(rule) if each.threshold == key][:4])
    move_threshold(monkeypatch, rule, key, value)
    result = check_baseline(base, synthetic=find_specimens)
    assert (result.passed, result.rules[0].rule) == (False, rule)


@pytest.mark.parametrize(
    ("rows", "kind", "enough"),
    [
        ([*STAGES[:11], (330, 30, "N3"), (220, 25, "apnea")], "stage", {"epochs": 1 / 12}),
        ([*STAGES, (221, 24, "apnea")], "moved", {"edges": 1}),
        ([*STAGES, (220, 25, "hypopnea")], "retyped", {"events": 1}),
        ([*STAGES, (220, 25, "apnea"), (300, 6, "arousal")], "new", None),
        (STAGES, "gone", {"events": 1, "indices": 1}),
    ],
)
def test_another_engine_is_held_to_the_tolerances(corpus, tmp_path, rows, kind, enough):
    record_baseline(base := tmp_path / "b.json", [corpus], lambda path, options: [*STAGES, (220, 25, "apnea")])
    result = check_baseline(base, lambda path, options: rows)
    assert (result.passed, list(result.to_frame()["kind"])) == (False, [kind])
    assert not enough or check_baseline(base, lambda path, options: rows, tolerances=enough).passed


def test_a_study_that_cannot_be_scored_fails_the_check_and_is_never_accepted(corpus, tmp_path):
    record_baseline(base := tmp_path / "b.json", [corpus], tolerances=Tolerances(epochs=1, events=1, indices=1))
    before = base.read_bytes()
    (corpus / "Hiddenpatient.edf").unlink()
    (study,) = check_baseline(base).studies
    assert (study.crashed, "recording-1 does not exist" in study.failures[0]) == (True, True)
    for act, words in (
        (lambda: check_baseline(base, accept=True), "no baseline was written"),
        (lambda: record_baseline(base, kit_cases("lm.end")), "exists"),
        (lambda: check_baseline(base, lambda path, options: []), "Leave --command"),
    ):
        with pytest.raises(InputError, match=words):
            act()
    assert base.read_bytes() == before


def test_version_1_of_a_baseline_opens(corpus, write):
    study = {"name": "recording-1", "path": "project/nights/Hiddenpatient.edf", "sha256": "0"}
    study |= {"indices": {"ahi": 10.0}, "rows": ["0.00 360.00 N2", "220.00 25.00 apnea"]}
    baseline = {"format": "epochal baseline", "format_version": 1, "engine": "other", "options": {"hypopnea": "1B"}}
    baseline |= {
        "tolerances": {"epochs": 0, "events": 0, "edges": 2, "indices": 0},
        "thresholds": {},
        "studies": [study],
    }

    def engine(path, options):
        assert options.hypopnea == "1B"
        return [*STAGES, (221, 25, "apnea")]

    (found,) = check_baseline(write("b.json", json.dumps(baseline)), engine).studies
    assert (found.changes, found.crashed, "file has changed" in found.notes[0]) == ((), False, True)
    for spoiled, words in (
        ({"format_version": 2}, "Upgrade"),
        ({"studies": [{"name": "a", "rows": ["x"]}]}, "damaged"),
    ):
        with pytest.raises(InputError, match=words):
            check_baseline(write("b.json", json.dumps(baseline | spoiled)), engine)


def test_the_exported_kit_can_be_scored_elsewhere(tmp_path, epochal):
    chosen = ("--rule", "resp.apnea.obstructive", "--rule", "stage.r.end_n2", "--workers", 1)
    assert epochal("regress", "kit", "-o", tmp_path / "kit", *chosen).code == 0
    for case in json.loads((tmp_path / "kit/kit.json").read_text())["cases"][1:]:
        stem = tmp_path / "kit" / case["name"]
        stages = json.loads(stem.with_name(f"{stem.name}.expected.json").read_text())["options"]["stages"]
        given = ("--stages", tmp_path / "kit" / stages) if stages else ()
        assert epochal("score", f"{stem}.edf", *given, "-o", tmp_path / "out" / f"{stem.name}.csv").code == 0
    found = epochal("regress", "conform", tmp_path / "out", *chosen, "--json").json["cases"]
    assert (
        [each["crashed"] for each in found] == [bool(each["faults"]) for each in found] == [True, False, False, False]
    )


def test_the_table_shows_which_rule_a_scorer_breaks():
    def with_own_rules(path, options):
        book = {"resp.apnea.duration": 12.5, "lm.duration.shortest": 4, "resp.desaturation.lag": 10}
        return score(read_recording(path), replace(options, rule_book=book))

    cases = [
        each
        for each in kit_cases(["resp.apnea", "lm.duration", "lm.end", "resp.desaturation"])
        if each.threshold in ("duration", "shortest", "level", "lag")
    ]
    assert {each.rule: each.verdict for each in conform(cases, with_own_rules).rules} == {
        "resp.apnea": "breaks_near_the_line",
        "resp.desaturation": "differs_on_a_choice",
        "lm.duration": "breaks",
        "lm.end": "breaks",
    }


def test_an_event_in_the_wrong_place_is_a_fault():
    (result,) = conform(
        kit_cases("resp.apnea.obstructive")[1:], lambda path, options: [(5, 24, "obstructive_apnea")]
    ).cases
    assert "not within" in result.faults[0]


def test_a_function_that_crashes_fails_only_its_case():
    moods = iter((lambda: 1 / 0, lambda: sys.exit(3), lambda: None, lambda: []))
    result = conform(kit_cases("resp.apnea.obstructive")[:1] * 4, lambda path, options: next(moods)())
    assert [(each.crashed, bool(each.faults)) for each in result.cases] == [(True, True)] * 3 + [(False, False)]


@pytest.mark.parametrize(
    ("mood", "words"),
    [
        ("hang", "time limit"),
        ("die", "exit code"),
        ("fail", "licence"),
        ("mute", "without writing"),
        ("babble", "output"),
    ],
)
def test_a_command_that_goes_wrong_fails_its_case(write, tmp_path, mood, words):
    command = Command(
        [sys.executable, write("s.py", SCORER), mood, "{recording}", "{output}"], 1 if mood == "hang" else 60
    )
    started, result = time.monotonic(), conform(kit_cases("resp.apnea.obstructive")[:1], command)
    assert (result.cases[0].crashed, words in result.cases[0].faults[0]) == (True, True)
    assert time.monotonic() - started < 55
    assert parse(save(result, tmp_path / "r.xml").path).find("testsuite").get("errors") == "1"
    assert "<b>" not in save(result, tmp_path / "r.md").path.read_text(encoding="utf-8")


@pytest.mark.parametrize("output", ["{output}", "-"])
def test_a_command_runs_without_a_shell(write, tmp_path, epochal, monkeypatch, output):
    monkeypatch.chdir(tmp_path)
    template = f"'{sys.executable}' '{write('my scorer.py', SCORER)}' calm {{recording}} {output} ; touch made"
    run = epochal(
        "regress",
        "conform",
        "--rule",
        "resp.apnea.obstructive",
        "--command",
        template,
        "--strict",
        "--workers",
        1,
        "--json",
    )
    assert (run.code, [bool(each["faults"]) for each in json.loads(run.out)["cases"]]) == (1, [True, False])
    assert not (tmp_path / "made").exists()


def test_a_function_by_its_name(write, epochal):
    engine = write("mine.py", "def score(path, options):\n    assert options.stages.exists()\n    return []\n")
    asked = ("regress", "conform", "--rule", "resp.apnea.obstructive", "--json", "--function")
    assert [(each["passed"], each["crashed"]) for each in epochal(*asked, f"{engine}:score").json["rules"]] == [(1, 0)]
    assert "has no function scor" in epochal(*asked, f"{engine}:scor").err


@pytest.mark.parametrize(
    ("template", "words"),
    [
        ("no-such-scorer {recording}", "no program"),
        ("python {night}", "means nothing"),
        ("python", "where the recording"),
        ("a 'b", "quotes"),
    ],
)
def test_a_bad_template_is_refused_before_the_run(template, words):
    with pytest.raises(InputError, match=words):
        Command(template)
