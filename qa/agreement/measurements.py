"""Agreement on a measured value, such as the AHI, across studies."""

from dataclasses import dataclass

import numpy as np

from .bootstrap import Bounds
from .kappa import Values

FEWEST_STUDIES = 3
_NORMAL_95 = 1.96
_NO_SPREAD = 1e-12


@dataclass(frozen=True)
class Intraclass:
    """Shrout and Fleiss (1979). ICC(2,1) asks for the same values; ICC(3,1) forgives a scorer's constant bias."""

    absolute: float | None
    interval: Bounds | None
    consistency: float | None


@dataclass(frozen=True)
class BlandAltman:
    """Of the second scorer's values less the first's. `limits` should hold 95 % of such differences."""

    bias: float
    deviation: float
    limits: Bounds


def intraclass(values: Values) -> Intraclass:
    """`values` has a row for each study and a column for each scorer. Undefined where the studies do not differ."""
    studies, scorers = values.shape
    row_means, column_means = values.mean(axis=1, keepdims=True), values.mean(axis=0)
    rows, columns = scorers * row_means.var(ddof=1), studies * column_means.var(ddof=1)
    error = ((values - row_means - column_means + values.mean()) ** 2).sum() / ((studies - 1) * (scorers - 1))
    if rows < _NO_SPREAD:
        return Intraclass(None, None, None)
    absolute = float((rows - error) / (rows + (scorers - 1) * error + scorers * (columns - error) / studies))
    bounds = (1.0, 1.0) if columns + error < _NO_SPREAD else _interval(absolute, rows, columns, error, *values.shape)
    return Intraclass(absolute, bounds, float((rows - error) / (rows + (scorers - 1) * error)))


def _interval(icc: float, rows: float, columns: float, error: float, studies: int, scorers: int) -> Bounds | None:
    """From the mean squares, with Satterthwaite's degrees of freedom."""
    from scipy.special import fdtri

    of_columns = scorers * icc * columns
    of_error = (studies * (1 + (scorers - 1) * icc) - scorers * icc) * error
    spread = of_columns**2 / (scorers - 1) + of_error**2 / ((studies - 1) * (scorers - 1))
    freedom = (of_columns + of_error) ** 2 / spread if spread else np.nan
    low, high = float(fdtri(studies - 1, freedom, 0.975)), float(fdtri(freedom, studies - 1, 0.975))
    rest = float(scorers * columns + (scorers * studies - scorers - studies) * error)
    if not np.isfinite([low, high]).all():
        return None
    return (
        float(studies * (rows - low * error) / (low * rest + studies * rows)),
        float(studies * (high * rows - error) / (rest + studies * high * rows)),
    )


def bland_altman(first: Values, second: Values) -> BlandAltman:
    bias, deviation = float((second - first).mean()), float((second - first).std(ddof=1))
    return BlandAltman(bias, deviation, (bias - _NORMAL_95 * deviation, bias + _NORMAL_95 * deviation))
