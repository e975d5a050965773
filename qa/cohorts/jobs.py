"""The work on one study of a cohort. It may run on another machine, so its paths are absolute."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from ...scoring import InputError, ReadOptions, ScoreOptions, Scoring, score, write_scoring
from ...scoring.engine import ENGINE_NAME
from ...scoring.formats import is_recording
from ..comparing import compare
from ..sources import read_scorer, require_no_signal_options
from .folders import StudyFiles
from .rows import StudyRow, rows_of

_Options = TypeVar("_Options", ScoreOptions, ReadOptions)
_FILE_OPTIONS = ("labels", "stages", "rule_book")


@dataclass(frozen=True)
class StudyJob:
    """With an `output`, the study is scored into that file. Without, it is compared with the `reference`, a name."""

    study: StudyFiles
    options: ScoreOptions
    reading: ReadOptions
    reference: str = ""
    classes: int = 5
    output: Path | None = None

    @property
    def name(self) -> str:
        return self.study.name

    @property
    def inputs(self) -> Iterator[Path]:
        yield from filter(None, (self.study.reference, *self.study.scorers.values()))
        yield from (*_files_of(self.options).values(), *_files_of(self.reading).values())

    @property
    def is_output_whole(self) -> bool:
        return self.output is None or self.output.is_file()


def job_for(study: StudyFiles, options: ScoreOptions, reading: ReadOptions, **more: Any) -> StudyJob:
    """A study's own options outrank the cohort's."""
    scorers = {name: path.absolute() for name, path in study.scorers.items()}
    placed = replace(study, reference=study.reference and study.reference.absolute(), scorers=scorers)
    own = replace(options, **study.scoring), replace(reading, **study.reading)
    return StudyJob(placed, _anchored(own[0]), _anchored(own[1]), **more)


def _files_of(options: ScoreOptions | ReadOptions) -> dict[str, Any]:
    given = {name: getattr(options, name, None) for name in _FILE_OPTIONS}
    return {name: Path(each).absolute() for name, each in given.items() if isinstance(each, str | os.PathLike)}


def _anchored(options: _Options) -> _Options:
    return replace(options, **_files_of(options))


def scored(job: StudyJob) -> list[StudyRow]:
    if job.study.problem or not (job.study.reference and job.output):
        return [StudyRow(job.name, error=job.study.problem)]
    study = score(job.study.reference, job.options, reading=job.reading)
    write_scoring(study.scoring, job.output)
    figures = {"epochs": len(study.scoring.epochs), **{key: each.value for key, each in study.summary.items()}}
    return [StudyRow(job.name, ENGINE_NAME, figures, notes=study.notes)]


def compared(job: StudyJob) -> list[StudyRow]:
    if job.study.problem or job.study.reference is None:
        return [StudyRow(job.name, error=job.study.problem)]
    reference, notes = _scoring_in(job.study.reference, job)
    by_the_book = replace(job.options, channels={}, stages=None, awake_pco2=None, oxygen=False, second_opinion=None)
    rows = []
    for name, path in job.study.scorers.items():
        try:
            scoring, own_notes = _scoring_in(path, job)
            if notes is None and own_notes is None and "stages" not in job.study.scoring:
                require_no_signal_options(job.options, name)
            result = compare(reference, scoring, names=[job.reference, name], options=by_the_book, classes=job.classes)
            rows += [
                replace(row, notes=(*row.notes, *(notes or ()), *(own_notes or ())))
                for row in rows_of(job.name, result)
            ]
        except InputError as error:
            rows.append(StudyRow(job.name, name, error=str(error)))
    return rows


def _scoring_in(path: Path, job: StudyJob) -> tuple[Scoring, tuple[str, ...] | None]:
    """A recording stands for the engine's scoring of it, and comes with the engine's notes."""
    if not is_recording(path):
        return read_scorer(path, job.reading), None
    study = score(path, job.options, reading=job.reading)
    return study.scoring, study.notes
