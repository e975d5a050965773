"""Children's slow rhythms: the posterior one that stands for alpha, and those of falling asleep."""

import numpy as np

from ..evidence import Wave
from ..model import Interval, Spans
from ..model.spans import samples_in
from .eeg import POWER_RATE, RATE, Eeg, trimmed

_RHYTHMIC_SHARE = 0.6
_SHORTEST_SECONDS = 1.5
_OVER_OTHER_LEAD = 1.5


def find_slow_rhythms(eeg: Eeg, low: float, high: float, larger_than: Eeg | None = None) -> list[Wave]:
    """Trains that hold most of the power. With `larger_than`, only those that are clearly larger here than there."""
    edges = (low - 1, high + 1)
    ruling = (eeg.power(edges) > _RHYTHMIC_SHARE * eeg.power((0.5, 30.0))) & eeg.live
    sharp, trace = eeg.power(edges, 0.3), eeg.filtered(edges)
    waves = []
    for train in (trimmed(each, sharp) for each in Spans.where(ruling, POWER_RATE, bridge=0.5)):
        samples = trace[samples_in(train, RATE)]
        if train.duration < _SHORTEST_SECONDS or not _is_one_rhythm(eeg, train, edges):
            continue
        if larger_than in (None, eeg) or (
            larger_than and eeg.mean_power(edges, train) > _OVER_OTHER_LEAD * larger_than.mean_power(edges, train)
        ):
            waves.append(Wave(train.onset, train.end, eeg.frequency(train, edges), float(np.std(samples)) * 8**0.5))
    return waves


def _is_one_rhythm(eeg: Eeg, train: Interval, edges: tuple[float, float]) -> bool:
    """Sleep's own theta fills the same band, but is not sinusoidal: it does not repeat after three cycles."""
    samples = eeg.filtered(edges)[samples_in(train, RATE)]
    lag = round(3 * RATE / max(eeg.frequency(train, edges), edges[0]))
    return samples.size > 1.3 * lag and float(samples[lag:] @ samples[:-lag]) > 0.7 * float(
        samples[lag:] @ samples[lag:]
    )
