"""The accreditation program: its settings, its verdicts and its reports."""

import csv
import json
import shutil

import pytest
from program_labs import APNEAS, OTHERS, QUARTER, fill, lab, scored
from pypdf import PdfReader

from epochal.fixtures import program_lab
from epochal.qa import Program, compare
from epochal.reports import save, save_quarter
from epochal.scoring import InputError

ANN, BO = "Ann Lee", "Bo Štefánik"


def standing(program, name=ANN):
    return next(each for each in program.run().to_dict()["scorers"] if each["scorer"] == name)


def change(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def text_of(path):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("stages = 85", "stages = 0.85", "pass_levels.stages"),
        ("stages = 85", "stages = 185", "pass_levels.stages"),
        ("stages = 85", "stages = 85 %", "stages"),
        ("arousal = 85", "arousals = 85", "pass_levels.arousals"),
        ("epochs = 200", 'epochs = "many"', "sample.epochs"),
        ('counting = "count"', 'counting = "sum"', "sample.counting"),
        ('edition = "2.1"', 'edition = "4"', "rules.edition"),
        ('name = "North Lab"', 'name = ""', "facility.name"),
        ('# logo = "logo.png"', 'logo = "logo.png"', "facility.logo"),
        (f'name = "{ANN}"', 'name = "Dana Ruiz"', "name"),
        ("format_version = 1", "format_version = 2", "format_version"),
    ],
)
def test_a_mistake_in_the_settings_names_its_key(tmp_path, epochal, old, new, key):
    lab(tmp_path, {ANN: scored()})
    change(tmp_path / "program.toml", old, new)
    run = epochal("program", "run", tmp_path)
    assert run.code == 2
    assert "program.toml" in run.err
    assert key in run.err


def test_settings_are_never_overwritten_and_a_new_quarter_follows_them(tmp_path):
    program = lab(tmp_path, {ANN: scored()})
    change(tmp_path / "program.toml", "studies = 3", "studies = 4")
    assert [each.name for each in program.create(quarter="2026-Q2")] == ["study1", "study2", "study3", "study4"]
    with pytest.raises(InputError, match="never overwritten"):
        program.create(facility="Another")


@pytest.mark.parametrize("stem", ["ann lee", "Lee, Ann", "AnnLee_night2", "night 4 - ANN-LEE"])
def test_a_file_goes_to_the_person_whose_whole_name_it_holds(tmp_path, stem):
    program = lab(tmp_path, {ANN: scored(10), "Ann Lee Wu": scored()})
    (tmp_path / QUARTER / "study1" / f"{ANN}.csv").rename(tmp_path / QUARTER / "study1" / f"{stem}.csv")
    assert standing(program)["parameters"]["stages"]["agreed"] == 570


def test_the_figures_are_those_of_compare(tmp_path):
    program = lab(tmp_path, {ANN: scored(12, events=(*APNEAS[4:], *OTHERS[2:]))})
    study = tmp_path / QUARTER / "study1"
    theirs = compare(study / "reference.csv", study / f"{ANN}.csv").to_dict()["pairs"][0]["concordance"]
    ours = standing(program)["studies"][0]
    by_hand = {"stages": 188 / 200, "respiratory": 196 / 200, "limb_movement": 199 / 200, "arousal": 199 / 200}
    for name, share in by_hand.items():
        assert ours["parameters"][name]["concordance"] == theirs[name] == share
    assert ours["respiratory"]["obstructive_apnea"] == {"reference": 20, "scorer": 16}


@pytest.mark.parametrize(
    ("wrong", "label", "outcome"), [(30, "N1", "met"), (31, "N1", "not_met"), (31, "?", "not_met")]
)
def test_the_pass_level_is_met_on_the_line_and_an_unscored_epoch_counts_against(tmp_path, wrong, label, outcome):
    assert standing(lab(tmp_path, {ANN: scored(wrong, label)}))["outcome"] == outcome


