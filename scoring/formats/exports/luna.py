"""Luna's `.annot`. Its `.eannot` is a plain list."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ...model import EPOCH_SECONDS, Stage
from ..clocks import parse_clock, seconds_between
from ..numbers import parse_number
from ..rows import Due, Row, Table
from ..source import Source

_METADATA = ("start_hms", "duration_hms", "duration_sec", "epoch_sec")
_UNTIL_NEXT = "..."
_TIME_COLUMN = {3: 1, 4: 2, 5: 3, 6: 3}  # by the number of columns


def read(source: Source) -> Table | None:
    if not _is_annot([_cells(line) for line in source.head.split("\n")[:-1] or [source.head] if _is_row(line)]):
        return None
    lines = [(f"line {number}", _cells(line)) for number, line in source.lines if _is_row(line)]
    about = {cells[0].lower(): cells[1] for _, cells in lines if cells[0].lower() in _METADATA and len(cells) > 1}
    titled = next((index for index, (_, cells) in enumerate(lines) if cells[0].lower() == "class"), 0)
    entries = [line for line in lines[titled:] if line[1][0].lower() not in (*_METADATA, "class")]
    source.require_epoch_length(parse_number(about.get("epoch_sec", "")))
    rows = [_row(cells, place, source) for place, cells in entries]
    held = [
        _until(row, after) if _UNTIL_NEXT in cells and after else row
        for (row, after), (_, cells) in zip(pairwise([*rows, None]), entries, strict=True)
        if row
    ]
    start = parse_clock(about.get("start_hms", ""))
    return Table("luna", held, stated_start=start, notes=source.cut_notes)


def _is_row(line: str) -> bool:
    return bool(line.strip().strip(',;"\t ')) and not line.lstrip(' "').startswith("#")


def _cells(line: str) -> list[str]:
    return [cell.strip(' "') for cell in line.strip().split("\t" if "\t" in line else None)]


def _is_annot(rows: Sequence[Sequence[str]]) -> bool:
    """Without its title row, every row must fit, and one must show what no other table would."""
    if any(cells[0] in _METADATA or (cells[:2] == ["class", "instance"] and "stop" in cells) for cells in rows):
        return True
    rows = [cells for cells in rows if cells[0] != "class"]
    return all(map(_fits, rows)) and any(map(_is_telling, rows))


def _start_and_stop(cells: Sequence[str]) -> Sequence[str]:
    return cells[_TIME_COLUMN[len(cells)] :][:2]


def _has_own_notation(start: str, stop: str) -> bool:
    return start.startswith(("e:", "0+")) or stop == _UNTIL_NEXT or stop.startswith("+")


def _fits(cells: Sequence[str]) -> bool:
    """Unlike a duration, a stop is never less than its start."""
    if len(cells) not in _TIME_COLUMN or not (cells[0][:1].isalpha() or cells[0] == "?"):
        return False
    times = _start_and_stop(cells)
    start, stop = map(parse_number, times)
    in_order = start is not None and stop is not None and start <= stop
    return in_order or _has_own_notation(*times) or all(map(parse_clock, times))


def _is_telling(cells: Sequence[str]) -> bool:
    start, stop = map(parse_number, _start_and_stop(cells))
    is_late_stop = start is not None and stop is not None and EPOCH_SECONDS <= start < stop
    return is_late_stop or _has_own_notation(*_start_and_stop(cells)) or (len(cells) > 3 and "." in cells)


def _row(cells: Sequence[str], place: str, source: Source) -> Row:
    if len(cells) < 3:
        raise source.error("the row lacks its start or its stop", "Export it again.", place)
    column = _TIME_COLUMN.get(len(cells), 3)
    instance = cells[1] if column > 1 and cells[1] != "." else ""
    specific = f"{cells[0]} {instance}"
    text = specific if instance and not source.labels and source.understand(specific) else cells[0]
    channel = cells[2] if column > 2 and cells[2] != "." else None
    is_stage = isinstance(source.understand(text), Stage) or text.upper() in ("L", "U", "M")
    row = Row(place, 0.0, 0.0, text, channel, due=Due.STAGE if is_stage else Due.EVENT)
    return _timed(row, cells[column], cells[column + 1], source)


def _timed(row: Row, start: str, stop: str, source: Source) -> Row:
    if start.lower().startswith("e:"):
        first, last = (source.seconds(each[2:], "epoch", row.place) for each in (start, stop if ":" in stop else start))
        return replace(row, onset=(first - 1) * EPOCH_SECONDS, duration=(last - first + 1) * EPOCH_SECONDS)
    clock = None if start.startswith("0+") else parse_clock(start)
    row = replace(row, clock=clock) if clock else replace(row, onset=_seconds(start, row.place, source))
    if stop in (".", _UNTIL_NEXT):
        return row
    if stop.startswith("+"):
        return replace(row, duration=_seconds(stop[1:], row.place, source))
    if clock:
        return replace(row, duration=seconds_between(clock, source.clock(stop, "stop", row.place)))
    return replace(row, duration=round(_seconds(stop, row.place, source) - row.onset, 6))


def _seconds(text: str, place: str, source: Source) -> float:
    elapsed = parse_clock(re.sub(r"^0\+", "", text))
    return elapsed.second if elapsed else source.seconds(text, "time", place)


def _until(row: Row, after: Row) -> Row:
    seconds = seconds_between(row.clock, after.clock) if row.clock and after.clock else after.onset - row.onset
    return replace(row, duration=seconds)
