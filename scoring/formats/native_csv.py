"""The native scored file: `onset,duration,label`, then optional columns."""

import csv
import io
import re
from collections.abc import Iterator, Mapping

from ..model import Certainty, Decision, Scoring, Start
from ..model.scored import COLUMNS
from ..phrases import count_of, quoted
from .files import csv_text, unguarded
from .rows import Row, Table
from .source import Source, is_comment

VERSION = 1
_REQUIRED = ("onset", "duration", "label")
_FILE_COLUMNS = ("start", "format_version", "overrides")  # filled in the first row only
_HEADER_WITHIN_LINES = 30


def read(source: Source) -> Table | None:
    if (header := _find_header(source)) is None:
        return None
    records = list(_records(source, *header))
    for place, record in records:
        check_version(record.get("format_version"), VERSION, source, place)
    _check_thousands(records, source)
    starts = [parse_start(record["start"], source, place) for place, record in records if record.get("start")]
    if len(set(starts)) > 1:
        raise source.error(
            "the `start` column holds several times", "Give the recording's start once, in the first row."
        )
    unread = [name for name in header[2] if name and name not in (*COLUMNS, *_FILE_COLUMNS)]
    notes = (f"{count_of(len(unread), 'column')} outside the native format, and not read.",) if unread else ()
    rows = [_row(record, source, place) for place, record in records]
    overrides = next((record["overrides"] for _, record in records if record.get("overrides")), None)
    start = starts[0] if starts else None
    return Table("csv", rows, start, notes=(*source.encoding_notes, *notes), overrides=overrides)


def text_of(scoring: Scoring) -> str:
    about = (scoring.start.isoformat() if scoring.start else None, VERSION, *filter(None, [scoring.overrides]))
    rows = ((*row, *(about if index == 0 else [None] * len(about))) for index, row in enumerate(scoring.rows()))
    return csv_text((*COLUMNS, *_FILE_COLUMNS[: len(about)]), rows)


def check_version(given: object, newest: int, source: Source, place: str | None = None) -> None:
    if given and not any(re.fullmatch(rf"{known}([.,]0*)?", str(given)) for known in range(1, newest + 1)):
        cause = f"it is in format version {quoted(str(given))}, and this Epochal reads up to {newest}"
        raise source.error(cause, "Upgrade Epochal.", place)


def parse_start(text: str, source: Source, place: str | None = None) -> Start:
    try:
        return Start.fromisoformat(text)
    except ValueError:
        cure = "Write it as 2024-05-30T22:15:00, or as T22:15:00, or leave it empty."
        raise source.error(f"the start {quoted(text)} is not a time", cure, place) from None


def _find_header(source: Source) -> tuple[int, str, list[str]] | None:
    """The header's line number, its delimiter and its column names."""
    for number, line in enumerate(source.text.split("\n", _HEADER_WITHIN_LINES)[:_HEADER_WITHIN_LINES], start=1):
        for delimiter in ",;\t|":
            names = [name.strip().strip('"').strip().lower() for name in line.split(delimiter)]
            if not set(_REQUIRED) <= set(names):
                continue
            if repeated := [name for name in COLUMNS if names.count(name) > 1]:
                raise source.error(f"two columns are named `{repeated[0]}`", "Keep one.", f"line {number}")
            return number, delimiter, names
    return None


def _records(
    source: Source, header_line: int, delimiter: str, names: list[str]
) -> Iterator[tuple[str, dict[str, str]]]:
    body = "".join(source.text.split("\n", header_line)[header_line:])
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True)
    try:
        for fields in reader:
            place = f"line {header_line + reader.line_num}"
            cells = [field.strip() for field in fields]
            if not any(cells) or is_comment(cells[0]) or [cell.lower() for cell in cells] == names:
                continue
            record = dict(zip(names, cells, strict=False))
            swallowed_rows = any("\n" in cell and cell.count(delimiter) >= 2 for cell in cells)
            if any(cells[len(names) :]) or swallowed_rows or any(name not in record for name in _REQUIRED):
                cure = "Look for a missing value, a stray quotation mark, or a decimal comma outside quotation marks."
                raise source.error("the row's values do not fit the header", cure, place)
            yield place, record
    except csv.Error as error:
        place = f"line {header_line + reader.line_num}"
        raise source.error(f"the table is broken ({error})", "Export it again.", place) from None


def _check_thousands(records: list[tuple[str, dict[str, str]]], source: Source) -> None:
    """Refuse 1,230 where nothing else in the file shows that the mark is a decimal one."""
    cells = [(place, record[name]) for place, record in records for name in ("onset", "duration")]
    for mark in ",.":
        marked = [(place, cell) for place, cell in cells if mark in cell]
        grouped = marked and all(re.fullmatch(rf"[1-9]\d{{0,2}}\{mark}\d{{3}}", cell) for _, cell in marked)
        # No event lasts 1,000 s and no study 100,000 s, and thousands are never grouped in some rows only.
        decimal = any(mark in record["duration"] for _, record in records) or any(
            re.match(rf"\d{{4}}|\d{{3}}\{mark}", cell) for _, cell in cells
        )
        if grouped and not decimal:
            place, cell = marked[0]
            cure = "Save the numbers without thousands separators; if these are decimals, add a 0 to one of them."
            raise source.error(f"in {quoted(cell)} the '{mark}' may mark decimals or thousands", cure, place)


def _row(record: Mapping[str, str], source: Source, place: str) -> Row:
    onset = source.seconds(record["onset"], "onset", place)
    duration = source.seconds(record["duration"] or "0", "duration", place)
    clear = record.get("certainty", "").lower() == Certainty.CLEAR
    certainty = Certainty.CLEAR if clear else Certainty.BORDERLINE
    decision = Decision(unguarded(record["rule"]), certainty=certainty) if record.get("rule") else None
    return Row(place, onset, duration, record["label"], unguarded(record.get("channel", "")) or None, decision)
