"""One scorer's stages and events."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from .clock import Start
from .decision import Decision
from .labels import EPOCH_SECONDS, FAMILY_OF, MARKERS, Family, Stage
from .spans import Interval, Spans, Timed

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("onset", "duration", "label", "channel", "rule", "certainty")
Row = tuple[float, float, str, str | None, str | None, str | None]


@dataclass(frozen=True)
class Epoch:
    onset: float
    stage: Stage
    decision: Decision | None = None

    @property
    def end(self) -> float:
        return self.onset + EPOCH_SECONDS


@dataclass(frozen=True)
class Event:
    onset: float
    duration: float
    label: str
    channel: str | None = None
    decision: Decision | None = None

    @property
    def end(self) -> float:
        return self.onset + self.duration

    @property
    def family(self) -> Family | None:
        return FAMILY_OF.get(self.label)


@dataclass(frozen=True)
class Candidate(Event):
    """Something that the engine put to the rules. It is scored only if its decision held.

    `kind` is what its label leaves unsaid, such as an arousal's cause.
    """

    decision: Decision = field(kw_only=True)
    kind: str | None = field(default=None, kw_only=True)


@dataclass(frozen=True)
class Scoring:
    """Consecutive 30 s epochs and events, in seconds from `start`.

    `assessed` names the families that were looked for, where that is known, as it is for the engine.
    `ignored` counts the rows of the file that were not understood, by their text.
    `overrides` names the values that a lab's own rule book changed for the engine.
    `floating` says that the file gave clock times but no start, so `start` is only the time of its first event.
    `series` holds the PLM series of an export that marks them whole, and not movement by movement.
    """

    epochs: tuple[Epoch, ...] = ()
    events: tuple[Event, ...] = ()
    start: Start | None = None
    name: str = "scorer"
    format: str | None = None
    assessed: frozenset[Family] | None = None
    ignored: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    overrides: str | None = None
    floating: bool = False
    series: tuple[Interval, ...] = ()

    @property
    def stages(self) -> tuple[Stage, ...]:
        return tuple(epoch.stage for epoch in self.epochs)

    @property
    def families(self) -> frozenset[Family]:
        """A file with no events is a staging only. One with some has marked none of the families that it lacks."""
        if self.assessed is not None:
            return self.assessed
        return frozenset(Family if any(event.label not in MARKERS for event in self.events) else ())

    @cached_property
    def scored_span(self) -> Interval | None:
        """From the first epoch that has a stage to the last."""
        scored = [epoch for epoch in self.epochs if epoch.stage is not Stage.UNSCORED]
        return Interval(scored[0].onset, scored[-1].end) if scored else None

    @cached_property
    def lights_out(self) -> Interval | None:
        """The scored span, cut to the first lights-off and the last lights-on marker."""
        if (span := self.scored_span) is None:
            return None
        off = min((event.onset for event in self.events if event.label == "lights_off"), default=span.onset)
        on = max(
            (event.onset for event in self.events if event.label == "lights_on" and event.onset > off), default=span.end
        )
        onset = min(max(off, span.onset), span.end)
        return Interval(onset, max(min(on, span.end), onset))

    def epoch_at(self, time: float) -> Epoch | None:
        index = math.floor((time - self.epochs[0].onset) / EPOCH_SECONDS + 1e-9) if self.epochs else -1
        return self.epochs[index] if 0 <= index < len(self.epochs) else None

    def stage_at(self, time: float) -> Stage:
        return epoch.stage if (epoch := self.epoch_at(time)) else Stage.UNSCORED

    def epochs_under(self, event: Timed) -> list[Epoch | None]:
        """Those at its onset, its middle and its end."""
        last = max(event.end - 1e-6, event.onset)
        return [self.epoch_at(time) for time in (event.onset, (event.onset + last) / 2, last)]

    def stages_under(self, event: Timed) -> tuple[Stage, ...]:
        return tuple(epoch.stage if epoch else Stage.UNSCORED for epoch in self.epochs_under(event))

    def spans_of(self, wanted: Callable[[Stage], bool]) -> Spans:
        return Spans((epoch for epoch in self.epochs if wanted(epoch.stage)), bridge=1e-6)

    def events_of(self, family: Family) -> tuple[Event, ...]:
        return tuple(event for event in self.events if event.family == family)

    def on_clock_of(self, start: Start | None) -> "Scoring":
        """The same scoring in seconds from `start`. Where either clock is unknown, the two zeros are taken as one."""
        if start is None or self.start is None:
            return self
        return replace(self.moved(self.start.seconds_after(start)), start=start)

    def moved(self, seconds: float) -> "Scoring":
        """With every mark that much later, and the same clock at time zero."""
        if not seconds:
            return self
        epochs = tuple(replace(epoch, onset=round(epoch.onset + seconds, 6)) for epoch in self.epochs)
        events = tuple(replace(event, onset=round(event.onset + seconds, 6)) for event in self.events)
        series = tuple(Interval(each.onset + seconds, each.end + seconds) for each in self.series)
        return replace(self, epochs=epochs, events=events, series=series)

    def rows(self) -> list[Row]:
        """One row per epoch and one per event, in order of time, with the fields of `COLUMNS`."""
        rows = [(epoch.onset, EPOCH_SECONDS, epoch.stage.value, None, *_verdict(epoch)) for epoch in self.epochs]
        events = [(event.onset, event.duration, event.label, event.channel, *_verdict(event)) for event in self.events]
        return sorted([*rows, *events], key=lambda row: row[0])

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=COLUMNS)


def _verdict(item: Epoch | Event) -> tuple[str | None, str | None]:
    return (item.decision.rule, item.decision.certainty.value) if item.decision else (None, None)
