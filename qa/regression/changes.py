"""What changed between two scorings of one recording, and the rule that each change is about."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from ...scoring import Epoch, Event, Scoring, Stage, Study
from ...scoring.engine import workings
from ...scoring.model import EPOCH_SECONDS
from ...scoring.model.labels import group_of
from ...scoring.rules import REGISTRY, RuleBook
from ..discrepancies.disputes import STAGES, Dispute, defining_rule, named, of_events, of_stage
from ..discrepancies.engine_view import EngineView
from ..discrepancies.measured import Measured
from ..matching import MatchRule, match
from .baseline import Tolerances

_EDGE_RULES = {"respiratory": "resp.duration", "limb_movement": "lm.end"}


@dataclass(frozen=True)
class Change:
    """`kind` is `stage`, `gone`, `new`, `retyped`, `moved`, or `reason` where only the rule or certainty differs."""

    parameter: str
    kind: str
    onset: float
    before: str | None
    now: str | None
    rule: str
    explanation: str


@dataclass(frozen=True)
class MovedIndex:
    index: str
    before: float | None
    now: float | None
    tolerated: bool


class Changes:
    """`study` is Epochal's work on the recording. It names the rules, also where the engine under test is another."""

    def __init__(self, study: Study | None, is_own: bool, book: RuleBook, tolerances: Tolerances) -> None:
        view = EngineView(study.scoring, workings(study)[0], is_third_party=True) if study else None
        self.measured = Measured(view, view, {}, book) if view else None
        self.is_own, self.book, self.edges = is_own, book, tolerances.edges

    def between(self, before: Scoring, now: Scoring) -> list[Change]:
        return sorted([*self._in_stages(before, now), *self._in_events(before, now)], key=lambda each: each.onset)

    def _in_stages(self, before: Scoring, now: Scoring) -> Iterator[Change]:
        for onset in sorted({each.onset for scoring in (before, now) for each in scoring.epochs}):
            old, new = (
                each.epoch_at(onset + EPOCH_SECONDS / 2) or Epoch(onset, Stage.UNSCORED) for each in (before, now)
            )
            if old.stage is not new.stage:
                yield self._judged(of_stage(onset, new.stage, old.stage), "stage", new, old)
            else:
                yield from _in_reasons(STAGES, old.stage, old, new)

    def _in_events(self, before: Scoring, now: Scoring) -> Iterator[Change]:
        for group in sorted({group_of(each.label) for scoring in (before, now) for each in scoring.events}):
            olds, news = ([one for one in each.events if group_of(one.label) == group] for each in (before, now))
            found = match(olds, news, MatchRule())
            yield from (self._judged(of_events(None, old), "gone", old) for old in found.missed)
            yield from (self._judged(of_events(new, None), "new", new) for new in found.extra)
            for old, new in found.pairs:
                if old.label != new.label:
                    yield self._judged(of_events(new, old), "retyped", new, old)
                elif max(abs(old.onset - new.onset), abs(old.end - new.end)) > self.edges + 1e-6:
                    yield self._moved(group, old, new)
                else:
                    yield from _in_reasons(group, old.label, old, new)

    def _moved(self, group: str, old: Event, new: Event) -> Change:
        words = f"{named(new.label).capitalize()} of {old.onset:g}–{old.end:g} s is now {new.onset:g}–{new.end:g} s."
        return Change(
            group, "moved", old.onset, old.label, new.label, _EDGE_RULES.get(group) or self._usual_rule(new), words
        )

    def _judged(self, dispute: Dispute, kind: str, *items: Epoch | Event) -> Change:
        now, before = dispute.labels
        is_measurable = kind == "stage" or dispute.event.family
        ruling = self.measured.ruling(dispute) if self.measured and is_measurable else None
        saved = next((each.decision.rule for each in items if each.decision), None)
        rule = ruling.rule if ruling else saved or self._usual_rule(items[0])
        reasons = ruling.reasons if ruling else ""
        reasons = reasons.partition(". ")[2] if self.is_own else reasons.replace("The engine scores", "Epochal scores")
        words = f"It was {named(before)}, and is now {named(now)}. {reasons}".strip()
        parameter = STAGES if kind == "stage" else group_of(dispute.event.label)
        return Change(parameter, kind, dispute.onset, before, now, rule, words)

    def _usual_rule(self, item: Epoch | Event) -> str:
        if isinstance(item, Epoch):
            return "stage.majority"
        by_label = next((each.id for each in REGISTRY.values() if each.label == item.label), item.label)
        return defining_rule(item.label, self.book) if item.family else by_label


def _in_reasons(parameter: str, label: str, old: Epoch | Event, new: Epoch | Event) -> Iterator[Change]:
    if old.decision and new.decision and old.decision != new.decision:
        words = [f"{each.certainty} by {each.rule}" for each in (old.decision, new.decision)]
        explanation = f"It is still {named(label)}: it was {words[0]}, and is now {words[1]}."
        yield Change(parameter, "reason", old.onset, str(label), str(label), new.decision.rule, explanation)


def moved_indices(before: Mapping[str, float], now: Mapping[str, float], tolerance: float) -> Iterator[MovedIndex]:
    for name in {**before, **now}:
        old, new = before.get(name), now.get(name)
        if old != new:
            # The figures are kept to three decimals, so one step is only rounding.
            is_small = old is not None and new is not None and abs(new - old) <= tolerance * abs(old) + 0.00101
            yield MovedIndex(name, old, new, is_small)
