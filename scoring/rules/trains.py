"""From bursts at a steady pace to ALMA, foot tremor and rhythmic movements."""

from collections.abc import Iterator, Sequence
from itertools import filterfalse, pairwise
from statistics import median

from ..evidence import Contraction, MuscleEvidence
from ..model import Candidate, Interval, Spans, Timeline
from ..montage import Role
from ..montage.roles import LEG_ROLES
from . import movements
from .checks import Check
from .registry import Rule, RuleBook
from .sequences import possibly

_Train = Sequence[Contraction]
_STEADY = 1.6  # an interval is within this factor of the one before
_LONGEST_STEP_SECONDS = 5.0
_SHORTEST_TRAIN = 3  # one short of every rule here, so that the near miss is kept
_TWITCH_SECONDS = 0.18
_TOGETHER_SECONDS = 0.08  # onsets this close are one movement of both legs


def train_findings(muscles: MuscleEvidence, book: RuleBook) -> list[Candidate]:
    alternating = list(_alternating(*(muscles.contractions.get(role, ()) for role in (Role.LEG_LEFT, Role.LEG_RIGHT))))
    taken = Spans(_extent(train) for train in alternating if len(train) > _SHORTEST_TRAIN)
    trains = {
        role: [train for train in _steady(bursts) if role not in LEG_ROLES or taken.percent_of(_extent(train)) < 50]
        for role, bursts in muscles.contractions.items()
    }
    found = [_candidate(movements.alma, each, movements.alma.check(book, each)) for each in alternating]
    tremors = (train for role in LEG_ROLES for train in trains.get(role, ()) if not _is_twitching(train))
    found += _once_each([_candidate(movements.hft, each, movements.hft.check(book, each)) for each in tremors])
    return [*(each for each in found if book.scores(each.label)), *_once_each(list(_rhythmic(trains, book)))]


def _extent(train: _Train) -> Interval:
    return Interval(train[0].onset, train[-1].end)


def _is_twitching(train: _Train) -> bool:
    """Brief bursts with long rests between are twitches or artifact, however steadily they come."""
    seconds = median(burst.duration for burst in train)
    return seconds < _TWITCH_SECONDS and seconds * len(train) < 0.25 * _extent(train).duration


def _candidate(rule: "Rule[[_Train]]", train: _Train, check: Check) -> Candidate:
    return Candidate(train[0].onset, _extent(train).duration, rule.label, decision=rule.decision(check))


def _steady(bursts: _Train) -> Iterator[_Train]:
    """The longest rows in which each interval is like the one before."""
    steps = [second.onset - first.onset for first, second in pairwise(bursts)]
    first = 0
    for index, step in enumerate([*steps, float("inf")]):
        if step > _LONGEST_STEP_SECONDS or (index > first and not 1 / _STEADY <= step / steps[index - 1] <= _STEADY):
            if index + 1 - first >= _SHORTEST_TRAIN:
                yield bursts[first : index + 1]
            first = index + 1 if step > _LONGEST_STEP_SECONDS or index + 1 - first > _SHORTEST_TRAIN else index


def _alternating(left: _Train, right: _Train) -> Iterator[_Train]:
    sided = sorted(
        ((burst, side) for side, leg in enumerate((left, right)) for burst in leg), key=lambda each: each[0].onset
    )
    rows = [[burst] for burst, _ in sided[:1]]
    for (last, last_side), (burst, side) in pairwise(sided):
        if side == last_side or burst.onset - last.onset < _TOGETHER_SECONDS:
            rows.append([])
        rows[-1].append(burst)
    return (train for row in rows for train in _steady(row))


def _rhythmic(trains: dict[str, list[_Train]], book: RuleBook) -> Iterator[Candidate]:
    """The legs alone may be a foot tremor, and the jaw alone bruxism. The neck, or two parts of the body, are surer."""
    part = {
        role: "legs" if role in LEG_ROLES else "jaw" if role in (Role.CHIN, Role.MASSETER) else role for role in trains
    }
    spans = {role: Spans(map(_extent, found)) for role, found in trains.items()}
    for role, found in trains.items():
        for train in filterfalse(_is_twitching, found):
            check = movements.rhythmic.check(book, train)
            elsewhere = any(spans[other].overlapping(_extent(train)) for other in trains if part[other] != part[role])
            alone = possibly(check) and not elsewhere and part[role] in ("legs", "jaw")
            yield _candidate(
                movements.rhythmic, train, check.doubting(f"it shows in the {part[role]} alone" if alone else None)
            )


def _once_each(candidates: Sequence[Candidate]) -> list[Candidate]:
    """One for each movement that several muscles show: the surest, then the longest."""
    timeline = Timeline(candidates)
    groups = (timeline.overlapping(span) for span in Spans(candidates))
    return [
        max(group, key=lambda each: (each.decision.held, each.decision.held != each.decision.borderline, each.duration))
        for group in groups
    ]
