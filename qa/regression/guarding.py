"""Record a baseline for a corpus, check an engine against it, and accept a change."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from ...scoring import InputError, ScoreOptions
from ...scoring.catalogue import entries
from ...scoring.formats.files import PathLike, check_output
from ...scoring.rules import choose_book
from ...scoring.specimen import Specimen
from ..cohorts.folders import find_recordings
from ..workers import Failure, Workers, run_in_order
from .baseline import OTHER, OWN, Baseline, Entry, Tolerances, read_baseline, write_baseline
from .engines import Engine
from .rescoring import Rescoring, rescore
from .results import Regression, StudyCheck

Finder = Callable[[Sequence[str]], Sequence[Specimen]]


def record_baseline(
    path: PathLike,
    corpus: Sequence[PathLike | Specimen],
    engine: Engine = None,
    *,
    options: ScoreOptions | None = None,
    tolerances: Tolerances | None = None,
    workers: Workers | None = None,
) -> int:
    """Score a corpus of recordings, folders of them, and synthetic studies, and store the result. Returns their count.

    `engine` is a `Command` or a function; by default, it is Epochal's. A baseline is never overwritten.
    """
    check_output(path := Path(path), [".json"])
    if path.exists():
        raise InputError(
            f"{path} exists. To take in a change, use `epochal regress check --accept`; for a new corpus, delete it."
        )
    options, sources = options or ScoreOptions(), list(_sources(corpus, path.parent))
    if not sources:
        raise InputError("A baseline needs a corpus. Name recordings, or add --nights 2 or --rule all.")
    stored = _stored_options(options, path.parent)
    jobs = [Rescoring(entry, source, engine, options, None) for entry, source in sources]
    studies = tuple(
        _required(job, result)[0] for job, result in zip(jobs, run_in_order(rescore, jobs, workers), strict=True)
    )
    kind = OTHER if engine else OWN
    write_baseline(Baseline(kind, stored, tolerances or Tolerances(), _thresholds(engine, options), studies), path)
    return len(studies)


def check_baseline(
    path: PathLike,
    engine: Engine = None,
    *,
    synthetic: Finder | None = None,
    options: Mapping[str, Any] | None = None,
    tolerances: Mapping[str, float] | None = None,
    accept: bool = False,
    workers: Workers | None = None,
) -> Regression:
    """Score the baseline's corpus again, and say what changed, by rule. With `accept`, the result becomes the baseline.

    A corpus with synthetic studies needs `synthetic=epochal.fixtures.find_specimens`. `options` and `tolerances` hold
    the fields of `ScoreOptions` and `Tolerances` that are to differ from the baseline's.
    """
    baseline = read_baseline(path := Path(path))
    if (baseline.engine == OWN) != (engine is None):
        cure = "Leave --command and --function out." if engine else "Name it again, with --command or --function."
        raise InputError(f"{path} was recorded with {'Epochal’s' if engine else 'another'} engine. {cure}")
    in_force = replace(_loaded_options(baseline, path), **(options or {}))
    allowed, thresholds = replace(baseline.tolerances, **(tolerances or {})), _thresholds(engine, in_force)
    jobs = [Rescoring(*each, engine, in_force, allowed) for each in _corpus_of(baseline, path, synthetic)]
    jobs = [job for job in jobs if job.source or not accept]
    results = run_in_order(rescore, jobs, workers)
    if accept:
        studies = tuple(_required(job, result)[0] for job, result in zip(jobs, results, strict=True))
        write_baseline(
            Baseline(baseline.engine, _stored_options(in_force, path.parent), allowed, thresholds, studies), path
        )
    old, new = baseline.thresholds, thresholds
    changed = {name: (old.get(name), new.get(name)) for name in {**old, **new} if old.get(name) != new.get(name)}
    return Regression(
        tuple(_check_of(job, result) for job, result in zip(jobs, results, strict=True)), changed, allowed
    )


def _required(job: Rescoring, result: tuple[Entry, StudyCheck] | Failure) -> tuple[Entry, StudyCheck]:
    if isinstance(result, Failure):
        what = job.source if isinstance(job.source, Path) else job.before.name
        raise InputError(f"{what} could not be scored, so no baseline was written. {result.reason}")
    return result


def _check_of(job: Rescoring, result: tuple[Entry, StudyCheck] | Failure) -> StudyCheck:
    if not isinstance(result, Failure):
        return result[1]
    reason = result.reason
    for name in (str(job.source), job.source.name) if isinstance(job.source, Path) else ():
        reason = reason.replace(name, job.before.name)
    return StudyCheck(job.before.name, (reason,), crashed=True)


def _sources(corpus: Sequence[PathLike | Specimen], home: Path) -> Iterator[tuple[Entry, Path | Specimen]]:
    given = [Path(each) for each in corpus if not isinstance(each, Specimen)]
    found = (
        one for each in given for one in ([s.reference for s in find_recordings(each)] if each.is_dir() else [each])
    )
    for number, path in enumerate(dict.fromkeys(each.absolute() for each in found if each), start=1):
        yield Entry(f"recording-{number}", _relative(path, home)), path
    yield from {each.name: (Entry(each.name), each) for each in corpus if isinstance(each, Specimen)}.values()


def _corpus_of(baseline: Baseline, path: Path, find: Finder | None) -> Iterator[tuple[Entry, Path | Specimen | None]]:
    names = [each.name for each in baseline.studies if each.path is None]
    if names and find is None:
        raise InputError(f"{path} holds synthetic studies. Pass synthetic=epochal.fixtures.find_specimens.")
    specimens = {each.name: each for each in find(names)} if names and find else {}
    for each in baseline.studies:
        yield each, (path.parent / each.path).absolute() if each.path else specimens.get(each.name)


def _relative(path: PathLike, home: Path) -> str:
    """So that a baseline and its corpus can move together."""
    try:
        return Path(os.path.relpath(Path(path).resolve(), home.resolve())).as_posix()
    except ValueError:  # another drive
        return Path(path).resolve().as_posix()


def _stored_options(options: ScoreOptions, home: Path) -> dict[str, Any]:
    if options.stages is not None:
        raise InputError("--stages is one recording's hypnogram, and a baseline is for a corpus. Leave it out.")
    usual = asdict(ScoreOptions())
    stored = {name: value for name, value in asdict(options).items() if value != usual[name]}
    if isinstance(options.rule_book, str | os.PathLike):
        stored["rule_book"] = _relative(options.rule_book, home)
    return stored


def _loaded_options(baseline: Baseline, path: Path) -> ScoreOptions:
    try:
        options = ScoreOptions(**baseline.options)
    except TypeError as error:
        raise InputError(f"{path} holds an option that Epochal does not know ({error}). Restore it.") from None
    return (
        replace(options, rule_book=path.parent / options.rule_book) if isinstance(options.rule_book, str) else options
    )


def _thresholds(engine: Engine, options: ScoreOptions) -> dict[str, str]:
    book, found = choose_book(options), dict[str, str]()
    for rule in () if engine else entries(book):
        found |= {
            f"{rule.id}.{each.key}": f"{each.comparison} {each.value:g} {each.unit}".strip() for each in rule.thresholds
        }
        found |= {f"{rule.id}.{each.key}": f"{each.value} {each.unit}".strip() for each in rule.choices}
    return found
