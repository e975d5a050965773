"""The native scored file: `onset,duration,label`, then optional columns."""

from collections.abc import Mapping

from ..model import Certainty, Decision, Scoring, Start
from ..model.scored import COLUMNS
from ..phrases import count_of, quoted
from .clocks import parse_clock
from .files import csv_text, require_version, unguarded
from .numbers import thousands_mark
from .rows import Row, Table
from .source import Source
from .spelling import is_blank
from .tables.cells import sheets_of
from .tables.general import require_fit
from .tables.sections import Section, sections_of
from .titles import title_role

VERSION = 1
_REQUIRED = ("onset", "duration", "label")
_FILE_COLUMNS = ("start", "format_version", "overrides")  # filled in the first row only
EXERCISE_COLUMN = "exercise"  # where the scoring page notes which exercise was answered
_Records = list[tuple[str, dict[str, str]]]


def read(source: Source) -> Table | None:
    sheets = [sheet for sheet in sheets_of(source) if sheet.lines]
    sections = sections_of(sheets[0], source) if len(sheets) == 1 else []
    if len(sections) != 1 or not _is_native(section := sections[0], source):
        return None
    names = [title.lower() for title in section.titles]
    records = _records(section, names, source)
    for place, record in records:
        require_version(record.get("format_version"), VERSION, f"{source.path}, {place}")
    starts = [parse_start(record["start"], source, place) for place, record in records if record.get("start")]
    if len(set(starts)) > 1:
        cure = "Give the recording's start once, in the first row."
        raise source.error("the `start` column holds several times", cure)
    unread = [name for name in names if name and name not in (*COLUMNS, *_FILE_COLUMNS, EXERCISE_COLUMN)]
    notes = (f"{count_of(len(unread), 'column')} outside the native format, and not read.",) if unread else ()
    thousands = _thousands(records, source)
    return Table(
        "csv",
        [_row(record, source, place, thousands) for place, record in records],
        starts[0] if starts else None,
        series_seconds=None,
        sheet=section.sheet.name,
        notes=(*notes, *(source.cut_notes if section.sheet.delimiter else ())),
        overrides=next((record["overrides"] for _, record in records if record.get("overrides")), None),
    )


def text_of(scoring: Scoring) -> str:
    about = (scoring.start.isoformat() if scoring.start else None, VERSION, *filter(None, [scoring.overrides]))
    rows = ((*row, *(about if index == 0 else [None] * len(about))) for index, row in enumerate(scoring.rows()))
    return csv_text((*COLUMNS, *_FILE_COLUMNS[: len(about)]), rows)


def parse_start(text: str, source: Source, place: str | None = None) -> Start:
    try:
        return Start.fromisoformat(text)
    except ValueError:
        if clock := parse_clock(text):  # as a spreadsheet saved it
            return clock.start
        cure = "Write it as 2024-05-30T22:15:00, or as T22:15:00, or leave it empty."
        raise source.error(f"the start {quoted(text)} is not a time", cure, place) from None


def _is_native(section: Section, source: Source) -> bool:
    """With clock times, with a column of stages or scorers, or with one that the user named, it is any other table."""
    names = [title.lower() for title in section.titles]
    if not set(_REQUIRED) <= set(names):
        return False
    others = [name for name in names if name not in (*COLUMNS, *_FILE_COLUMNS)]
    roles = {known.role for name in others if (known := title_role(name))}
    asked = {name.strip().lower() for name in source.options.columns.values()}
    clocked = any(":" in "".join(cells[names.index("onset") :][:1]) for _, cells in section.body[:3])
    telling = roles & {"stage", "subtype", "scorer", "origin", "machine", "manual", "study"}
    return not (clocked or telling or asked & set(others))


def _records(section: Section, names: list[str], source: Source) -> _Records:
    if repeated := [name for name in COLUMNS if names.count(name) > 1]:
        raise source.error(f"two columns are named `{repeated[0]}`", "Keep one.")
    needed = max(map(names.index, _REQUIRED)) + 1
    for line in section.body:
        require_fit(section, line, source, needed)
    blanks = dict.fromkeys(_REQUIRED, "")
    return [
        (section.sheet.place(number), blanks | dict(zip(names, cells, strict=False))) for number, cells in section.body
    ]


def _thousands(records: _Records, source: Source) -> str | None:
    mark, doubtful = thousands_mark(*([record[name] for _, record in records] for name in ("onset", "duration")))
    if doubtful:
        raise source.doubtful_number(doubtful, next(place for place, record in records if doubtful in record.values()))
    return mark


def _row(record: Mapping[str, str], source: Source, place: str, thousands: str | None) -> Row:
    onset = source.seconds(record["onset"], "onset", place, thousands)
    duration = 0.0 if is_blank(record["duration"]) else source.seconds(record["duration"], "duration", place, thousands)
    clear = record.get("certainty", "").lower() == Certainty.CLEAR
    certainty = Certainty.CLEAR if clear else Certainty.BORDERLINE
    decision = Decision(unguarded(record["rule"]), certainty=certainty) if record.get("rule") else None
    return Row(place, onset, duration, record["label"], unguarded(record.get("channel", "")) or None, decision)
