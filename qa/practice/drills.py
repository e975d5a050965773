"""Make an exercise of a drill's questions."""

from collections.abc import Sequence
from dataclasses import replace

from ...scoring import InputError, Study, score
from ...scoring.model.labels import group_of, same_type
from ...scoring.phrases import listed
from ...scoring.question import Question
from .assembling import assembled
from .parts import Exercise, Part

_MOST_DRAWS = 5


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
    return assembled(parts, title, "the drill's own", exam, 1, ())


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
