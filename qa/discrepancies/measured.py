"""With signals: judge a disagreement from both sides, by what the engine measured."""

from collections.abc import Mapping

from ...scoring.model import EPOCH_SECONDS, Decision, Family, Interval, Stage
from ...scoring.model.labels import label_name, same_type
from ...scoring.phrases import sentence
from ...scoring.rules import RuleBook
from ...scoring.rules.registry import doubted
from ..matching import Matching
from .disputes import SIDES, STAGES, Dispute, Ruling, named
from .engine_view import Answer, EngineView
from .event_answers import EventAnswers
from .model import TOO_CLOSE, Verdict
from .stage_answers import stage_answer, stage_rule

_AROUSAL_REACH_SECONDS = 10.0


class Measured:
    """`stages` judges the epochs, and `events` the events."""

    def __init__(
        self, stages: EngineView, events: EngineView, matchings: Mapping[Family, Matching], book: RuleBook
    ) -> None:
        self.stages, self.events = stages, EventAnswers(events, matchings, book)

    def ruling(self, dispute: Dispute) -> Ruling | None:
        """None where the engine has no view."""
        answer = stage_answer(self.stages, dispute) if dispute.parameter == STAGES else self.events.answer(dispute)
        if answer is None:
            return None
        decision = doubted(answer.decision, self._overruled(dispute, answer))
        right = [_agrees(answer.label, label, dispute) for label in dispute.labels]
        side = "reference" if right[0] else "scorer" if right[1] else "neither"
        view = f"The engine scores {named(answer.label)}. " if self.stages.is_third_party else ""
        return Ruling(
            decision.rule,
            decision.certainty.value,
            TOO_CLOSE if decision.borderline else side,
            (view + _reasons(answer, decision)).strip(),
            answer.label,
            decision.criteria,
            {SIDES[index]: _verdict(answer, dispute.labels[index], right[index]) for index in (0, 1)},
        )

    def rule_on(self, dispute: Dispute) -> str | None:
        """The rule that would be named, where the engine sides with the reference."""
        if dispute.parameter == STAGES:
            return stage_rule(self.stages, dispute)
        answer = self.events.answer(dispute)
        return answer.decision.rule if answer and _agrees(answer.label, dispute.labels[0], dispute) else None

    def _overruled(self, dispute: Dispute, answer: Answer) -> str | None:
        """The engine does not decide where its verdict may turn on an event that both people saw, and it did not."""
        if dispute.parameter == STAGES and Stage.N1 in dispute.labels and answer.label in (Stage.N2, Stage.R):
            family, window = Family.AROUSAL, Interval(dispute.run.onset - EPOCH_SECONDS, dispute.end)
        elif answer.label is None and answer.decision.rule.endswith((".hypopnea", ".rera")):
            family, window = Family.AROUSAL, Interval(dispute.onset, dispute.end + _AROUSAL_REACH_SECONDS)
        elif dispute.parameter == Family.LIMB_MOVEMENT and dispute.kind != "retyped" and answer.label:
            family, window = Family.RESPIRATORY, Interval(dispute.onset - 1, dispute.end + 1)
        else:
            return None
        unseen = self.events.only_people_marked(family, window)
        return f"both scorers marked {named(family.noun)} there, and the engine did not" if unseen else None


def _agrees(engine: str | None, label: str | None, dispute: Dispute) -> bool:
    if engine is None or label is None:
        return engine is label
    # Where one side marked nothing, the question is only whether it is an event.
    return None in dispute.labels or same_type(engine, label)


def _reasons(answer: Answer, decision: Decision) -> str:
    """Why the engine's label holds, and then why each other one fails."""
    failing = {
        label: decision if answer.own and each.rule == decision.rule else each for label, each in answer.against.items()
    }
    against = (f"Against {label_name(label)}: {_unmet(each, each is decision)}" for label, each in failing.items())
    return " ".join(filter(None, ((answer.own or decision).explanation, *against)))


def _unmet(decision: Decision, with_doubts: bool) -> str:
    unmet = "; ".join(str(criterion) for criterion in decision.criteria if not criterion.held)
    doubts = sentence(f"borderline: {'; '.join(decision.doubts)}") if with_doubts and decision.doubts else ""
    return f"{unmet}. {doubts}".strip()


def _verdict(answer: Answer, label: str | None, held: bool) -> Verdict:
    own = answer.own or answer.decision
    if held:
        return Verdict(True, own.rule, own.explanation)
    if failed := answer.against.get(label or ""):
        return Verdict(False, failed.rule, failed.explanation)
    instead = f"The rules give {named(answer.label)} here. " if answer.label else ""
    return Verdict(False, own.rule, (instead + own.explanation).strip())