def test_rounding_never_turns_a_fail_into_a_pass(tmp_path):
    program = lab(tmp_path, {ANN: scored(30)})
    fill(tmp_path, {ANN: scored(29)}, studies=["study1"])  # 511 of 600 is 85.17 %
    change(tmp_path / "program.toml", "stages = 85", "stages = 85.2")
    save(quarter := program.run(), tmp_path / "q.html")
    assert quarter.scorers[0].outcome == "not_met"
    assert "▼ 85.1\u00a0%" in (tmp_path / "q.html").read_text(encoding="utf-8")


def test_a_pass_on_empty_epochs_is_flagged(tmp_path):
    found = standing(lab(tmp_path, {ANN: scored(events=OTHERS)}))["parameters"]
    assert found["respiratory"]["concordance"] == 0.9
    assert (found["respiratory"]["outcome"], found["respiratory"]["on_empty_epochs"]) == ("met", True)
    assert not found["arousal"]["on_empty_epochs"]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda study: (study / f"{ANN}.csv").unlink(),
        lambda study: (study / "reference.csv").unlink(),
        shutil.rmtree,
        lambda study: (study / f"{ANN}.csv").write_text(scored(epochs=199)),
        lambda study: (study / f"{ANN}.csv").write_text(scored(events=())),
        lambda study: (study / f"{ANN}.csv").write_bytes(b"\x00\x01 not a scoring"),
        lambda study: (study / "reference.csv").write_text(scored(epochs=199)),
    ],
)
def test_a_short_sample_is_incomplete_and_never_passed(tmp_path, spoil):
    program = lab(tmp_path, {ANN: scored()})
    spoil(tmp_path / QUARTER / "study3")
    found = standing(program)
    assert {found["outcome"], *(each["outcome"] for each in found["parameters"].values())} == {"incomplete"}
    assert any(program.status().owed.values())


def test_the_chosen_epochs_hold_the_sleep_and_stay_chosen(tmp_path, epochal):
    program = lab(tmp_path, {ANN: scored()})
    night = ["W"] * 300 + ["N2"] * 200 + ["W"] * 100
    rows = "".join(f"{30 * index},30,{stage}\n" for index, stage in enumerate(night))
    (reference := tmp_path / QUARTER / "study1" / "reference.csv").write_text(f"onset,duration,label\n{rows}")
    first, last = chosen = program.choose().epochs["study1"]
    assert last - first == 199
    assert night[first - 1 : last].count("N2") >= 160
    reference.write_text(f"onset,duration,label\n{rows.replace('W', 'N3')}")
    assert program.choose().epochs["study1"] == chosen
    own = epochal("program", "choose", tmp_path, "--only", "study1", "--epochs", "11-210", "--json")
    assert own.json["epochs"] == {"study1": [11, 210]}
    assert "needs 200" in epochal("program", "choose", tmp_path, "--only", "1", "--epochs", "11-100").err


def test_an_action_and_a_retest_stand_beside_the_result(tmp_path):
    program = lab(tmp_path, {ANN: scored(40), BO: scored()})
    program.run()
    assert program.status().owed["Dana Ruiz"] == [f"A corrective action for {ANN}: staging"]
    program.add_action("ann lee", "Reviewed N1.")
    fill(tmp_path, {ANN: scored(2)}, studies=["retest1"])
    found = standing(program)
    assert (found["outcome"], found["retest"]["stages"]["outcome"]) == ("not_met", "met")
    assert [each["text"] for each in found["actions"]] == ["Reviewed N1."]
    assert standing(program, BO)["retest"] is None
    assert not any(program.status().owed.values())


