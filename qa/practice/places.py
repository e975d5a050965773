"""The places in one part of an exercise where an event is, or seems to be, and the verdict on each mark there."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from ...scoring import highlights
from ...scoring.model import Decision, Epoch, Event, Family, Interval, Timeline
from ...scoring.model.labels import APNEAS, FAMILY_OF, group_of, label_name, same_type
from ...scoring.model.spans import overlap, widened
from ...scoring.rules.marks import judge_mark
from ..discrepancies.advice import advice
from ..discrepancies.disputes import Dispute, Ruling, defining_rule, in_force, named, of_events
from ..discrepancies.model import TOO_CLOSE
from .judging import Judge
from .key import CLOSE, RIGHT, WRONG, Place, Shown, Verdict

_FINDING_RULES = {
    "hypoventilation": "resp.hypoventilation",
    "cheyne_stokes": "resp.cheyne_stokes",
    "periodic_breathing": "child.periodic_breathing",
}
# How far an edge may be off, in seconds, and the rule that says where an event ends.
_EDGES = {
    Family.RESPIRATORY.value: (8.0, "resp.duration"),
    Family.AROUSAL.value: (30.0, "arousal.stable_sleep"),
    Family.LIMB_MOVEMENT.value: (4.0, "lm.end"),
}
_FINDING_SLACK_SECONDS = 120.0
_ON_EDGES = ("resp.duration", "lm.end", "lm.bilateral", "resp.apnea.within_hypopnea")


class Places:
    def __init__(self, judge: Judge) -> None:
        self.judge, self.part, self.book = judge, judge.part, judge.book
        self.night = judge.event_view.night or judge.night

    def all(self) -> Iterator[Place]:
        """The key's events; then, where those leave room, the decoys and whatever the engine weighed."""
        for group in self.part.groups:
            own = [each for each in self.part.key.events if self._is_here(each, group)]
            yield from (self._place(each, True) for each in own)
            weighed = (
                each for each in self.night.candidates.overlapping(self.part.window) if self._is_here(each, group)
            )
            taken = list(own)
            for each in (
                *self.part.decoys,
                *sorted(weighed, key=lambda each: (not each.decision.held, -each.duration)),
            ):
                if all(overlap(each, other) < 0.5 * each.duration for other in taken):
                    taken.append(each)
                    yield self._place(each, False)

    def strays(self, epoch: Epoch) -> Mapping[str, Verdict]:
        return {group_of(label): self._stray(epoch, label) for label in reversed(self.part.labels)}

    def _stray(self, epoch: Epoch, label: str) -> Verdict:
        """It is not held against the trainee where the signal is too poor to rule an event out."""
        label = "hypopnea" if FAMILY_OF.get(label) is Family.RESPIRATORY else label
        probe = Event(epoch.onset + 8, 14 if label == "hypopnea" else 3, label)
        is_clear_of_others = not any(each.family is probe.family for each in self.night.candidates.overlapping(probe))
        decision = judge_mark(self.night, probe) if probe.family and is_clear_of_others else None
        rule, noun = self._rule_for(label), probe.family.noun if probe.family else label_name(label)
        text = f"The key has no {noun} here, and the engine measured nothing that comes near the rule."
        doubts = decision.doubts if decision and not self.part.topic else ()
        if self.judge.is_engines and label == "arousal":
            doubts = (*doubts, "the key is the engine's, which misses arousals on real signals")
        if doubts:
            return Verdict(CLOSE, rule, rule, f"The key has no {noun} here. Borderline: {'; '.join(doubts)}.")
        return Verdict(WRONG, rule, rule, text, advice(rule, "extra", label, self.book))

    def _is_here(self, event: Event, group: str) -> bool:
        return group_of(event.label) == group and self.part.window.onset <= event.onset < self.part.window.end

    def _rule_for(self, label: str) -> str:
        return _FINDING_RULES.get(label) or defining_rule(label, self.book)

    def _place(self, event: Event, is_keys: bool) -> Place:
        group, key = group_of(event.label), event if is_keys else None
        evidence = self._evidence(event)
        labels = [each for each in FAMILY_OF if group_of(each) == group] or [group]
        found = self._verdict(key, None, evidence) if key else None
        verdicts = {
            label: self._right(found, event)
            if found and same_type(label, event.label)
            else self._verdict(key, Event(event.onset, event.duration, label), evidence)
            for label in labels
        }
        unmarked = found or (self._right(verdicts[event.label], None) if event in self.part.decoys else None)
        topic = self.part.topic if is_keys or event in self.part.decoys else None

        def under(verdict: Verdict) -> Verdict:
            return replace(verdict, topic=topic or verdict.topic)

        return Place(
            onset=round(event.onset + self.part.shift, 2),
            end=round(event.end + self.part.shift, 2),
            group=group,
            label=key.label if key else None,
            verdicts={label: under(each) for label, each in verdicts.items()},
            unmarked=unmarked and under(unmarked),
            repeated=under(self._on_edges(event, "The key has one event here, not two.", evidence)) if key else None,
            misdrawn=under(self._on_edges(event, "The type is right, but the edges are off.", evidence))
            if key
            else None,
            slack=self._slack(group),
        )

    def _slack(self, group: str) -> float:
        if group == Family.LIMB_MOVEMENT and self.part.topic in _ON_EDGES:
            return 7.0  # a mark on either leg's movement will do for both
        return _EDGES[group][0] if group in _EDGES else _FINDING_SLACK_SECONDS

    def _verdict(self, key: Event | None, given: Event | None, evidence: tuple[Shown, ...]) -> Verdict:
        dispute = of_events(key, given)
        ruling = self.judge.ruling(dispute) if dispute.event.family else self._on_finding(dispute)
        return self.judge.on_miss(dispute, ruling, self._rule_for(dispute.event.label), evidence)

    def _right(self, opposite: Verdict, event: Event | None) -> Verdict:
        """What shows the opposite answer to be wrong shows this one to be right."""
        weighed = self.night.candidates.overlapping(event) if event else ()
        own = next(
            (each.decision for each in weighed if event and each.decision.held and each.label == event.label), None
        )
        if own and event:
            reasons = _without_overrides(own, self.part.topic)
            text = f"The key has {named(event.label)} of {event.duration:.1f} s. {reasons}"
            topic = own.rule if event.label in APNEAS else opposite.topic
            return Verdict(RIGHT, own.rule, topic, text, evidence=opposite.evidence)
        return replace(opposite, outcome=RIGHT, advice="")

    def _on_edges(self, event: Event, fault: str, evidence: tuple[Shown, ...]) -> Verdict:
        """Where an event ends is a matter of judgement, except in a drill that was drawn to make it plain."""
        is_drilled = self.part.topic in _ON_EDGES
        usual = _EDGES.get(group_of(event.label), (0, self._rule_for(event.label)))[1]
        rule = self.part.topic if self.part.topic and is_drilled else usual
        text = f"{fault} The key's lasts {event.duration:.1f} s."
        return Verdict(
            WRONG if is_drilled else CLOSE, rule, rule, text, advice(rule, "extra", None, self.book), evidence
        )

    def _on_finding(self, dispute: Dispute) -> Ruling | None:
        event = dispute.event
        weighed = Timeline(each for each in self.night.candidates if each.label == event.label).overlapping(event)
        if (found := max(weighed, key=lambda each: overlap(each, event), default=None)) is None:
            return None
        decision = found.decision
        side = "reference" if decision.held == bool(dispute.labels[0]) else "scorer"
        reasons = _without_overrides(decision, self.part.topic)
        rule = in_force(decision.rule, self.book)
        return Ruling(rule, decision.certainty.value, TOO_CLOSE if decision.borderline else side, reasons)

    def _evidence(self, event: Event) -> tuple[Shown, ...]:
        family = event.family or Family.RESPIRATORY
        before, after = (2, 30) if family is Family.RESPIRATORY else (12, 2)
        window = widened(Interval(event.onset, event.end), before, after)
        return self.judge.shown(highlights.for_events(self.night, window, family))


def _without_overrides(decision: Decision, topic: str | None) -> str:
    """A drill waives what only a whole night can meet, and is silent about that."""
    kept = tuple(each for each in decision.criteria if not (topic and each.source == "lab"))
    return replace(decision, criteria=kept).explanation
