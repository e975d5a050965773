"""The ledger loses nothing, adds nothing twice, and never overwrites a closed quarter."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from conftest import ROOT
from program_labs import QUARTER, fill, lab, scored

from epochal.qa import Program
from epochal.scoring import InputError

ANN = "Ann Lee"
# Dies with its rows written, and spilled into the file, but not committed.
DYING = """
import os, sys
from epochal.qa import Program
from epochal.qa.program.ledger import Ledger

def add_and_die(self, run, contents, *rest, add=Ledger.add_run):
    add(self, run, {**contents, "large": bytes(20_000_000)}, *rest)
    os.kill(os.getpid(), 9)

Ledger.add_run = add_and_die
Program(sys.argv[1]).run()
"""
# Waits for the word, so that all reach the ledger together.
RACING = """
import sys
from epochal.qa import Program

program = Program(sys.argv[1])
program.status()
print(flush=True)
input()
program.run("2026-Q1")
program.run(sys.argv[2])
for number in range(10):
    program.add_action("Ann Lee", f"{sys.argv[2]} {number}", quarter="2026-Q1")
"""


def query(folder, statement):
    with closing(sqlite3.connect(folder / "ledger.sqlite", isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def agreed(quarter):
    return quarter.scorers[0].results["stages"].tally.agreed


def test_a_second_run_adds_nothing(tmp_path):
    program = lab(tmp_path, {ANN: scored(3)})
    for _ in range(2):
        program.run()
        program.add_action(ANN, "Talked.")
        counts = [query(tmp_path, f"SELECT count(*) FROM {name}")[0][0] for name in ("runs", "actions", "contents")]
        assert counts == [1, 1, 2]


def test_a_correction_is_a_new_revision_beside_the_closed_one(tmp_path):
    program = lab(tmp_path, {ANN: scored(40)})
    program.run()
    closed = program.close().to_dict()
    assert program.run().to_dict() == closed
    fill(tmp_path, {ANN: scored(1)})
    with pytest.raises(InputError, match="--correction"):
        program.run()
    corrected = program.run(correction="The wrong export.")
    assert [(each.number, each.reason) for each in corrected.revisions] == [(1, ""), (2, "The wrong export.")]
    assert agreed(corrected) == 597
    assert program.quarter(revision=1).to_dict() == closed
    with pytest.raises(sqlite3.IntegrityError):
        query(tmp_path, "DELETE FROM runs")


def test_a_quarter_renders_after_its_files_have_moved(tmp_path, epochal):
    before = lab(tmp_path, {ANN: scored(3)}).run().to_dict()
    shutil.rmtree(tmp_path / QUARTER)
    (tmp_path / "program.toml").unlink()
    assert Program(tmp_path).quarter().to_dict() == before
    assert epochal("program", "report", tmp_path, "-o", tmp_path / "old.html").code == 0
    assert "98.5" in (tmp_path / "old.html").read_text(encoding="utf-8")


def test_a_report_never_takes_the_place_of_a_scored_file(tmp_path, epochal):
    lab(tmp_path, {ANN: scored(3)}).run()
    assert (
        "is also an input"
        in epochal("program", "report", tmp_path, "-o", tmp_path / QUARTER / "study1/reference.csv").err
    )


def test_verify_names_what_has_changed(tmp_path, epochal):
    program = lab(tmp_path, {ANN: scored(3)})
    program.run()
    assert epochal("program", "verify", tmp_path).code == 0
    fill(tmp_path, {ANN: scored(2)}, studies=["study2"])
    (tmp_path / QUARTER / "study3" / f"{ANN}.csv").unlink()
    found = [(each.kind, each.study, each.owner) for each in program.verify().differences]
    assert found == [("changed", "Study 2", ANN), ("missing", "Study 3", ANN)]
    assert epochal("program", "verify", tmp_path).code == 1


def test_verify_finds_a_figure_that_was_edited_in_the_ledger(tmp_path):
    program = lab(tmp_path, {ANN: scored(3)})
    program.run()
    query(tmp_path, "DROP TRIGGER no_update_runs")
    query(tmp_path, """UPDATE runs SET document = replace(document, '["2","1",3]', '["2","1",1]')""")
    assert {each.kind for each in program.verify().differences} == {"result"}


@pytest.mark.parametrize("has_run", [False, True])
def test_a_process_killed_mid_write_loses_nothing(tmp_path, has_run):
    program = lab(tmp_path, {ANN: scored(3)})
    before = program.run().to_dict() if has_run else None
    fill(tmp_path, {ANN: scored(5)})
    assert subprocess.run([sys.executable, "-c", DYING, tmp_path], check=False).returncode != 0
    assert (tmp_path / "ledger.sqlite").stat().st_size > 10_000_000
    if has_run:
        assert program.quarter().to_dict() == before
    assert agreed(program.run()) == 585
    assert query(tmp_path, "PRAGMA integrity_check") == [("ok",)]
    assert query(tmp_path, "SELECT count(*) FROM runs") == [(1 + has_run,)]


def test_two_runs_at_once(tmp_path):
    program = lab(tmp_path, {ANN: scored(3)})
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    for quarter in (quarters := ("2026-Q2", "2026-Q3")):
        fill(tmp_path, {ANN: scored(4)}, quarter)
    racers = [subprocess.Popen([sys.executable, "-c", RACING, tmp_path, each], **pipes) for each in quarters]
    for racer in racers:
        racer.stdout.readline()
    for racer in racers:
        racer.stdin.write(b"\n")
        racer.stdin.flush()
    for racer in racers:
        racer.communicate(timeout=120)
        assert racer.returncode == 0
    assert query(tmp_path, "SELECT quarter FROM runs ORDER BY 1") == [(QUARTER,), *((each,) for each in quarters)]
    assert len(program.quarter(QUARTER).scorers[0].actions) == 20
    assert not program.verify(QUARTER).differences


@pytest.mark.parametrize(
    ("spoil", "cure"),
    [
        (lambda folder: (folder / "ledger.sqlite").write_bytes(b"no database" * 99), "Restore it"),
        (lambda folder: query(folder, "PRAGMA user_version = 99"), "Upgrade Epochal"),
    ],
)
def test_a_ledger_that_cannot_be_read_is_left_alone(tmp_path, spoil, cure):
    program = lab(tmp_path, {ANN: scored()})
    program.run()
    spoil(tmp_path)
    content = (tmp_path / "ledger.sqlite").read_bytes()
    with pytest.raises(InputError, match=cure):
        program.run()
    assert (tmp_path / "ledger.sqlite").read_bytes() == content


def test_version_1_opens_whole(tmp_path):
    """The stored files hold Ann Lee with 40 epochs wrong in each study, an action, and the quarter closed."""
    shutil.copy(ROOT / "tests/stored/program_1.toml", tmp_path / "program.toml")
    with closing(sqlite3.connect(tmp_path / "ledger.sqlite")) as connection:
        connection.executescript((ROOT / "tests/stored/ledger_1.sql").read_text(encoding="utf-8"))
    fill(tmp_path, {ANN: scored(40)})
    quarter = Program(tmp_path).quarter()
    assert (agreed(quarter), quarter.scorers[0].actions[0].text) == (480, "Reviewed N1.")
    assert quarter.revision.closed
    assert not Program(tmp_path).verify().differences
