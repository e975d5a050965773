"""Trace knock-on disagreements to the one that they follow from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from ...scoring.model import EPOCH_SECONDS, Family, Interval, Stage, Timeline
from ...scoring.model.labels import HYPOPNEAS
from ...scoring.model.spans import Timed, overlap, widened
from ...scoring.rules import arousals, breathing, children, legs
from ...scoring.rules.marked_series import as_marked, series_verdicts
from ...scoring.rules.paper import PaperJudge
from .disputes import STAGES, Dispute, Ruling

# An epoch that one of these decides stands on its own content, and owes nothing to the one before.
BY_CONTENT = ("stage.n3", "stage.w.", "stage.r.definite", "stage.r.mixed", "stage.movement")
_NOT_BY_AROUSAL = (*BY_CONTENT, "stage.r.end_tone", "stage.n2.end_movement", "stage.r.end_movement")


@dataclass(frozen=True)
class _Placed:
    onset: float
    end: float
    number: int


class Roots:
    """`disputes` are in order of time, each with its ruling."""

    def __init__(self, disputes: Sequence[Dispute], rulings: Sequence[Ruling], papers: Sequence[PaperJudge]) -> None:
        self.disputes, self.rulings, self.papers, self.book = disputes, rulings, papers, papers[0].book
        groups: dict[tuple[str, int], list[_Placed]] = {}
        for number, each in enumerate(disputes):
            if each.kind != "retyped":
                groups.setdefault((each.parameter, each.marker), []).append(_Placed(each.onset, each.end, number))
        self._lone = {key: Timeline(placed) for key, placed in groups.items()}
        self._periodic = cache(self._periodic_onsets)

    def found(self) -> list[int | None]:
        """For each dispute, the index of its root; None for one that is its own."""
        causes = [self._cause(number) for number in range(len(self.disputes))]
        roots: dict[int, int] = {}
        for number, cause in enumerate(causes):
            while cause is not None:
                roots[number] = cause = roots.get(cause, cause)
                cause = causes[cause]
        return [roots.get(number) for number in range(len(causes))]

    def _near(self, parameter: str, side: int, window: Timed) -> list[int]:
        """The disputed epochs there, or the events that only that side marked."""
        return [each.number for each in self._lone.get((parameter, side), Timeline()).overlapping(window)]

    def _cause(self, number: int) -> int | None:
        dispute, ruling = self.disputes[number], self.rulings[number]
        if dispute.parameter == STAGES:
            causes = self._carried_over(dispute, ruling) or self._by_arousal(dispute, ruling)
        elif dispute.kind == "retyped":
            causes = self._by_series(dispute) if dispute.parameter == Family.LIMB_MOVEMENT else []
        else:
            causes = self._by_wake(dispute) or self._by_consequence(dispute, ruling) or self._by_breathing(dispute)
        return next(iter(causes), None)

    def _carried_over(self, dispute: Dispute, ruling: Ruling) -> list[int]:
        """A clear error is not hidden behind a close call."""
        is_fresh = ruling.rule.startswith(BY_CONTENT) or (ruling.rule, ruling.label) == ("stage.n2.start", Stage.N2)
        if is_fresh or dispute.onset == dispute.run.onset:
            return []
        before = self._near(STAGES, 0, Interval(dispute.onset - 2, dispute.onset - 1))
        return [each for each in before if ruling.supports in (self.rulings[each].supports, "too_close")]

    def _by_arousal(self, dispute: Dispute, ruling: Ruling) -> list[int]:
        """One side marked an arousal, and went to N1."""
        if Stage.N1 not in dispute.labels or Stage.W in dispute.labels or ruling.rule.startswith(_NOT_BY_AROUSAL):
            return []
        window = Interval(dispute.onset - EPOCH_SECONDS, dispute.end)
        return self._near(Family.AROUSAL, dispute.labels.index(Stage.N1), window)[-1:]

    def _by_wake(self, dispute: Dispute) -> list[int]:
        """The side that marked nothing took the patient for awake."""
        if set(self.papers[1 - dispute.marker].scoring.stages_under(dispute.event)) != {Stage.W}:
            return []
        return self._near(STAGES, 0, widened(dispute, 0, 1e-3))

    def _by_consequence(self, dispute: Dispute, ruling: Ruling) -> list[int]:
        """A hypopnea or a RERA that rests on an arousal which only its marker has."""
        event, paper = dispute.event, self.papers[dispute.marker]
        if event.label != "rera" and not (event.label in HYPOPNEAS and breathing.arousal_counts(self.book)):
            return []
        fall = self.book.limits(children.hypopnea_rule(self.book))["desaturation"].name
        wait = self.book.limits(arousals.respiratory_cause)["wait"]
        measured = [each for each in ruling.criteria if each.measured is not None and each.name != wait.name]
        is_settled = any(each.held == (each.name == fall) for each in measured) or ruling.rule == breathing.in_sleep.id
        if is_settled or (event.label != "rera" and paper.consequence(event, arousal_counts=False).held):
            return []
        nearby = self._near(Family.AROUSAL, dispute.marker, widened(event, 0, wait.value + wait.margin))
        return [each for each in nearby if self.disputes[each].onset >= event.onset]

    def _by_breathing(self, dispute: Dispute) -> list[int]:
        """The side that left a movement out has a respiratory event there, and the other has none."""
        if dispute.parameter != Family.LIMB_MOVEMENT:
            return []
        reach = self.book.limits(legs.respiratory)["window"].value + 1
        nearby = self._near(Family.RESPIRATORY, 1 - dispute.marker, widened(dispute, reach, reach))
        return [
            each for each in nearby if legs.respiratory.check(self.book, dispute.event, self.disputes[each].event).held
        ]

    def _by_series(self, dispute: Dispute) -> list[int]:
        """Without a movement that only the other side marked, this side's own marks do form no series."""
        side = dispute.labels.index("plm")
        limits = self.book.limits(legs.series)
        reach = limits["longest"].value * (limits["count"].value - 1)
        nearby = self._near(Family.LIMB_MOVEMENT, side, widened(dispute, reach, reach))
        marked, left = dispute.marks[side], dispute.marks[1 - side]
        if (
            not (nearby and marked and left)
            or left.onset in self._periodic(1 - side)
            or marked.onset not in self._periodic(side)
        ):
            return []
        return [max(nearby, key=lambda each: overlap(self.disputes[each], dispute))]

    def _periodic_onsets(self, side: int) -> set[float]:
        movements = as_marked(scoring := self.papers[side].scoring)
        verdicts = series_verdicts(movements, scoring, self.book)
        return {each.onset for each, verdict in zip(movements, verdicts, strict=True) if verdict.held}
