"""From a reader's rows of time and label to a Scoring. Every format shares this."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..model import EPOCH_SECONDS, Decision, Epoch, Event, Family, Scoring, Stage, Start
from ..phrases import count_of
from .codings import CODINGS, choose_coding, describe, stage_number
from .source import Source
from .vocabulary import understand

LONGEST_SECONDS = 14 * 86_400
_GRID_SLACK_SECONDS = 0.51  # exports round their times to the second
_OVERRIDES = re.compile(r"([a-z0-9_.]+ = [a-z0-9_.+-]+(, |$))+")  # free text must not reach a report this way


@dataclass(frozen=True)
class Row:
    place: str
    onset: float
    duration: float
    text: str
    channel: str | None = None
    decision: Decision | None = None


@dataclass(frozen=True)
class Table:
    """What a reader found."""

    format: str
    rows: Sequence[Row]
    start: Start | None = None
    assessed: frozenset[Family] | None = None
    usual_coding: str | None = None
    notes: tuple[str, ...] = ()
    overrides: str | None = None


def build_scoring(table: Table, source: Source) -> Scoring:
    meanings, coding_notes = _meanings(table, source)
    staged: list[tuple[Row, Stage]] = []
    events: list[Event] = []
    ignored: Counter[str] = Counter()
    for row in table.rows:
        if (meaning := meanings[row.text]) is None:
            ignored[row.text] += 1
            continue
        _check_times(row, source)
        if isinstance(meaning, Stage):
            staged.append((row, meaning))
        else:
            events.append(Event(row.onset, row.duration, meaning, row.channel, row.decision))
    epochs, epoch_notes = _epochs(staged, source)
    notes = [*table.notes, *coding_notes, *epoch_notes, *_repeats(events)]
    if table.overrides and not _OVERRIDES.fullmatch(table.overrides):
        raise source.error("its list of rule-book overrides is damaged", "Score the recording again.")
    if table.overrides:
        notes.append(f"It was scored with values overridden by a lab's rule book: {table.overrides}.")
    if ignored:
        # The texts stay out of notes, which reach reports: free text can name a patient.
        notes.append(f"{count_of(ignored.total(), 'row')} not understood, and left out. `epochal inspect` lists them.")
    return Scoring(
        epochs=epochs,
        events=tuple(sorted(events, key=lambda event: event.onset)),
        start=table.start,
        name=source.path.stem,
        format=table.format,
        assessed=table.assessed,
        ignored=dict(ignored),
        notes=tuple(notes),
        overrides=table.overrides,
    )


def _meanings(table: Table, source: Source) -> tuple[dict[str, Stage | str | None], list[str]]:
    """What each distinct text means. Bare numbers are stages unless most stages are given in words."""
    counts = Counter(row.text for row in table.rows)
    meanings = {text: understand(text) for text in counts}
    numbers = {text: number for text in counts if (number := stage_number(text)) is not None}
    in_words = sum(counts[text] for text, meaning in meanings.items() if isinstance(meaning, Stage) and meaning != "?")
    if not numbers or (in_words > sum(counts[text] for text in numbers) and not source.coding):
        return meanings, []
    used = set(numbers.values())
    name = choose_coding(used, source, table.usual_coding)
    meanings.update({text: CODINGS[name][number] for text, number in numbers.items()})
    return meanings, [f"Stage numbers were read in the `{name}` coding: {describe(name, used)}."]


def _check_times(row: Row, source: Source) -> None:
    if not (row.onset >= 0 and row.duration >= 0):
        raise source.error(
            "the onset or the duration is negative, or no number",
            "Count seconds from the recording's start.",
            row.place,
        )
    if row.onset + row.duration > LONGEST_SECONDS:
        raise source.error("the row ends more than 14 days in", "Give times in seconds, not ms or samples.", row.place)


def _epochs(staged: Sequence[tuple[Row, Stage]], source: Source) -> tuple[tuple[Epoch, ...], list[str]]:
    """Place stage rows by their time on a grid that starts at the first one."""
    if not staged:
        return (), []
    first = min(row.onset for row, _ in staged)
    last = max(row.onset for row, _ in staged)
    placed: dict[int, Epoch] = {}
    for row, stage in staged:
        for index in _indices(row, first, row.onset == last, source):
            onset = first + index * EPOCH_SECONDS
            if (other := placed.setdefault(index, Epoch(onset, stage, row.decision)).stage) is not stage:
                cause = f"the epoch at {onset:g} s is staged both {other} and {stage}"
                raise source.error(cause, "Keep one scorer's stages in each file.", row.place)
    count = max(placed) + 1
    epochs = tuple(placed.get(index) or Epoch(first + index * EPOCH_SECONDS, Stage.UNSCORED) for index in range(count))
    missing = count - len(placed)
    return epochs, [f"{count_of(missing, 'epoch')} without a stage row, read as unscored."] if missing else []


def _indices(row: Row, first: float, is_last: bool, source: Source) -> range:
    """The epochs that one row covers. The last row may stop short, where the recording did."""
    index = round((row.onset - first) / EPOCH_SECONDS)
    count = max(round(row.duration / EPOCH_SECONDS), 1)
    cure = "Epochal compares 30 s epochs: export the stages in those, with times in seconds."
    if abs(row.onset - first - index * EPOCH_SECONDS) > _GRID_SLACK_SECONDS:
        raise source.error(
            f"the stage at {row.onset:g} s is off the 30 s grid that starts at {first:g} s", cure, row.place
        )
    if row.duration and abs(row.duration - count * EPOCH_SECONDS) > 2 * _GRID_SLACK_SECONDS:
        if not is_last:
            raise source.error(f"a stage lasts {row.duration:g} s, which is no whole number of epochs", cure, row.place)
        count = math.ceil(row.duration / EPOCH_SECONDS)
    return range(index, index + count)


def _repeats(events: Sequence[Event]) -> list[str]:
    repeats = len(events) - len({(event.onset, event.duration, event.label, event.channel) for event in events})
    return [f"{count_of(repeats, 'event')} listed twice, and counted twice. Check the export."] if repeats else []
