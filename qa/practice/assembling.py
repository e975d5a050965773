"""Put an exercise together: its parts' verdicts, and their traces."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import msgspec

from ...scoring.catalogue import entries
from ...scoring.engine import workings
from ...scoring.model import Start
from ...scoring.rules import RuleBook
from ...scoring.traces import DISPLAYS, Trace, traces_in
from .judging import Judge
from .key import VERSION, EpochKey, Key, Place
from .parts import Exercise, Part
from .places import Places


def assembled(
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
