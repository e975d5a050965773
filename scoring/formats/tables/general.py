"""Any table with a column of times and a column of stages or labels."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ...errors import InputError
from ...model import EPOCH_SECONDS, Stage
from ...model.labels import FAMILY_OF
from ...phrases import count_of
from ..clocks import Clock, parse_clock
from ..codings import stage_number
from ..files import unguarded
from ..rows import Due, Row, Table
from ..scorers import HUMAN, MACHINE, is_machine
from ..source import Source
from ..spelling import is_blank, squeezed
from ..titles import title_role
from .cells import sheets_of
from .columns import Columns, find_columns
from .sections import Section, sections_of
from .sheet import Cells, Line, Sheet, cell_at
from .timing import Timing

_START_KEYS = (
    "starttime recordingstart recordingstarttime studystart studystarttime startofrecording acquisitionstart"
    " startzeit aufnahmebeginn messbeginn heurededebut debutdelenregistrement"
)
_YES = ("1", "true", "yes", "y", "x", "oui", "vrai", "ja", "wahr")
_Timed = tuple[Row, Cells]


def read(source: Source) -> list[Table] | None:
    return tables_in(sheets_of(source), source, "table") or None


def tables_in(sheets: Sequence[Sheet], source: Source, name: str) -> list[Table]:
    """`name` is the format's. Whatever holds no scoring is counted in a note."""
    sections = [section for sheet in sheets for section in sections_of(sheet, source) if section.body]
    tables = [table_of(columns, name) for section in sections if (columns := find_columns(section, source))]
    unread = len({sheet.name for sheet in sheets if sheet.lines != []} - {table.sheet for table in tables})
    unread += sum(section.sheet.name in {table.sheet for table in tables} for section in sections) - len(tables)
    if tables and unread:
        note = f"{count_of(unread, 'other table')} had no times and labels that could be read."
        tables[0] = replace(tables[0], notes=(*tables[0].notes, note))
    return tables


def table_of(columns: Columns, name: str) -> Table:
    section, source, timing = columns.section, columns.source, Timing(columns)
    _require_one_study(columns)
    timed, untimed = _timed_lines(columns, timing)
    labelled = [each for row, cells in timed for each in _label_rows(row, cells, columns, timing)]
    staged = []
    if _has_hypnogram_column(timed, labelled, columns):
        staged = list(_stage_rows(timed, columns, timing))
        labelled = [replace(row, due=Due.EVENT) for row in labelled]
    stated = _stated_start(section.above)
    notes = [*columns.notes, *_notes(columns, timing, labelled, staged)]
    if untimed:
        notes.append(f"{count_of(untimed, 'row')} without a time or a known label, and left out.")
    if stated:
        notes.append(f"The start, {stated.start.clock_at(0)}, was taken from above the table.")
    if section.sheet.delimiter:
        notes += source.cut_notes
    lead = _lead(timed, columns, timing)
    return Table(
        name, [*staged, *labelled], stated_start=stated, lead=lead, sheet=section.sheet.name, notes=tuple(notes)
    )


def require_fit(section: Section, line: Line, source: Source, needed: int = 0, overflow: bool = False) -> None:
    """Refuse a row of text that has too few cells or too many, or has swallowed the next ones in a stray quotation."""
    number, cells = line
    if not (delimiter := section.sheet.delimiter) or not section.titles:
        return
    width = max(index for index, title in enumerate(section.titles) if title) + 1
    spilled = len(cells) > len(section.titles) and any(cells[width:]) and not overflow
    if spilled or len(cells) < needed or any("\n" in cell and delimiter in cell.rpartition("\n")[2] for cell in cells):
        cure = "Look for a missing value, a stray quotation mark, or a decimal comma outside quotation marks."
        raise source.error("the row's values do not fit the header", cure, section.sheet.place(number))


