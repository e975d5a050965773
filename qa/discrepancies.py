"""Each disagreement as a sentence, with its rule and measured values where the engine has a view."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..scoring import Study
from ..scoring.model import EPOCH_SECONDS, Decision, Epoch, Event, Family, Scoring, Stage, Start, Timeline
from ..scoring.model.labels import APNEAS, HYPOPNEAS, label_name, same_type
from ..scoring.model.spans import overlap, widened
from ..scoring.phrases import hours_minutes_seconds
from ..scoring.rules import REGISTRY
from ..scoring.rules.marks import apnea_verdict
from ..scoring.rules.registry import doubted
from .alignment import Grid, epoch_number
from .matching import Matching
from .results import Discrepancy
from .stage_agreement import Hypnogram

# The rules that make something an event at all, as opposed to those that give it its type.
_DEFINING_RULE = {
    **dict.fromkeys(APNEAS, "resp.apnea"),
    **dict.fromkeys(HYPOPNEAS, "resp.hypopnea"),
    **dict.fromkeys(("plm", "limb_movement"), "lm.duration"),
    "arousal": "arousal.shift",
    "rera": "resp.rera",
}


@dataclass(frozen=True)
class _View:
    """The engine's label for a place, None for nothing, and the decision behind it."""

    label: str | None
    decision: Decision | None


class Explainer:
    """Describes one pair's disagreements. `study` is the engine's work on the recording, if there is one."""

    def __init__(
        self, reference: Scoring, scorer: Scoring, grid: Grid, start: Start | None, study: Study | None
    ) -> None:
        self.reference, self.scorer, self.grid, self.start, self.study = reference, scorer, grid, start, study
        saved = next((each for each in (reference, scorer) if _has_decisions(each)), None)
        self._engine = study.scoring.on_clock_of(start) if study else saved
        engine_is_reference = (
            study is not None and reference.epochs == study.scoring.epochs and reference.events == study.scoring.events
        )
        self._third_party = study is not None and not engine_is_reference
        self._events = {family: Timeline(self._engine.events_of(family) if self._engine else ()) for family in Family}
        recording_start = study.scoring.start if study else None
        self._cites = (
            {rule.id: rule.cite for rule in study.rules}
            if study
            else {each.id: each.cites[""] for each in REGISTRY.values()}
        )
        self._to_recording = start.seconds_after(recording_start) if start and recording_start else 0.0

    def stages(self, reference: Hypnogram, scorer: Hypnogram) -> Iterator[Discrepancy]:
        for onset, first, second in zip(self.grid.onsets, reference, scorer, strict=True):
            if first and second and first is not second and Stage.UNSCORED not in (first, second):
                epoch = self._engine.epoch_at(onset + EPOCH_SECONDS / 2) if self._engine else None
                view = _stage_view(epoch, (first, second)) if epoch else None
                yield self._discrepancy("stages", "stage", onset, EPOCH_SECONDS, first.value, second.value, view)

    def events(self, family: Family, matching: Matching) -> Iterator[Discrepancy]:
        for event in matching.missed:
            yield self._discrepancy(
                family, "missed", event.onset, event.duration, event.label, None, self._lone_view(event, family)
            )
        for event in matching.extra:
            yield self._discrepancy(
                family, "extra", event.onset, event.duration, None, event.label, self._lone_view(event, family)
            )
        for first, second in matching.retyped:
            view = self._type_view(first, second, family)
            yield self._discrepancy(family, "retyped", first.onset, first.duration, first.label, second.label, view)

    def _engines_event(self, event: Event, family: Family) -> Event | None:
        nearby = self._events[family].overlapping(widened(event, 1e-3, 1e-3))
        return max(nearby, key=lambda each: overlap(each, event), default=None)

    def _lone_view(self, event: Event, family: Family) -> _View | None:
        """Whether there is an event here at all."""
        if self._engine is None:
            return None
        found = self._engines_event(event, family) if self._third_party or event.decision else None
        if found and found.decision:
            awake = family is Family.LIMB_MOVEMENT and self._engine.stage_at(found.onset) is Stage.W
            doubt = "many labs mark no leg movements in W" if awake else None
            return _View(found.label, doubted(_defining(found.label, found.decision), doubt))
        if self.study:
            decision = self.study.judge(replace(event, onset=event.onset + self._to_recording))
            return _View(None, decision) if decision else None
        rule = _DEFINING_RULE.get(event.label)
        return (
            _View(None, doubted(Decision(rule, held=False), "without the recording, nothing was measured"))
            if rule
            else None
        )

    def _type_view(self, first: Event, second: Event, family: Family) -> _View | None:
        if (found := self._engines_event(first, family)) is None or found.decision is None:
            return self._lone_view(first, family)
        if family is Family.LIMB_MOVEMENT:
            return _View(found.label, found.decision.on("plm.series") or found.decision)
        labels, decision = {first.label, second.label}, found.decision
        if len(labels & set(APNEAS)) == 1:
            return _View(found.label, apnea_verdict(decision) or decision)
        if "rera" in labels:
            return _View(found.label, decision.on("resp.hypopnea") or decision.on("child.hypopnea") or decision)
        if labels <= set(HYPOPNEAS) and found.label in HYPOPNEAS:
            subtype = decision.on("resp.hypopnea.obstructive") or decision.on("resp.hypopnea.central")
            return _View(found.label, subtype) if subtype else None
        return _View(found.label, decision)

    def _discrepancy(
        self,
        parameter: str,
        kind: str,
        onset: float,
        duration: float,
        first: str | None,
        second: str | None,
        view: _View | None,
    ) -> Discrepancy:
        number = epoch_number(onset, self.grid.onsets[0] if self.grid.onsets else 0.0)
        time = self.start.clock_at(onset) if self.start else hours_minutes_seconds(onset)
        decision = view.decision if view else None
        reasons = self._reasons(view) if view and decision else ""
        what = f"{self.scorer.name} scored {_named(second)}; {self.reference.name} scored {_named(first)}."
        return Discrepancy(
            onset=round(onset, 6),
            duration=round(duration, 6),
            reference=first,
            scorer=second,
            rule=decision.rule if decision else None,
            certainty=decision.certainty.value if decision else None,
            explanation=f"Epoch {number}, {time}. {what} {reasons}{self._cite(decision)}".strip(),
            parameter=str(parameter),
            kind=kind,
            epoch=number,
            time=time,
            reasons=reasons,
            supports=_side(view.label, first, second) if view and decision else None,
            criteria=decision.criteria if decision else (),
        )

    def _cite(self, decision: Decision | None) -> str:
        if decision is None:
            return ""
        cite = self._cites.get(decision.rule)
        return f" Rule {decision.rule} ({cite})." if cite else f" Rule {decision.rule}."

    def _reasons(self, view: _View) -> str:
        own = f"The engine scores {_named(view.label)}." if self._third_party else ""
        return f"{own} {view.decision.explanation if view.decision else ''}".strip()


