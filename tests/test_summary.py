"""The summary of a full montage, worked out by hand; its PDF; and the sensors that only it needs."""

from dataclasses import replace

import numpy as np
import pytest
from plain_signals import breaths, labels, scored, spo2, steps, times
from pypdf import PdfReader

from epochal.fixtures.sketches import marks as m
from epochal.fixtures.sketches.as_signals import as_recording
from epochal.reports import save
from epochal.scoring import read_recording, read_scoring, score, write_scoring
from epochal.scoring.formats.edf_writing import write_recording

EVERYTHING = (*m.HEAD, *m.BREATHING, *m.LEGS, "ecg", "snore", "transcutaneous_co2")
SKETCH = m.asleep(
    EVERYTHING,
    *(m.dip(150, 20, 99), m.central(250, 20), m.dip(350, 24, 99), m.no_effort(350, 12)),
    *(m.dip(450, 20, 55), m.snoring(450, 20), m.desaturation(465), m.dip(550, 20, 55), m.desaturation(565, 3)),
    *(m.flattening(650, 20), m.shift(670), m.pco2(720, 700, 60)),
    *(m.train("chin", 800, 5, 0.4, 0.6), m.remark("grinding", 900), m.remark("grinding", 960)),
    *(m.beats(1000, [4.5]), m.beats(1100, [0.6]), m.rate(1200, 60, 35)),
    stages="W W " + "N2 " * 58,
)
HOUR = 60 / 29


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = tmp_path_factory.mktemp("summary") / "night.edf"
    write_recording(as_recording(SKETCH, m.Conditions()), path)
    return score(read_recording(path), SKETCH.score_options)


def test_every_figure(study):
    expected = {
        **{"ahi": 5 * HOUR, "ahi_4_percent": 4 * HOUR, "oahi": 3 * HOUR, "cahi": 2 * HOUR},
        **{"rera_index": HOUR, "rdi": 6 * HOUR, "respiratory_arousal_index": HOUR, "snoring": 5},
        **{"hypoventilation": 1, "bruxism": 3, "alma": 0, "asystole": 1, "bradycardia": 1, "ectopic_beats": 1},
        **{"atrial_fibrillation": 0, "heart_block": 0},
    }
    assert {key: study.summary[key].value for key in expected} == pytest.approx(expected)
    rates = [study.summary[f"{kind}_heart_rate"].value for kind in ("mean", "lowest", "highest")]
    assert rates == pytest.approx([65 - 30 / 29, 35, 65], abs=0.5)


def test_what_cannot_be_assessed_is_not_called_absent(study):
    reasons = {key: figure.reason for key, figure in study.summary.items() if figure.value is None}
    assert reasons == {
        "r_latency": "undefined: no R",
        "cheyne_stokes": "not assessed: needs ≥ 2 h",
        "periodic_breathing": "not assessed: adult rules",
        "rem_tonic": "not assessed: no R",
        "rem_phasic": "not assessed: no R",
    }


@pytest.mark.parametrize(
    ("roles", "key"),
    [
        (["ecg"], "asystole"),
        (["transcutaneous_co2"], "hypoventilation"),
        (["snore"], "snoring"),
        (["leg_right"], "alma"),
        (["chest", "abdomen"], "cahi"),
        (["eeg_frontal", "eeg_central", "eeg_occipital"], "rdi"),
    ],
)
def test_without_its_sensor_a_finding_is_not_assessed(roles, key):
    sketch = m.asleep(
        [role for role in EVERYTHING if role not in roles and not (role[:3] == "eog" and len(roles) == 3)], epochs=3
    )
    figure = score(as_recording(sketch, m.Conditions()), sketch.score_options).summary[key]
    assert (figure.value, figure.reason.startswith("not assessed")) == (None, True)


@pytest.mark.parametrize("suffix", ["csv", "json", "edf"])
def test_every_finding_survives_a_scored_file(study, tmp_path, suffix):
    write_scoring(study.scoring, tmp_path / f"out.{suffix}")
    again = read_scoring(tmp_path / f"out.{suffix}")
    assert [event.label for event in again.events] == [event.label for event in study.scoring.events]


def test_the_pdf_holds_the_summary_and_the_events(study, tmp_path):
    text = " ".join(
        " ".join(page.extract_text().split()) for page in PdfReader(save(study, tmp_path / "study.pdf").path).pages
    )
    wanted = ("RDI 12.4", "Obstructive AHI 6.2", "Asystole 1", "Ectopic beat", "Respiratory arousal", "Mixed apnea")
    assert [words for words in wanted if words not in text] == []


@pytest.mark.parametrize(("unit", "factor"), [("mmHg", 1), ("kPa", 7.50062), ("", 1)])
def test_pco2_in_any_unit(unit, factor):
    sketch = m.asleep(("end_tidal_co2",), m.pco2(120, 700, 60), epochs=30)
    recording = as_recording(sketch, m.Conditions())
    (channel,) = recording.channels
    changed = replace(channel, unit=unit, samples=(channel.samples() / factor).copy)
    assert score(replace(recording, channels=(changed,)), sketch.score_options).summary["hypoventilation"].value == 1


def test_a_capnogram_without_a_plateau_is_not_read():
    study = scored({"Airflow": breaths(), "EtCO2": (30 + 30 * np.sin(times(25) * np.pi / 2), "mmHg")})
    assert study.summary["hypoventilation"].value is None
    assert any("shows no plateau" in note for note in study.notes)


def test_snoring_shows_in_nasal_pressure():
    time, dip = times(100), [(300, 20, 0.5)]
    rattle = steps(time, 0, [(300, 20, 0.1)]) * (np.sin(time * np.pi / 2) > 0.3) * np.sin(2 * np.pi * 35 * time)
    for noise, label in ((rattle, "obstructive_hypopnea"), (0, "hypopnea")):
        study = scored({"PTAF": (breaths(dip, rate=100)[0] + noise, ""), "SpO2": spo2([(315, 4)])})
        assert labels(study, "respiratory") == [label]
