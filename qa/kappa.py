"""Chance-corrected agreement. A figure that is undefined is None, never NaN or 0."""

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]

RESAMPLES = 2000
LONGEST_BLOCK = 20  # epochs: 10 min
FEWEST_FOR_INTERVAL = 20
_SEED = 0


def confusion(first: Counts, second: Counts, classes: int) -> Counts:
    """Rows are the first rater's classes."""
    return np.bincount(first * classes + second, minlength=classes**2).reshape(classes, classes)


def cohen_kappa(table: Counts) -> float | None:
    """Undefined where both raters used one and the same class throughout."""
    (kappa,) = _kappas(table[np.newaxis])
    return None if np.isnan(kappa) else float(kappa)


def _kappas(tables: Counts) -> NDArray[np.float64]:
    total = tables.sum(axis=(1, 2))
    agreed = np.trace(tables, axis1=1, axis2=2)
    by_chance = (tables.sum(axis=1) * tables.sum(axis=2)).sum(axis=1)
    room = total**2 - by_chance
    return np.asarray(np.divide(total * agreed - by_chance, room, out=np.full(len(tables), np.nan), where=room > 0))


def kappa_interval(first: Counts, second: Counts, classes: int) -> tuple[float, float] | None:
    """A 95 % interval by a seeded circular block bootstrap.

    Neighbouring epochs resemble each other, so the textbook standard error would be too small.
    """
    size = first.size
    if size < FEWEST_FOR_INTERVAL:
        return None
    block = min(LONGEST_BLOCK, round(size**0.5))
    cells = np.eye(classes**2, dtype=np.int64)[np.resize(first * classes + second, size + block)]
    running = np.vstack([np.zeros(classes**2, dtype=np.int64), cells.cumsum(axis=0)])
    block_tables = running[block : block + size] - running[:size]
    random = np.random.default_rng(_SEED)
    tables = np.zeros((RESAMPLES, classes**2), dtype=np.int64)
    for _ in range(round(size / block)):
        tables += block_tables[random.integers(size, size=RESAMPLES)]
    kappas = _kappas(tables.reshape(-1, classes, classes))
    if np.isnan(kappas).all():
        return None
    low, high = np.nanpercentile(kappas, (2.5, 97.5))
    return float(low), float(high)


def fleiss_kappa(votes: Counts) -> float | None:
    """`votes` has a row for each item and a column for each class; every row has the same sum."""
    if np.count_nonzero(votes.sum(axis=0)) < 2:
        return None
    raters = votes[0].sum()
    observed = ((votes * (votes - 1)).sum(axis=1) / (raters * (raters - 1))).mean()
    by_chance = ((votes.sum(axis=0) / votes.sum()) ** 2).sum()
    return float((observed - by_chance) / (1 - by_chance))


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None
