"""Score one study of a corpus, and hold it against its baseline."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from ...scoring import InputError, Recording, ScoreOptions, Scoring, Study, read_recording, score
from ...scoring.formats.files import file_digest
from ...scoring.model import Family
from ...scoring.rules import choose_book
from ...scoring.specimen import Specimen
from ..agreement.indices import indices_of
from ..discrepancies.disputes import STAGES
from .baseline import Entry, Tolerances, rows_of, scoring_of
from .changes import Change, Changes, moved_indices
from .engines import Engine, scoring_by
from .results import StudyCheck


@dataclass(frozen=True)
class Rescoring:
    """`before` is only a name and a path while a baseline is being recorded."""

    before: Entry
    source: Path | Specimen | None
    engine: Engine
    options: ScoreOptions
    tolerances: Tolerances | None


def rescore(job: Rescoring) -> tuple[Entry, StudyCheck]:
    if job.source is None:
        raise InputError("This release no longer has that synthetic case. `epochal regress check --accept` drops it.")
    options = _options(job)
    signals = job.source.recording() if isinstance(job.source, Specimen) else job.source
    study = score(signals, options) if job.engine is None else None
    scoring = study.scoring if study else _by_another(job.engine, signals, options)
    is_case = isinstance(job.source, Specimen) and bool(job.source.rule)
    kept = replace(scoring, epochs=()) if is_case and options.stages else scoring
    indices = {} if is_case else _indices(scoring, study, options)
    digest = None if isinstance(job.source, Specimen) else file_digest(job.source)
    now = replace(job.before, sha256=digest, indices=indices, rows=rows_of(kept))
    if job.tolerances is None or now == job.before:
        return now, StudyCheck(now.name)
    with suppress(InputError):
        study = study or score(signals, options)
    found = Changes(study, job.engine is None, choose_book(options), job.tolerances)
    return now, _checked(
        job.before, now, found.between(scoring_of(job.before.rows), scoring_of(now.rows)), job.tolerances
    )


def _options(job: Rescoring) -> ScoreOptions:
    """A case has its own options. Only a lab's rule book applies to it too."""
    if isinstance(job.source, Specimen) and job.source.rule:
        return replace(job.source.options, rule_book=job.options.rule_book)
    return replace(job.options, channels={}) if isinstance(job.source, Specimen) else job.options


def _by_another(engine: Engine, signals: Path | Recording, options: ScoreOptions) -> Scoring:
    assert engine is not None
    start = (signals if isinstance(signals, Recording) else read_recording(signals)).start
    return scoring_by(engine, signals, options).on_clock_of(start)


def _indices(scoring: Scoring, study: Study | None, options: ScoreOptions) -> dict[str, float]:
    if study:
        return {name: round(each.value, 3) for name, each in study.summary.items() if each.value is not None}
    whole, window = replace(scoring, assessed=frozenset(Family)), scoring.lights_out
    figures = indices_of(whole, window, choose_book(options)) if window else {}
    return {name: round(value, 3) for name, value in figures.items() if not isinstance(value, str)}


def _checked(before: Entry, now: Entry, changes: list[Change], tolerances: Tolerances) -> StudyCheck:
    old = scoring_of(before.rows)
    in_stages = sum(each.parameter == STAGES for each in changes)
    counts = {"epochs": (in_stages, len(old.epochs)), "events": (len(changes) - in_stages, len(old.events))}
    failures = [
        f"{changed:,} changed among its {total:,} {name}; {100 * getattr(tolerances, name):g} % may."
        for name, (changed, total) in counts.items()
        if changed > getattr(tolerances, name) * total + 1e-9
    ]
    moved = tuple(moved_indices(before.indices, now.indices, tolerances.indices))
    if count := sum(not each.tolerated for each in moved):
        failures.append(f"{count} of its indices moved by over {100 * tolerances.indices:g} %.")
    notes = ["Its file has changed since the baseline was recorded."] * (before.sha256 != now.sha256)
    return StudyCheck(now.name, tuple(failures), tuple(changes), moved, tuple(notes))
