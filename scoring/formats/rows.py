"""What a reader finds: rows of time and label."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import groupby

from ..model import EPOCH_SECONDS, Decision, Family, Start
from .clocks import Clock

SHORTEST_SERIES_SECONDS = 15.0  # four movements, 5 s apart


class Due(Enum):
    """What the row's place in the file says that it is."""

    ANYTHING = auto()
    STAGE = auto()
    EVENT = auto()


@dataclass(frozen=True, slots=True)
class Row:
    """With a `clock`, the onset is worked out later. A row without a `scorer` belongs to everyone."""

    place: str
    onset: float
    duration: float
    text: str
    channel: str | None = None
    decision: Decision | None = None
    due: Due = Due.ANYTHING
    clock: Clock | None = None
    scorer: str | None = None


@dataclass(frozen=True)
class Table:
    """The rows of one file, or of one sheet.

    `start` is the clock at time zero; `stated_start` is the same as text gave it, to be checked against the rows.
    Without either, time zero lies `lead` seconds before the first stage.
    `coding` is fixed by the format, whereas `usual_coding` gives way to the user's.
    With `changes_only`, a stage lasts until the next, and the last until `end`.
    A PLM row of `series_seconds` or more stands for a whole series, and is no movement.
    """

    format: str
    rows: Sequence[Row]
    start: Start | None = None
    stated_start: Clock | None = None
    lead: float = 0.0
    coding: str | None = None
    usual_coding: str | None = None
    changes_only: bool = False
    end: float | None = None
    series_seconds: float | None = SHORTEST_SERIES_SECONDS
    sheet: str | None = None
    assessed: frozenset[Family] | None = None
    notes: tuple[str, ...] = ()
    overrides: str | None = None


def stage_row(place: str, index: int, text: str, scorer: str | None = None) -> Row:
    """The epoch at `index`, from 0."""
    return Row(place, index * EPOCH_SECONDS, EPOCH_SECONDS, text, due=Due.STAGE, scorer=scorer)


def stage_runs(values: Iterable[tuple[str, str]], step_seconds: float) -> list[Row]:
    """One row for each run of equal stages, from places and stages that each cover `step_seconds`."""
    rows: list[Row] = []
    passed = 0
    for text, run in groupby(values, key=lambda value: value[1]):
        places = [place for place, _ in run]
        rows.append(Row(places[0], passed * step_seconds, len(places) * step_seconds, text, due=Due.STAGE))
        passed += len(places)
    return rows
