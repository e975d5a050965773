"""Recognise a scored file by its content, and read it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..errors import InputError, require_choice
from ..model import Scoring
from ..phrases import count_of, quoted
from . import edf_annotations, json_lists, native_csv, native_json, plain_list
from .building import build_scoring
from .clocks import parse_clock
from .codings import CODINGS
from .companions import files_in
from .edf_header import is_edf, read_header
from .exports import (
    bids,
    domino,
    grass,
    layouts,
    luna,
    nihon_kohden,
    noxturnal,
    nsrr,
    philips,
    profusion,
    remlogic,
    sampled,
    twin,
    ucddb,
    wfdb,
    wonambi,
)
from .files import PathLike, split_choices
from .label_map import load_labels
from .merging import merge
from .read_options import ReadOptions, with_coding
from .rows import Table
from .scorers import ask, find
from .source import NoScoringError, Source
from .tables import general
from .tables.columns import ROLES
from .tables.workbooks import is_workbook

_Reader = Callable[[Source], Table | Sequence[Table] | None]
# Each returns None for a file that is not in its format. The loosest come last.
_TEXT_READERS: tuple[_Reader, ...] = (
    wfdb.read,
    wfdb.read_header,
    profusion.read,
    nsrr.read,
    philips.read_rml,
    remlogic.read_xml,
    nihon_kohden.read_openxdf,
    nihon_kohden.read_report,
    wonambi.read,
    native_json.read,
    json_lists.read,
    domino.read,
    remlogic.read_text,
    ucddb.read,
    philips.read_stage_csv,
    twin.read,
    sampled.read_elan,
    sampled.read_run_ends,
    sampled.read_described,
    sampled.read_dreams,
    luna.read,
    bids.read,
)
_TABLE_READERS: tuple[_Reader, ...] = (
    grass.read_workbook,
    grass.read_events,
    noxturnal.read,
    layouts.read_isruc,
    layouts.read_polyman,
    native_csv.read,
    general.read,
    plain_list.read,
)
_HIDDEN = (".", "~$", "thumbs.db", "desktop.ini")
_NEVER_SCORINGS = (".pdf", ".png", ".jpg", ".jpeg", ".bmp", ".doc", ".docx", ".rtf", ".md", ".crc", ".mat", ".dat")


def read_scoring(path: PathLike, *, coding: str | None = None, reading: ReadOptions | None = None) -> Scoring:
    """Read a scored file, or a folder that holds one scorer's several files.

    Where a file holds several scorers or sheets, `night.xml#Ann` names one. `coding` settles what stage numbers mean,
    and `reading` whatever else a file leaves unsaid.
    """
    return require_understood(read_as_found(path, with_coding(reading, coding)), path)


def require_understood(scoring: Scoring, path: PathLike) -> Scoring:
    if scoring.ignored and not scoring.scored_span and not scoring.events:
        raise InputError(
            f"{path}: no row is a stage or an event that Epochal knows. `epochal inspect` lists its labels; "
            'give their meanings, as in `--label "Unsure=hypopnea"`.'
        )
    return scoring


def read_as_found(path: PathLike, options: ReadOptions) -> Scoring:
    """The file's content, even where none of it was understood."""
    file, choices = split_choices(path)
    source = Source(file, _checked(options), load_labels(options.labels), choices)
    return _read_folder(source, files_in(file)) if file.is_dir() else _read_file(source)


def read_together(files: Sequence[Path], options: ReadOptions) -> Scoring:
    """One scorer's files for one study, among others' in a folder."""
    if len(files) == 1:
        return read_as_found(files[0], options)
    return _read_folder(Source(files[0].parent, _checked(options), load_labels(options.labels)), files)


def _checked(options: ReadOptions) -> ReadOptions:
    if options.start and not ((clock := parse_clock(options.start)) and clock.second < 86_400):
        raise InputError(f"--start was given {quoted(options.start)}. Give a clock time, such as 22:15:00.")
    return replace(
        options,
        coding=options.coding and require_choice("--coding", options.coding, CODINGS),
        columns={require_choice("--column", role, ROLES): str(name) for role, name in options.columns.items()},
    )


