"""Two tables that need a touch before the general reader can take them: Polyman's and ISRUC's."""

import re
from dataclasses import replace

from ..clocks import parse_clock
from ..numbers import parse_number
from ..rows import Table
from ..source import Source
from ..tables.cells import sheets_of
from ..tables.general import tables_in
from ..tables.sheet import Cells, Sheet, cell_at

_POLYMAN_TITLES = ("Day", "Clock", "Recording onset", "Duration", "Annotation", "Linked channel")


def read_polyman(source: Source) -> list[Table] | None:
    """Its header may be missing."""
    sheet, *others = sheets_of(source) or [Sheet([])]
    if others or not sheet.lines or not all(_is_polyman_row(cells) for _, cells in sheet.lines[:3]):
        return None
    return tables_in([replace(sheet, lines=[(0, _POLYMAN_TITLES), *sheet.lines])], source, "table")


def _is_polyman_row(cells: Cells) -> bool:
    stamped = len(cells) in (5, 6) and parse_clock(f"{cells[0]} {cells[1]}") is not None
    return stamped and parse_number(cells[2]) is not None and parse_number(cells[3] or "0") is not None


def read_isruc(source: Source) -> list[Table] | None:
    """Its marks slip into the column of heart rates, as in `62 AR`."""
    sheet = next(iter(sheets_of(source)), Sheet([]))
    titles = [title.lower() for title in sheet.lines[0][1]] if sheet.lines else []
    if not sheet.lines or not {"epoch", "stage", "hr", "events", "bpos"} <= set(titles):
        return None
    kept = [titles.index(title) for title in ("epoch", "stage", "events", "hr")]
    lines = [(sheet.lines[0][0], ["Epoch", "Stage", "Events"])]
    for number, cells in sheet.lines[1:]:
        epoch, stage, events, rate = (cell_at(cells, index) for index in kept)
        lines.append((number, [epoch, stage, ",".join(filter(None, (re.sub(r"^[\d\s.,-]+", "", rate), events)))]))
    return tables_in([replace(sheet, lines=lines)], source, "isruc")
