"""Reading recordings, and giving their channels roles."""

import datetime

import edfio
import numpy as np
import pyedflib.highlevel
import pytest
from plain_signals import recording

from epochal.qa import compare
from epochal.scoring import InputError, inspect, read_recording, read_scoring, score, write_scoring
from epochal.scoring.model import Interval
from epochal.scoring.montage import assign_roles

NOISE = np.random.default_rng(0).normal(90, 2, 1000)


@pytest.fixture
def edf(tmp_path):
    """Ten seconds of a ramp in mV, with each (old, new) of its bytes replaced."""

    def make(*replacements, cut=0):
        signal = edfio.EdfSignal(
            np.linspace(0, 0.1, 1000), 100, label="C4-M1", physical_dimension="mV", physical_range=(-0.5, 0.5)
        )
        marks = [edfio.EdfAnnotation(2, None, "Lights off")]
        content = edfio.Edf([signal], starttime=datetime.time(22), annotations=marks).to_bytes()
        for old, new in replacements:
            assert old in content
            content = content.replace(old, new)
        path = tmp_path / "night.edf"
        path.write_bytes(content[: len(content) - cut])
        return path

    return make


@pytest.mark.parametrize(
    "change", [(b"mV", b"MV"), (b"0.5", b"0,5"), (b"22.00.00", b"22:00:00"), (b"100     ", b"100\0\0\0\0\0")]
)
def test_off_spec_headers_read_right(edf, change):
    opened = read_recording(edf(change))
    (channel,) = opened.channels
    assert (channel.unit, channel.rate, opened.start.time) == ("µV", 100, datetime.time(22))
    assert channel.samples()[-1] == pytest.approx(100, abs=0.1)
    assert [(marker.onset, marker.label) for marker in opened.markers] == [(2, "lights_off")]


def test_a_cut_file_gives_its_whole_records(edf):
    opened = read_recording(edf(cut=50))
    assert (opened.duration, opened.channels[0].samples().size) == (9, 900)
    assert "9 whole ones" in opened.notes[0]


def test_records_are_placed_by_their_stamps(edf):
    opened = read_recording(edf((b"EDF+C", b"EDF+D"), (b"+9\x14\x14\0\0", b"+69\x14\x14\0")))
    assert (opened.duration, opened.gaps) == (70, (Interval(9, 69),))
    assert opened.channels[0].samples()[[899, 6899, 6999]] == pytest.approx([90, 90, 100], abs=0.1)
    assert score(opened).scoring.stages == ("?", "?")


def test_annotations_that_make_no_scoring_do_not_hide_the_channels(edf):
    found = inspect(edf((b"Lights off", b"42        ")))
    assert found.roles == {"eeg_central": "C4-M1"}
    assert "annotations were not read" in found.notes[0]


def test_a_recordings_own_scoring_is_compared_or_its_fault_named(edf):
    path = edf((b"Lights off", b"2         "))
    assert compare(path, path, coding="rk").scorings[1].stages == ("N2",)
    with pytest.raises(InputError, match="--coding"):
        compare(path, path)


def test_a_recording_is_never_overwritten_by_a_scoring(edf):
    path = edf()
    with pytest.raises(InputError, match="signals would be lost"):
        write_scoring(score(path).scoring, path)


def roles(*labels, **overrides):
    signals = {label: np.roll(NOISE, index) for index, label in enumerate(labels)}
    return assign_roles(recording(signals, 10), overrides).labels


