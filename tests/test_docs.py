"""The docs' examples run, and the generated page is current."""

import re
import runpy
import shlex
from importlib import import_module

import pytest
from conftest import ROOT
from mutants import mutants
from program_labs import fill, scored

from epochal.fixtures.cases import BOUNDARIES
from epochal.fixtures.lab import NIGHT_SEEDS, write_night
from epochal.scoring.rules import REGISTRY


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert found
    return found


def run_all(epochal, block):
    for line in block.splitlines():
        run = epochal(*shlex.split(line, comments=True)[2:])
        assert run.code == 0, (line, run.err)


def test_the_rule_reference_is_current():
    page = runpy.run_path(str(ROOT / "docs/make_rules.py"))["page"]()
    assert (ROOT / "docs/rules.md").read_text(encoding="utf-8") == page, "run `make docs`"


@pytest.mark.parametrize("page", ["README.md", "docs/training.md"])
def test_the_commands_on_the_demos_night(epochal, tmp_path, monkeypatch, page):
    write_night(tmp_path, NIGHT_SEEDS[0])
    monkeypatch.chdir(tmp_path)
    run_all(epochal, blocks(page, "console")[0])


def test_the_accreditation_how_to(epochal, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    first, rest = blocks("docs/accreditation.md", "console")
    run_all(epochal, first)
    fill(tmp_path, {"Ann Lee": scored(), "Bo Park": scored(40)})
    run_all(epochal, rest)
    assert (tmp_path / "reports/2026-Q1/2026-Q1.pdf").exists()


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/python.md", "python")[0], {})
    assert (tmp_path / "report.html").exists()


def test_the_strategy_example():
    names = {"__name__": "example"}
    exec(blocks("docs/proof.md", "python")[0], names)
    names["test_apneas"]()


def test_the_counts_of_the_proof_are_current():
    page = (ROOT / "docs/proof.md").read_text(encoding="utf-8")
    thresholds = {(rule.id, key) for rule in REGISTRY.values() for key in rule.limits}
    exact_only = thresholds - {(each.rule, each.key) for each in BOUNDARIES if each.signals}
    for count in (
        f"all {len(thresholds)} thresholds",
        f"the {len(exact_only)} that",
        f"{len(list(mutants()))} mutants",
    ):
        assert count in page


def test_the_rule_book_example(epochal, write):
    book = write("lab.toml", blocks("docs/formats.md", "toml")[0])
    assert (
        "≥ 12 s (the lab's own)"
        in epochal("rules", "resp.apnea", "--rule-book", book, "--json").json["rules"][0]["statement"]
    )


def test_the_csv_example(epochal, write):
    assert epochal("inspect", write("a.csv", blocks("docs/formats.md", "csv")[0]), "--json").json["epochs"] == 3


def test_the_documented_api_is_the_public_one():
    rows = re.findall(
        r"^\| `(epochal\.\w+)` \|(.*)", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.MULTILINE
    )
    assert len(rows) == 4
    for package, names in rows:
        assert set(re.findall(r"`(\w+)`", names)) == set(import_module(package).__all__)
