"""Chance-corrected agreement. Functions of many tables give NaN for an undefined figure; `defined` makes that None."""

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]
Values = NDArray[np.float64]
Tables = Counts | Values  # the last two axes are the first rater's classes and the second's


def confusion(first: Counts, second: Counts, classes: int) -> Counts:
    """Rows are the first rater's classes."""
    return np.bincount(first * classes + second, minlength=classes**2).reshape(classes, classes)


def defined(value: Values | float) -> float | None:
    return None if np.isnan(value) else float(value)


def share(part: float, whole: float) -> float | None:
    return part / whole if whole else None


def _ratio(part: Tables, whole: Tables) -> Values:
    return np.asarray(np.divide(part, whole, out=np.full(np.shape(part), np.nan), where=whole > 0))


def _distances(classes: int, power: int) -> Values:
    """Power 0 counts every disagreement alike, 1 is linear and 2 quadratic."""
    steps = np.abs(np.subtract.outer(np.arange(classes), np.arange(classes)))
    return np.where(steps > 0, steps**power, 0.0)


def agreements(tables: Tables) -> Values:
    return _ratio(np.trace(tables, axis1=-2, axis2=-1), tables.sum(axis=(-2, -1)))


def kappas(tables: Tables, power: int = 0) -> Values:
    """Cohen's. Undefined where both raters used one and the same class throughout."""
    distances = _distances(tables.shape[-1], power)
    by_chance = ((tables.sum(axis=-1) @ distances) * tables.sum(axis=-2)).sum(axis=-1)
    return 1 - _ratio((tables * distances).sum(axis=(-2, -1)) * tables.sum(axis=(-2, -1)), by_chance)


def cohen_kappa(table: Tables, power: int = 0) -> float | None:
    return defined(kappas(table, power))


def kappa_error(table: Counts, power: int = 0) -> float | None:
    """The large-sample standard error of Fleiss, Cohen and Everitt (1969), which takes the items as independent."""
    if (kappa := cohen_kappa(table, power)) is None:
        return None
    distances = _distances(len(table), power)
    weights, shares = 1 - distances / distances.max(), table / table.sum()
    rows, columns = shares.sum(axis=1), shares.sum(axis=0)
    by_chance = rows @ weights @ columns
    spread = (shares * (weights - np.add.outer(weights @ columns, rows @ weights) * (1 - kappa)) ** 2).sum()
    variance = (spread - (kappa - by_chance * (1 - kappa)) ** 2) / (table.sum() * (1 - by_chance) ** 2)
    return float(np.sqrt(max(variance, 0.0)))  # with one constant rater it rounds below zero


def ac1s(tables: Tables) -> Values:
    """Gwet's AC1, over all of the table's classes, used or not."""
    totals = tables.sum(axis=(-2, -1))[..., np.newaxis]
    prevalence = _ratio(tables.sum(axis=-1) + tables.sum(axis=-2), 2 * totals)
    by_chance = (prevalence * (1 - prevalence)).sum(axis=-1) / (tables.shape[-1] - 1)
    return np.asarray((agreements(tables) - by_chance) / (1 - by_chance))


def pabaks(tables: Tables) -> Values:
    """κ as if every class were equally common."""
    classes = tables.shape[-1]
    return np.asarray((classes * agreements(tables) - 1) / (classes - 1))


def specific_agreements(table: Tables) -> Values:
    """For each class, the chance that the other rater chose it too. It equals that class's F1."""
    return _ratio(np.diagonal(table).astype(float), (table.sum(axis=0) + table.sum(axis=1)) / 2)


def vote_sums(votes: Counts) -> Values:
    """For each item, its share of agreeing pairs and then its votes: all that Fleiss' κ needs, and additive."""
    raters = votes.sum(axis=1, keepdims=True)
    return np.hstack([(votes * (votes - 1)).sum(axis=1, keepdims=True) / (raters * (raters - 1)), votes / raters])


def fleiss_kappas(sums: Values) -> Values:
    """From `vote_sums`, added up over the items."""
    means = _ratio(sums, sums[..., 1:].sum(axis=-1, keepdims=True))
    by_chance = (means[..., 1:] ** 2).sum(axis=-1)
    return _ratio(means[..., 0] - by_chance, 1 - by_chance)


def fleiss_kappa(votes: Counts) -> float | None:
    """`votes` has a row for each item and a column for each class; every row has the same sum."""
    return defined(fleiss_kappas(vote_sums(votes).sum(axis=0)))


def krippendorff_alpha(votes: Counts) -> float | None:
    """Nominal. Rows may have any sum, so an item that some raters left out still counts."""
    votes = votes[votes.sum(axis=1) > 1]
    raters, totals = votes.sum(axis=1), votes.sum(axis=0)
    observed = ((raters**2 - (votes**2).sum(axis=1)) / (raters - 1)).sum()
    expected = int(totals.sum()) ** 2 - int((totals**2).sum())
    return float(1 - observed * (totals.sum() - 1) / expected) if expected else None
