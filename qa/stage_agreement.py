"""Agreement epoch by epoch: for a pair, and for a panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np

from ..scoring.model import Stage
from .kappa import FEWEST_FOR_INTERVAL, Counts, cohen_kappa, confusion, fleiss_kappa, kappa_interval, share

_CLASSES = (Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R, Stage.N)
_CODES: dict[Stage | None, int] = {stage: code for code, stage in enumerate(_CLASSES)}
_ONE_STAGE = "every epoch was given one and the same stage, so chance agreement is total"
Hypnogram = Sequence[Stage | None]


@dataclass(frozen=True)
class StageFigures:
    """Epochs given one stage by the reference, the scorer and both. `reasons` explains each None."""

    reference: int
    scorer: int
    both: int
    sensitivity: float | None
    precision: float | None
    f1: float | None
    reasons: Mapping[str, str]


@dataclass(frozen=True)
class StageAgreement:
    """`epochs` were compared; `left_out` were unscored by either, or beyond one file's end.

    The rows of `confusion` are the reference's stages, in the order of `labels`. `reasons` explains each None.
    """

    epochs: int
    left_out: int
    agreement: float | None = None
    kappa: float | None = None
    kappa_interval: tuple[float, float] | None = None
    labels: tuple[str, ...] = ()
    confusion: tuple[tuple[int, ...], ...] = ()
    by_stage: Mapping[str, StageFigures] = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Panel:
    """Fleiss' κ is over the `epochs` that everyone scored; each pairwise κ is over those that the two scored."""

    scorers: tuple[str, ...]
    epochs: int
    fleiss_kappa: float | None
    mean_pairwise_kappa: float | None
    mean_pairwise_agreement: float | None
    pairwise_kappa: tuple[tuple[float | None, ...], ...]
    reasons: Mapping[str, str]


def _coded(*hypnograms: Hypnogram) -> Counts:
    """One row per scorer, one column per epoch that all of them scored."""
    codes = np.array([[_CODES.get(stage, -1) for stage in hypnogram] for hypnogram in hypnograms], dtype=np.int64)
    return codes[:, (codes >= 0).all(axis=0)]


def stage_agreement(reference: Hypnogram, scorer: Hypnogram, beyond_reference: int, why_none: str) -> StageAgreement:
    first, second = _coded(reference, scorer)
    left_out = len(reference) - first.size + beyond_reference
    if not first.size:
        return StageAgreement(0, left_out, reasons=dict.fromkeys(("agreement", "kappa", "kappa_interval"), why_none))
    classes = len(_CLASSES) if _CODES[Stage.N] in (first.max(), second.max()) else len(_CLASSES) - 1
    table = confusion(first, second, classes)
    kappa = cohen_kappa(table)
    interval = None if kappa is None else kappa_interval(first, second, classes)
    reasons = {"kappa": _ONE_STAGE} if kappa is None else {}
    if interval is None:
        reasons["kappa_interval"] = reasons.get("kappa", f"an interval needs {FEWEST_FOR_INTERVAL} epochs")
    labels = tuple(stage.value for stage in _CLASSES[:classes])
    return StageAgreement(
        epochs=first.size,
        left_out=left_out,
        agreement=int(table.trace()) / first.size,
        kappa=kappa,
        kappa_interval=interval,
        labels=labels,
        confusion=tuple(map(tuple, table.tolist())),
        by_stage={label: _stage_figures(table, index) for index, label in enumerate(labels)},
        reasons=reasons,
    )


def _stage_figures(table: Counts, index: int) -> StageFigures:
    reference, scorer, both = int(table[index].sum()), int(table[:, index].sum()), int(table[index, index])
    wholes = {"sensitivity": reference, "precision": scorer, "f1": (reference + scorer) / 2}
    sensitivity, precision, f1 = (share(both, whole) for whole in wholes.values())
    reasons = {figure: "it is a share of no epochs" for figure, whole in wholes.items() if not whole}
    return StageFigures(reference, scorer, both, sensitivity, precision, f1, reasons)


def panel_agreement(names: Sequence[str], hypnograms: Sequence[Hypnogram]) -> Panel:
    everyone = _coded(*hypnograms)
    votes = (everyone[:, :, np.newaxis] == np.arange(len(_CLASSES))).sum(axis=0)
    matrix: list[list[float | None]] = [[None] * len(names) for _ in names]
    kappas, agreements = [], []
    for first, second in combinations(range(len(names)), 2):
        rows, columns = _coded(hypnograms[first], hypnograms[second])
        table = confusion(rows, columns, len(_CLASSES))
        matrix[first][second] = matrix[second][first] = kappa = cohen_kappa(table)
        kappas.append(kappa)
        agreements.append(share(int(table.trace()), rows.size))
    figures = {
        "fleiss_kappa": fleiss_kappa(votes),
        "mean_pairwise_kappa": _mean(kappas),
        "mean_pairwise_agreement": _mean(agreements),
    }
    reason = _ONE_STAGE if everyone.size else "no epoch was staged by everyone"
    return Panel(
        scorers=tuple(names),
        epochs=everyone.shape[1],
        pairwise_kappa=tuple(map(tuple, matrix)),
        reasons={name: reason for name, value in figures.items() if value is None},
        **figures,
    )


def _mean(values: Sequence[float | None]) -> float | None:
    """Over the pairs for which the figure is defined."""
    defined = [value for value in values if value is not None]
    return share(sum(defined), len(defined))
