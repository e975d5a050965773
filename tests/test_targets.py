"""The least that the engine must reach on real signals, by the benchmarks' own methods."""

from collections import Counter
from importlib import import_module

import pytest
from conftest import ROOT

from epochal.qa.agreement.kappa import cohen_kappa
from epochal.scoring import score


@pytest.fixture
def method(data, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    return import_module


def test_stages_and_their_certainty(method):
    staging = method("staging_accuracy")
    tables = {path: staging.tables_of(path, score(path)) for path in staging.staged_recordings()}
    every, clear = sum(each.every for each in tables.values()), sum(each.clear for each in tables.values())
    assert cohen_kappa(every) >= 0.70
    assert cohen_kappa(sum(each.every for path, each in tables.items() if staging.in_microvolts(path))) >= 0.60
    assert clear.sum() >= 0.40 * every.sum()
    assert clear.trace() >= 0.88 * clear.sum()


def test_spindles_and_k_complexes(method):
    waveforms = method("waveform_accuracy")
    assert waveforms.f1(*waveforms.spindle_totals(lambda path: waveforms.spindles_of(score(path)))) >= 0.55
    matched, marked, _ = waveforms.k_complex_totals()
    assert matched >= 12
    assert marked == 15


def test_the_heart(method, data):
    heart = method("heart_accuracy")
    studies = {path: score(path) for path in (data / "recordings/ecg").glob("*.edf")}
    total = sum((heart.counts_of(*each) for each in studies.items()), Counter())
    assert total["beats matched"] >= 0.98 * max(total["beats"], total["beats found"])
    assert heart.f1(total["AF both"], total["AF marked"], total["AF found"]) >= 0.90
    assert total["runs found"] >= 0.70 * total["runs"] > 0
    assert total["pauses found"] == total["pauses"] > 0
    normal = studies[data / "recordings/ecg/mitdb100.edf"]
    assert {event.label for event in normal.scoring.events} == {"other"}
    assert len(normal.scoring.events) <= 34  # its ectopic beats


def test_apneas_on_pap(method, data):
    pap = method("pap_accuracy")
    nights = [pap.apneas(path) for path in (data / "recordings/pap").glob("*.edf")]
    assert sum(pap.touched(theirs, pap.Spans(ours)) for theirs, ours in nights) >= 10
    assert sum(len(ours) for _, ours in nights) <= 14
