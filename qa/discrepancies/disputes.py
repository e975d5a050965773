"""Disagreements before they are judged, and what a judge says of one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from ...scoring.model import EPOCH_SECONDS, Criterion, Event, Family, Interval, Stage
from ...scoring.model.labels import APNEAS, HYPOPNEAS, label_name
from ...scoring.rules import RuleBook
from ..agreement.classes import Classes, Hypnogram
from ..matching import Matching
from .model import Verdict

SIDES = ("reference", "scorer")
STAGES = "stages"
_NO_RUN = Interval(0, 0)
_CHILDRENS = {
    "resp.apnea": "child.apnea.obstructive",
    **{f"resp.{name}": f"child.{name}" for name in ("hypopnea", "rera")},
    **{f"resp.apnea.{kind}": f"child.apnea.{kind}" for kind in ("obstructive", "central", "mixed")},
}
_DEFINING_RULES = {"apnea": "resp.apnea", "hypopnea": "resp.hypopnea", "rera": "resp.rera", "arousal": "arousal.shift"}


@dataclass(frozen=True)
class Dispute:
    """`labels` and `marks` are the reference's and the scorer's. An epoch's `run` spans the like disputes around it."""

    parameter: str
    kind: str
    onset: float
    end: float
    labels: tuple[str | None, str | None]
    marks: tuple[Event | None, Event | None] = (None, None)
    run: Interval = _NO_RUN

    @property
    def marker(self) -> int:
        """The side whose event is in question."""
        return int(self.kind == "extra")

    @property
    def event(self) -> Event:
        return self.marks[self.marker] or Event(self.onset, self.end - self.onset, "")


@dataclass(frozen=True)
class Ruling:
    """`label` is the engine's own answer, where it has one."""

    rule: str
    certainty: str
    supports: str | None
    reasons: str
    label: str | None = None
    criteria: tuple[Criterion, ...] = ()
    verdicts: Mapping[str, Verdict] = field(default_factory=dict)


def of_stage(onset: float, reference: str, scorer: str, run: Interval | None = None) -> Dispute:
    end = onset + EPOCH_SECONDS
    return Dispute(STAGES, "stage", onset, end, (str(reference), str(scorer)), run=run or Interval(onset, end))


def of_events(reference: Event | None, scorer: Event | None) -> Dispute:
    event = next(each for each in (reference, scorer) if each)
    kind = "retyped" if reference and scorer else "missed" if reference else "extra"
    labels = (reference.label if reference else None, scorer.label if scorer else None)
    return Dispute(str(event.family), kind, event.onset, event.end, labels, (reference, scorer))


def stage_disputes(
    onsets: Sequence[float], reference: Hypnogram, scorer: Hypnogram, classes: Classes
) -> Iterator[Dispute]:
    for (first, second), group in groupby(zip(onsets, reference, scorer, strict=True), lambda each: each[1:]):
        if first and second and Stage.UNSCORED not in (first, second) and not classes.alike(first, second):
            run = [onset for onset, _, _ in group]
            yield from (of_stage(onset, first, second, Interval(run[0], run[-1] + EPOCH_SECONDS)) for onset in run)


def event_disputes(matchings: Mapping[Family, Matching]) -> Iterator[Dispute]:
    for matching in matchings.values():
        yield from (of_events(event, None) for event in matching.missed)
        yield from (of_events(None, event) for event in matching.extra)
        yield from (of_events(*pair) for pair in matching.retyped)


def kind_of(label: str) -> str:
    """An event's label without its type."""
    return "apnea" if label in APNEAS else "hypopnea" if label in HYPOPNEAS else label.replace("plm", "limb_movement")


def in_force(rule: str, book: RuleBook) -> str:
    return _CHILDRENS.get(rule, rule) if book.child else rule


def defining_rule(label: str, book: RuleBook) -> str:
    """The rule that makes something an event at all, as opposed to one that gives it its type."""
    if book.child and label in ("central_apnea", "mixed_apnea"):
        return f"child.apnea.{label.removesuffix('_apnea')}"
    return in_force(_DEFINING_RULES.get(kind_of(label), "lm.duration"), book)


def named(label: str | None) -> str:
    if label is None:
        return "nothing"
    name = label_name(label)
    takes_none = label[0].isupper() or label in ("?", "hypoventilation", "cheyne_stokes", "periodic_breathing")
    return name if takes_none else f"{'an' if name[0] in 'ao' else 'a'} {name}"
