"""From dips in airflow to apneas and hypopneas, none overlapping another."""

from collections.abc import Sequence
from dataclasses import replace

from ..evidence import BreathingEvidence, FlowDip, OximetryEvidence
from ..model import Candidate, Decision, Event, Interval, Scoring, Spans, Timeline
from ..model.labels import APNEAS
from ..model.spans import overlap
from . import breathing, children, patterns
from .checks import all_of
from .consequences import Consequences
from .pauses import PauseJudge
from .registry import REGISTRY, as_check, doubted
from .strain import Strain

_ONE_BREATH = 1.25  # of a baseline breath: edges on two sensors can differ by this much


class BreathingJudge:
    """Applies the apnea and hypopnea rules. `arousals` are all the candidates; None without an EEG.

    With `four_percent`, a hypopnea needs the deeper desaturation, and no arousal will do.
    """

    def __init__(
        self,
        evidence: BreathingEvidence,
        oximetry: OximetryEvidence | None,
        hypnogram: Scoring,
        arousals: Sequence[Candidate] | None,
        pauses: PauseJudge,
        strain: Strain,
        four_percent: bool = False,
    ) -> None:
        self.evidence, self.hypnogram, self.pauses, self._strain = evidence, hypnogram, pauses, strain
        self.book = book = pauses.book
        self._rule = children.hypopnea_rule(book)
        self._limits = book.limits(self._rule)
        self._arousal_counts = not four_percent and breathing.arousal_counts(book)
        needed = book.limits(breathing.desaturation)["deep"] if four_percent else self._limits["desaturation"]
        self.after = Consequences(oximetry, arousals, book, needed)
        self._apnea_dips = Timeline(dip for dip in evidence.apnea_dips if not dip.open_ended)
        self._hypopnea_dips = Timeline(filter(None, map(self.after.ended, evidence.hypopnea_dips)))
        self._apneas = self._whole_apneas([dip for dip in self._apnea_dips if pauses.stops(dip)])
        taken = Spans(self._apneas.values())
        self._others = [dip for dip in self._hypopnea_dips if not taken.overlapping(dip)]
        self.after.share_among([*self._apneas.values(), *filter(self._is_reduced, self._others)])

    def candidates(self) -> list[Candidate]:
        """Every dip as an event. Those whose decision did not hold are not scored."""
        apneas = [self._apnea_event(dip, whole) for dip, whole in self._apneas.items()]
        return sorted([*apneas, *map(self._hypopnea_event, self._others)], key=lambda event: event.onset)

    def judge(self, event: Event, found: Event | None = None) -> Decision:
        """The rules' verdict on an event that someone else marked, measured at their interval.

        `found` is the engine's own dip there, to which any desaturation has already been given.
        """
        interval, is_apnea = Interval(event.onset, event.end), event.label in APNEAS
        if (dip := self.evidence.measure(interval, is_apnea)) is None:
            sensor = breathing.apnea_sensor if is_apnea else breathing.hypopnea_sensor
            return doubted(sensor(self.book, None), "there is no signal to judge by")
        whole = Interval(found.onset, max(found.end, dip.end)) if found else dip
        return self.counted(self._as_apnea(dip, whole)[1] if is_apnea else self._hypopnea(dip, whole), dip)

    def judge_type(self, event: Event, label: str) -> Decision | None:
        """The verdict on giving one of the engine's apneas the type in `label`."""
        dips = self._apnea_dips.overlapping(event)
        return self.pauses.as_type(max(dips, key=lambda dip: dip.duration), label) if dips else None

    def _is_reduced(self, dip: FlowDip) -> bool:
        return breathing.reduced_flow(self._limits, dip).held

    def _whole_apneas(self, dips: Sequence[FlowDip]) -> dict[FlowDip, Interval]:
        """Each apnea's extent: its own, or that of a hypopnea around it which holds no second apnea."""
        wholes: dict[FlowDip, Interval] = {}
        apneas = Timeline(dips)
        reached = 0.0
        for dip in apneas:
            around = [each for each in self._hypopnea_dips.overlapping(dip) if apneas.overlapping(each) == [dip]]
            parts = [dip, *filter(self._is_reduced, around if self.book.has(breathing.within_hypopnea) else ())]
            whole = Interval(min(part.onset for part in parts), max(part.end for part in parts))
            chosen = whole if whole.duration > dip.duration + _ONE_BREATH * dip.breath_seconds else dip
            wholes[dip] = Interval(max(chosen.onset, reached), max(chosen.end, reached))
            reached = wholes[dip].end
        return wholes

    def _as_apnea(self, dip: FlowDip, whole: Interval) -> tuple[str, Decision]:
        if not self.book.child:
            return self.pauses.decision(dip)
        needed = self.book.limits(children.central)["desaturation"]
        return self.pauses.decision(dip, self.after.either(whole, needed, arousal_counts=True))

    def _apnea_event(self, dip: FlowDip, whole: Interval) -> Candidate:
        label, decision = self._as_apnea(dip, whole)
        pause = self.pauses.pause(dip) or dip
        if (
            self.book.has(breathing.within_hypopnea)
            and whole.duration > pause.duration + _ONE_BREATH * dip.breath_seconds
        ):
            within = breathing.within_hypopnea(self.book, as_check(decision), whole)
            decision = replace(decision, related=(*decision.related, within))
        kind = label.removesuffix("apnea").rstrip("_") or None
        return Candidate(
            whole.onset, whole.duration, label, dip.channel, decision=self.counted(decision, whole), kind=kind
        )

    def _hypopnea(self, dip: FlowDip, whole: Interval) -> Decision:
        decision = self._rule(self.book, dip, self.after.either(whole, self.after.needed, self._arousal_counts))
        on_apnea_sensor = max(self._apnea_dips.overlapping(dip), key=lambda each: overlap(each, dip), default=None)
        _, as_apnea = self._as_apnea(on_apnea_sensor or self.evidence.measure(dip, True) or dip, dip)
        if as_apnea.rule == breathing.apnea_sensor.id:
            return as_apnea
        if not decision.held and as_apnea.borderline and any(criterion.borderline for criterion in as_apnea.criteria):
            decision = doubted(decision, "it is nearly an apnea")
        related = replace(as_apnea, related=()), breathing.hypopnea_sensor(self.book, dip.channel or "airflow")
        return replace(decision, related=related)

    def _hypopnea_event(self, dip: FlowDip) -> Candidate:
        decision, label = self._hypopnea(dip, dip), "hypopnea"
        kind, typed = self._strain.subtype(dip) if decision.held else (None, None)
        if typed and self.book.has(patterns.central_hypopnea) and self.book.scores("hypopnea_subtypes"):
            label, decision = f"{kind}_hypopnea", _with_subtype(decision, typed)
        return Candidate(dip.onset, dip.duration, label, dip.channel, decision=self.counted(decision, dip), kind=kind)

    def counted(self, decision: Decision, event: Interval) -> Decision:
        """Apply `resp.in_sleep` to an event's own verdict."""
        if not decision.held:
            return decision
        if self.hypnogram.scored_span is None:
            doubt = "without a hypnogram, sleep cannot be confirmed"
            return replace(doubted(decision, doubt), related=tuple(doubted(each, doubt) for each in decision.related))
        epochs = self.hypnogram.epochs_under(event)
        asleep = breathing.in_sleep.check(self.book, self.hypnogram.stages_under(event))
        if asleep.held:
            return decision
        unsure = any(epoch and epoch.decision and epoch.decision.borderline for epoch in epochs)
        check = all_of(as_check(decision), asleep.doubting("the stage there is a close call" if unsure else None))
        return breathing.in_sleep.decision(check, replace(decision, related=()), *decision.related)


def _with_subtype(own: Decision, typed: Decision) -> Decision:
    """An unsure subtype does not make the hypopnea unsure: the decision is then the hypopnea's, with that beside it."""
    if typed.borderline:
        return replace(own, related=(typed, *own.related))
    check = all_of(as_check(own), as_check(typed))
    return REGISTRY[typed.rule].decision(check, replace(own, related=()), *own.related)
