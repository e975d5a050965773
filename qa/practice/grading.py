"""Grade saved answers by looking each up in the key, as the page does."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ...scoring import InputError, ReadOptions, Scoring
from ...scoring.formats.files import PathLike
from ...scoring.formats.source import Source
from ...scoring.model import EPOCH_SECONDS, Event, Stage
from ...scoring.model.labels import group_of
from ...scoring.model.spans import overlap
from ...scoring.phrases import count_of, hours_minutes_seconds
from ..discrepancies.disputes import STAGES
from ..sources import Scored, one_or_more, read_scorer
from .feedback import Answer, Feedback, attempt_of
from .key import ID_PATTERN, RIGHT, EpochKey, Key, Place, Verdict
from .key_files import read_key
from .parts import Exercise, contents
from .progress import with_attempts


def grade(
    exercise: Exercise | PathLike,
    answers: Scored | Sequence[Scored],
    *,
    record: PathLike | None = None,
    name: str | None = None,
    reading: ReadOptions | None = None,
) -> Feedback:
    """Feedback on the last of the `answers`, with progress by rule over all of them.

    `exercise` is its page, or an exam's key file. `record` is one trainee's file of attempts, made or added to.
    """
    key = contents(exercise)[0] if isinstance(exercise, Exercise) else read_key(Path(exercise))
    files = one_or_more(answers)
    if not files:
        raise InputError("There is nothing to grade. Name the CSV that the exercise saved.")
    graded = [_graded(key, each, reading or ReadOptions()) for each in files]
    attempts = [attempt_of(each, hashlib.sha256(repr(each.scoring.rows()).encode()).hexdigest()) for each in graded]
    return replace(graded[-1], name=name or graded[-1].name, attempts=with_attempts(record, attempts))


def _graded(key: Key, file: Scored, reading: ReadOptions) -> Feedback:
    notes = [] if isinstance(file, Scoring) else _identity_notes(key, Path(file))
    scoring = read_scorer(file, reading).on_clock_of(key.clock)
    sheet = _Sheet(key, scoring)
    answers = sorted([*sheet.on_stages(), *sheet.on_events()], key=lambda each: each.onset)
    if not (answers or sheet.reach > key.epochs[0].onset):
        what = scoring.name if isinstance(file, Scoring) else file
        raise InputError(f"{what} answers nothing in this exercise ({key.title}). Check that it was saved from it.")
    if sheet.unasked:
        notes.append(f"{count_of(sheet.unasked, 'mark')} of a kind or in a place that was not asked for: not graded.")
    asked = sum(bool(each.verdicts) for each in key.epochs) + sum(bool(each.unmarked) for each in key.places)
    return Feedback(scoring.name, tuple(answers), asked - sheet.answered, (), (*notes, *scoring.notes), key, scoring)


def _identity_notes(key: Key, path: Path) -> list[str]:
    text = Source(path).text if path.is_file() and path.suffix.lower() in (".csv", ".txt") else ""
    if (found := re.search(ID_PATTERN, text)) is None:
        return ["The answers do not name their exercise. They were taken to be for this one."]
    if found[0] != key.id:
        raise InputError(f"{path} was saved from {found[0]}, and this is {key.id}. Name the exercise that it is for.")
    return []


class _Sheet:
    """What lies beyond `reach`, the last thing that the trainee scored, is unanswered and not missed."""

    def __init__(self, key: Key, scoring: Scoring) -> None:
        self.key, self.scoring, self.answered, self.unasked = key, scoring, 0, 0
        self.origin, self.end = key.epochs[0].onset, key.epochs[-1].onset + EPOCH_SECONDS
        staged = (each for each in scoring.epochs if each.stage is not Stage.UNSCORED)
        ends = (each.end for items in (staged, scoring.events) for each in items if each.onset < self.end)
        # Without stages to go by, only the marks could say how far the trainee got.
        has_stages = scoring.epochs and any(each.stage != Stage.UNSCORED for each in key.epochs)
        self.reach = max(ends, default=self.origin) if has_stages else self.end

    def on_stages(self) -> Iterator[Answer]:
        for epoch in self.key.epochs:
            given = self.scoring.stage_at(epoch.onset + EPOCH_SECONDS / 2)
            if verdict := epoch.verdicts.get(given):
                self.answered += 1
                yield self._answer(Event(epoch.onset, EPOCH_SECONDS, STAGES), epoch.stage, given.value, verdict)

    def on_events(self) -> Iterator[Answer]:
        taken: set[int] = set()
        for mark in sorted(self.scoring.events, key=lambda each: each.onset):
            index, epoch = self._place_under(mark, taken), self._epoch_at((mark.onset + mark.end) / 2)
            if index is not None:
                place = self.key.places[index]
                yield self._answer(mark, place.label, mark.label, _on_mark(place, mark, index in taken))
                taken.add(index)
            elif epoch and (verdict := epoch.strays.get(group_of(mark.label))):
                yield self._answer(mark, None, mark.label, verdict)
            else:
                self.unasked += bool(epoch and mark.family)
        for index, place in enumerate(self.key.places):
            self.answered += bool(place.unmarked and (index in taken or place.onset < self.reach))
            if place.unmarked and index not in taken and place.onset < self.reach:
                span = Event(place.onset, place.end - place.onset, place.group)
                yield self._answer(span, place.label, None, place.unmarked)

    def _place_under(self, mark: Event, taken: set[int]) -> int | None:
        """An event of the key that has no mark yet comes first, and then whatever the mark overlaps most."""
        found = [
            (bool(place.label) and index not in taken, overlap(place, mark), -index)
            for index, place in enumerate(self.key.places)
            if mark.label in place.verdicts and overlap(place, mark) >= 0
        ]
        return -max(found)[2] if found else None

    def _epoch_at(self, time: float) -> EpochKey | None:
        return self.key.epochs[int((time - self.origin) // EPOCH_SECONDS)] if self.origin <= time < self.end else None

    def _answer(self, span: Event, key: str | None, given: str | None, verdict: Verdict) -> Answer:
        start = self.key.clock
        return Answer(
            epoch=self.key.first_number + int((span.onset - self.origin + 1e-6) // EPOCH_SECONDS),
            time=start.clock_at(span.onset) if start else hours_minutes_seconds(span.onset),
            onset=round(span.onset, 6),
            duration=round(span.duration, 6),
            parameter=group_of(span.label),
            key=key,
            given=given,
            outcome=verdict.outcome,
            rule=verdict.rule,
            topic=verdict.topic,
            explanation=verdict.text,
            advice=verdict.advice,
        )


def _on_mark(place: Place, mark: Event, is_taken: bool) -> Verdict:
    verdict = place.verdicts[mark.label]
    if is_taken and place.repeated:
        return place.repeated
    is_off = max(abs(mark.onset - place.onset), abs(mark.end - place.end)) > place.slack
    return place.misdrawn if is_off and place.misdrawn and verdict.outcome == RIGHT else verdict
