"""How finely a file gives its events' times."""

import math
from collections import Counter
from collections.abc import Sequence

from ..model import EPOCH_SECONDS, Event

_STEPS = (1.0, 0.5, 0.1)
_FINEST_SECONDS = 0.01
_TELLING_COUNT = 8


def time_steps(events: Sequence[Event], all_events: Sequence[Event]) -> tuple[float, float]:
    """Those of the onsets and of the durations. A few events could be round by chance, and go by the whole file."""
    events = events if len(events) >= _TELLING_COUNT else all_events
    origin = events[0].onset if len(events) >= _TELLING_COUNT else 0.0  # time zero need not be a whole second
    return _time_step([each.onset - origin for each in events]), _time_step([each.duration for each in events])


def _time_step(values: Sequence[float]) -> float:
    """The coarsest usual step that the values all lie on. The true ones may be just under a step away."""
    fitting = (step for step in _STEPS if all(abs(math.remainder(value, step)) < 1e-4 for value in values))
    return next(fitting, _FINEST_SECONDS)


def only_by_epoch(events: Sequence[Event], origin: float) -> bool:
    """Whether the events of each kind just fill their epochs, as from a file that gives them no times of their own."""
    filled: Counter[tuple[int, str]] = Counter()
    for event in events:
        index = math.floor((event.onset - origin) / EPOCH_SECONDS + 1e-6)
        if event.end > origin + (index + 1) * EPOCH_SECONDS + 1e-3:
            return False
        filled[index, event.label] += round(1000 * event.duration)
    return bool(filled) and all(abs(math.remainder(each, 1000 * EPOCH_SECONDS)) < 10 < each for each in filled.values())
