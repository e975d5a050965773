"""Write a scoring in the format that the file's suffix names."""

import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ..errors import InputError
from ..model import EPOCH_SECONDS, Scoring
from . import native_csv, native_json
from .edf_recording import is_recording
from .edf_writing import write_annotations
from .files import PathLike, check_output, json_text, write_text
from .read_options import ReadOptions
from .reading import read_scoring

SCORING_SUFFIXES = (".csv", ".json", ".edf")


def write_scoring(scoring: Scoring, path: PathLike) -> None:
    """Write `.csv`, `.json` or `.edf` (EDF+ annotations), whole or not at all."""
    path = Path(path)
    suffix = check_output(path, SCORING_SUFFIXES)
    if _holds_signals(path):
        raise InputError(f"{path} is a recording, and its signals would be lost. Choose another name for the output.")
    scoring = _from_zero(scoring)
    if suffix == ".csv":
        write_text(path, native_csv.text_of(scoring))
    elif suffix == ".json":
        write_text(path, json_text(native_json.document_of(scoring)))
    elif scoring.epochs or scoring.events:
        write_annotations(scoring, path)
    else:
        raise InputError(f"{path}: there is no stage or event to write, and EDF+ cannot be empty. Write .csv instead.")


def convert(
    source: PathLike, target: PathLike, *, coding: str | None = None, reading: ReadOptions | None = None
) -> Scoring:
    """Read any scored file and write it as `target`. Returns the scoring; its `notes` say what was left behind."""
    suffix = check_output(Path(target), SCORING_SUFFIXES, [source])
    scoring = _from_zero(read_scoring(source, coding=coding, reading=reading))
    write_scoring(scoring, target)
    decisions = [item.decision for items in (scoring.epochs, scoring.events) for item in items if item.decision]
    if suffix == ".edf" and decisions:
        return replace(
            scoring, notes=(*scoring.notes, "EDF+ has no place for rules and certainties; they were left out.")
        )
    if suffix == ".csv" and any(decision.criteria for decision in decisions):
        return replace(
            scoring, notes=(*scoring.notes, "CSV keeps each rule and certainty, but not the measured values.")
        )
    return scoring


def _from_zero(scoring: Scoring) -> Scoring:
    """A clock can put rows before time zero. Files count from zero, so it moves back by whole epochs."""
    earliest = min((item.onset for items in (scoring.epochs, scoring.events) for item in items), default=0.0)
    if earliest >= 0 or scoring.start is None:
        return scoring
    seconds = math.floor(earliest / EPOCH_SECONDS) * EPOCH_SECONDS
    note = f"Some rows lie before time zero, which was moved {-seconds:g} s back. Clock times are unchanged."
    return replace(scoring.on_clock_of(scoring.start.later(seconds)), notes=(*scoring.notes, note))


def _holds_signals(path: Path) -> bool:
    with suppress(InputError):
        return is_recording(path)
    return False
