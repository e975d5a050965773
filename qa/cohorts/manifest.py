"""A table that lists a cohort's studies, one in each row."""

import os
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from ...scoring.engine import ENGINE_NAME
from ...scoring.formats.files import split_choices, unguarded
from ...scoring.formats.source import Source
from ...scoring.formats.spelling import is_blank, is_comment, narrow, squeezed
from ...scoring.formats.tables.cells import sheets_of
from ...scoring.formats.tables.sheet import Line, Sheet, cell_at
from ...scoring.phrases import listed, quoted
from .folders import StudyFiles

_SCORING = {"age": "age", "edition": "edition", "hypopnea": "hypopnea", "kind": "study"}
_READING = ("coding", "start")
_KNOWN = ("name", "recording", "reference", "stages", "notes", *_SCORING, *_READING)
_ALSO = {"study": "name", "id": "name", "note": "notes", "comment": "notes", "comments": "notes"}


@dataclass(frozen=True)
class Manifest:
    """`reference` and `scorers` are names to show."""

    reference: str
    scorers: list[str]
    studies: list[StudyFiles]
    notes: tuple[str, ...]


def read_manifest(path: Path, comparing: bool) -> Manifest:
    """When `comparing`, a column of any other title is a scorer's, and the recording stands for the engine."""
    source = Source(path)
    sheet, titles, lines = _table(source, comparing)
    others = [title for title in titles if title and title not in _KNOWN]
    first = "reference" if comparing and "reference" in titles else "recording"
    columns = {title: title for title in others if comparing and _names_files(titles.index(title), lines, path)}
    unread = [title for title in others if title not in columns]
    columns |= {ENGINE_NAME: "recording"} if first == "reference" and "recording" in titles else {}
    if comparing and not columns:
        raise source.error(
            "no column names a scorer's files", "Add one, or check its paths: they start from this folder."
        )
    studies = []
    for number, cells in lines:
        if any(cell and not cell_at(titles, index) for index, cell in enumerate(cells)):
            raise source.error("a cell has no column title", "Put a name with a comma in quotes.", sheet.place(number))
        row = {title: unguarded(cell) for title, cell in zip(titles, cells, strict=False) if not is_blank(cell)}
        studies.append(_study(row, first, columns, source, sheet.place(number)))
    if twice := [name for name, count in Counter(each.name.casefold() for each in studies).items() if count > 1]:
        raise source.error(
            f"several studies are called {quoted(twice[0])}", "Give each its own, in a column called name."
        )
    notes = [f"The manifest's columns {listed(map(quoted, unread))} were not read."] * bool(unread)
    return Manifest(ENGINE_NAME if first == "recording" else "The reference", list(columns), studies, tuple(notes))


def _table(source: Source, comparing: bool) -> tuple[Sheet, list[str], list[Line]]:
    needed = {"recording", "reference"} if comparing else {"recording"}
    for sheet in sheets_of(source):
        lines = [line for line in sheet.lines or () if not is_comment(line[1][0])]
        for index, (number, cells) in enumerate(lines):
            titles = list(map(_title, cells))
            if not needed & set(titles):
                continue
            if twice := [title for title, count in Counter(titles).items() if title and count > 1]:
                raise source.error(f"two columns are for {quoted(twice[0])}", "Keep one.", sheet.place(number))
            if rows := [line for line in lines[index + 1 :] if line[1] != cells]:
                return sheet, titles, rows
    cure = f"Name a folder, or a table with a column called {listed(sorted(needed), 'or')} and a row for each study."
    raise source.error("it is no manifest", cure)


def _names_files(column: int, lines: list[Line], manifest: Path) -> bool:
    """Whether a column holds any file that exists, and not just remarks."""
    cells = (unguarded(cell_at(cells, column)) for _, cells in lines)
    paths = (split_choices(_located(each, manifest.parent))[0] for each in cells if not is_blank(each))
    return any(map(os.path.exists, paths))  # Path.exists raises on a name that is too long


def _title(cell: str) -> str:
    word = _ALSO.get(squeezed(cell), squeezed(cell))
    return word if word in _KNOWN else cell


def _study(row: Mapping[str, str], first: str, columns: Mapping[str, str], source: Source, place: str) -> StudyFiles:
    files = {
        title: _located(row[title], source.path.parent)
        for title in (first, "stages", *columns.values())
        if title in row
    }
    scorers = {name: files[title] for name, title in columns.items() if title in files}
    scoring: dict[str, object] = {option: row[title] for title, option in _SCORING.items() if title in row}
    if "age" in row:
        if not re.fullmatch(r"\d{1,3}([.,]\d+)?([eE][-+]?\d\d?)?", age := narrow(row["age"])):
            raise source.error(f"the age is {quoted(age)}", "Give years as a number, such as 42 or 0.5.", place)
        scoring["age"] = float(age.replace(",", "."))
    if "edition" in row:  # a spreadsheet makes a number of it
        scoring["edition"] = {"2": "2.0"}.get(edition := row["edition"].replace(",", "."), edition)
    if "stages" in files:
        scoring["stages"] = files["stages"]
    problem = (
        f"It has no {first}." if first not in files else "It has no scorer's file." * (bool(columns) and not scorers)
    )
    name = row.get("name") or (split_choices(files[first])[0].stem if first in files else place)
    return StudyFiles(
        name, files.get(first), scorers, problem or None, scoring, {key: row[key] for key in _READING if key in row}
    )


def _located(cell: str, folder: Path) -> Path:
    """From the manifest's folder. A Windows path has its backslashes turned, and Explorer's quotes taken off."""
    return folder / Path(cell.strip('"').replace("\\", "/"))
