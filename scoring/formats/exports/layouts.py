"""Two tables that need a touch before the general reader can take them: Polyman's and ISRUC's."""

import re
from dataclasses import replace

from ..clocks import parse_clock
from ..numbers import parse_number
from ..rows import Table
from ..source import Source
from ..spelling import plain
from ..tables.cells import sheets_of
from ..tables.general import tables_in
from ..tables.sections import sections_of
from ..tables.sheet import Cells, Sheet, cell_at

_ISRUC_TITLES = ("epoch", "stage", "events", "hr")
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
    sections = (section for sheet in sheets_of(source) for section in sections_of(sheet, source))
    section = next((each for each in sections if {*_ISRUC_TITLES, "bpos"} <= set(map(plain, each.titles))), None)
    if section is None:
        return None
    kept = [list(map(plain, section.titles)).index(title) for title in _ISRUC_TITLES]
    lines = [(0, ["Epoch", "Stage", "Events"])]
    for number, cells in section.body:
        epoch, stage, events, rate = (cell_at(cells, index) for index in kept)
        lines.append((number, [epoch, stage, ",".join(filter(None, (re.sub(r"^[\d\s.,-]+", "", rate), events)))]))
    return tables_in([replace(section.sheet, lines=lines)], source, "isruc")
