"""Make an exercise: from a recording, or from a drill's questions."""

import hashlib
import os
from collections.abc import Sequence
from dataclasses import replace

import msgspec

from ...scoring import InputError, ReadOptions, ScoreOptions, Scoring, Study, score
from ...scoring.catalogue import entries
from ...scoring.engine import workings
from ...scoring.model import EPOCH_SECONDS, Epoch, Family, Interval, Stage, Start
from ...scoring.model.labels import group_of, same_type
from ...scoring.montage.roles import EEG_ROLES
from ...scoring.phrases import listed
from ...scoring.question import Question
from ...scoring.rules import RuleBook
from ...scoring.traces import DISPLAYS, Trace, traces_in
from ..alignment import epoch_number, make_grid
from ..comparing import compare
from ..program.sampling import choose_epochs
from ..sources import Scored, Signals, read_scorer, run_engine
from ..voting import consensus
from .judging import Judge
from .key import VERSION, EpochKey, Key, Place
from .parts import Exercise, Part
from .places import Places

_USUAL_EPOCHS = 200
_ENGINES_KEY = "The key is the engine's own scoring, and can be wrong. If you disagree with it, ask a colleague."
_MOST_DRAWS = 5
_LABELS = {
    Family.RESPIRATORY: ("obstructive_apnea", "central_apnea", "mixed_apnea", "hypopnea", "rera"),
    Family.AROUSAL: ("arousal",),
    Family.LIMB_MOVEMENT: ("limb_movement", "plm"),
}


def make_exercise(
    recording: Signals,
    key: Scored | Sequence[Scored] | None = None,
    *,
    epochs: tuple[int, int] | None = None,
    exam: bool = False,
    options: ScoreOptions | None = None,
    reading: ReadOptions | None = None,
) -> Exercise:
    """A stretch of a recording. Its `key` is a person's scoring, the consensus of several, or else the engine's.

    `epochs` counts from 1, on the key's numbering. By default, it is 200 that hold sleep and events.
    """
    study = run_engine(recording, options, reading := reading or ReadOptions())
    given, source = _key_of(study, key, reading)
    scoring = given if given is study.scoring else given.on_clock_of(study.scoring.start)
    staged = scoring if scoring.epochs else replace(scoring, epochs=_given_epochs(study))
    window, first_number = _stretch(given if given.epochs else staged, staged, study, epochs)
    families = [each for each in _LABELS if each in scoring.families and each in study.scoring.families]
    asks_stages = bool(scoring.scored_span) and any(role in study.channels for role in EEG_ROLES)
    asks_stages = asks_stages and not (key is None and options and options.stages)
    if not (asks_stages or families):
        cure = "It needs an EEG, airflow or leg channel, and a key that scores what those show."
        raise InputError(f"The recording leaves nothing to ask. {cure}")
    labels = tuple(label for family in families for label in _LABELS[family] if label != "rera" or study.scores_reras)
    seconds = 30 if asks_stages or Family.RESPIRATORY not in families else 120
    part = Part(
        study,
        staged,
        window,
        asks_stages,
        labels,
        view_seconds=seconds,
        note="" if exam else _note(staged, window, given is study.scoring),
    )
    unasked = [f"{family.noun}s" for family in _LABELS if family not in families] + ["stages"] * (not asks_stages)
    notes = [f"It does not ask for {listed(unasked, 'or')}: the key or the channels lack them."] * bool(unasked)
    title = f"Epochs {first_number}–{first_number + len(part.epochs) - 1}"
    return _exercise(
        [part], title, source, exam, first_number, (*_doubts(given, study), *notes, *given.notes, *study.notes)
    )


def make_drill(questions: Sequence[Question], *, exam: bool = False) -> Exercise:
    """`questions` come from `epochal.fixtures.drill_questions`. They give the answers; the engine, the reasons."""
    if not questions:
        raise InputError("A drill needs at least one question.")
    parts, onset = [], 0.0
    for each in questions:
        parts.append(replace(_case(each), shift=onset - each.shown.onset))
        onset += each.shown.duration
    rules = sorted({each.rule for each in questions})
    title = f"Drill: {listed(rules)}" if len(rules) <= 3 else f"Drill on {len(rules)} rules"
    return _exercise(parts, title, "the drill's own", exam, 1, ())


def _key_of(study: Study, key: Scored | Sequence[Scored] | None, reading: ReadOptions) -> tuple[Scoring, str]:
    files = [key] if isinstance(key, Scoring | str | os.PathLike) else list(key or ())
    if len(files) > 1:
        return consensus(files, reading=reading), f"the consensus of {len(files)} scorers"
    return (read_scorer(files[0], reading), "a scored file") if files else (study.scoring, "the engine's scoring")


def _note(key: Scoring, window: Interval, is_engines: bool) -> str:
    """A stage can rest on the epochs before the stretch, which the trainee cannot see."""
    before = key.stage_at(window.onset - EPOCH_SECONDS / 2)
    return (
        f"The epoch before the first is {before}. " * (before is not Stage.UNSCORED) + _ENGINES_KEY * is_engines
    ).strip()


