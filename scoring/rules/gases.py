"""From oxygen and carbon dioxide to desaturations and hypoventilation."""

from collections.abc import Callable, Iterator
from statistics import median

from ..evidence import CarbonDioxideEvidence, OximetryEvidence
from ..model import Candidate, Interval, Scoring, Spans, Stage, Timeline
from ..model.spans import overlap
from . import breathing, children, patterns
from .checks import Check, all_of
from .registry import RuleBook
from .sequences import Counts, holds, possibly, spells, tallied

_SHORTEST_AWAKE_SECONDS = 20
_JOINED_SECONDS = 120  # stretches this close are shown as one


def desaturations(oximetry: OximetryEvidence, book: RuleBook) -> list[Candidate]:
    return [
        Candidate(each.onset, each.duration, "desaturation", decision=breathing.desaturation(book, each))
        for each in oximetry.desaturations
    ]


def awake_pco2(evidence: CarbonDioxideEvidence, hypnogram: Scoring) -> float | None:
    """The middle value in the W before sleep first comes. The recording does not show that it was supine."""
    sleep = next(iter(hypnogram.spans_of(lambda stage: stage.is_sleep)), None)
    awake = hypnogram.spans_of(lambda stage: stage is Stage.W).within(Interval(0, sleep.onset if sleep else 0))
    levels = Timeline(evidence.levels)
    seconds = [
        each.value for span in awake for each in levels.overlapping(span) for _ in range(round(overlap(each, span)))
    ]
    return median(seconds) if len(seconds) >= _SHORTEST_AWAKE_SECONDS else None


def hypoventilation(
    evidence: CarbonDioxideEvidence, hypnogram: Scoring, awake: float | None, book: RuleBook
) -> Iterator[Candidate]:
    sleep = hypnogram.spans_of(lambda stage: stage.is_sleep)
    rule = children.hypoventilation if book.child else patterns.hypoventilation
    found = _in_a_child(evidence, sleep, book) if book.child else _in_an_adult(evidence, sleep, awake, book)
    for spell, check in found:
        if asleep := sleep.within(spell):
            onset, decision = asleep[0].onset, rule.decision(check.doubting(evidence.doubt))
            yield Candidate(onset, asleep[-1].end - onset, "hypoventilation", evidence.channel, decision=decision)


def _in_an_adult(
    evidence: CarbonDioxideEvidence, sleep: Spans, awake: float | None, book: RuleBook
) -> Iterator[tuple[Interval, Check]]:
    limits = book.limits(patterns.hypoventilation)

    def high(pressure: float) -> Check:
        return patterns.hypoventilation.check(book, pressure, awake)

    if limits.chose("counting", "unbroken"):
        return spells(evidence.levels, high, lambda spell: limits["duration"](sleep.seconds_in(spell) / 60))
    return _in_all(evidence, sleep, high, lambda seconds: limits["duration"](seconds / 60))


def _in_a_child(evidence: CarbonDioxideEvidence, sleep: Spans, book: RuleBook) -> Iterator[tuple[Interval, Check]]:
    def enough(seconds: float) -> Check:
        check = children.hypoventilation.check(book, 100 * seconds / (sleep.seconds or 1))
        unseen = (sleep - Spans(evidence.levels, bridge=1e-6)).seconds
        might = (
            not check.held
            and children.hypoventilation.check(book, 100 * (seconds + unseen) / (sleep.seconds or 1)).held
        )
        return check.doubting("PCO₂ is missing for much of the sleep" if might else None)

    return _in_all(evidence, sleep, book.limits(children.hypoventilation)["high"], enough)


def _in_all(
    evidence: CarbonDioxideEvidence, sleep: Spans, high: Callable[[float], Check], enough: Callable[[float], Check]
) -> Iterator[tuple[Interval, Check]]:
    """The stretches at a high PCO₂, under one verdict on their total."""
    checks = [(reading, high(reading.value)) for reading in evidence.levels]

    def counted(counts: Counts) -> Spans:
        return Spans((reading for reading, check in checks if counts(check)), bridge=1e-6) & sleep

    total = tallied(lambda counts: enough(counted(counts).seconds))
    for spell in Spans(counted(holds) or counted(possibly), bridge=_JOINED_SECONDS):
        highest = max(each.value for each, _ in checks if overlap(each, spell) > 0)
        yield spell, all_of(Check(True, criteria=high(highest).criteria), total)
