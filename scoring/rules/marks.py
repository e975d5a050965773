"""Judge an event that someone marked, and that has no partner among the engine's."""

from ..evidence import Shift
from ..model import Candidate, Criterion, Decision, Event, Family, Interval
from ..model.labels import APNEAS
from ..model.spans import overlap, widened
from . import arousals, breathing, legs
from .night import Night, held
from .registry import doubted


def judge_mark(night: Night, event: Event) -> Decision | None:
    """None for what the engine did not assess."""
    is_rera = event.label == "rera"
    if event.family not in night.families or (is_rera and not night.scores_reras):
        return None
    nearby = [each for each in night.candidates.overlapping(widened(event, 1e-3, 1e-3)) if each.family is event.family]
    if scored := held(nearby):
        return already_counted(night, event, scored[0])
    alike = (each for each in nearby if (each.label == "rera") == is_rera)
    if best := max(alike, key=lambda each: overlap(each, event), default=None):
        as_apnea = apnea_verdict(best.decision) if event.label in APNEAS else None
        return _at_their_interval(night, event, best, as_apnea if as_apnea and not as_apnea.held else best.decision)
    decision = _measured(night, event)
    if decision and not (event.duration and 0 <= event.onset < night.evidence.duration):
        nothing = Criterion("the engine found nothing there", held=False)
        doubt = "a mark without a length, or outside the recording, cannot be measured"
        return doubted(Decision(decision.rule, held=False, criteria=(nothing,)), doubt)
    return doubted(decision, "the engine found nothing there on its own") if decision and decision.held else decision


def apnea_verdict(decision: Decision) -> Decision | None:
    """The part of a respiratory event's decision that says whether it is an apnea."""
    ids = (breathing.apnea.id, *(f"child.apnea.{kind}" for kind in ("obstructive", "central", "mixed")))
    return next(filter(None, map(decision.on, ids)), None)


def _at_their_interval(night: Night, event: Event, found: Candidate, own: Decision) -> Decision:
    """The mark as it was drawn, and no surer than the engine's `own` verdict on the dip that it found there."""
    if (
        event.family is not Family.RESPIRATORY
        or event.label == "rera"
        or not (event.duration and night.breathing_judge)
    ):
        return own
    marked = night.breathing_judge.judge(event, found)
    if marked.held:
        return doubted(own, "it meets the rule as it was marked")
    if marked.rule != own.rule or (marked.borderline and not own.borderline and own.rule == breathing.in_sleep.id):
        return own
    return doubted(
        marked, "it is a close call at the engine's own edges" if own.borderline and not marked.borderline else None
    )


def _measured(night: Night, event: Event) -> Decision | None:
    if night.arousal_judge and event.family is Family.AROUSAL:
        return night.arousal_judge.judge(Shift(event.onset, event.onset, strength=0))
    if event.label == "rera" and night.strain and night.breathing_judge:
        return night.strain.judge(event, night.breathing_judge.after.arousal_after(Interval(event.onset, event.end)))
    judge = night.breathing_judge if event.family is Family.RESPIRATORY else night.leg_judge
    return judge.judge(event) if judge else None


def already_counted(night: Night, event: Event, scored: Candidate) -> Decision:
    """The scorer marked two events where the rules see one."""
    if event.family is Family.RESPIRATORY:
        decision = breathing.duration(night.book, Interval(scored.onset, scored.end))
    elif event.family is Family.AROUSAL:
        decision = arousals.stable_sleep(night.book, 0)
    elif together := scored.decision.on(legs.bilateral.id):
        return together
    else:
        decision = legs.end(night.book, 0)
    return doubted(decision, "where one event ends and the next begins is a matter of judgement")
