"""Editions, options and a lab's own rule book, as a user meets them."""

import csv
import json

import pytest
from plain_signals import breaths, hypnogram, recording, spo2

from epochal.fixtures.cases import BOUNDARIES
from epochal.qa import compare
from epochal.scoring import Event, InputError, ScoreOptions, Scoring, list_rules, read_scoring, score, write_scoring
from epochal.scoring.engine import score_evidence
from epochal.scoring.formats.edf_writing import write_recording
from epochal.scoring.formats.remarks import understand_remark

OVERRIDES = "resp.apnea.duration = 25, plm.series.too_soon = restart"
LAB = '[resp.apnea]\nduration = 25\n[plm.series]\ntoo_soon = "restart"\n'


@pytest.fixture
def night(tmp_path, monkeypatch, write):
    """A 20 s apnea, a 3 % hypopnea and a 4 % one, in ten minutes of sleep."""
    monkeypatch.chdir(tmp_path)
    dips = [(150, 20, 0.02), (300, 20, 0.4), (450, 20, 0.6)]
    signals = {"Thermistor": breaths(dips), "PTAF": breaths(dips), "Chest": breaths(), "Abdomen": breaths()}
    write_recording(recording({**signals, "SpO2": spo2([(315, 3), (465, 4)])}), tmp_path / "night.edf")
    write_scoring(hypnogram("N2 " * 20), "stages.csv")
    write("lab.toml", LAB)
    return ("night.edf", "--stages", "stages.csv")


@pytest.mark.parametrize(
    ("options", "events"),
    [
        ("", 3),
        ("--hypopnea 1b", 2),
        ("--edition 2.0", 3),
        ("--edition 2007", 2),
        ("--edition 2007 --hypopnea alternative", 2),
        ("--age 10", 3),
    ],
)
def test_the_4_percent_ahi_stands_beside_the_ahi(epochal, night, options, events):
    summary = epochal("score", *night, *options.split(), "--json").json["summary"]
    assert (summary["ahi"]["value"], summary["ahi_4_percent"]["value"]) == pytest.approx((6 * events, 12))


def test_overriding_the_hypopnea_rule_leaves_the_4_percent_ahi_alone(epochal, night, write):
    book = write("two.toml", "[resp.hypopnea]\ndesaturation = 2\ndrop = 55")
    summary = epochal("score", *night, "--rule-book", book, "--json").json["summary"]
    assert (summary["ahi"]["value"], summary["ahi_4_percent"]["value"]) == pytest.approx((12, 12))


@pytest.mark.parametrize("suffix", ["csv", "json", "edf"])
def test_a_scored_file_says_what_was_overridden_and_keeps_saying_it(epochal, night, suffix):
    run = epochal("score", *night, "--rule-book", "lab.toml", "-o", f"out.{suffix}")
    assert OVERRIDES in run.out.replace("\n", " ")
    assert OVERRIDES in run.err
    assert OVERRIDES in epochal("convert", f"out.{suffix}", "again.csv").err
    again = read_scoring("again.csv")
    assert (again.overrides, again.ignored, len(again.epochs)) == (OVERRIDES, {}, 20)
    assert "obstructive_apnea" not in [event.label for event in again.events]


def test_every_report_says_so(epochal, night, tmp_path):
    epochal("score", *night, "-o", "plain.csv")
    epochal("score", *night, "--rule-book", "lab.toml", "-o", "study.html", "-o", "lab.csv")
    outputs = [word for suffix in ("html", "json", "csv") for word in ("-o", f"compared.{suffix}")]
    run = epochal("compare", night[0], "plain.csv", *night[1:], "--rule-book", "lab.toml", *outputs)
    epochal("compare", "lab.csv", "plain.csv", "-o", "saved.html")
    names = ("study.html", "compared.html", "compared.json", "compared.csv", "saved.html")
    assert [name for name in names if OVERRIDES not in (tmp_path / name).read_text(encoding="utf-8")] == []
    assert OVERRIDES in run.err
    with (tmp_path / "compared.csv").open(encoding="utf-8-sig") as file:
        assert "needs ≥ 25 s by the lab's rule book" in next(csv.DictReader(file))["explanation"]
    assert "overrid" not in (tmp_path / "plain.csv").read_text()


def test_the_rules_show_whose_each_value_is(epochal, night):
    (rule,) = epochal("rules", "resp.apnea", "--rule-book", "lab.toml", "--json").json["rules"]
    assert "≥ 25 s (the lab's own)" in rule["statement"]
    assert [each["source"] for each in rule["thresholds"]] == ["manual", "lab"]


