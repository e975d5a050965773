"""YASA and psgscoring, run as their own documentation shows. `speed.py` times each as a process of its own."""

import sys
import warnings
from pathlib import Path

import mne


def read(path: Path, labels: list[str]) -> mne.io.BaseRaw:
    return mne.io.read_raw_edf(path, include=labels, preload=True, verbose="error")


def stage_with_yasa(path: Path) -> None:
    import yasa

    leads = {"eeg_name": "EEG C4-M1", "eog_name": "EOG E1-M2", "emg_name": "EMG chin"}
    print(len(yasa.SleepStaging(read(path, list(leads.values())), **leads).predict().hypno), "epochs")


def score_with_psgscoring(path: Path) -> None:
    import psgscoring

    leads = {
        "flow_thermistor": "Thermistor",
        "flow_pressure": "Nasal pressure",
        "thorax": "Chest",
        "abdomen": "Abdomen",
        "spo2": "SpO2",
    }
    stages = path.with_suffix(".txt").read_text().split()
    result = psgscoring.run_pneumo_analysis(read(path, list(leads.values())), stages, leads)
    print(len(result["respiratory"]["events"]), "events")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    {"yasa": stage_with_yasa, "psgscoring": score_with_psgscoring}[sys.argv[1]](Path(sys.argv[2]))
