"""Many studies at once: manifests, resuming, processes that die, and a Dask cluster."""

import csv
import os
import signal
import socket
import subprocess
import sys

import pytest

from epochal.fixtures import Apnea, Scenario, synthesize
from epochal.qa import Workers, compare_cohort, score_cohort, workers
from epochal.scoring import InputError, read_scoring, write_scoring

# The apneas in each study of a tenth of an hour, and so a tenth of its AHI.
APNEAS = {"a": 1, "b": 2, "c": 3, "d": 1, "e": 2, "f": 3}
AHIS = {name: 10 * count for name, count in APNEAS.items()}


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    for seed, (name, count) in enumerate(APNEAS.items()):
        night = synthesize(
            Scenario(
                "N2 " * 12,
                [Apnea(130 + 70 * each, 15, kind="central", desaturation=0) for each in range(count)],
                seed=seed,
            )
        )
        night.write_edf(folder / "nights" / f"{name}.edf")
        write_scoring(night.truth, folder / "Ann" / f"{name}.csv")
    (folder / "nights" / "bad.edf").write_bytes(b"0       cut short")
    return folder


def ahis(cohort):
    return {row.study: round(row.figures["ahi"]) for row in cohort.rows if not row.error}


def test_a_folder_is_scored_on_all_cores_and_a_bad_study_stops_nothing(lab, tmp_path, epochal):
    run = epochal("batch", "score", lab / "nights", "-o", tmp_path, "--strict")
    rows = list(csv.DictReader((tmp_path / "summary.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert {row["study"]: float(row["ahi"]) for row in rows if not row["error"]} == AHIS
    assert (run.code, "bad.edf" in run.err, "7 of 7" in run.err) == (1, True, True)
    assert len(read_scoring(tmp_path / "engine" / "c.csv").events) == 3
    again = epochal("batch", "score", lab / "nights", "-o", tmp_path, "--workers", 1, "--json")
    assert "6 studies had been finished" in again.json["notes"][0]
    assert (
        epochal("batch", "score", lab / "nights", "-o", tmp_path, "--workers", 1, "--json", "--fresh").json["notes"]
        == []
    )


def test_the_engine_is_validated_against_a_labs_own_scorer(lab):
    (engine,) = compare_cohort(lab / "Ann", lab / "nights").scorers
    assert (engine.studies, engine.agreement, engine.f1["respiratory"]) == (6, 1, 1)
    assert engine.measures["ahi"].icc.absolute == pytest.approx(1)


def test_a_killed_run_goes_on_where_it_stopped(lab, tmp_path, epochal):
    asked = ["batch", "score", lab / "nights", "-o", tmp_path, "--workers", "1"]
    with subprocess.Popen([sys.executable, "-m", "epochal.cli", *asked], stderr=subprocess.PIPE, text=True) as run:
        next(line for line in run.stderr if "2 of 7" in line)
        run.kill()
    first = (tmp_path / "engine" / "a.csv").stat().st_mtime_ns
    assert not (tmp_path / "summary.csv").exists()
    found = epochal(*asked, "--json").json["studies"]
    assert {row["study"]: round(row["ahi"]) for row in found if not row["error"]} == AHIS
    assert (tmp_path / "engine" / "a.csv").stat().st_mtime_ns == first


def test_a_changed_file_or_option_is_done_again(write, tmp_path):
    def agreements(**options):
        cohort = compare_cohort(tmp_path / "ann", tmp_path / "bo", resume=tmp_path / "kept", **options)
        return [row.figures["agreement"] for row in cohort.rows], len(cohort.notes)

    for name in ("ann/1.txt", "ann/2.txt", "bo/1.txt", "bo/2.txt"):
        write(name, "W\nN1\nN2\nN2\n")
    assert [agreements(), agreements()] == [([1, 1], 0), ([1, 1], 1)]
    write("bo/2.txt", "W\nN2\nN2\nN2\n\n")
    assert agreements() == ([1, 0.75], 1)
    assert agreements(classes=4) == ([1, 1], 0)


def test_a_manifest_gives_each_study_its_options(lab, write, tmp_path):
    night = lab / "nights" / "a.edf"
    rows = f"Our nights\n\nStudy;Recording;Age;Room\n../up;{night};;1\nchild;{night};6,5;2\nlost;gone.edf;;3\n"
    cohort = score_cohort(write("m.csv", rows), tmp_path / "out")
    assert ahis(cohort) == {"../up": 10, "child": 0}  # a child's central pause of 15 s needs a consequence
    assert sorted(each.name for each in (tmp_path / "out").iterdir()) == ["_._up.csv", "child.csv"]
    assert (cohort.failed, "'Room'" in cohort.notes[0]) == (1, True)


def test_a_manifest_to_compare(lab, write):
    write("bo.txt", "N2\n" * 9 + "W\n" * 3)
    rows = "".join(f"{lab}/Ann/{name}.csv,{lab}/nights/{name}.edf,{'bo.txt' * (name == 'a')},4\n" for name in "ab")
    found = compare_cohort(write("m.csv", f"reference,recording,Bo,Room\n{rows}")).scorers
    assert [(each.scorer, each.studies, each.agreement) for each in found] == [
        ("Bo", 1, 0.75),
        ("Epochal engine", 2, 1),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("file\na.edf\n", "no manifest"),
        ("recording\nx/a.edf\ny/a.edf\n", "several studies are called 'a'"),
        ("recording,age\na.edf,old\n", "the age is 'old'"),
        ("recording,name\na.edf,Lee, Ann\n", "no column title"),
        ("recording\na.edf\n", "No study could be scored"),
    ],
)
def test_a_bad_manifest_is_refused(write, tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        score_cohort(write("m.csv", text), tmp_path / "out")


def test_a_process_that_dies_fails_only_its_own_job():
    found = dict(workers.run_all(eval, ["1", "__import__('os').abort()", "3", "4", "1 / 0"], Workers(count=2)))
    assert [found[index] for index in (0, 2, 3)] == [1, 3, 4]
    assert ("died" in found[1].reason, "ZeroDivisionError" in found[4].reason) == (True, True)


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_survives_a_killed_worker(lab, tmp_path):
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        processes, killed = client.run(os.getpid), []

        def kill_a_busy_worker(done, total):
            busy = [address for address, tasks in client.processing().items() if tasks]
            if 0 < done < total and busy and not killed:
                killed.append(processes[busy[0]])
                os.kill(killed[0], signal.SIGKILL)

        team = Workers(scheduler=cluster.scheduler_address, progress=kill_a_busy_worker)
        cohort = score_cohort(lab / "nights", tmp_path, workers=team)
    assert (len(killed), ahis(cohort), cohort.failed) == (1, AHIS, 1)


@pytest.mark.filterwarnings("ignore")
def test_a_scheduler_that_does_not_answer(lab, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "_CONNECTING_SECONDS", 0.5)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="Check the address"):
            score_cohort(
                lab / "nights", tmp_path, workers=Workers(scheduler=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
            )
