"""Grass Gamma: its report workbook and its .SCO file of events."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations

from ...model import EPOCH_SECONDS
from ..clocks import DAY_SECONDS, Clock, parse_clock
from ..codings import stage_number
from ..numbers import parse_number
from ..rows import Due, Row, Table, stage_row
from ..scorers import HUMAN, MACHINE
from ..source import Source
from ..spelling import plain, squeezed
from ..tables.cells import sheets_of
from ..tables.sheet import Cells, Sheet, cell_at
from ..tables.workbooks import is_workbook

_SCANS_PER_SECOND = 200
_UNSCORED = ("7", "")
_LIGHTS = {"lightsouttime": "lights off", "lightsontime": "lights on"}


def read_workbook(source: Source) -> Table | None:
    sheets = {plain(sheet.name or ""): sheet for sheet in sheets_of(source)} if is_workbook(source) else {}
    if "stage file" not in sheets:
        return None
    if broken := [name for name in ("stage file", "score file") if name in sheets and sheets[name].lines is None]:
        raise source.error(f"its sheet '{sheets[broken[0]].name}' is damaged", "Export it again.")
    none = Sheet([])
    times = _times(sheets.get("list", none))
    start = times.get("recordingstarttime")
    lights = [
        Row(key, (times[key].second - start.second) % DAY_SECONDS, 0.0, text)
        for key, text in _LIGHTS.items()
        if start and key in times
    ]
    events = [replace(row, scorer=HUMAN) for row in _events(sheets.get("score file", none), source)]
    rows = [*_stages(sheets["stage file"], source), *events, *lights]
    return Table("grass", rows, start.start if start else None, coding="rk")


def _times(sheet: Sheet) -> dict[str, Clock]:
    pairs = (pair for _, cells in sheet.lines or () for pair in permutations(list(filter(None, cells))[:3], 2))
    return {squeezed(key): clock for key, value in pairs if (clock := parse_clock(value))}


def _stages(sheet: Sheet, source: Source) -> Iterator[Row]:
    """The CAST column is the machine's staging."""
    lines = sheet.lines or ()
    titles = next(([squeezed(cell) for cell in cells] for _, cells in lines if "epoch" in map(squeezed, cells)), [])
    if "userdefinedstage" not in titles:
        raise source.error("its sheet 'Stage File' lacks the column 'User-Defined Stage'", "Export it again.")
    epochs = [(line, epoch) for line in lines if (epoch := stage_number(cell_at(line[1], titles.index("epoch"))))]
    for title, scorer in (("userdefinedstage", HUMAN), ("castdefinedstage", MACHINE)):
        column = titles.index(title) if title in titles else None
        for (number, cells), epoch in epochs:
            text = cell_at(cells, column)
            yield stage_row(sheet.place(number), epoch - 1, "?" if text in _UNSCORED else text, scorer)


def read_events(source: Source) -> Table | None:
    """The .SCO file has the columns of the sheet `Score File`, with or without their titles."""
    sheet, *others = sheets_of(source) or [Sheet([])]
    top = (sheet.lines or ())[:200]
    if others or sum(_is_event(cells) for _, cells in top) < max(len(top) - 1, 1) * 0.8:
        return None
    return Table("grass_events", list(_events(sheet, source)), notes=source.cut_notes if sheet.delimiter else ())


def _is_event(cells: Cells) -> bool:
    numbered = all(stage_number(cell_at(cells, column)) is not None for column in (0, 1, 3))
    return numbered and parse_number(cell_at(cells, 4)) is None and parse_clock(cell_at(cells, 6)) is not None


def _events(sheet: Sheet, source: Source) -> Iterator[Row]:
    """Epoch, position, length, code and text. The position is checked against the epoch."""
    for number, cells in (line for line in sheet.lines or () if line[1][0][:1].isdigit()):
        place, text = sheet.place(number), cell_at(cells, 4)
        epoch, scan, length = (source.seconds(cell_at(cells, index) or "0", "position", place) for index in range(3))
        if abs(scan / _SCANS_PER_SECOND / EPOCH_SECONDS + 0.5 - epoch) > 1:
            cause = f"the event's position, read at {_SCANS_PER_SECOND} a second, is not in its epoch"
            raise source.error(cause, "Export the events as a table with their times.", place)
        label = "desaturation" if plain(text) == "sao2" else text
        yield Row(place, scan / _SCANS_PER_SECOND, length / _SCANS_PER_SECOND, label, due=Due.EVENT)
