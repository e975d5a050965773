"""The rules, applied to a scorer's marks alone. A mark gets the benefit of the file's time resolution."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ..evidence import Desaturation, OximetryEvidence
from ..model import Candidate, Decision, Event, Family, Interval, Scoring, Spans, Stage, Timeline
from ..model.labels import APNEAS, HYPOPNEAS, label_name
from ..model.spans import overlap, widened
from . import arousals, breathing, children, legs, patterns
from .checks import Check, Limit, missing
from .consequences import Consequences
from .registry import Rule, RuleBook, doubted
from .resolution import only_by_epoch, time_steps

_NEAR_SECONDS = 10.0  # the manual sets no window for a desaturation or an arousal, and labs' own differ by about this
_UNDER = 1e-4


def exact(check: Check) -> Check:
    """Without the close calls that allow for a detector's error: a mark's times are what the scorer said."""
    criteria = tuple(replace(each, borderline=False) for each in check.criteria)
    return Check(check.held, bool(check.doubts), criteria, check.doubts)


class PaperJudge:
    """`steps` holds each family's time resolution: that of the onsets, and that of the durations."""

    def __init__(self, scoring: Scoring, book: RuleBook) -> None:
        self.scoring, self.book = scoring, book
        self.marks = {family: Timeline(scoring.events_of(family)) for family in Family}
        marked = [each for each in scoring.events if each.family]
        self.steps = {family: time_steps(list(marks), marked) for family, marks in self.marks.items()}
        self.by_epoch = only_by_epoch(marked, scoring.epochs[0].onset if scoring.epochs else 0.0)
        self.has_desaturations = any(each.label == "desaturation" for each in scoring.events)

    @property
    def shows_consequences(self) -> bool:
        """Whether the file records all that could make a hypopnea."""
        return self.has_desaturations and (bool(self.marks[Family.AROUSAL]) or not breathing.arousal_counts(self.book))

    def faults(self, event: Event) -> Iterator[Decision]:
        """Each rule that one of the scoring's marks breaks, the most specific first."""
        if event.family is Family.RESPIRATORY:
            tests = [self._in_wake, self._breathing_length, self._overlapping, self._without_consequence]
        elif event.family is Family.AROUSAL:
            tests = [self._after_arousal, self._after_wake, self._arousal_length]
        else:
            tests = [self._near_breathing, self._movement_length] if event.family else []
        for test in tests:
            if (not self.by_epoch or test == self._in_wake) and (decision := test(event)) and not decision.held:
                yield decision

    def _slack(self, event: Event) -> float:
        """How far either end may lie from where the file has it."""
        return max(self.steps[event.family or Family.RESPIRATORY]) - _UNDER

    def _length(self, rule: "Rule[...]", limit: Limit, event: Event) -> Decision | None:
        """A length of 0 means that the file gives none."""
        step = self.steps[event.family or Family.RESPIRATORY][1] - _UNDER
        if not event.duration or limit.admits(event.duration + step) or limit.admits(event.duration - step):
            return None
        return rule.decision(exact(limit(event.duration)))

    def _in_wake(self, event: Event) -> Decision | None:
        slack = 0.0 if self.by_epoch else self._slack(event)
        stages = (*self.scoring.stages_under(event), *self.scoring.stages_under(widened(event, slack, slack)))
        if Stage.UNSCORED in stages or (verdict := breathing.in_sleep(self.book, stages)).held:
            return None
        return doubted(verdict, None if event.duration else "the file gives no length, so it may have reached sleep")

    def _breathing_length(self, event: Event) -> Decision | None:
        """A child's events are measured in breaths, which only the signals show."""
        silence = self.book.limits(breathing.apnea_sensor)["silence"]
        if event.label in APNEAS and (endless := self._length(breathing.apnea_sensor, silence, event)):
            return doubted(endless, "the manual sets no longest apnea, but a sensor was more likely off")
        rule: Rule[...] = breathing.apnea if event.label in APNEAS else breathing.hypopnea
        rule = patterns.rera if event.label == "rera" else rule
        return None if self.book.child else self._length(rule, self.book.limits(rule)["duration"], event)

    def _earlier(self, event: Event, reach: float) -> Event | None:
        """Of the family's marks that start before this one and end within `reach` of it, the last to end."""
        earlier = []
        for other in self.marks[event.family or Family.RESPIRATORY].overlapping(widened(event, reach, _UNDER)):
            if other is event:
                break
            earlier += [other] if other.onset <= event.onset else []
        return max(earlier, key=lambda each: each.end, default=None)

    def _overlapping(self, event: Event) -> Decision | None:
        if (other := self._earlier(event, 0)) is None or other.end - event.onset <= self._slack(event) + _UNDER:
            return None
        shared = f"it overlapped the {label_name(other.label)} before it by {round(overlap(event, other), 2):g} s"
        return breathing.duration.decision(missing(f"{shared}, and one event counts once"))

    @cached_property
    def _consequences(self) -> Consequences:
        needed = self.book.limits(children.hypopnea_rule(self.book))["desaturation"]
        falls = (each for each in self.scoring.events if each.label == "desaturation")
        oximetry = OximetryEvidence([Desaturation(each.onset, each.end, needed.value) for each in falls])
        scored = Decision(arousals.shift.id)
        shifts = [
            Candidate(each.onset, each.duration, each.label, decision=scored) for each in self.marks[Family.AROUSAL]
        ]
        return Consequences(oximetry, shifts, self.book, needed)

    def consequence(self, event: Event, arousal_counts: bool, slack: float | None = None) -> Check:
        """A marked desaturation is taken to be deep enough."""
        slack = self._slack(event) if slack is None else slack
        return self._consequences.either(widened(event, slack, slack), self._consequences.needed, arousal_counts)

    def _without_consequence(self, event: Event) -> Decision | None:
        counts = breathing.arousal_counts(self.book)
        if not (event.label in HYPOPNEAS and event.duration and self.shows_consequences):
            return None
        if self.consequence(event, counts).held:
            return None
        check = missing(f"the file marks no desaturation{' and no arousal' * counts} that goes with it")
        near = self.consequence(event, counts, _NEAR_SECONDS).held
        return children.hypopnea_rule(self.book).decision(check.doubting("one lies close by" if near else None))

    def _arousal_length(self, event: Event) -> Decision | None:
        return self._length(arousals.shift, self.book.limits(arousals.shift)["duration"], event)

    def _sleep_before(self, event: Event, since: float) -> Decision | None:
        if arousals.stable_sleep.check(self.book, max(event.onset - since + self._slack(event), 0)).held:
            return None
        return arousals.stable_sleep.decision(
            exact(arousals.stable_sleep.check(self.book, max(event.onset - since, 0)))
        )

    def _after_arousal(self, event: Event) -> Decision | None:
        other = self._earlier(event, self.book.limits(arousals.stable_sleep)["sleep"].value)
        if other is None or (decision := self._sleep_before(event, other.end)) is None:
            return None
        return replace(
            decision,
            criteria=(
                *missing(
                    "another arousal had just ended" if other.end <= event.onset else "it overlapped another arousal"
                ).criteria,
                *decision.criteria,
            ),
        )

    @cached_property
    def _awake(self) -> Spans:
        return Spans((each for each in arousals.without_sleep(self.scoring) if each.stage is Stage.W), bridge=1e-6)

    def _after_wake(self, event: Event) -> Decision | None:
        stages = {self.scoring.stage_at(event.onset + sign * self._slack(event)) for sign in (-1, 1)}
        if stages == {Stage.W} and not (verdict := arousals.in_w(self.book, event.onset, self.scoring.lights_out)).held:
            return verdict
        needed = self.book.limits(arousals.stable_sleep)["sleep"].value
        awake = self._awake.overlapping(Interval(event.onset - needed, event.onset))
        decision = self._sleep_before(event, awake[-1].end) if awake else None
        return decision and doubted(decision, "that goes by the stages, and a W epoch may hold some sleep")

    def _movement_length(self, event: Event) -> Decision | None:
        limits = self.book.limits(legs.duration)
        return next(filter(None, (self._length(legs.duration, limit, event) for limit in limits.values())), None)

    def _near_breathing(self, event: Event) -> Decision | None:
        window = self.book.limits(legs.respiratory)["window"].value
        for other in self.marks[Family.RESPIRATORY].overlapping(widened(event, window + 1, window + 1)):
            slack = max(self._slack(event), self._slack(other))
            shrunk = replace(other, onset=other.onset + slack, duration=other.duration - 2 * slack)
            counts = shrunk.duration > 0 and (other.label != "rera" or self.book.edition != "2007")
            if counts and legs.respiratory.check(self.book, event, shrunk).held:
                distance = round(-overlap(event, other), 2)
                where = f"it lay only {distance:g} s from" if distance > 0 else "it overlapped"
                return legs.respiratory.decision(missing(f"{where} the {label_name(other.label)} marked there"))
        return None
