"""From dips in airflow to apneas and hypopneas, none overlapping another."""

from collections.abc import Sequence
from dataclasses import replace

from ..evidence import BreathingEvidence, FlowDip, OximetryEvidence
from ..model import Candidate, Decision, Event, Interval, Scoring, Spans, Stage, Timeline
from ..model.labels import APNEAS
from ..model.spans import overlap, widened
from . import breathing
from .arousals import respiratory_cause
from .checks import Check, all_of, any_of, fact
from .registry import REGISTRY, RuleBook, as_check, doubted

_SHORTEST_LAG_SECONDS = 5.0  # blood takes longer than this from lung to finger
_SENSOR_SLACK_SECONDS = 2.0  # airflow and belts lag one another by up to half a breath
_ONE_BREATH_SECONDS = 5.0
_TYPES = {
    "central_apnea": breathing.central,
    "mixed_apnea": breathing.mixed,
    "obstructive_apnea": breathing.obstructive,
}


class BreathingJudge:
    """Applies the respiratory rules, given the hypnogram and the arousals (None without an EEG)."""

    def __init__(
        self,
        evidence: BreathingEvidence,
        oximetry: OximetryEvidence | None,
        hypnogram: Scoring,
        arousals: Sequence[Candidate] | None,
        book: RuleBook,
    ) -> None:
        self.evidence, self.oximetry, self.hypnogram, self.book = evidence, oximetry, hypnogram, book
        self.arousals = None if arousals is None else Timeline(arousals)
        self._limits = book.limits(breathing.hypopnea)
        self._staged = hypnogram.scored_span is not None
        self._apnea_dips = Timeline(evidence.apnea_dips)
        self._hypopnea_dips = Timeline(evidence.hypopnea_dips)
        self._apneas = self._whole_apneas([dip for dip in self._apnea_dips if breathing.apnea.check(book, dip).held])
        taken = Spans(self._apneas.values())
        self._others = [dip for dip in self._hypopnea_dips if not taken.overlapping(dip)]
        reduced = [dip for dip in self._others if breathing.reduced_flow(self._limits, dip).held]
        self._falls, self._claimed = self._share_desaturations([*self._apneas.values(), *reduced])

    def candidates(self) -> list[Candidate]:
        """Every dip as an event. Those whose decision did not hold are not scored."""
        apneas = [self._apnea_event(dip, whole) for dip, whole in self._apneas.items()]
        others = [
            Candidate(dip.onset, dip.duration, "hypopnea", dip.channel, decision=self._hypopnea(dip))
            for dip in self._others
        ]
        return sorted([*apneas, *others], key=lambda event: event.onset)

    def judge(self, event: Event) -> Decision:
        """The rules' verdict on an event that someone else marked, measured at their interval."""
        interval, is_apnea = Interval(event.onset, event.end), event.label in APNEAS
        if (dip := self.evidence.measure(interval, is_apnea)) is None:
            sensor = breathing.apnea_sensor if is_apnea else breathing.hypopnea_sensor
            return doubted(sensor(self.book, None), "there is no signal to judge by")
        return self._counted(breathing.apnea(self.book, dip), dip) if is_apnea else self._hypopnea(dip)

    def _whole_apneas(self, dips: Sequence[FlowDip]) -> dict[FlowDip, Interval]:
        """Each apnea's extent: its own, or that of a hypopnea around it which holds no second apnea."""
        wholes: dict[FlowDip, Interval] = {}
        apneas = Timeline(dips)
        reached = 0.0
        for dip in apneas:
            around = [each for each in self._hypopnea_dips.overlapping(dip) if apneas.overlapping(each) == [dip]]
            parts = [dip, *(each for each in around if breathing.reduced_flow(self._limits, each).held)]
            whole = Interval(max(min(part.onset for part in parts), reached), max(part.end for part in parts))
            wholes[dip] = (
                whole
                if whole.duration > dip.duration + _ONE_BREATH_SECONDS
                else Interval(max(dip.onset, reached), dip.end)
            )
            reached = wholes[dip].end
        return wholes

    def _share_desaturations(self, events: Sequence[Interval]) -> tuple[dict[float, float], set[float]]:
        """Give each fall in SpO₂ to one event. Returns the fall by event onset, and the onsets of the falls given."""
        timeline, lag = Timeline(events), self._limits["lag"]
        falls: dict[float, float] = {}
        claimed: set[float] = set()
        for fall in self.oximetry.desaturations if self.oximetry else ():
            nearby = timeline.overlapping(Interval(fall.onset - 2 * lag.value, fall.onset + 1e-6))
            eligible = [event for event in nearby if lag.admits(fall.onset - event.end)]
            free = [event for event in eligible if not self._limits["desaturation"].admits(falls.get(event.onset, 0))]
            plausible = [event for event in free if fall.onset - event.onset >= _SHORTEST_LAG_SECONDS]
            for event in plausible[-1:] or free[:1] or eligible[-1:]:
                falls[event.onset] = max(falls.get(event.onset, 0), fall.fall)
                claimed.add(fall.onset)
        return falls, claimed

    def _fall_after(self, dip: FlowDip) -> float | None:
        window = widened(dip, 0, self._limits["lag"].value + 1e-6)
        if self.oximetry is None:
            return None
        falls = (each for each in self.oximetry.desaturations if window.onset <= each.onset < window.end)
        fall = self._falls.get(dip.onset) or max(
            (each.fall for each in falls if each.onset not in self._claimed), default=0.0
        )
        blind = self.oximetry.no_spo2.overlapping(window) and not self._limits["desaturation"].admits(fall)
        return None if blind else fall

    def _arousal_after(self, dip: FlowDip) -> Check | None:
        if self.book.hypopnea == "1B":
            return None
        if self.arousals is None:
            return fact(False, "", "no arousal could be seen").doubting("there is no EEG")
        nearby = self.arousals.starting_in(widened(dip, 0, 2 * self.book.limits(respiratory_cause)["wait"].value))
        checks = [
            respiratory_cause.check(self.book, dip, arousal).doubting(
                "the arousal is a close call" if arousal.decision.borderline else None
            )
            for arousal in nearby
        ]
        return any_of(*checks) if checks else fact(False, "", "no arousal followed")

    def _hypopnea(self, dip: FlowDip) -> Decision:
        decision = breathing.hypopnea(self.book, dip, self._fall_after(dip), self._arousal_after(dip))
        on_apnea_sensor = max(self._apnea_dips.overlapping(dip), key=lambda each: overlap(each, dip), default=None)
        as_apnea = breathing.apnea(self.book, on_apnea_sensor or self.evidence.measure(dip, True) or dip)
        if not decision.held and any(criterion.borderline for criterion in as_apnea.criteria) and as_apnea.borderline:
            decision = doubted(decision, "it is nearly an apnea")
        return self._counted(decision, dip, as_apnea, breathing.hypopnea_sensor(self.book, dip.channel))

    def _apnea_event(self, dip: FlowDip, whole: Interval) -> Candidate:
        found = self._counted(breathing.apnea(self.book, dip), whole)
        pause = max(
            dip.drop.stretches_at(self.book.limits(breathing.apnea)["drop"].value), key=lambda each: each.duration
        )
        label, typed = self._apnea_type(dip, widened(pause, -_SENSOR_SLACK_SECONDS, -_SENSOR_SLACK_SECONDS))
        related = [typed, breathing.apnea_sensor(self.book, dip.channel)]
        if whole.duration > pause.duration + _ONE_BREATH_SECONDS:
            related.append(breathing.within_hypopnea(self.book, breathing.apnea.check(self.book, dip), whole))
        if found.held and typed.held:
            decision = REGISTRY[typed.rule].decision(all_of(as_check(found), as_check(typed)), found, *related[1:])
        else:
            decision = replace(found, related=(*found.related, *related))
        return Candidate(whole.onset, whole.duration, label, dip.channel, decision=decision)

    def _apnea_type(self, dip: FlowDip, pause: Interval) -> tuple[str, Decision]:
        if (effort := dip.effort_drop) is None:
            return "apnea", doubted(breathing.effort_sensor(self.book, dip), "effort could not be checked")
        absent = self.book.limits(breathing.effort_sensor)["absent"]

        def type_at(level: float) -> tuple[str, Decision]:
            no_effort = Spans(effort.stretches_at(level))
            decisions = ((label, rule(self.book, pause, no_effort)) for label, rule in _TYPES.items())
            return next((label, decision) for label, decision in decisions if decision.held)

        label, decision = type_at(absent.value)
        steady = all(type_at(absent.value + sign * absent.tolerance)[0] == label for sign in (-1, 1))
        return label, doubted(decision, None if steady else "effort is close to the line between present and absent")

    def _counted(self, decision: Decision, event: Interval, *related: Decision) -> Decision:
        """Apply `resp.in_sleep` to an event's own verdict."""
        decision = replace(decision, related=related)
        if not decision.held:
            return decision
        if not self._staged:
            return doubted(decision, "without a hypnogram, sleep cannot be confirmed")
        epochs = [
            self.hypnogram.epoch_at(time) for time in (event.onset, event.onset + event.duration / 2, event.end - 1e-6)
        ]
        asleep = breathing.in_sleep.check(
            self.book, tuple(epoch.stage if epoch else Stage.UNSCORED for epoch in epochs)
        )
        if asleep.held:
            return decision
        unsure = any(epoch and epoch.decision and epoch.decision.borderline for epoch in epochs)
        check = all_of(as_check(decision), asleep.doubting("the stage there is a close call" if unsure else None))
        return breathing.in_sleep.decision(check, replace(decision, related=()), *related)


def desaturation_candidates(oximetry: OximetryEvidence, book: RuleBook) -> list[Candidate]:
    return [
        Candidate(each.onset, each.duration, "desaturation", decision=breathing.desaturation(book, each))
        for each in oximetry.desaturations
    ]
