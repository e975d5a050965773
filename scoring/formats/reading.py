"""Recognise a scored file by its content, and read it."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, require_choice
from ..model import EPOCH_SECONDS, Scoring, Stage, Start
from . import edf_annotations, native_csv, native_json, plain_list
from .codings import CODINGS
from .files import PathLike
from .rows import Row, Table, build_scoring
from .source import Source

# Each returns None for a file that is not in its format. The loosest comes last.
_READERS: tuple[Callable[[Source], Table | None], ...] = (
    edf_annotations.read,
    native_json.read,
    native_csv.read,
    plain_list.read,
)
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


def read_scoring(path: PathLike, *, coding: str | None = None) -> Scoring:
    """Read a scored file, or a folder that holds one scorer's several files.

    `coding` settles what stage numbers mean: `rk`, `compact`, `ucddb` or `deltamed`.
    """
    return require_understood(read_as_found(path, coding), path)


def require_understood(scoring: Scoring, path: PathLike) -> Scoring:
    if scoring.ignored and not scoring.epochs and not scoring.events:
        raise InputError(
            f"{path}: no row is a stage or an event that Epochal knows. `epochal inspect` lists its labels; "
            "rename them to ones such as W, N2, R, hypopnea and arousal."
        )
    return scoring


def read_as_found(path: PathLike, coding: str | None) -> Scoring:
    """The file's content, even where none of it was understood."""
    source = Source(Path(path), coding and require_choice("--coding", coding, CODINGS))
    return _read_folder(source) if source.path.is_dir() else _read_file(source)


def _read_file(source: Source) -> Scoring:
    for reader in _READERS:
        if (table := reader(source)) is not None:
            return build_scoring(table, source)
    if not source.lines:
        raise source.error("the file is empty", "Export the scoring again.")
    cure = "Use EDF+, a CSV with the columns onset, duration and label, or a list with one stage per line."
    raise source.error("it is in no format that Epochal reads", cure)


def _read_folder(source: Source) -> Scoring:
    files = sorted(
        file
        for file in source.path.iterdir()
        if file.is_file() and not file.name.startswith((".", "~$")) and file.name.lower() not in _SYSTEM_FILES
    )
    if not files:
        raise source.error("the folder holds no files", "Put one scorer's files for one study in it.")
    parts = {file.name: _read_file(Source(file, source.coding)) for file in files}
    start = _common_start(list(parts.values()))
    rows = [row for name, part in parts.items() for row in _rows_of(part.on_clock_of(start), name)]
    notes = tuple(f"{name}: {note}" for name, part in parts.items() for note in part.notes)
    try:
        merged = build_scoring(Table("folder", _without_repeats(rows), start, notes=notes), source)
    except InputError as error:
        raise InputError(f"{error} A folder stands for one scorer's files for one study.") from None
    ignored = sum((Counter(part.ignored) for part in parts.values()), Counter[str]())
    overrides = next((part.overrides for part in parts.values() if part.overrides), None)
    return replace(merged, name=source.path.resolve().name, ignored=dict(ignored), overrides=overrides)


def _common_start(parts: Sequence[Scoring]) -> Start | None:
    starts = [part.start for part in parts if part.start]
    return min(starts, key=lambda start: start.seconds_after(starts[0]), default=None)


def _rows_of(part: Scoring, name: str) -> list[Row]:
    epochs = [Row(name, epoch.onset, EPOCH_SECONDS, epoch.stage, None, epoch.decision) for epoch in part.epochs]
    return epochs + [
        Row(name, event.onset, event.duration, event.label, event.channel, event.decision) for event in part.events
    ]


def _without_repeats(rows: Sequence[Row]) -> list[Row]:
    """Files of one scorer often repeat each other's rows, or leave unscored what another one stages."""
    staged = {round(row.onset) for row in rows if isinstance(row.text, Stage) and row.text is not Stage.UNSCORED}
    first_file: dict[tuple[float, float, str, str | None], str] = {}
    return [
        row
        for row in rows
        if not (row.text is Stage.UNSCORED and round(row.onset) in staged)
        and first_file.setdefault((round(row.onset, 3), round(row.duration, 3), row.text, row.channel), row.place)
        == row.place
    ]
