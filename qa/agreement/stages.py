"""Agreement of two scorers, epoch by epoch."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial

from .bootstrap import FEWEST_FOR_INTERVAL, Bounds, interval, resampled_tables
from .classes import CLASS_COUNTS, Classes, Hypnogram, scored_by_all
from .kappa import (
    Counts,
    Tables,
    Values,
    ac1s,
    agreements,
    cohen_kappa,
    confusion,
    defined,
    kappa_error,
    kappas,
    pabaks,
    share,
    specific_agreements,
)

ONE_STAGE = "every epoch was given one and the same stage, so chance agreement is total"
_FIGURES: dict[str, Callable[[Tables], Values]] = {
    "agreement": agreements,
    "kappa": kappas,
    "kappa_linear": partial(kappas, power=1),
    "kappa_quadratic": partial(kappas, power=2),
    "ac1": ac1s,
    "pabak": pabaks,
}
_WEIGHTED = ("kappa_linear", "kappa_quadratic")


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
class Pooled:
    agreement: float | None
    kappa: float | None


@dataclass(frozen=True)
class StageAgreement:
    """`epochs` were compared; `left_out` were unscored by either, or beyond one file's end.

    The rows of `confusion` are the reference's stages, in the order of `labels`, which is also the order that the
    weighted κ take. `intervals` holds each figure's 95 % interval. `by_classes` is keyed by the number of classes.
    `reasons` explains each None.
    """

    epochs: int
    left_out: int
    agreement: float | None = None
    kappa: float | None = None
    kappa_interval: Bounds | None = None
    kappa_error: float | None = None
    kappa_linear: float | None = None
    kappa_quadratic: float | None = None
    ac1: float | None = None
    pabak: float | None = None
    intervals: Mapping[str, Bounds] = field(default_factory=dict)
    labels: tuple[str, ...] = ()
    confusion: tuple[tuple[int, ...], ...] = ()
    specific_agreement: Mapping[str, float | None] = field(default_factory=dict)
    by_stage: Mapping[str, StageFigures] = field(default_factory=dict)
    by_classes: Mapping[int, Pooled] = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)


def stage_agreement(
    reference: Hypnogram, scorer: Hypnogram, beyond_reference: int, why_none: str, classes: Classes
) -> StageAgreement:
    first, second = coded = scored_by_all(classes.coded(reference, scorer))
    left_out = len(reference) - first.size + beyond_reference
    if not first.size:
        return StageAgreement(
            0, left_out, reasons=dict.fromkeys((*_FIGURES, "kappa_interval", "kappa_error"), why_none)
        )
    labels = classes.labels(coded)
    table, resamples = confusion(first, second, len(labels)), resampled_tables(first, second, len(labels))
    unordered = dict.fromkeys(
        _WEIGHTED if len(labels) > classes.count else (), "undivided NREM has no place in the order"
    )
    values = {name: None if name in unordered else defined(figure(table)) for name, figure in _FIGURES.items()}
    bounds = {name: interval(_FIGURES[name](resamples)) for name, value in values.items() if value is not None}
    reasons = {name: ONE_STAGE for name, value in values.items() if value is None} | unordered
    if bounds.get("kappa") is None:
        reasons["kappa_interval"] = reasons.get("kappa", f"an interval needs {FEWEST_FOR_INTERVAL} epochs")
    return StageAgreement(
        epochs=first.size,
        left_out=left_out,
        kappa_interval=bounds.get("kappa"),
        kappa_error=kappa_error(table),
        intervals={name: each for name, each in bounds.items() if each},
        labels=labels,
        confusion=tuple(map(tuple, table.tolist())),
        specific_agreement=dict(zip(labels, map(defined, specific_agreements(table)), strict=True)),
        by_stage={label: _stage_figures(table, index) for index, label in enumerate(labels)},
        by_classes={count: _pooled(reference, scorer, Classes(count)) for count in CLASS_COUNTS},
        reasons=reasons | ({"kappa_error": ONE_STAGE} if "kappa" in reasons else {}),
        **values,
    )


def _pooled(reference: Hypnogram, scorer: Hypnogram, classes: Classes) -> Pooled:
    first, second = scored_by_all(classes.coded(reference, scorer))
    table = confusion(first, second, classes.count + 1)
    return Pooled(defined(agreements(table)), cohen_kappa(table))


def _stage_figures(table: Counts, index: int) -> StageFigures:
    reference, scorer, both = int(table[index].sum()), int(table[:, index].sum()), int(table[index, index])
    wholes = {"sensitivity": reference, "precision": scorer, "f1": (reference + scorer) / 2}
    sensitivity, precision, f1 = (share(both, whole) for whole in wholes.values())
    reasons = {figure: "it is a share of no epochs" for figure, whole in wholes.items() if not whole}
    return StageFigures(reference, scorer, both, sensitivity, precision, f1, reasons)