def _defining(label: str, decision: Decision) -> Decision:
    """The part of an event's decision that says that it is one. For an arousal, that is the whole of it."""
    rule = _DEFINING_RULE.get(label, decision.rule)
    if label in HYPOPNEAS and decision.on("child.hypopnea"):
        rule = "child.hypopnea"
    return replace(decision, rule=rule) if label == "arousal" else decision.on(rule) or decision


def _has_decisions(scoring: Scoring) -> bool:
    return any(epoch.decision for epoch in scoring.epochs) or any(event.decision for event in scoring.events)


def _stage_view(epoch: Epoch, disputed: Sequence[Stage]) -> _View:
    """Where someone scored N3 or W and the engine did not, that rule's measurement is part of the answer."""
    decision = epoch.decision
    if decision and Stage.N3 in disputed and epoch.stage in (Stage.N1, Stage.N2, Stage.R):
        decision = decision.on("stage.n3") or decision
    elif decision and Stage.W in disputed and epoch.stage is not Stage.W:
        awake = decision.on("stage.w.alpha") or decision.on("stage.w.eyes")
        decision = replace(
            decision, criteria=tuple(dict.fromkeys((*decision.criteria, *(awake.criteria if awake else ()))))
        )
    return _View(epoch.stage.value, decision)


def _side(engine: str | None, reference: str | None, scorer: str | None) -> str:
    def agrees(label: str | None) -> bool:
        if engine is None or label is None:
            return engine is label
        # Where one side marked nothing, the question is only whether it is an event.
        return same_type(engine, label) or None in (reference, scorer)

    return "reference" if agrees(reference) else "scorer" if agrees(scorer) else "neither"


def _named(label: str | None) -> str:
    if label is None:
        return "nothing"
    name = label_name(label)
    return name if label in tuple(Stage) else f"{'an' if name[0] in 'ao' else 'a'} {name}"