@pytest.mark.parametrize(
    "options", ["", "--edition 2007 --hypopnea alternative", "--edition 2.0", "--rule-book lab.toml"]
)
def test_the_printed_book_reads_back_even_with_every_line_switched_on(epochal, night, write, options):
    printed = epochal("rules", "--toml", *options.split()).out
    head, _, tables = printed.partition("[optional]")
    for text in (printed, head + "[optional]" + tables.replace("\n# ", "\n")):
        again = epochal("rules", "--rule-book", write("again.toml", text), "--json").json
        assert again == epochal("rules", *options.split(), "--json").json


@pytest.mark.parametrize(
    "content",
    [
        '["resp.apnea"]\nduration = 12',
        "[rules.resp.apnea]\r\nDuration = 12.0\r\n",
        "resp.apnea.duration = 12",
        'format_version = "1"\nresp.apnea.duration\u00a0=\u00a012',
        "[resp.apnea]\nduration = 12".encode("utf-16"),
        "\ufeff[resp.apnea]\nduration = 12 # déjà vu",
    ],
)
def test_a_book_as_people_write_it(write, content):
    (rule,) = list_rules("resp.apnea", rule_book=write("lab.toml", content))
    assert rule.thresholds[1].value == 12


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("\n", "is empty"),
        ("[resp.apnea]\nlength = 12", "[resp.apnea] takes drop, duration or share"),
        ("[resp.apnoea]\nduration = 12", "Did you mean resp.apnea.duration?"),
        ('[resp.apnea]\nduration = 12\nedition = "2.0"', "Move edition to the top"),
        ('[resp.apnea]\nduration = "12"', "Write a number of s"),
        ("[resp.apnea]\nduration = 12,5", "not TOML"),
        ("[resp.apnea]\nduration = -1", "above 0"),
        ("[resp.apnea]\nduration = nan", "above 0"),
        ("[resp.apnea]\ndrop = 900", "up to 100"),
        ("[resp.apnea]\ndrop = 0.9", "Write 90"),
        ("[resp.apnea]\nshare = 80", "not part of edition 2.1"),
        ("[plm.series]\ncount = 3.5", "whole number"),
        ('[plm.series]\ntoo_soon = "drop"', "Use one of: skip, restart"),
        ("[lm.duration]\nshortest = 12", "is above longest"),
        ('[optional]\nrera = "no"', "true or false"),
        ("edition = 3", "Use one of: 2007, 2.0, 2.1"),
        ('hypopnea = "alternative"', "Use one of: 1A, 1B"),
        ("format_version = 2", "Upgrade Epochal"),
        ("resp.apnea.duration = 11\n[rules.resp.apnea]\nduration = 12", "twice"),
    ],
)
def test_a_mistake_in_the_book_names_the_file_and_the_cure(epochal, write, content, message):
    run = epochal("rules", "--rule-book", write("lab.toml", content))
    assert (run.code, run.out) == (2, "")
    assert "lab.toml" in run.err
    assert message in run.err


def test_any_value_that_a_book_accepts_can_be_scored_with():
    """Each threshold, far too low and far too high, on one of its own cases."""
    scored = 0
    for boundary in (each for each in BOUNDARIES if each.key):
        case = boundary.case(boundary.line)
        for value in (1, 100):
            book = {**(case.options.rule_book or {}), f"{boundary.rule}.{boundary.key}": value}
            try:
                study = score_evidence(case.evidence(), ScoreOptions(**{**vars(case.options), "rule_book": book}))
            except InputError:
                continue
            scored += bool(json.dumps(study.to_dict(), allow_nan=False))
    assert scored > len(BOUNDARIES)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--edition 2007 --age 8", "does not have the children's rules of edition 2007"),
        ("--edition 2007 --age 15", "or add --adult-rules"),
        ("--age 8 --adult-rules", "needs an age ≥ 13 years"),
        ("--age 8 --hypopnea 1B", "a rule for adults"),
        ("--age -1", "from 0 to 130"),
        ("--age nan", "from 0 to 130"),
        ("--edition 2.0 --hypopnea 1B", "has one hypopnea rule"),
        ("--edition 2007 --hypopnea 1A", "recommended, alternative"),
        ("--skip plm", "Use one of: rera"),
        ("--awake-pco2 5.3", "in mmHg"),
        ("--rule-book absent.toml", "does not exist"),
    ],
)
def test_options_that_do_not_go_together(epochal, night, options, message):
    run = epochal("score", *night, *options.split())
    assert run.code == 2
    assert message in run.err


