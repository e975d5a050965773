"""Breathing that comes and goes in cycles: Cheyne-Stokes in adults, periodic breathing in children."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..evidence import Breath, BreathingEvidence
from ..model import Candidate, Interval, Scoring, Timeline
from . import children, patterns
from .checks import Check, all_of
from .pauses import PauseJudge
from .registry import RuleBook
from .sequences import Counts, rows, tallied

_SWELL = (0.15, 0.85)  # of the way from the smallest breath to the largest


def cheyne_stokes(
    events: Sequence[Candidate], breaths: Timeline[Breath], hypnogram: Scoring, monitored: float, book: RuleBook
) -> Iterator[Candidate]:
    """`events` are the scored apneas and hypopneas, and `monitored` is in seconds."""
    limits = book.limits(patterns.cheyne_stokes)
    links = [
        patterns.cycle(limits, second.onset - first.onset, _swell(first, second, breaths))
        if first.kind == second.kind == "central"
        else Check(False)
        for first, second in pairwise(events)
    ]
    found = list(rows(links, lambda row: limits["count"](len(row) + 1)))
    asleep = sum(each.duration for each in hypnogram.spans_of(lambda stage: stage.is_sleep)) or monitored

    def whole_study(counts: Counts) -> Check:
        count = sum(len(row) + 1 for row, check in found if counts(check))
        return patterns.cheyne_stokes.check(book, 3600 * count / max(asleep, 1), monitored / 3600)

    study = tallied(whole_study).doubting(
        None if hypnogram.epochs else "without a hypnogram, sleep cannot be confirmed"
    )
    for row, check in found:
        first, last = events[row[0]], events[row[-1] + 1]
        decision = patterns.cheyne_stokes.decision(all_of(check, study))
        yield Candidate(first.onset, last.end - first.onset, "cheyne_stokes", decision=decision)


def _swell(first: Candidate, second: Candidate, breaths: Timeline[Breath]) -> float:
    """The number of breaths that the waxing takes, or the waning, whichever is the quicker."""
    between = Interval(first.onset + first.duration / 2, second.onset + second.duration / 2)
    sizes = [each.size for each in breaths.starting_in(between)]
    # A pause holds no breath to stand for it.
    sizes = [0.0] * ("apnea" in first.label) + sizes + [0.0] * ("apnea" in second.label)
    return min(_climb(sizes), _climb(sizes[::-1])) if len(sizes) > 2 else 0.0


def _climb(sizes: Sequence[float]) -> float:
    top = sum(sorted(sizes)[-2:]) / 2
    bottom = min(sizes[: sizes.index(max(sizes)) + 1])
    low, high = (bottom + share * (top - bottom) for share in _SWELL)
    start = sizes.index(bottom)
    if (
        top <= bottom
        or (up := next((index for index in range(start + 1, len(sizes)) if sizes[index] >= high), None)) is None
    ):
        return 0.0
    down = max(index for index in range(start, up) if sizes[index] <= low)
    return (up - (sizes[up] - high) / (sizes[up] - sizes[up - 1])) - (
        down + (low - sizes[down]) / (sizes[down + 1] - sizes[down])
    )


def central_pauses(evidence: BreathingEvidence, judge: PauseJudge, hypnogram: Scoring) -> list[Interval]:
    """Those long enough for periodic breathing, or nearly, and not wholly in W."""
    lasting = judge.book.limits(children.periodic_breathing)["pause"]
    pauses = (pause for dip in evidence.apnea_dips if (pause := judge.pause(dip)) and judge.is_central(dip))
    return sorted(
        (
            pause
            for pause in pauses
            if (lasting.admits(pause.duration) or lasting.is_near(pause.duration))
            and (not hypnogram.epochs or any(hypnogram.stage_at(time).is_sleep for time in (pause.onset, pause.end)))
        ),
        key=lambda pause: pause.onset,
    )


def periodic_breathing(pauses: Sequence[Interval], book: RuleBook) -> Iterator[Candidate]:
    rule = children.periodic_breathing
    links = [rule.check(book, first, second) for first, second in pairwise(pauses)]
    for row, check in rows(links, lambda row: book.limits(rule)["count"](len(row) + 1)):
        onset, end = pauses[row[0]].onset, pauses[row[-1] + 1].end
        yield Candidate(onset, end - onset, "periodic_breathing", decision=rule.decision(check))
