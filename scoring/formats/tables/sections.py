"""Find a sheet's header. A title may stand above it, it may repeat on each page, and another table may follow."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..clocks import parse_clock
from ..numbers import parse_number
from ..source import Source
from ..spelling import is_comment, plain
from ..titles import is_unit, title_role
from .sheet import Cells, Line, Sheet, cell_at

_HEADER_WITHIN_LINES = 300


@dataclass(frozen=True)
class Section:
    """One table. `titles` is empty where it has no header."""

    sheet: Sheet
    above: Sequence[Line]
    titles: Cells
    body: Sequence[Line]


def sections_of(sheet: Sheet, source: Source) -> list[Section]:
    """Each row with two known titles begins a table. Without one, the table begins at its first row of values."""
    lines = sheet.lines or ()
    named = {plain(name) for name in source.options.columns.values() if not name.strip().isdigit()}
    headers = [index for index, (_, cells) in enumerate(lines) if _is_header(cells, named, source)]
    if not headers:
        return list(_without_known_titles(sheet, lines, source))
    bodies: dict[tuple[str, ...], tuple[Cells, list[Line]]] = {}
    for first, stop in zip(headers, [*headers[1:], len(lines)], strict=True):
        titles, body = lines[first][1], _uncommented(lines[first + 1 : stop])
        if body and _is_units(body[0][1]):
            titles = _with_units(titles, body.pop(0)[1])
        key = tuple(plain(title) for title in titles if title)
        bodies.setdefault(key, (titles, []))[1].extend(body)
    return [Section(sheet, lines[: headers[0]], titles, body) for titles, body in bodies.values()]


def _is_units(cells: Cells) -> bool:
    return any(map(is_unit, cells)) and all(is_unit(cell) or not re.search(r"\w", cell) for cell in cells)


def _with_units(titles: Cells, units: Cells) -> Cells:
    named = ((title, cell_at(units, index)) for index, title in enumerate(titles))
    return [f"{title} ({unit.strip('()[]')})" if is_unit(unit) else title for title, unit in named]


def _uncommented(lines: Sequence[Line]) -> list[Line]:
    return [line for line in lines if not is_comment(line[1][0])]


def _is_header(cells: Cells, named: set[str], source: Source) -> bool:
    known = [index for index, cell in enumerate(cells) if title_role(cell) or (named and plain(cell) in named)]
    return len(known) > 1 and not any(cell[:1].isdigit() and plain(cell) not in named for cell in cells[: known[1]])


def _without_known_titles(sheet: Sheet, lines: Sequence[Line], source: Source) -> Iterator[Section]:
    window = lines[:_HEADER_WITHIN_LINES]
    first = next((index for index, (_, cells) in enumerate(window) if _is_entry(cells, source)), None)
    if first is None:
        return
    while first and _holds_time(lines[first - 1][1]) and len(lines[first - 1][1]) == len(lines[first][1]):
        first -= 1  # a row whose label is not known
    width = sum(map(bool, lines[first][1]))
    titled = first > 0 and (len(lines[first - 1][1]) >= width > 1 or any(map(title_role, lines[first - 1][1])))
    above, titles = (lines[: first - 1], lines[first - 1][1]) if titled else (lines[:first], ())
    yield Section(sheet, above, titles, _uncommented(lines[first:]))


def _holds_time(cells: Cells) -> bool:
    return parse_number(cells[0]) is not None or parse_clock(cells[0]) is not None


def _is_entry(cells: Cells, source: Source) -> bool:
    """A known label, or numbers alone."""
    values = [cell for cell in cells if cell]
    if is_comment(cells[0]) or len(values) < 2 or title_role(values[0]):
        return False
    return any(map(source.understand, values)) or all(cell[0].isdigit() or cell[0] in "+-" for cell in values)