def test_a_teenager_can_be_scored_as_an_adult_under_2007(epochal, night):
    document = epochal("score", *night, "--edition", "2007", "--age", 15, "--adult-rules", "--json").json
    assert document["rule_book"] == "AASM manual 2007, adults, hypopnea rule recommended, diagnostic study"


def test_cites_follow_the_edition():
    assert [list_rules("stage.r.lead_in", edition=name)[0].cite for name in ("2.1", "2.0")] == ["IV.I.3", "IV.I.5"]
    assert list_rules("stage.r.mixed", edition="2.0")[0].statement.startswith("Not in edition 2.0.")


@pytest.mark.parametrize(
    ("rule", "name", "label", "key"),
    [
        ("resp.rera", "rera", "rera", "rdi"),
        ("resp.hypopnea.obstructive", "hypopnea_subtypes", "obstructive_hypopnea", "oahi"),
        ("resp.hypoventilation", "hypoventilation", "hypoventilation", "hypoventilation"),
        *((f"move.{name}", name, name, name) for name in ("alma", "hft", "efm")),
    ],
)
def test_an_optional_event_can_be_switched_off(rule, name, label, key):
    boundary = next(each for each in BOUNDARIES if each.rule == rule)
    case = boundary.case(boundary.signals.high if boundary.comparison == "≥" else boundary.signals.low)
    on, off = (score(case.recording(), ScoreOptions(**{**vars(case.options), "skip": skip})) for skip in ([], [name]))
    assert [label in [event.label for event in study.scoring.events] for study in (on, off)] == [True, False]
    assert "switched off" in off.summary[key].reason
    assert "without" in off.rule_book


@pytest.fixture(scope="module")
def rera():
    case = next(each for each in BOUNDARIES if each.rule == "resp.rera").case(20)
    return case.recording(), case.options


@pytest.mark.parametrize(("book", "missed"), [(None, 0), ({"optional": {"rera": True}}, 1)])
def test_a_scorer_is_faulted_for_reras_only_if_the_lab_requires_them(rera, book, missed):
    signals, options = rera
    scorer = Scoring(options.stages.epochs, (Event(170, 5, "arousal"),))
    (pair,) = compare(signals, scorer, options=ScoreOptions(stages=options.stages, rule_book=book)).pairs
    assert pair.events["respiratory"].missed == missed
    assert [each.rule for each in pair.discrepancies] == ["resp.rera"] * missed
    assert any("1 RERA. They are optional" in note for note in pair.notes) == (not missed)


def test_a_marked_rera_is_judged(rera):
    signals, options = rera
    events = (Event(60, 15, "rera"), Event(150, 20, "hypopnea"), Event(170, 5, "arousal"))
    extra, retyped = compare(signals, Scoring(options.stages.epochs, events), options=options).pairs[0].discrepancies
    assert (extra.rule, extra.supports) == ("resp.rera", "reference")
    assert "no arousal followed" in extra.explanation
    assert (retyped.reference, retyped.scorer, retyped.rule) == ("rera", "hypopnea", "resp.rera")


def test_between_two_people_skipped_events_are_left_out():
    epochs = hypnogram("N2 " * 8).epochs
    first = Scoring(epochs, (Event(40, 15, "rera"), Event(100, 15, "central_hypopnea")))
    second = Scoring(epochs, (Event(100, 15, "obstructive_hypopnea"),))
    assert len(compare(first, second).pairs[0].discrepancies) == 2
    assert compare(first, second, options=ScoreOptions(skip=["rera,hypopnea-subtypes"])).pairs[0].discrepancies == ()


def test_a_wrong_subtype_is_explained(night):
    scorer = Scoring(hypnogram("N2 " * 20).epochs, (Event(300, 20, "obstructive_hypopnea"),))
    found = compare("night.edf", scorer, options=ScoreOptions(stages="stages.csv")).pairs[0].discrepancies
    assert [(each.rule, each.certainty) for each in found if each.kind == "retyped"] == [
        ("resp.hypopnea.central", "borderline")
    ]


def test_oxygen_is_mentioned(epochal, night):
    assert "Supplemental oxygen" in epochal("score", *night, "--oxygen").err
    assert "Supplemental oxygen" not in epochal("score", *night).err


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Teeth grinding heard", "grinding"),
        ("no bruxism", None),
        ("O2 started at 2 L/min", "oxygen"),
        ("2 lpm O2", "oxygen"),
        ("O2 off", None),
        ("SpO2 probe on", None),
        ("Oxygen desaturation", None),
        ("Seizure", "epilepsy"),
    ],
)
def test_remarks(text, kind):
    assert understand_remark(text) == kind
