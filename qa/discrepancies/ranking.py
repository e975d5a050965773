"""Rank the rules by a scorer's errors, against the chances to make them."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from ...scoring.model import EPOCH_SECONDS, Event, Family, Interval, Stage, Timeline
from ...scoring.rules import RuleBook
from ..matching import Matching
from .advice import advice
from .disputes import STAGES, Dispute, kind_of, of_events, of_stage
from .measured import Measured
from .model import INFERRED, Discrepancy, RuleErrors
from .roots import BY_CONTENT

_DAMPING = 5  # chances that are added to each rule, so that one slip in one chance does not come first
RuleOn = Callable[[Dispute], str | None]


class Chances:
    """Counts the places in which the same mistake could have been made. `epochs` are the reference's."""

    def __init__(
        self,
        epochs: Sequence[tuple[float, Stage]],
        matchings: Mapping[Family, Matching],
        inferred: RuleOn,
        measured: Measured | None,
        span: Interval,
    ) -> None:
        self.epochs, self.matchings, self.inferred, self.measured, self.span = (
            epochs,
            matchings,
            inferred,
            measured,
            span,
        )

    def count(self, rule: str, errors: Sequence[Discrepancy]) -> int:
        places = {(each.kind == "extra", each.onset) for each in errors}
        for example in {(each.reference, each.scorer, each.certainty): each for each in errors}.values():
            measured = self.measured if example.certainty != INFERRED else None
            rule_on = measured.rule_on if measured else self.inferred
            if example.kind == "extra":
                onsets = self._for_extra(rule, example, errors, measured)
            elif example.parameter == STAGES:
                onsets = self._for_stage(rule, example, errors, rule_on)
            else:
                onsets = self._for_event(rule, example, rule_on)
            places |= {(example.kind == "extra", round(onset, 6)) for onset in onsets}
        return max(len(places), len(errors))

    def _for_stage(
        self, rule: str, example: Discrepancy, errors: Sequence[Discrepancy], rule_on: RuleOn
    ) -> Iterator[float]:
        """Where a stage is only carried on, the whole stretch is one chance, as it would be one mistake."""
        stages = dict(self.epochs)
        inside = any(stages.get(each.onset - EPOCH_SECONDS) == each.reference for each in errors)
        each_epoch = rule.startswith(BY_CONTENT) or (rule == "stage.n2.start" and inside)
        reach = math.inf if rule == "stage.n2.start" else EPOCH_SECONDS + 1  # N2 starts once in each spell
        last: float | None = None
        for onset, stage in self.epochs:
            if stage != example.reference:
                last = None
            elif rule_on(of_stage(onset, stage, example.scorer or "")) == rule:
                if each_epoch or last is None or onset - last > reach:
                    yield onset
                last = onset

    def _marks(self, example: Discrepancy, side: int) -> list[Event]:
        matching = self.matchings[Family(example.parameter)]
        return [*(pair[side] for pair in matching.pairs), *(matching.missed, matching.extra)[side]]

    def _for_event(self, rule: str, example: Discrepancy, rule_on: RuleOn) -> Iterator[float]:
        for event in self._marks(example, 0):
            instead = replace(event, label=example.scorer) if example.scorer else None
            alike = (
                event.label == example.reference
                if instead
                else kind_of(event.label) == kind_of(example.reference or "")
            )
            if alike and rule_on(of_events(event, instead)) == rule:
                yield event.onset

    def _for_extra(
        self, rule: str, example: Discrepancy, errors: Sequence[Discrepancy], measured: Measured | None
    ) -> Iterator[float]:
        """What the engine turned down by that rule or, with nothing measured, each of the scorer's like marks."""
        if measured is None or rule in ("lm.bilateral", "resp.duration", "lm.end"):
            return (
                each.onset for each in self._marks(example, 1) if kind_of(each.label) == kind_of(example.scorer or "")
            )
        made = Timeline(Interval(each.onset, each.onset + each.duration) for each in errors)
        return (each.onset for each in measured.events.near_misses(rule, self.span) if not made.overlapping(each))


def rank(errors: int, chances: int) -> float:
    """The errors times their share of the chances: 5 of 6 outranks 10 of 200, which outranks 1 of 1."""
    return errors**2 / (chances + _DAMPING)


def ranked_rules(discrepancies: Sequence[Discrepancy], chances: Chances, book: RuleBook) -> tuple[RuleErrors, ...]:
    errors: dict[str, list[Discrepancy]] = defaultdict(list)
    followers: dict[int | None, list[Discrepancy]] = defaultdict(list)
    for each in discrepancies:
        followers[each.root].append(each)
        if each.is_error:
            errors[each.rule].append(each)
    ranked = []
    for rule, made in errors.items():
        knock_ons = [follower for each in made for follower in followers[each.id]]
        patterns = tuple(pattern for pattern, _ in Counter(each.pattern for each in made).most_common())
        example = next(each for each in made if each.pattern == patterns[0])
        ranked.append(
            RuleErrors(
                rule=rule,
                errors=len(made),
                chances=chances.count(rule, made),
                knock_ons=len(knock_ons),
                inferred=all(each.certainty == INFERRED for each in made),
                patterns=patterns,
                epochs=tuple(sorted({each.epoch for each in (*made, *knock_ons)})),
                advice=advice(rule, example.kind, example.scorer, book),
            )
        )
    return tuple(sorted(ranked, key=lambda each: (-rank(each.errors, each.chances), -each.knock_ons, each.rule)))
