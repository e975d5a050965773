"""Stages against one human's, for the engine and for YASA, and what YASA's second opinion buys."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from real_data import RECORDINGS

from epochal.qa.agreement.kappa import cohen_kappa
from epochal.scoring import ScoreOptions, Stage, Study, read_recording, read_scoring, score
from epochal.scoring.montage import assign_roles
from epochal.scoring.second_opinion import yasa_stages

_STAGES = (Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R)


@dataclass(frozen=True)
class Tables:
    """The human's stages down, and the scorer's across."""

    every: np.ndarray
    clear: np.ndarray


def staged_recordings() -> list[Path]:
    return sorted((RECORDINGS / "staged").glob("*.edf"))


def in_microvolts(path: Path) -> bool:
    return all(lead.in_microvolts for role, lead in assign_roles(read_recording(path)).leads.items() if "eeg" in role)


def confusion(path: Path, stages: list[Stage]) -> np.ndarray:
    human, table = read_scoring(path.with_suffix(".csv")), np.zeros((5, 5), dtype=int)
    for index, stage in enumerate(stages):
        if Stage.UNSCORED not in (theirs := human.stage_at(30 * index), stage):
            table[_STAGES.index(theirs), _STAGES.index(stage)] += 1
    return table


def tables_of(path: Path, study: Study) -> Tables:
    clear = [Stage.UNSCORED if each.decision.borderline else each.stage for each in study.scoring.epochs]
    return Tables(confusion(path, list(study.scoring.stages)), confusion(path, clear))


def report() -> None:
    paths = staged_recordings()
    ours = {path: tables_of(path, score(path)) for path in paths}
    theirs = {path: confusion(path, yasa_stages(assign_roles(read_recording(path)))) for path in paths}
    groups = {path.stem: [path] for path in paths} | {"In µV": list(filter(in_microvolts, paths)), "Pooled": paths}
    for name, group in groups.items():
        table, peer = sum(ours[path].every for path in group), sum(theirs[path] for path in group)
        figures = f"agreement {table.trace() / table.sum():.1%}, κ {cohen_kappa(table):.3f}"
        print(f"{name}: {table.sum()} epochs, {figures}; YASA κ {cohen_kappa(peer):.3f}")
    recalls = table.diagonal() / table.sum(axis=1)
    print("Of the human's epochs:", ", ".join(f"{a} {b:.0%}" for a, b in zip(_STAGES, recalls, strict=True)))
    _report_clear("Alone", list(ours.values()))
    weighed = ScoreOptions(second_opinion="yasa")
    _report_clear("With YASA's second opinion", [tables_of(path, score(path, weighed)) for path in paths])


def _report_clear(title: str, tables: list[Tables]) -> None:
    every, clear = sum(each.every for each in tables), sum(each.clear for each in tables)
    rest = every - clear
    print(
        f"{title}: {clear.sum() / every.sum():.1%} of epochs are clear, and {clear.trace() / clear.sum():.1%} of those "
        f"agree ({clear.sum() - clear.trace()} do not); of the borderline, {rest.trace() / rest.sum():.1%}"
    )