def _read_file(source: Source) -> Scoring:
    tables = _tables(source)
    sheets = list(dict.fromkeys(table.sheet for table in tables if table.sheet))
    chosen = _chosen_sheet(sheets, source)
    rest = replace(source, choices=source.choices[1:]) if chosen else source
    parts = [(table.sheet, build_scoring(table, rest)) for table in tables if chosen in (None, table.sheet)]
    scoring = parts[0][1] if len(parts) == 1 else _joined(parts, source)
    name = chosen if chosen and not rest.choices else parts[0][1].name
    return replace(scoring, name=name, format=tables[0].format, notes=(*source.encoding_notes, *scoring.notes))


def _chosen_sheet(sheets: Sequence[str], source: Source) -> str | None:
    """By its name or, among several, by its number."""
    if not source.choices:
        return None
    numbered = {str(number): name for number, name in enumerate(sheets, start=1) if len(sheets) > 1}
    return find(sheets, source.choices[0]) or numbered.get(source.choices[0])


def _tables(source: Source) -> Sequence[Table]:
    if table := edf_annotations.read(source):
        return [table]
    for reader in _TABLE_READERS if is_workbook(source) else (*_TEXT_READERS, *_TABLE_READERS):
        if found := reader(source):
            return [found] if isinstance(found, Table) else found
    if not is_workbook(source) and not source.lines:
        raise source.error("the file is empty", "Export the scoring again.")
    raise source.error(
        "it is in no format that Epochal reads",
        "If it is a table, name its columns by title or number, as in `--column onset=1 --column duration=2 "
        "--column label=3`. Otherwise export the scoring as EDF+ or as a table.",
    )


def _joined(parts: Sequence[tuple[str | None, Scoring]], source: Source) -> Scoring:
    """Stages on one sheet and events on another are one scorer's. Two sheets of the same kind are two scorers'."""
    holders: dict[object, set[str | None]] = {}
    for sheet, part in parts:
        for kind in {*(["stages"] if part.scored_span else []), *filter(None, (each.family for each in part.events))}:
            holders.setdefault(kind, set()).add(sheet)
    if any(len(sheets) > 1 for sheets in holders.values()):
        raise ask(list(dict.fromkeys(sheet or "" for sheet, _ in parts)), source, "sheet")
    return merge({f"table {number}": part for number, (_, part) in enumerate(parts, start=1)}, source, "table")


def may_be_scoring(path: Path) -> bool:
    """Going by its name alone."""
    return not path.name.lower().startswith(_HIDDEN) and path.suffix.lower() not in _NEVER_SCORINGS


def _read_folder(source: Source, files: Sequence[Path]) -> Scoring:
    files = [file for file in files if not file.name.lower().startswith(_HIDDEN)]
    parts, options = {}, _with_start_of_recording(files, source.options)
    for file in filter(may_be_scoring, files):
        with suppress(NoScoringError):
            parts[file.name] = _read_file(replace(source, path=file, options=options))
    if not parts:
        raise source.error("the folder holds no scored files", "Put one scorer's files for one study in it.")
    try:
        merged = merge(parts, source, "file")
    except InputError as error:
        raise InputError(f"{error} A folder stands for one scorer's files for one study.") from None
    passed_over = len(files) - len(parts)
    notes = (f"Passed over: {count_of(passed_over, 'file')} of signals, reports or the like.",) if passed_over else ()
    name = source.choices[-1] if source.choices else source.path.resolve().name
    return replace(merged, name=name, notes=(*notes, *merged.notes))


def _with_start_of_recording(files: Sequence[Path], options: ReadOptions) -> ReadOptions:
    """A recording in the folder gives the start to files that state none."""
    headers = [read_header(file) for file in files if is_edf(file)]
    starts = {header.start for header in headers if header.has_signals and header.start}
    if options.start or len(starts) != 1:
        return options
    return replace(options, start=starts.pop().isoformat().lstrip("T"))
