"""Children's slow rhythms: the posterior one that stands for alpha, and those of falling asleep."""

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
    trains = (trimmed(each, sharp) for each in Spans.where(ruling, POWER_RATE, bridge=0.5))
    return [
        Wave(train.onset, train.end, eeg.frequency(train, edges), 8**0.5 * float(trace[samples_in(train, RATE)].std()))
        for train in trains
        if train.duration >= _SHORTEST_SECONDS
        and _is_one_rhythm(eeg, train, edges)
        and _is_larger(eeg, larger_than, train, edges)
    ]


def _is_larger(eeg: Eeg, other: Eeg | None, train: Interval, edges: tuple[float, float]) -> bool:
    if other is None or other is eeg:
        return True
    return eeg.mean_power(edges, train) > _OVER_OTHER_LEAD * other.mean_power(edges, train)


def _is_one_rhythm(eeg: Eeg, train: Interval, edges: tuple[float, float]) -> bool:
    """Sleep's own theta fills the same band, but is not sinusoidal: it does not repeat after three cycles."""
    samples = eeg.filtered(edges)[samples_in(train, RATE)]
    lag = round(3 * RATE / max(eeg.frequency(train, edges), edges[0]))
    later = samples[lag:]
    return samples.size > 1.3 * lag and bool(later @ samples[:-lag] > 0.7 * (later @ later))
