"""Score or compare many studies."""

import os
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...scoring import InputError, ReadOptions, ScoreOptions
from ...scoring.formats.files import PathLike, check_output
from ...scoring.phrases import count_of
from ...scoring.rules import RuleBook, choose_book
from ..agreement.classes import Classes
from ..workers import Workers
from .across import across_studies
from .folders import StudyFiles, find_recordings, find_studies, scorer_names
from .jobs import StudyJob, compared, job_for, scored
from .manifest import Manifest, read_manifest
from .results import Cohort
from .resuming import run_studies
from .rows import StudyRow


def compare_cohort(
    reference: PathLike,
    scorers: PathLike | Sequence[PathLike] = (),
    *,
    options: ScoreOptions | None = None,
    reading: ReadOptions | None = None,
    classes: int = 5,
    workers: Workers | None = None,
    resume: PathLike | None = None,
) -> Cohort:
    """Compare each scorer's folder with the reference's, in which a study has the same name; or a manifest's studies.

    A recording stands for the engine's scoring of it. A study that fails does not stop the rest. Finished studies are
    kept in the folder `resume`, and are not compared again unless their files or options have changed.
    """
    paths = [Path(each) for each in (reference, *([scorers] if isinstance(scorers, str | os.PathLike) else scorers))]
    options, reading = options or ScoreOptions(), reading or ReadOptions()
    book, listed = choose_book(options), _studies_to_compare(paths)
    shared = {"reference": listed.reference, "classes": Classes(classes).count}
    jobs = [job_for(study, options, reading, **shared) for study in listed.studies]
    rows, resumed = run_studies(compared, jobs, workers, Path(resume) if resume else None)
    _require_some(rows, "compared")
    done = {row.study for row in rows if not row.error}
    ages = {choose_book(job.options).child for job in jobs if job.name in done}
    across = (
        across_studies(name, [row for row in rows if row.scorer == name and not row.error], ages)
        for name in listed.scorers
    )
    return Cohort(listed.reference, tuple(across), tuple(rows), _rules(book, jobs), (*listed.notes, *_resumed(resumed)))


def score_cohort(
    recordings: PathLike,
    folder: PathLike,
    *,
    options: ScoreOptions | None = None,
    reading: ReadOptions | None = None,
    workers: Workers | None = None,
    resume: PathLike | None = None,
) -> Cohort:
    """Score a folder of recordings, or a manifest's, into `folder`: a CSV under each study's name.

    The result has a row of summary figures for each study. The rest is as in `compare_cohort`.
    """
    options, reading, source = options or ScoreOptions(), reading or ReadOptions(), Path(recordings)
    book = choose_book(options)
    listed = (
        Manifest("", [], find_recordings(source), ()) if source.is_dir() else read_manifest(source, comparing=False)
    )
    outputs = _outputs(listed.studies, Path(folder).absolute())
    jobs = [job_for(study, options, reading, output=path) for study, path in zip(listed.studies, outputs, strict=True)]
    for job, output in zip(jobs, outputs, strict=True):
        check_output(output, [".csv"], [source, *job.inputs])
    rows, resumed = run_studies(scored, jobs, workers, Path(resume) if resume else None)
    _require_some(rows, "scored")
    return Cohort(None, (), tuple(rows), _rules(book, jobs), (*listed.notes, *_resumed(resumed)))


def _studies_to_compare(paths: Sequence[Path]) -> Manifest:
    if len(paths) > 1:
        name, *names = scorer_names(paths)
        return Manifest(name, names, find_studies(paths), ())
    if paths[0].is_dir():
        raise InputError("There is nothing to compare with the reference. Name at least one scorer's folder.")
    return read_manifest(paths[0], comparing=True)


def _outputs(studies: Iterable[StudyFiles], folder: Path) -> list[Path]:
    """A name in a manifest may hold anything, and must not lead out of the folder."""
    stems: dict[str, str] = {}
    for study in studies:
        stem = re.sub(r'[\x00-\x1f<>:"/\\|?*#]|^[.~]', "_", study.name)[:100]
        while stem.casefold() in stems:
            stem += "_"
        stems[stem.casefold()] = stem
    return [folder / f"{stem}.csv" for stem in stems.values()]


def _require_some(rows: Sequence[StudyRow], verb: str) -> None:
    if all(row.error for row in rows):
        raise InputError(f"No study could be {verb}. {rows[0].error}")


def _rules(book: RuleBook, jobs: Sequence[StudyJob]) -> str:
    varies = any(job.study.scoring.keys() - {"stages"} for job in jobs)
    return f"{book}{', except where the manifest gives a study its own' * varies}"


def _resumed(count: int) -> list[str]:
    return [f"{count_of(count, 'study')} had been finished by an earlier run. --fresh does all again."] * bool(count)
