"""The figures of docs/accuracy.md. Real recordings are found through EPOCHAL_DATA."""

import argparse
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import heart_accuracy
import left_out
import numpy as np
import pap_accuracy
import staging_accuracy
import waveform_accuracy
from matplotlib.figure import Figure
from real_data import RECORDINGS

from epochal.fixtures import Artifact, synthesize, typical_night
from epochal.fixtures.lab import NIGHT_SEEDS
from epochal.qa import compare
from epochal.scoring import ScoreOptions, Study, read_recording, score

OTHER_SEEDS = range(101, 111)
EVERY_ARTIFACT = (
    *map(Artifact, ("inverted", "ecg", "hum", "pops", "snoring")),
    Artifact("sweat", 2400, 1800),
    Artifact("clipping", 6000, 600),
    Artifact("flat", 4800, 900),
    Artifact("probe_off", 8000, 60),
)


def synthetic(title: str, seeds: Iterable[int], artifacts: tuple[Artifact, ...] = ()) -> None:
    figures = []
    for seed in seeds:
        night = synthesize(replace(typical_night(seed), artifacts=artifacts, backup_leads=bool(artifacts)))
        (pair,) = compare(night.truth, score(night.recording).scoring).pairs
        figures.append([pair.stages.kappa, *(family.f1 for family in pair.events.values())])
    print(f"{title}: lowest κ, then lowest F1 for breathing, legs and arousals: {np.min(figures, axis=0).round(3)}")


def apnea_excerpt(folder: Path, plot: Path | None) -> None:
    study = score(folder / "osas2002.edf", ScoreOptions(stages=folder / "osas2002.csv"))
    print("osas2002 on its human hypnogram:", dict(Counter(event.label for event in study.scoring.events)))
    if plot:
        draw_breathing(study, folder / "osas2002.edf").savefig(plot)


def draw_breathing(study: Study, path: Path) -> Figure:
    channels = {channel.label: channel for channel in read_recording(path).channels}
    figure = Figure(figsize=(18, 8), layout="tight")
    for axes, role in zip(figure.subplots(4, sharex=True), ("thermal", "chest", "abdomen", "spo2"), strict=True):
        channel = channels[study.channels[role]]
        samples = channel.samples()
        axes.plot(np.arange(samples.size) / channel.rate, samples, linewidth=0.5)
        axes.set(ylabel=channel.label, xlim=(0, study.duration))
        for event in study.scoring.events:
            if event.family == "respiratory":
                axes.axvspan(event.onset, event.end, color="red", alpha=0.15)
    return figure


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, help="draw the apnea excerpt with the engine's events to this PNG")
    plot = parser.parse_args().plot
    synthetic("The demo's nights", NIGHT_SEEDS)
    synthetic(f"{len(OTHER_SEEDS)} other nights", OTHER_SEEDS)
    synthetic("The same, with every artifact", OTHER_SEEDS, EVERY_ARTIFACT)
    if not RECORDINGS.is_dir():
        raise SystemExit("The real recordings are absent; set EPOCHAL_DATA to their folder.")
    for part in (staging_accuracy, waveform_accuracy, heart_accuracy, pap_accuracy, left_out):
        part.report()
    apnea_excerpt(RECORDINGS / "staged", plot)
