"""An exercise, and its parts: a stretch of one recording, or the cases of a drill."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ...scoring import Scoring, Study
from ...scoring.model import Epoch, Event, Interval, Stage
from ...scoring.model.labels import group_of
from ...scoring.traces import Trace
from .key import Key

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Part:
    """Its times are its recording's; the exercise's are `shift` later. `labels` are the events that are asked for.

    A drill's case has a `topic`, with the onsets of the epochs `at_stake` under it, and its `decoys`.
    """

    study: Study
    key: Scoring
    window: Interval
    asks_stages: bool
    labels: tuple[str, ...]
    shift: float = 0.0
    view_seconds: int = 30
    note: str = ""
    topic: str | None = None
    at_stake: tuple[float, ...] = ()
    decoys: tuple[Event, ...] = ()

    @property
    def epochs(self) -> list[Epoch]:
        return [each for each in self.key.epochs if self.window.onset <= each.onset + 1 < self.window.end]

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(map(group_of, self.labels)))


@dataclass(frozen=True)
class Exercise:
    """What a trainee scores. An `exam` is saved without its key, which goes in a file of its own."""

    title: str
    exam: bool
    notes: tuple[str, ...]
    _key: Key = field(repr=False)
    _parts: Sequence[Part] = field(repr=False)
    _traces: Sequence[Sequence[Trace]] = field(repr=False)

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal practice new --json`. It gives no answer away."""
        key = self._key
        return {
            "exercise": key.id,
            "title": self.title,
            "exam": self.exam,
            "key": key.source,
            "rule_book": key.rule_book,
            "epochs": (key.first_number, key.first_number + len(key.epochs) - 1),
            "cases": sum(each.topic is not None for each in self._parts),
            "notes": self.notes,
        }

    def to_frame(self) -> "pd.DataFrame":
        """The key, as a scoring."""
        return scoring_of(self._key).to_frame()


def contents(exercise: Exercise) -> tuple[Key, Sequence[Part], Sequence[Sequence[Trace]]]:
    """For Epochal's other layers."""
    return exercise._key, exercise._parts, exercise._traces


def scoring_of(key: Key) -> Scoring:
    epochs = tuple(Epoch(each.onset, Stage(each.stage)) for each in key.epochs)
    events = tuple(Event(each.onset, each.end - each.onset, each.label) for each in key.places if each.label)
    return Scoring(epochs, events, key.clock, name="The key")
