"""Signals, loaded only when asked for."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .clock import Start
from .scored import Event
from .spans import Floats, Interval

MICROVOLTS = "µV"


@dataclass(frozen=True)
class Channel:
    """One signal. `samples()` loads it; voltages come in µV. `problem` says why it cannot be used."""

    label: str
    rate: float
    unit: str
    samples: Callable[[], Floats] = field(repr=False, compare=False)
    transducer: str = ""
    problem: str | None = None


@dataclass(frozen=True)
class Recording:
    """A study's signals on one time axis. In `gaps` nothing was recorded, and each signal holds its last value."""

    channels: tuple[Channel, ...]
    duration: float
    start: Start | None = None
    gaps: tuple[Interval, ...] = ()
    source: str = "the recording"
    notes: tuple[str, ...] = ()
    markers: tuple[Event, ...] = ()  # lights off and on
    remarks: tuple[
        Event, ...
    ] = ()  # annotations of `grinding`, `epilepsy`, `oxygen` and `disconnected`, without their text
