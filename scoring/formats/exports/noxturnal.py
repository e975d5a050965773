"""Nox Noxturnal's table of events, as CSV or as a spreadsheet. A row of units follows its titles, in any language."""

import re
from dataclasses import replace

from ..rows import Table
from ..source import Source
from ..tables.cells import sheets_of
from ..tables.general import tables_in
from ..tables.sheet import Sheet
from ..titles import title_role

_UNITS_WITHIN_LINES = 12


def read(source: Source) -> list[Table] | None:
    sheets = [titled for sheet in sheets_of(source) if (titled := _with_units_in_titles(sheet))]
    # Its PLM rows are whole series, whose movements have rows of their own.
    return [replace(table, series_seconds=0.0) for table in tables_in(sheets, source, "noxturnal")] or None


def _with_units_in_titles(sheet: Sheet) -> Sheet | None:
    lines = list(sheet.lines or ())
    for index, (_, units) in enumerate(lines[1:_UNITS_WITHIN_LINES], start=1):
        if "[]" in units and all(re.fullmatch(r"(\[[^\]]*\])?", unit) for unit in units):
            number, titles = lines[index - 1]
            named = [_title(title, unit) for title, unit in zip(titles, [*units, *[""] * len(titles)], strict=False)]
            return replace(sheet, lines=[*lines[: index - 1], (number, named), *lines[index + 1 :]])
    return None


def _title(title: str, unit: str) -> str:
    if unit.lower() == "[s]" and not title_role(title):
        return "Duration [s]"
    return title if unit in ("", "[]") else f"{title} {unit}"
