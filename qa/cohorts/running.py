"""Compare scorers over many studies."""

import os
from collections.abc import Sequence
from pathlib import Path

from ...scoring import InputError, ReadOptions, ScoreOptions, score
from ...scoring.formats import is_recording
from ...scoring.formats.files import PathLike
from ...scoring.rules import choose_book
from ..agreement.classes import Classes
from ..comparing import compare
from ..sources import read_scorer
from .across import across_studies
from .folders import StudyFiles, find_studies, scorer_names
from .results import Cohort
from .rows import StudyRow, rows_of


def compare_cohort(
    reference: PathLike,
    scorers: PathLike | Sequence[PathLike],
    *,
    options: ScoreOptions | None = None,
    reading: ReadOptions | None = None,
    classes: int = 5,
) -> Cohort:
    """Compare each scorer's folder with the reference's, in which a study has the same name.

    A reference that is a recording is scored by the engine. A study that cannot be read does not stop the rest.
    """
    folders = [Path(each) for each in (reference, *([scorers] if isinstance(scorers, str | os.PathLike) else scorers))]
    if len(folders) < 2:
        raise InputError("There is nothing to compare with the reference. Name at least one scorer's folder.")
    options, reading = options or ScoreOptions(), reading or ReadOptions()
    book, (name, *names) = choose_book(options), scorer_names(folders)
    rows = [
        row for study in find_studies(folders) for row in _compared(study, name, options, reading, Classes(classes))
    ]
    if all(row.error for row in rows):
        raise InputError(f"No study could be compared. {next(row.error for row in rows if row.scorer or row.error)}")
    done = {each: [row for row in rows if row.scorer == each and not row.error] for each in names}
    return Cohort(name, tuple(across_studies(each, done[each], book.child) for each in names), tuple(rows), str(book))


def _compared(
    study: StudyFiles, name: str, options: ScoreOptions, reading: ReadOptions, classes: Classes
) -> list[StudyRow]:
    if study.problem or study.reference is None:
        return [StudyRow(study.name, error=study.problem)]
    try:
        reference = (
            score(study.reference, options, reading=reading)
            if is_recording(study.reference)
            else read_scorer(study.reference, reading)
        )
    except InputError as error:
        return [StudyRow(study.name, error=str(error))]
    rows = []
    for scorer, path in study.scorers.items():
        try:
            comparison = compare(
                reference, path, reading=reading, names=[name, scorer], options=options, classes=classes.count
            )
            rows += rows_of(study.name, comparison)
        except InputError as error:
            rows.append(StudyRow(study.name, scorer, error=str(error)))
    return rows
