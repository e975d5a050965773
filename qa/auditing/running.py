"""Audit a scored file, by its marks alone or also by the signals."""

from dataclasses import replace

from ...scoring import ReadOptions, ScoreOptions, Scoring, Study
from ...scoring.engine import on_stages, workings
from ...scoring.formats.read_options import with_coding
from ...scoring.model import EPOCH_SECONDS, Certainty, Decision, Event, Stage
from ...scoring.model.labels import label_name
from ...scoring.phrases import hours_minutes_seconds, sentence
from ...scoring.rules import REGISTRY, RuleBook, choose_book
from ...scoring.rules.paper import PaperJudge
from ..alignment import epoch_number
from ..comparing import compare
from ..sources import Scored, Signals, read_scorer, require_no_signal_options, run_engine
from .marks import faults, unchecked
from .results import Audit, Finding


def audit(
    scored: Scored,
    *,
    recording: Signals | None = None,
    options: ScoreOptions | None = None,
    coding: str | None = None,
    reading: ReadOptions | None = None,
    name: str | None = None,
) -> Audit:
    """Check one scoring against the rules. With `recording`, what the signals clearly contradict is reported too.

    `options` chooses the rule book. `name` replaces the file's.
    """
    reading = with_coding(reading, coding)
    scoring = read_scorer(scored, reading)
    scoring = replace(scoring, name=name or scoring.name)
    if recording is None:
        require_no_signal_options(options, scoring.name)
    study = None if recording is None else run_engine(recording, options, reading)
    book = workings(study)[0].book if study else choose_book(options or ScoreOptions())
    paper = PaperJudge(scoring, book)
    findings = [_on_marks(scoring, book, *fault) for fault in faults(paper)]
    notes = [*scoring.notes, *unchecked(paper)]
    if study:
        measured, more = _by_signals(scoring, study, book)
        known = {(round(each.onset, 3), each.label) for each in findings}
        findings += [each for each in measured if (round(each.onset, 3), each.label) not in known]
        notes += more
    marked = [family for family, marks in paper.marks.items() if marks]
    steps = {family.value: EPOCH_SECONDS if paper.by_epoch else max(paper.steps[family]) for family in marked}
    return Audit(tuple(sorted(findings, key=lambda each: each.onset)), steps, tuple(notes), scoring, book)


def _on_marks(scoring: Scoring, book: RuleBook, event: Event, decision: Decision) -> Finding:
    what = "" if event.label == Stage.UNSCORED else f"{sentence(label_name(event.label))} "
    return _finding(scoring, book, event, decision.rule, decision.certainty, "marks", what + decision.explanation)


def _finding(
    scoring: Scoring, book: RuleBook, event: Event, rule: str, certainty: str, basis: str, why: str
) -> Finding:
    epoch = epoch_number(event.onset, scoring.epochs[0].onset if scoring.epochs else 0.0)
    time = scoring.start.clock_at(event.onset) if scoring.start else hours_minutes_seconds(event.onset)
    explanation = f"Epoch {epoch}, {time}. {why} Rule {rule} ({REGISTRY[rule].cite(book)})."
    return Finding(
        epoch, time, round(event.onset, 6), event.duration, event.label, rule, str(certainty), basis, explanation
    )


def _by_signals(scoring: Scoring, study: Study, book: RuleBook) -> tuple[list[Finding], list[str]]:
    """The stages against the engine's, and the events against what the rules give on the scorer's own stages."""
    start = study.scoring.start
    staging = compare(study, replace(scoring, events=(), assessed=None))
    own = scoring.on_clock_of(start)
    events = compare(on_stages(study, own), scoring) if own.epochs and scoring.families else compare(study, scoring)
    shift = scoring.start.seconds_after(start) if scoring.start and start else 0.0
    disputed = [
        *staging.pairs[0].discrepancies,
        *(each for each in events.pairs[0].discrepancies if each.kind != "stage"),
    ]
    findings = []
    for each in (each for each in disputed if each.is_error and each.certainty == Certainty.CLEAR):
        event = Event(each.onset - shift, each.duration, each.scorer or each.reference or "")
        why = f"{sentence(each.pattern)} {each.reasons}"
        findings.append(_finding(scoring, book, event, each.rule, each.certainty, "signals", why))
    return findings, list(dict.fromkeys((*staging.warnings, *events.warnings, *study.notes)))
