"""Work out the verdict on every stage that could be given in one part of an exercise."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ...scoring import highlights
from ...scoring.engine import workings
from ...scoring.highlights import Highlight
from ...scoring.model import Epoch, Interval, Stage
from ...scoring.model.spans import widened
from ..discrepancies.advice import advice
from ..discrepancies.disputes import Dispute, Ruling, named, of_stage
from ..discrepancies.engine_view import EngineView
from ..discrepancies.measured import Measured
from ..discrepancies.model import TOO_CLOSE
from .key import CLOSE, RIGHT, WRONG, Shown, Verdict
from .parts import Part

ANSWERS = (Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R)
_NEVER_CONFUSED = ({Stage.W, Stage.N3}, {Stage.R, Stage.N3}, {Stage.N1, Stage.N3}, {Stage.W, Stage.N2})
_DEFINING = dict(zip(ANSWERS, ("w.alpha", "n1.continue", "n2.start", "n3", "r.definite"), strict=True))
_DISSENT = "The engine does not side with the key here."


class Judge:
    """A miss is wrong only where the engine clearly sides with the key, or has no view of it."""

    def __init__(self, part: Part) -> None:
        self.part, self.night = part, workings(part.study)[0]
        self.book = replace(self.night.book, overrides={}) if part.topic else self.night.book
        self.is_engines = part.key is part.study.scoring
        self.view = EngineView(part.study.scoring, self.night, is_third_party=not self.is_engines)
        on_its_stages = self.view if self.is_engines else self.view.on_shared_stages(part.key, part.key)
        self.measured = Measured(self.view, on_its_stages, {}, self.book)
        self.event_view = on_its_stages

    def ruling(self, dispute: Dispute) -> Ruling | None:
        """Where the engine only bears out the key, there is no need to name it."""
        if (ruling := self.measured.ruling(dispute)) is None:
            return None
        concurs = ruling.label == dispute.labels[0] or ruling.supports == "reference"
        prefix = f"The engine scores {named(ruling.label)}. " if concurs else ""
        return replace(ruling, reasons=ruling.reasons.removeprefix(prefix))

    def on_miss(self, dispute: Dispute, ruling: Ruling | None, rule: str, evidence: tuple[Shown, ...]) -> Verdict:
        """`rule` is the one to name if the engine has no view."""
        rule, supports = (ruling.rule, ruling.supports) if ruling else (rule, "reference")
        has = named(dispute.labels[0]) if dispute.labels[0] else "nothing here"
        ending = {"reference": "", TOO_CLOSE: "It is too close to call."}.get(supports or "", _DISSENT)
        text = " ".join(filter(None, (f"The key has {has}.", ruling.reasons if ruling else "", ending)))
        tip = advice(rule, dispute.kind, dispute.labels[1], self.book)
        return Verdict(WRONG if supports == "reference" else CLOSE, rule, rule, text, tip, evidence)

    def shown(self, found: Iterable[Highlight]) -> tuple[Shown, ...]:
        shift = self.part.shift
        return tuple(
            Shown(round(each.onset + shift, 2), round(each.end + shift, 2), tuple(map(str, each.roles)), each.text)
            for each in found
        )

    def on_stages(self, epoch: Epoch) -> Mapping[str, Verdict]:
        if not self.part.asks_stages or epoch.stage is Stage.UNSCORED:
            return {}
        verdicts = {claim.value: self._on_stage(epoch, claim) for claim in ANSWERS}
        topic = self.part.topic if epoch.onset in self.part.at_stake else None
        return {claim: replace(each, topic=topic or each.topic) for claim, each in verdicts.items()}

    def _on_stage(self, epoch: Epoch, claim: Stage) -> Verdict:
        window = widened(Interval(epoch.onset, epoch.end), 15 * (Stage.N2 in (epoch.stage, claim)), 0)
        evidence = self.shown(highlights.for_stages(self.night, window, (epoch.stage, claim)))
        own = self.view.scoring.epoch_at(epoch.onset + 15)
        if claim is epoch.stage or (epoch.stage is Stage.N and claim in ANSWERS[1:4]):
            decision = own.decision if own and own.stage is claim else None
            rule = decision.rule if decision else f"stage.{_DEFINING[claim]}"
            other = f"The key has {claim}." + (f" The engine scores {own.stage}." if own and own.decision else "")
            return Verdict(RIGHT, rule, rule, decision.explanation if decision else other, evidence=evidence)
        dispute = of_stage(epoch.onset, epoch.stage, claim)
        ruling = self.ruling(dispute)
        if ruling and own and self._is_far_off(epoch.stage, own, claim):
            ruling = replace(ruling, supports="reference")
        return self.on_miss(dispute, ruling, f"stage.{_DEFINING.get(epoch.stage, _DEFINING[claim])}", evidence)

    def _is_far_off(self, key: Stage, own: Epoch, claim: Stage) -> bool:
        """The engine's doubt between two stages does not excuse a third, which a key of its own rules out too."""
        if self.is_engines or own.stage is not key or {key, claim} not in _NEVER_CONFUSED or not self.view.claims:
            return False
        against = self.view.claims.judge(own, claim)
        return against is not None and not against.borderline