def _require_one_study(columns: Columns) -> None:
    if (index := columns.roles.get("study")) is None:
        return
    studies = {cell_at(cells, index) for _, cells in columns.section.body if any(map(columns.source.understand, cells))}
    if len(studies - {""}) > 1:
        cause = f"its column '{columns.title(index)}' names {len(studies - {''})} studies"
        raise columns.source.error(cause, "Keep one study in each file.")


def _timed_lines(columns: Columns, timing: Timing) -> tuple[list[_Timed], int]:
    """A row without a time is a footer or a note, unless it holds a known label."""
    section, source = columns.section, columns.source
    labels = [*columns.stages, *([columns.roles["label"]] if "label" in columns.roles else [])]
    # Free text may spill over at its commas, where it follows every number that matters.
    last_used = max(*labels, *(columns.roles.get(role, 0) for role in ("onset", "elapsed", "duration", "end")))
    is_last_label = last_used in labels and last_used < len(section.titles)
    timed = []
    for position, line in enumerate(section.body):
        number, cells = line
        is_known = any(_is_label(cell_at(cells, index), source) for index in labels)
        is_note = not is_known and not any(map(source.understand, cells))
        ends_in_words = is_last_label and bool(source.understand(cell_at(cells, last_used)))
        require_fit(section, line, source, overflow=is_note or (ends_in_words and not cells[-1][:1].isdigit()))
        if is_known or timing.is_timed(cells):
            timed.append((_timed_row(cells, section.sheet.place(number), position, timing, is_known), cells))
    return timed, len(section.body) - len(timed)


def _is_label(cell: str, source: Source) -> bool:
    return bool(source.understand(cell)) or stage_number(cell) is not None


def _timed_row(cells: Cells, place: str, position: int, timing: Timing, is_known: bool) -> Row:
    try:
        return timing.row(cells, place, position)
    except InputError:
        if is_known or timing.by_epoch:
            raise
        return Row(place, math.nan, 0.0, "")  # a note's times do not matter


def _label_rows(row: Row, cells: Cells, columns: Columns, timing: Timing) -> Iterator[Row]:
    """In a table with a row for each epoch, one cell may list several events."""
    text, source = unguarded(cell_at(cells, columns.roles.get("label"))), columns.source
    if "label" not in columns.roles or (is_blank(text) and columns.stages):
        return
    subtype = cell_at(cells, columns.roles.get("subtype"))
    if subtype and not source.labels and source.understand(f"{text} {subtype}") in FAMILY_OF:
        text = f"{text} {subtype}"
    listed = timing.by_epoch and not source.understand(text)
    channel = unguarded(cell_at(cells, columns.roles.get("channel")))
    for each in (part.strip() for part in re.split("[,;]", text) if part.strip()) if listed and text else [text]:
        yield replace(row, text=each, channel=None if is_blank(channel) else channel, scorer=_scorer(cells, columns))


def _scorer(cells: Cells, columns: Columns) -> str | None:
    roles = columns.roles
    if is_machine(cell_at(cells, roles.get("origin"))) or cell_at(cells, roles.get("machine")).lower() in _YES:
        return MACHINE
    if "manual" in roles and cell_at(cells, roles["manual"]).lower() not in _YES:
        return MACHINE
    if "scorer" in roles:
        return cell_at(cells, roles["scorer"]) or "unnamed"
    return HUMAN if {"origin", "machine", "manual"} & roles.keys() else None


def _has_hypnogram_column(timed: Sequence[_Timed], labelled: Sequence[Row], columns: Columns) -> bool:
    """Beside events, a column of stages may only say in which stage each event fell."""
    stage_labels = sum(isinstance(columns.source.understand(row.text), Stage) for row in labelled)
    bare = sum(not _has_label(cells, columns) for _, cells in timed)
    return bool(columns.stages) and 2 * stage_labels <= bare and (bare > 0 or _is_every_epoch(timed))


def _has_label(cells: Cells, columns: Columns) -> bool:
    return not is_blank(cell_at(cells, columns.roles.get("label")))


