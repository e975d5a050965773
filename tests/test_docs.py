"""The docs' examples run, and the generated page is current."""

import re
import runpy
import shlex
from importlib import import_module

import pytest
from conftest import ROOT
from mutants import mutants
from program_labs import fill, scored

from epochal.fixtures import Scenario, synthesize
from epochal.fixtures.cases import BOUNDARIES
from epochal.fixtures.lab import NIGHT_SEEDS, write_night
from epochal.scoring import write_scoring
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


def test_the_regression_how_to(epochal, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    synthesize(Scenario("W N1 N2 N2")).write_edf(tmp_path / "recordings/a.edf")
    function, strategy = blocks("docs/regression.md", "python")
    write("my_engine.py", function)
    for block in blocks("docs/regression.md", "console"):
        run_all(epochal, block)
    assert "| resp.apnea.mixed | Follows" in (tmp_path / "rules.md").read_text(encoding="utf-8")
    exec(strategy, names := {"__name__": "example"})
    names["test_apneas"]()


def test_the_cohort_how_to(epochal, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("n1", "n2"):
        (night := synthesize(Scenario("W N1 N2 N2"))).write_edf(tmp_path / f"recordings/{name}.edf")
        for scorer in ("Director", "Ann"):
            write_scoring(night.truth, tmp_path / f"{scorer}/{name}.csv")
    write("studies.csv", blocks("docs/cohorts.md", "csv")[0])
    run_all(epochal, blocks("docs/cohorts.md", "console")[0].replace("\n", " --strict --workers 1\n"))
    assert (tmp_path / "engine.pdf").exists()


def test_the_architectures_rule_is_the_real_one():
    assert blocks("docs/architecture.md", "python")[0] in (ROOT / "scoring/rules/breathing.py").read_text("utf-8")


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
    rows = re.findall(r"(?m)^\| `(epochal\.\w+)` \|(.*)", (ROOT / "docs/python.md").read_text(encoding="utf-8"))
    for package in ("epochal.scoring", "epochal.qa", "epochal.reports", "epochal.fixtures"):
        documented = {name for each, names in rows if each == package for name in re.findall(r"`(\w+)`", names)}
        assert documented == set(import_module(package).__all__)


def test_every_link_leads_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / file if file else page
            assert target.exists(), (page.name, file)
            titles = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8")) if anchor else []
            anchors = {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in titles}
            assert not anchor or anchor in anchors, (page.name, file, anchor)
