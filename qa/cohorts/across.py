"""One scorer's agreement with the reference, across studies."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass

import numpy as np

from ...scoring.model import Family
from ..agreement.indices import INDEX_TITLES
from ..agreement.kappa import Counts, Values, agreements, cohen_kappa, confusion, defined, share
from ..agreement.measurements import FEWEST_STUDIES, BlandAltman, Intraclass, bland_altman, intraclass
from .rows import StudyRow

SEVERITIES = ("none", "mild", "moderate", "severe")
_ADULT_AHI, _CHILD_AHI = (5, 15, 30), (1, 5, 10)  # where each grade begins


@dataclass(frozen=True)
class Measure:
    """`values` holds the reference's and the scorer's figure for each study."""

    icc: Intraclass
    bland_altman: BlandAltman
    values: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Severity:
    """The rows of `confusion` are the reference's grades. `cutoffs` are where mild, moderate and severe begin."""

    studies: int
    agreement: float | None
    kappa: float | None
    kappa_linear: float | None
    cutoffs: tuple[int, ...]
    confusion: tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class AcrossStudies:
    """Stages and events are pooled. `reasons` explains what is None, or absent from `measures`."""

    scorer: str
    studies: int
    epochs: int
    agreement: float | None
    pooled_kappa: float | None
    mean_kappa: float | None
    f1: Mapping[str, float | None]
    measures: Mapping[str, Measure]
    severity: Severity | None
    reasons: Mapping[str, str]


def across_studies(scorer: str, rows: Sequence[StudyRow], are_children: Set[bool]) -> AcrossStudies:
    """`are_children` holds both values for a cohort of mixed ages, whose grades of severity cannot be pooled."""
    table, kappas = _pooled(rows), [kappa for row in rows if (kappa := row.figures["kappa"]) is not None]
    values = {key: _values(rows, key) for key in INDEX_TITLES}
    enough = {key: each for key, each in values.items() if len(each) >= FEWEST_STUDIES}
    reasons = dict.fromkeys(values.keys() - enough.keys(), f"it needs {FEWEST_STUDIES} studies in which both scored it")
    if not values["ahi"].size:
        reasons["severity"] = "no study has an AHI from both"
    elif len(are_children) > 1:
        reasons["severity"] = "children and adults are graded differently, and the cohort has both"
    cutoffs = _CHILD_AHI if True in are_children else _ADULT_AHI
    if cohen_kappa(table) is None:
        reasons["pooled_kappa"] = "the two have no stages in common, or used only one"
    return AcrossStudies(
        scorer=scorer,
        studies=len(rows),
        epochs=int(table.sum()),
        agreement=defined(agreements(table)),
        pooled_kappa=cohen_kappa(table),
        mean_kappa=share(sum(kappas), len(kappas)),
        f1={family.value: _f1(rows, family) for family in Family},
        measures={key: _measure(each) for key, each in enough.items()},
        severity=None if "severity" in reasons else _severity(values["ahi"], cutoffs),
        reasons=dict(sorted(reasons.items())),
    )


def _pooled(rows: Sequence[StudyRow]) -> Counts:
    """A study with undivided NREM has one class more, after the others."""
    size = max((len(row.labels) for row in rows), default=0)
    table = np.zeros((size, size), dtype=np.int64)
    for row in (row for row in rows if row.labels):
        table[: len(row.labels), : len(row.labels)] += row.confusion
    return table


def _f1(rows: Sequence[StudyRow], family: Family) -> float | None:
    matched, missed, extra = (
        sum(row.figures[f"{family}_{name}"] or 0 for row in rows) for name in ("matched", "missed", "extra")
    )
    return share(2 * matched, 2 * matched + missed + extra)


def _values(rows: Sequence[StudyRow], key: str) -> Values:
    pairs = ((row.figures[f"reference_{key}"], row.figures[f"scorer_{key}"]) for row in rows)
    return np.array([pair for pair in pairs if None not in pair], dtype=float).reshape(-1, 2)


def _measure(values: Values) -> Measure:
    return Measure(intraclass(values), bland_altman(*values.T), tuple(map(tuple, values.tolist())))


def _severity(values: Values, cutoffs: tuple[int, ...]) -> Severity:
    first, second = np.digitize(values.round(9), cutoffs).T
    table = confusion(first, second, len(SEVERITIES))
    figures = defined(agreements(table)), cohen_kappa(table), cohen_kappa(table, power=1)
    return Severity(len(values), *figures, cutoffs, tuple(map(tuple, table.tolist())))
