"""The engine's answer on a disputed event."""

from collections.abc import Mapping
from dataclasses import replace

from ...scoring.model import Candidate, Criterion, Decision, Event, Family, Interval, Stage, Timeline
from ...scoring.model.labels import APNEAS, HYPOPNEAS
from ...scoring.model.spans import overlap, widened
from ...scoring.rules import RuleBook
from ...scoring.rules.marks import already_counted, apnea_verdict, judge_mark
from ...scoring.rules.registry import doubted
from ..matching import Matching
from .disputes import Dispute, defining_rule
from .engine_view import Answer, EngineView


class EventAnswers:
    def __init__(self, engine: EngineView, matchings: Mapping[Family, Matching], book: RuleBook) -> None:
        self.engine, self.night, self.book = engine, engine.night, book
        self._events = {family: Timeline(engine.scoring.events_of(family)) for family in Family}
        pairs = {family: matchings[family].pairs if family in matchings else () for family in Family}
        self._shared = {family: Timeline(self._moved(first) for first, _ in pairs[family]) for family in Family}

    def answer(self, dispute: Dispute) -> Answer | None:
        return self._on_type(dispute) if dispute.kind == "retyped" else self._on_presence(self._moved(dispute.event))

    def only_people_marked(self, family: Family, window: Interval) -> bool:
        """Whether both people have an event there that the engine lacks."""
        shared = self._shared[family].overlapping(widened(window, -self.engine.shift, self.engine.shift))
        return self.engine.is_third_party and any(self._engines(each) is None for each in shared)

    def near_misses(self, rule: str, span: Interval) -> list[Interval]:
        """The candidates that the engine turned down by that rule, in the comparison's time."""
        shift = self.engine.shift
        candidates = self.night.candidates.starting_in(widened(span, -shift, shift)) if self.night else []
        verdicts = ((each, each.decision.on(rule)) for each in candidates if not each.decision.held)
        return [widened(each, shift, -shift) for each, verdict in verdicts if verdict and not verdict.held]

    def _moved(self, event: Event) -> Event:
        return replace(event, onset=event.onset + self.engine.shift) if self.engine.shift else event

    def _engines(self, event: Event) -> Event | None:
        nearby = self._events[event.family or Family.RESPIRATORY].overlapping(widened(event, 1e-3, 1e-3))
        return max(nearby, key=lambda each: overlap(each, event), default=None)

    def _on_presence(self, event: Event) -> Answer | None:
        """Whether there is an event here at all."""
        found = self._engines(event) if self.engine.is_third_party or event.decision else None
        if not (found and found.decision):
            decision = judge_mark(self.night, event) if self.night else None
            return Answer(None, decision) if decision else None
        if self.night and isinstance(found, Candidate) and self._is_taken(found, event):
            return Answer(None, already_counted(self.night, event, found))
        awake = found.family is Family.LIMB_MOVEMENT and self.engine.scoring.stage_at(found.onset) is Stage.W
        doubt = "many labs mark no leg movements in W" if awake else None
        return Answer(found.label, doubted(self._defining(found.label, found.decision), doubt))

    def _is_taken(self, found: Event, event: Event) -> bool:
        """Whether both people have already marked the engine's event, with other marks than this one."""
        shared = self._shared[found.family or Family.RESPIRATORY].overlapping(found)
        return (
            self.engine.is_third_party and event not in shared and any(self._engines(each) is found for each in shared)
        )

    def _defining(self, label: str, decision: Decision) -> Decision:
        """The part of an event's decision that says that it is one. A movement goes by the line that it is nearest."""
        rule = defining_rule(label, self.book)
        if label == "arousal":
            return decision if decision.rule == "arousal.in_wake_epoch" else replace(decision, rule=rule)
        decision = decision.on(rule) or decision
        if rule == "lm.duration" and (nearest := min(decision.criteria, key=_times_the_line, default=None)):
            return replace(decision, rule="lm.amplitude" if nearest.unit == "µV" else rule)
        return decision

    def _on_type(self, dispute: Dispute) -> Answer | None:
        event = self._moved(dispute.event)
        if (found := self._engines(event)) is None or (decision := found.decision) is None:
            return self._on_presence(event)
        labels = {label for label in dispute.labels if label}
        if found.family is Family.LIMB_MOVEMENT:
            return Answer(found.label, decision.on("plm.series") or decision)
        if len(labels & set(APNEAS)) == 1:
            within = decision.on("resp.apnea.within_hypopnea") if labels & set(HYPOPNEAS) else None
            return Answer(found.label, within or apnea_verdict(decision) or decision)
        if "rera" in labels:
            return Answer(found.label, decision.on(defining_rule("hypopnea", self.book)) or decision)
        if labels <= set(HYPOPNEAS) and found.label in HYPOPNEAS:
            subtype = decision.on("resp.hypopnea.obstructive") or decision.on("resp.hypopnea.central")
            return Answer(found.label, subtype) if subtype else None
        return None if found.label == "apnea" else Answer(found.label, decision, against=self._types(found, labels))

    def _types(self, found: Event, labels: set[str]) -> dict[str, Decision]:
        judge = self.night.breathing_judge if self.night and found.label in APNEAS else None
        verdicts = {label: judge.judge_type(found, label) for label in labels - {found.label} if judge}
        return {label: verdict for label, verdict in verdicts.items() if verdict and not verdict.held}


def _times_the_line(criterion: Criterion) -> float:
    if not (criterion.measured and criterion.threshold):
        return float("inf")
    return max(criterion.measured / criterion.threshold, criterion.threshold / criterion.measured)
