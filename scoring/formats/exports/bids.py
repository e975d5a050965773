"""BIDS `events.tsv`, whose JSON sidecar may say what the values in a column mean."""

import re
from dataclasses import replace
from pathlib import Path

from ..codings import stage_number
from ..companions import files_in
from ..json_lists import parsed_json
from ..rows import Table
from ..source import Source
from ..spelling import plain
from ..tables.cells import sheets_of
from ..tables.general import tables_in
from ..tables.sheet import Cells

_MOST_FOLDERS_UP = 4  # from sub-01/ses-01/eeg to the top of the dataset
_Levels = dict[str, dict[str, str]]


def read(source: Source) -> list[Table] | None:
    if not re.match(r'"?onset"?\s*\t\s*"?duration\b', source.head):
        return None
    (sheet,) = sheets_of(source)
    header, *body = sheet.lines or ()
    titles = [plain(title) for title in header[1]]
    levels = {title: meanings for title, meanings in _levels(source).items() if title in titles}
    if "label" in titles and not levels:
        return None  # the native file, with tabs
    named = [(number, _named(cells, titles, levels, source)) for number, cells in body]
    tables = tables_in([replace(sheet, lines=[header, *named])], source, "bids")
    notes = ("The meaning of its values was taken from the JSON sidecar.",) * (named != body)
    return [replace(table, notes=(*notes, *table.notes)) for table in tables] or None


def _named(cells: Cells, titles: list[str], levels: _Levels, source: Source) -> Cells:
    """A value that speaks for itself stays: its level may be a whole sentence."""
    meanings = [levels.get(title, {}) for title in titles] + [{}] * len(cells)
    return [
        cell if source.understand(cell) else meaning.get(_key(cell), cell)
        for cell, meaning in zip(cells, meanings, strict=False)
    ]


def _key(value: str) -> str:
    return plain(value) if (number := stage_number(value)) is None else str(number)


def _levels(source: Source) -> _Levels:
    """A sidecar applies if its name has only parts that the table's name has. The nearest has the last word."""
    parts = _parts(source.path)
    folders = source.path.resolve().parents[:_MOST_FOLDERS_UP]
    levels: _Levels = {}
    for folder in reversed(folders):
        sidecars = [file for file in files_in(folder) if file.suffix.lower() == ".json" and _parts(file) <= parts]
        for file in sorted(sidecars, key=lambda file: len(_parts(file))):
            if (_parts(file) == parts and folder == folders[0]) or file.stem.lower().endswith("events"):
                levels |= _levels_in(Source(file))
    return levels


def _parts(path: Path) -> set[str]:
    return set(path.stem.lower().split("_"))


def _levels_in(sidecar: Source) -> _Levels:
    document = parsed_json(sidecar)
    columns = document.items() if isinstance(document, dict) else ()
    return {
        plain(title): {_key(value): _description(meaning) for value, meaning in levels.items()}
        for title, column in columns
        if isinstance(column, dict)
        for key, levels in column.items()
        if plain(key) == "levels" and isinstance(levels, dict)
    }


def _description(meaning: object) -> str:
    return str(meaning.get("Description", "") if isinstance(meaning, dict) else meaning).strip()