def _doubts(key: Scoring, study: Study) -> tuple[str, ...]:
    """A key of another night, or one that is shifted, would teach nonsense."""
    if key is study.scoring or not (key.scored_span and study.scoring.scored_span):
        return ()
    (pair,) = compare(study.scoring, key, names=["the engine", "the key"]).pairs
    shifted = (
        [f"The key fits the signals better {pair.pairing.offset:+g} s from where it is. Check its start."]
        if pair.pairing.offset
        else []
    )
    return (*shifted, *["The key and the engine hardly agree. Is it of this night?"] * bool(pair.pairing.hardly_agree))


def _given_epochs(study: Study) -> tuple[Epoch, ...]:
    blank = (Epoch(index * EPOCH_SECONDS, Stage.UNSCORED) for index in range(int(study.duration // EPOCH_SECONDS)))
    return study.scoring.epochs or tuple(blank)


def _stretch(numbered: Scoring, placed: Scoring, study: Study, epochs: tuple[int, int] | None) -> tuple[Interval, int]:
    """The two scorings differ only in their clocks: the key's own, and the recording's."""
    pairs = zip(numbered.epochs, placed.epochs, strict=True)
    recorded = {own: moved for own, moved in pairs if moved.onset > -1 and moved.end < study.duration + 1}
    if not recorded:
        raise InputError("The key and the recording have no whole epoch in common. Check that they are of one night.")
    inside = replace(numbered, epochs=tuple(recorded), name="the recording, with its key,")
    onsets = make_grid([inside], epochs or choose_epochs(inside, _USUAL_EPOCHS))[0].onsets
    shift = placed.epochs[0].onset - numbered.epochs[0].onset
    return Interval(onsets[0] + shift, onsets[-1] + shift + EPOCH_SECONDS), epoch_number(onsets[0], onsets[0])


def _case(question: Question) -> Part:
    """Of a few draws of the noise, the first on which the engine's reasons clearly bear out the answer."""
    tried: list[tuple[int, Study]] = []
    while len(tried) < _MOST_DRAWS and sum(merit for merit, _ in tried) < 2:
        study = score(question.draw(len(tried)), question.options)
        tried.append((_merit(question, study), study))
    return Part(
        study=max(tried, key=lambda each: each[0])[1],
        key=question.truth,
        window=question.shown,
        asks_stages=not question.labels,
        labels=question.labels,
        view_seconds=question.view_seconds,
        note=question.note,
        topic=question.rule,
        at_stake=tuple(question.truth.epochs[index].onset for index in question.at_stake),
        decoys=question.decoys,
    )


def _merit(question: Question, study: Study) -> int:
    """0 if the engine gives another answer, 1 if it is unsure, and else 2."""
    groups, truth = set(map(group_of, question.labels)), question.truth
    events = [each for each in study.scoring.events if group_of(each.label) in groups]
    is_alike = len(events) == len(truth.events) and all(
        same_type(first.label, second.label) for first, second in zip(events, truth.events, strict=True)
    )
    deciding = [
        *(study.scoring.epochs[index].decision for index in question.at_stake),
        *(one.decision for one in events),
    ]
    if not (is_alike and study.scoring.stages == truth.stages):
        return 0
    return 1 if any(each and each.borderline for each in deciding) else 2


def _exercise(
    parts: Sequence[Part], title: str, source: str, exam: bool, first_number: int, notes: Sequence[str]
) -> Exercise:
    epochs: list[EpochKey] = []
    places: list[Place] = []
    traces: list[list[Trace]] = []
    for part in parts:
        judge = Judge(part)
        own = Places(judge)
        epochs += [
            EpochKey(round(each.onset + part.shift, 6), each.stage.value, judge.on_stages(each), own.strays(each))
            for each in part.epochs
        ]
        places += own.all()
        montage = workings(part.study)[1]
        traces += traces_in(montage, [(part.window, DISPLAYS)]) if montage else [[]]
    start, book = parts[0].study.scoring.start, _plainest(parts)
    rules = {each.id: (each.cite, each.statement) for each in entries(book)}
    clock = Start(start.time).isoformat() if start else None
    places.sort(key=lambda each: each.onset)
    key = Key(VERSION, "", title, source, str(book), clock, first_number, rules, tuple(epochs), tuple(places))
    return Exercise(title, exam, tuple(notes), replace(key, id=_identity(key, traces, exam)), parts, traces)


def _plainest(parts: Sequence[Part]) -> RuleBook:
    """An adult's, where a drill mixes ages, and without what a drill has waived."""
    books = (workings(part.study)[0].book for part in parts)
    book = min(books, key=lambda each: each.child)
    return replace(book, overrides={}) if parts[0].topic else book


def _identity(key: Key, traces: Sequence[Sequence[Trace]], exam: bool) -> str:
    """It ties saved answers to their exercise, and tells nothing about the study."""
    digest = hashlib.sha256(msgspec.json.encode((key, exam)))
    for trace in (trace for each in traces for trace in each):
        digest.update(trace.samples[:1000].tobytes())
    return f"exercise-{digest.hexdigest()[:12]}"
