"""95 % intervals by a seeded circular block bootstrap.

Neighbouring epochs resemble each other, so the textbook standard errors would be too small.
"""

from functools import lru_cache

import numpy as np

from .kappa import Counts, Values

RESAMPLES = 2000
LONGEST_BLOCK = 20  # epochs: 10 min
FEWEST_FOR_INTERVAL = 20
_SEED = 0
Bounds = tuple[float, float]


@lru_cache(maxsize=2)
def _block_starts(size: int, blocks: int) -> Counts:
    return np.random.default_rng(_SEED).integers(size, size=(blocks, RESAMPLES))


def resampled_sums(rows: Values) -> Values:
    """The column sums of each resample of the rows, one row for each epoch. None are drawn from too few."""
    size, columns = rows.shape
    if size < FEWEST_FOR_INTERVAL:
        return np.zeros((0, columns))
    block = min(LONGEST_BLOCK, round(size**0.5))
    running = np.vstack([np.zeros(columns), rows, rows[:block]]).cumsum(axis=0)
    block_sums = running[block : block + size] - running[:size]
    sums = np.zeros((RESAMPLES, columns))
    for starts in _block_starts(size, round(size / block)):
        sums += block_sums.take(starts, axis=0)
    return sums


def resampled_tables(first: Counts, second: Counts, classes: int) -> Values:
    return resampled_sums(np.eye(classes**2)[first * classes + second]).reshape(-1, classes, classes)


def interval(values: Values) -> Bounds | None:
    """Over the resamples in which the figure is defined."""
    if not (values := values[~np.isnan(values)]).size:
        return None
    low, high = np.percentile(values, (2.5, 97.5))
    return float(low), float(high)
