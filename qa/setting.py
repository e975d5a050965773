"""What all the pairs of one comparison share."""

from dataclasses import dataclass, field
from functools import cached_property

from ..scoring import Study
from ..scoring.engine import workings
from ..scoring.model import Interval, Scoring, Start
from ..scoring.phrases import hours_minutes_seconds
from ..scoring.rules import RuleBook
from ..scoring.rules.paper import PaperJudge
from .agreement.classes import Classes
from .alignment import Grid, epoch_number
from .discrepancies.disputes import Dispute
from .discrepancies.engine_view import EngineView
from .discrepancies.inferred import Inferred
from .matching import MatchRule


@dataclass(frozen=True)
class Setting:
    """`study` is the engine's work on the recording, if there is one. `span` is the time that is compared."""

    reference: Scoring
    grid: Grid
    span: Interval
    start: Start | None
    study: Study | None
    book: RuleBook
    matching: MatchRule
    classes: Classes
    counting: str
    _inferred: dict[tuple[object, ...], str | None] = field(default_factory=dict, init=False)

    def place(self, onset: float) -> tuple[int, str]:
        """The epoch's number, and the time."""
        number = epoch_number(onset, self.grid.onsets[0] if self.grid.onsets else 0.0)
        return number, self.start.clock_at(onset) if self.start else hours_minutes_seconds(onset)

    @cached_property
    def paper(self) -> PaperJudge:
        return PaperJudge(self.reference, self.book)

    @cached_property
    def has_human_reference(self) -> bool:
        return not _has_decisions(self.reference)

    def inferred_rule(self, dispute: Dispute) -> str | None:
        """For a disagreement that a scorer might have had with the reference, and no other."""
        if (key := (dispute.onset, dispute.end, dispute.labels)) not in self._inferred:
            self._inferred[key] = Inferred(self.paper, self.paper).rule_on(dispute)
        return self._inferred[key]

    def engine_for(self, scorer: Scoring) -> EngineView | None:
        """Without a recording, a scoring that the engine saved still holds its reasons."""
        saved = next((each for each in (self.reference, scorer) if _has_decisions(each)), None)
        return self._engine or (EngineView(saved) if saved else None)

    @cached_property
    def _engine(self) -> EngineView | None:
        if self.study is None:
            return None
        own = self.study.scoring
        shift = self.start.seconds_after(own.start) if self.start and own.start else 0.0
        is_reference = self.reference.epochs == own.epochs and self.reference.events == own.events
        return EngineView(own, workings(self.study)[0], shift, not is_reference)


def _has_decisions(scoring: Scoring) -> bool:
    return any(epoch.decision for epoch in scoring.epochs) or any(event.decision for event in scoring.events)
