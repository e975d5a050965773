"""The `epochal` command, as scripts rely on it."""

import csv
import subprocess
import sys

import pytest

from epochal.fixtures import Apnea, Scenario, synthesize

SCORED = "onset,duration,label\n0,30,W\n30,30,N2\n60,30,N2\n35,12,hypopnea\n2,0,lights_off\n"


@pytest.fixture(scope="module")
def night(tmp_path_factory):
    path = tmp_path_factory.mktemp("night") / "night.edf"
    synthesize(Scenario("W N1 N2 N2 N2 N2 N3 N3", [Apnea(140, 20, kind="central")])).write_edf(path)
    content = bytearray(path.read_bytes())
    content[8:88] = b"MRN4711 F 02-MAY-1951 Jane_Roe".ljust(80)
    path.write_bytes(content)
    return path


def test_every_option_is_explained_and_takes_the_same_kind_of_value_everywhere():
    from typer.main import get_command

    from epochal.cli.app import app

    def commands(group):
        for each in group.commands.values():
            yield from commands(each) if hasattr(each, "commands") else [each]

    texts = {}
    for parameter in (each for command in commands(get_command(app)) for each in command.params):
        assert parameter.help, parameter.name
        texts.setdefault(parameter.opts[0], set()).add(parameter.metavar)
    differing = {name for name, found in texts.items() if name.startswith("--") and len(found) > 1}
    assert differing == {"--output"}  # a folder, where several files are written


def test_help_loads_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "epochal.cli", "--help"], capture_output=True, text=True, check=True
    )
    assert "compare" in run.stdout
    assert "typer" in run.stderr
    assert "numpy" not in run.stderr


def test_score_writes_each_format_and_no_identifier(epochal, night, tmp_path):
    outputs = [tmp_path / f"scored.{suffix}" for suffix in ("csv", "json", "edf", "html")]
    run = epochal("score", night, "--json", *(word for path in outputs for word in ("-o", path)))
    assert run.json["summary"]["central_apnea_index"]["value"] == pytest.approx(60 / 3.5)
    rows = list(csv.DictReader(outputs[0].read_text().splitlines()))
    assert all(row["rule"] and row["certainty"] in ("clear", "borderline") for row in rows)
    for path in outputs[:3]:
        assert epochal("inspect", path, "--json").json["events"] == {"central_apnea": 1, "desaturation": 1}
    everything = (
        b"".join(path.read_bytes() for path in outputs) + (run.out + run.err + epochal("inspect", night).out).encode()
    )
    assert b"MRN4711" not in everything
    assert b"Jane_Roe" not in everything


def test_score_takes_stages_and_channels(epochal, night, write):
    stages = write("stages.txt", "0\n" * 8)
    document = epochal("score", night, "--stages", stages, "--coding", "rk", "--channel", "thermal=none", "--json").json
    assert "thermal" not in document["channels"]
    assert [each["decision"]["rule"] for each in document["rejected"] if each["label"] == "central_apnea"] == [
        "resp.in_sleep"
    ]


def test_the_fixed_json_keys(epochal, write, night):
    first, second = write("a.csv", SCORED), write("b.csv", SCORED.replace("60,30,N2", "60,30,R"))
    inspected = epochal("inspect", first, "--json").json
    assert (
        inspected.items()
        >= {
            "schema_version": 1,
            "format": "csv",
            "epochs": 3,
            "stages": {"W": 1, "N2": 2},
            "events": {"hypopnea": 1},
        }.items()
    )
    assert epochal("inspect", night, "--json").json["roles"]["chin"] == "EMG chin"
    assert (
        epochal("rules", "resp.apnea", "--json").json["rules"][0].items()
        >= {"id": "resp.apnea", "cite": "VIII.C.1"}.items()
    )
    compared = epochal("compare", first, second, first, "--json").json
    pair = compared["pairs"][0]
    assert (pair["scorer"], pair["stages"]["epochs"], pair["stages"]["agreement"], pair["stages"]["kappa"]) == (
        "b",
        3,
        2 / 3,
        0.5,
    )
    assert pair["events"]["respiratory"].items() >= {"matched": 1, "missed": 0, "extra": 0, "f1": 1}.items()
    assert pair["concordance"].items() >= {"stages": 2 / 3, "respiratory": 1, "limb_movement": 1, "arousal": 1}.items()
    assert pair["discrepancies"][0].keys() >= {
        "onset",
        "duration",
        "reference",
        "scorer",
        "rule",
        "certainty",
        "explanation",
    }
    assert compared["panel"]["mean_pairwise_kappa"] == pytest.approx(2 / 3)


def test_the_engines_saved_file_still_names_rules(epochal, night, write, tmp_path):
    epochal("score", night, "-o", tmp_path / "engine.csv")
    scorer = write("me.txt", "W\nN1\nN2\nN2\nN2\nN2\nN2\nN3\n")
    assert epochal("compare", tmp_path / "engine.csv", scorer, "-o", tmp_path / "found.csv").code == 0
    (row,) = csv.DictReader((tmp_path / "found.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["epoch"], row["reference"], row["scorer"], row["rule"]) == ("7", "N3", "N2", "stage.n3")


def test_wildcards_are_expanded_and_like_names_told_apart(epochal, write, tmp_path):
    for scorer in ("ann", "bo"):
        write(f"{scorer}/night.csv", SCORED)
    (pair,) = epochal("compare", tmp_path / "*" / "night.csv", "--json").json["pairs"]
    assert (pair["reference"], pair["scorer"]) == ("ann", "bo")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("inspect nowhere.csv", "nowhere.csv does not exist"),
        ("score a.csv", "a.csv is not an EDF or BDF file"),
        ("score NIGHT -o out.docx", "out.docx: the suffix"),
        ("score NIGHT --edition 3", "Use one of: 2007, 2.0, 2.1"),
        ("score NIGHT --hypopnea 2C", "Use one of: 1A, 1B"),
        ("score NIGHT --age 7 --edition 2007", "children's rules of edition 2007"),
        ("score NIGHT --channel chin", "thermal=Airflow"),
        ("compare a.csv", "at least one scored file"),
        ("compare a.csv NIGHT", "is a recording"),
        ("compare a.csv a.csv -o a.csv", "also an input"),
        ("compare a.csv a.csv -o a.csv/out.json", "cannot be written"),
        ("compare a.csv a.csv --epochs 3-1", "lower number first"),
        ("compare a.csv a.csv --epochs all", "201-400"),
        ("compare a.csv a.csv --min-overlap 50", "from 0 to 1"),
        ("compare a.csv a.csv --oxygen", "Add --recording"),
        ("compare a.csv a.csv --classes 6", "Use one of: 5, 4, 3, 2"),
        ("compare a.csv a.csv --offset 30 --offset 60", "2 times for 1 scorer"),
        ("compare a.csv a.csv --offset nan", "must be seconds"),
        ("consensus a.csv -o b.csv", "two or more scorers"),
        ("audit NIGHT", "is a recording"),
        ("batch compare a.csv a.csv", "is not a folder"),
        ("compare a.csv a.csv --paper legal", "letter, a4"),
        ("convert a.csv a.csv", "also an input"),
        ("convert a.csv b.json --coding mine", "rk, compact"),
        ("rules resp.apnoea", "Did you mean resp.apnea"),
    ],
)
def test_bad_input_exits_2_with_a_cure(epochal, night, write, monkeypatch, arguments, message):
    monkeypatch.chdir(write("a.csv", SCORED).parent)
    run = epochal(*(night if word == "NIGHT" else word for word in arguments.split()))
    assert (run.code, run.out) == (2, "")
    assert message in run.err
