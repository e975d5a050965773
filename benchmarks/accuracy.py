"""The figures of docs/accuracy.md. Real recordings are found through EPOCHAL_DATA."""

import argparse
import os
from collections import Counter
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from epochal.fixtures import synthesize, typical_night
from epochal.fixtures.lab import NIGHT_SEEDS
from epochal.qa import compare
from epochal.qa.kappa import cohen_kappa
from epochal.scoring import ScoreOptions, Stage, Study, read_recording, read_scoring, score

OTHER_SEEDS = range(101, 111)
DATA = Path(os.environ.get("EPOCHAL_DATA", Path(__file__).parents[2] / "shared" / "data"))


def synthetic(title: str, seeds: list[int]) -> None:
    figures = []
    for seed in seeds:
        night = synthesize(typical_night(seed))
        (pair,) = compare(night.truth, score(night.recording).scoring).pairs
        figures.append([pair.stages.kappa, *(family.f1 for family in pair.events.values())])
    print(f"{title}: lowest κ, then lowest F1 for breathing, legs and arousals: {np.min(figures, axis=0).round(3)}")


def staged(folder: Path) -> None:
    tables, clear = [], Counter[bool]()
    for path in sorted(folder.glob("*.edf")):
        study, human = score(path), read_scoring(path.with_suffix(".csv"))
        stages = compare(study, human).pairs[0].stages
        tables.append(stages.confusion)
        for epoch in study.scoring.epochs:
            stage = human.stage_at(epoch.onset)
            if epoch.decision and not epoch.decision.borderline and Stage.UNSCORED not in (stage, epoch.stage):
                clear[stage is epoch.stage] += 1
        print(f"{path.stem}: {stages.epochs} epochs, agreement {stages.agreement:.1%}, κ {stages.kappa:.2f}")
    pooled = np.sum(tables, axis=0)
    print(f"Pooled: {pooled.sum()} epochs, agreement {pooled.trace() / pooled.sum():.1%}, κ {cohen_kappa(pooled):.2f}")
    print(f"Clear: {clear.total() / pooled.sum():.1%} of epochs, of which {clear[True] / clear.total():.1%} agree")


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
    synthetic("The demo's nights", list(NIGHT_SEEDS))
    synthetic(f"{len(OTHER_SEEDS)} other nights", list(OTHER_SEEDS))
    if (folder := DATA / "recordings" / "staged").is_dir():
        staged(folder)
        apnea_excerpt(folder, plot)
    else:
        print("The real recordings are absent; set EPOCHAL_DATA to their folder.")
