"""Moving statistics and other small tools that the detectors share."""

from itertools import pairwise
from typing import TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import ndimage

from ..evidence import Reading
from ..model import Floats, Mask

_T = TypeVar("_T", bound=np.generic)
TINY = 1e-12
_ENOUGH_FOR_A_MEDIAN = 200_000


def blocks(values: Floats, size: int) -> Floats:
    return values[: values.size // size * size].reshape(-1, size)


def mean_squares(samples: Floats, size: int) -> Floats:
    parts = blocks(samples, size)
    return np.asarray(np.einsum("ij,ij->i", parts, parts) / size)


def thinned(values: Floats) -> Floats:
    """Enough of a long series for its percentiles. The step is odd, so that it keeps no time with a rhythm."""
    return values[:: values.size // _ENOUGH_FOR_A_MEDIAN // 2 * 2 + 1]


def _width(seconds: float, rate: float) -> int:
    return round(seconds * rate) // 2 * 2 + 1


def moving_mean(values: Floats, rate: float, seconds: float) -> Floats:
    return np.asarray(ndimage.uniform_filter1d(values, _width(seconds, rate)))


def moving_rms(samples: Floats, rate: float, seconds: float) -> Floats:
    return np.sqrt(np.maximum(moving_mean(samples**2, rate, seconds), 0))


def moving_percentile(values: Floats, rate: float, seconds: float, percentile: float = 50) -> Floats:
    width = min(_width(seconds, rate), values.size // 2 * 2 + 1)
    return np.asarray(ndimage.percentile_filter(values, percentile, size=width))


def rough_percentile(values: Floats, rate: float, seconds: float, percentile: float = 50) -> Floats:
    """A moving percentile, worked out five times to a window. Unlike the exact one, it lets other threads run."""
    width = min(_width(seconds, rate), values.size // 2 * 2 + 1)
    step = max(width // 5, 1)
    padded = np.pad(values, (width // 2 - step // 2, width // 2 + step), mode="symmetric")
    ranked = np.sort(sliding_window_view(padded, width)[::step])[:, int(width * percentile / 100)]
    return np.repeat(ranked, step)[: values.size]


def moving_range(samples: Floats, rate: float, seconds: float) -> Floats:
    width = _width(seconds, rate)
    return np.asarray(ndimage.maximum_filter1d(samples, width) - ndimage.minimum_filter1d(samples, width))


def at_rate(values: NDArray[_T], rate: float, new_rate: float, size: int) -> NDArray[_T]:
    """Pick the nearest values of an already smooth series."""
    if rate % new_rate == 0 and size * rate <= values.size * new_rate:
        step = round(rate / new_rate)
        return values[step // 2 :: step][:size].copy()
    if new_rate % rate == 0 and size * rate <= values.size * new_rate:
        return np.repeat(values, round(new_rate / rate))[:size]
    indices = ((np.arange(size) + 0.5) * rate / new_rate).astype(int)
    return values.take(indices, mode="clip")


def percentile_where(values: Floats, usable: Mask, percentile: float) -> float:
    return float(np.percentile(thinned(values[usable] if usable.any() else values), percentile)) + TINY


def robust_rms(samples: Floats) -> float:
    """The RMS of the background, from the median, so that large waves do not raise it."""
    return 1.48 * float(np.median(np.abs(thinned(samples))))


def in_step(first: Floats, second: Floats) -> float:
    """How much more often two traces share their sign than not, from -1 to 1."""
    size = min(first.size, second.size)
    return float(np.mean(np.sign(first[:size]) * np.sign(second[:size])))


def as_readings(values: Floats, rate: float, onset: float) -> tuple[Reading, ...]:
    """One reading for each run of equal values."""
    edges = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), values.size] if values.size else []
    return tuple(
        Reading(onset + first / rate, onset + stop / rate, float(values[first])) for first, stop in pairwise(edges)
    )


def crests(values: Floats, apart: int = 1) -> NDArray[np.intp]:
    """The peaks with nothing higher less than `apart` samples away. Loading scipy.signal would take half a second."""
    highest = ndimage.maximum_filter1d(values, 2 * apart - 1)[1:-1] if apart > 2 else values[2:]
    return np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= highest)) + 1


def prominences(values: Floats, peaks: NDArray[np.intp], reach: int) -> Floats:
    """How far each peak stands over the higher of its two cols, within `reach` samples."""
    cols = []
    for direction in (-1, 1):
        side = values.take(peaks[:, None] + direction * np.arange(reach + 1), mode="clip")
        cols.append(np.where(np.logical_or.accumulate(side > side[:, :1], axis=1), np.inf, side).min(axis=1))
    return np.asarray(values[peaks] - np.maximum(*cols))


def turning_points(values: Floats, swing: float) -> list[int]:
    """Alternating peaks and troughs, each at least `swing` from the one before."""
    slope = np.sign(np.diff(values))
    corners = [0, *(np.flatnonzero(slope[1:] != slope[:-1]) + 1).tolist(), values.size - 1]
    return [corners[each] for each in _turns(values[corners].tolist(), swing)]


def _turns(values: list[float], swing: float) -> list[int]:
    points: list[int] = []
    lowest = highest = 0
    rising: bool | None = None
    for index in range(len(values)):
        lowest = index if values[index] < values[lowest] else lowest
        highest = index if values[index] > values[highest] else highest
        if rising is not True and values[index] - values[lowest] >= swing:
            points.append(lowest)
            rising, highest = True, index
        elif rising is not False and values[highest] - values[index] >= swing:
            points.append(highest)
            rising, lowest = False, index
    return points if rising is None else [*points, highest if rising else lowest]