LABELS = {
    "eeg_central": ["EEG C4-M1", "C4-A1", "C4:M1", "C4M1", "C3_M2", "CZ-A1", "EEG", "EEG Fpz-Cz", "EEG(sec)", "C4-REF"],
    "eeg_frontal": ["F4-M1", "F3A2", "Fz-Cz"],
    "eeg_occipital": ["O2-M1", "Cz-Oz", "EEG Pz-Oz"],
    "eog_left": [
        "LOC",
        "E1-M2",
        "EOG(L)",
        "EOG LOC-A2",
        "LEOG",
        "Lefteye",
        "Left EOG",
        "EOG1-A1",
        "EOGl:M2",
        "EOG horizontal",
    ],
    "eog_right": ["ROC", "E2-M2", "EOG(R)", "REOG", "EOG2-A1"],
    "chin": ["Chin", "EMG submental", "EMG", "Chin1-Chin2", "EMG1"],
    "leg_left": ["LAT", "Leg 1", "Tib L", "EMG LAT", "LLeg", "Leg/L", "Left Leg", "PLMl", "LAT1-LAT2", "L Leg 2"],
    "leg_right": ["RAT", "Leg 2", "Tib R", "RLEG", "EMG Tibialis right"],
    "legs": ["Leg", "EMG linked legs", "Legs"],
    "thermal": ["Thermistor", "Flow", "Airflow", "Resp oro-nasal", "Flow Th", "Flow rate", "Nasal Therm"],
    "nasal_pressure": [
        "PTAF",
        "Pres",
        "Cannula",
        "Nasal Pressure",
        "Resp nasal",
        "Cannula Flow",
        "Pressure Flow",
        "NasalP",
    ],
    "pap_flow": ["CFlow", "CPAP Flow", "Flow.40ms"],
    "chest": ["THOR", "Chest", "Thor Res", "Resp thorax", "RIP Thorax"],
    "abdomen": ["ABDO", "Abdomen", "ABD", "Effort ABD"],
    "rip_flow": ["RIPflow", "XFlow"],
    "pvdf_sum": ["PVDFsum"],
    "pvdf_chest": ["PVDF Thorax"],
    "esophageal": ["Pes", "Esophageal pressure"],
    "end_tidal_co2": ["EtCO2", "PetCO2", "End tidal CO2"],
    "capnogram": ["CO2", "CO2 Wave", "Capno"],
    "transcutaneous_co2": ["TcCO2", "PtcCO2", "tcpCO2"],
    "arterial_co2": ["PaCO2"],
    "masseter": ["EMG masseter", "Masseter L"],
    "arm_left": ["EMG arm", "L Arm", "FDS L"],
    "arm_right": ["Arm R"],
    "rip_sum": ["RIPsum", "Sum"],
    "spo2": ["SaO2", "SpO2", "OSAT", "SpO₂", "Pulse Ox SpO2"],
    "ecg": ["EKG", "ECG II"],
    None: [
        "Pleth",
        "Pulse",
        "Position",
        "Movement",
        "Heart rate",
        "Hypnogram",
        "M1",
        "Flow Limitation",
        "CPAP Pressure",
        "SpO2 Status",
    ],
}


@pytest.mark.parametrize(("label", "role"), [(label, role) for role, labels in LABELS.items() for label in labels])
def test_labels(label, role):
    assert roles(label) == ({role: label} if role else {})


def test_the_recommended_lead_is_preferred_and_a_flat_one_passed_over():
    assert roles("C3-M2", "C4-M1") == {"eeg_central": "C4-M1"}
    montage = assign_roles(recording({"C3-M2": NOISE, "C4-M1": 0 * NOISE}, 10))
    assert montage.labels == {"eeg_central": "C3-M2"}
    assert "'C4-M1' was not used: it is flat" in montage.notes[0]


def test_electrodes_recorded_apart_are_subtracted():
    (lead,) = assign_roles(recording({"C4": 3 * NOISE, "M1": NOISE}, 10)).leads.values()
    assert np.allclose(lead.channel.samples(), 2 * NOISE)


def test_overrides():
    assert roles("Flow", "X1", "X2", "Chin", nasal_pressure="flow", eeg_central="X1-X2", chin="none") == {
        "eeg_central": "X1-X2",
        "nasal_pressure": "Flow",
    }
    with pytest.raises(InputError, match=r"no channel 'Kinn'.*'Flow'"):
        roles("Flow", chin="Kinn")
    with pytest.raises(InputError, match=r"given 'jaw'.*chin"):
        roles("Flow", jaw="Flow")


def test_a_recording_with_nothing_to_score_says_what_it_has():
    with pytest.raises(InputError, match=r"'ECG'.*--channel"):
        score(recording({"ECG": NOISE}, 10))


def test_bdf_from_another_writer(tmp_path):
    ramp = np.linspace(-90_000, 90_000, 1000)
    header = pyedflib.highlevel.make_header()
    header["annotations"] = [[0, 30, "Sleep stage N2"], [3, 4, "Arousal"]]
    signals = pyedflib.highlevel.make_signal_headers(
        ["C4-M1", "Chin"], "uV", 100, -100_000, 100_000, digital_min=-(2**23), digital_max=2**23 - 1
    )
    pyedflib.highlevel.write_edf(str(path := tmp_path / "night.bdf"), [ramp, -ramp], signals, header)
    first, second = read_recording(path).channels
    assert first.samples() == pytest.approx(ramp, abs=0.03)
    assert second.samples() == pytest.approx(-ramp, abs=0.03)
    scoring = read_scoring(path)
    assert (scoring.format, scoring.stages, len(scoring.events)) == ("bdf+", ("N2",), 1)


@pytest.mark.parametrize(("remark", "stage"), [("Pt to bathroom", "W"), ("Amplifier restarted", "?")])
def test_a_gap_is_wake_if_the_patient_was_off_the_equipment(tmp_path, remark, stage):
    samples = np.random.default_rng(0).normal(0, 20, 9000)
    signal = edfio.EdfSignal(samples, 100, label="C4-M1", physical_dimension="uV")
    marks = [edfio.EdfAnnotation(55, None, remark)]
    content = edfio.Edf([signal], data_record_duration=30, annotations=marks).to_bytes()
    (path := tmp_path / "night.edf").write_bytes(
        content.replace(b"EDF+C", b"EDF+D").replace(b"+60\x14\x14\0\0", b"+150\x14\x14\0")
    )
    assert score(path).scoring.stages[2:5] == (stage,) * 3