def test_the_reports(tmp_path):
    from PIL import Image

    program = lab(tmp_path, {ANN: scored(40), BO: scored(1), "=cmd Eve & Co": scored(2)})
    Image.new("RGB", (60, 20), "teal").save(tmp_path / "logo.png")
    change(tmp_path / "program.toml", "# logo", "logo")
    study = tmp_path / QUARTER / "study1"
    (study / f"{ANN}.csv").rename(study / f"Hiddenpatient {ANN}.csv")
    study.rename(study.with_name("study1 Hiddenpatient"))
    program.run()
    quarter = program.add_action(ANN, "Sat with Bo Štefánik and Dr Ruiz.")
    paths = {each.path.name: each.path for each in save_quarter(quarter, tmp_path / "reports", program.year(2026))}
    texts = {name: text_of(path) if ".pdf" in name else path.read_text("utf-8") for name, path in paths.items()}
    assert not [name for name, text in texts.items() if "Hiddenpatient" in text]
    whole, reader = texts[f"{QUARTER}.pdf"], PdfReader(paths[f"{QUARTER}.pdf"])
    assert all(each.sha256 in whole for each in quarter.inputs)
    assert all(words in whole for words in ("signature", "Eve & Co", "Sat with Bo", "Not met"))
    assert b'pdfaid:part="2"' in reader.trailer["/Root"]["/Metadata"].get_data()
    assert {"Summary", ANN, BO, "Method"} <= {each.title for each in reader.outline[1] if not isinstance(each, list)}
    assert reader.pages[0].images
    private = texts[f"{QUARTER}-ann-lee.pdf"] + json.dumps(quarter.for_scorer(ANN).to_dict(), ensure_ascii=False)
    assert ANN in private
    assert not [name for name in ("Štefánik", "Ruiz", "Eve &") if name in private]
    rows = list(csv.DictReader(texts[f"{QUARTER}.csv"].splitlines()))
    assert rows[-1]["scorer"].startswith("'=cmd")
    assert len(rows) == len(quarter.to_frame()) == 3 * 4 * 4


def test_the_demo_tells_its_four_stories(tmp_path):
    program = Program(tmp_path)
    people = {"facility": "A", "director": program_lab.DIRECTOR, "reference": program_lab.REFERENCE}
    program.create(**people, scorers=program_lab.SCORERS, quarter="2025-Q3")
    for number in (3, 4):
        program_lab.write_quarter(tmp_path / f"2025-Q{number}", number)
    passes, recovers, incomplete, marks_little = program.run("2025-Q3").scorers
    assert (passes.outcome, passes.flagged) == ("met", [])
    assert (recovers.failed, recovers.recovered) == (["stages"], True)
    assert incomplete.outcome == "incomplete"
    assert (marks_little.outcome, marks_little.flagged) == ("met", ["respiratory"])
    trend = program.run("2025-Q4").trends[program_lab.RECOVERS]
    assert [each.outcome for each in trend.values()] == ["not_met", "met"]


def test_real_nights_report_their_staging_alone(tmp_path, data):
    program = Program(tmp_path)
    program.create(facility="A", director="scorer_2", scorers=["scorer_3", "scorer_4"], quarter=QUARTER)
    change(tmp_path / "program.toml", '# coding = "rk"            #', 'coding = "compact" #')
    source = data / "scorers" / "dod_h"
    for number, night in enumerate(sorted((source / "scorer_2").iterdir())[:3], start=1):
        for name in ("scorer_2", "scorer_3", "scorer_4"):
            shutil.copy(source / name / night.name, tmp_path / QUARTER / f"study{number}" / f"{name}.json")
    found = standing(program, "scorer_3")
    agreed = 0
    for number, study in enumerate(found["studies"], start=1):
        files = (tmp_path / QUARTER / f"study{number}" / f"scorer_{each}.json" for each in (2, 3))
        first, second = (json.loads(each.read_text())[study["epochs"][0] - 1 : study["epochs"][1]] for each in files)
        agreed += sum(one == other for one, other in zip(first, second, strict=True))
    assert found["parameters"].pop("stages")["concordance"] == agreed / 600
    assert {each["outcome"] for each in found["parameters"].values()} == {"not_assessed"}