def _stage_rows(timed: Sequence[_Timed], columns: Columns, timing: Timing) -> Iterator[Row]:
    """A row with an event stages its epoch too, if it starts with that epoch. Its duration is the event's."""
    grid = next((row for row, cells in timed if not _has_label(cells, columns)), timed[0][0])
    by_column = len(columns.stages) > 1 or bool(columns.source.choices and "scorer" not in columns.roles)
    for row, cells in timed:
        has_event = _has_label(cells, columns)
        if math.isnan(row.onset) or (has_event and not timing.by_epoch and not _on_grid(row, grid)):
            continue
        duration = (EPOCH_SECONDS if timing.by_epoch else 0.0) if has_event else row.duration
        for index in columns.stages:
            name = columns.names[index]
            scorer = name if by_column or is_machine(name) else _scorer(cells, columns)
            yield replace(row, text=cell_at(cells, index), duration=duration, due=Due.STAGE, scorer=scorer)


def _time_of(row: Row) -> float:
    return row.clock.second if row.clock else row.onset


def _on_grid(row: Row, other: Row) -> bool:
    return abs(math.remainder(_time_of(row) - _time_of(other), EPOCH_SECONDS)) < 0.01


def _is_every_epoch(timed: Sequence[_Timed]) -> bool:
    steps = [(_time_of(later) - _time_of(earlier)) % 86_400 for (earlier, _), (later, _) in pairwise(timed)]
    return bool(steps) and set(steps) <= {0, EPOCH_SECONDS}


def _lead(timed: Sequence[_Timed], columns: Columns, timing: Timing) -> float:
    """Epoch numbers beside the clock show how long before the first stage the recording began."""
    if not (timing.by_clock and "epoch" in columns.roles):
        return 0.0
    labels = [columns.roles.get("label"), *columns.stages]
    staged = (cells for _, cells in timed if any(_is_stage(cell_at(cells, index), columns.source) for index in labels))
    numbers = [number for cells in staged if (number := stage_number(cell_at(cells, columns.roles["epoch"])))]
    return max(min(numbers, default=0) - 1, 0) * EPOCH_SECONDS if timing.first_epoch else 0.0


def _is_stage(cell: str, source: Source) -> bool:
    return source.is_stage(cell) or stage_number(cell) is not None


def _stated_start(above: Sequence[Line]) -> Clock | None:
    for _, cells in above:
        first = cells[0] if ":" in cells[0] else f"{cells[0]}:"
        key, _, value = " ".join(filter(None, (first, *cells[1:]))).partition(":")
        if squeezed(key[:80]) in _START_KEYS.split() and (clock := parse_clock(value.strip())):
            return clock
    return None


def _notes(columns: Columns, timing: Timing, labelled: Sequence[Row], staged: Sequence[Row]) -> Iterator[str]:
    has_events = any(columns.source.understand(row.text) in FAMILY_OF for row in labelled)
    if has_events and timing.by_epoch:
        yield "Events have only an epoch number, so each was placed at the start of its epoch."
    elif has_events and not timing.has_lengths:
        yield "There is no column of durations, so events have no length. If there is one, name it with `--column`."
    if timing.role is None:
        yield "There is no column of times, so each row was taken as the next epoch."
    if timing.role == "epoch" and not timing.first_epoch:
        yield "Epochs are numbered from 0."
    if timing.may_be_midnight:
        yield "Times were read as counted from the start. If it was midnight, add `--start 00:00:00`."
    if timing.may_be_elapsed:
        yield "Times were read as clock times. If they count from the start, add `--column elapsed=TITLE`."
    if columns.stages and not staged and not any(columns.source.is_stage(row.text) for row in labelled):
        yield "Its stages only say where each event fell, and were not read as a hypnogram."
    if unread := [index for index in columns.free if not title_role(columns.title(index))]:
        yield f"{count_of(len(unread), 'column')} not read."
