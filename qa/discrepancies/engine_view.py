"""The engine's work on a recording, as each pair of scorers needs it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ...scoring.model import EPOCH_SECONDS, Decision, Epoch, Scoring, Stage
from ...scoring.rules import Night, RuleBook
from ...scoring.rules.claims import StageClaims
from ...scoring.rules.night import held

_Restaged = tuple[tuple[float, Stage], ...]


@dataclass(frozen=True)
class Answer:
    """The engine's label for a place, None for nothing, and the decision that names the rule at issue.

    `own` says why the label holds, where `decision` does not. `against` says why each other label fails.
    """

    label: str | None
    decision: Decision
    own: Decision | None = None
    against: Mapping[str, Decision] = field(default_factory=dict)


@dataclass(frozen=True)
class EngineView:
    """`scoring` and `night` are in the recording's time, which is the comparison's plus `shift`.

    `night` is None for a scoring that the engine saved. `is_third_party` says that both sides are people.
    """

    scoring: Scoring
    night: Night | None = None
    shift: float = 0.0
    is_third_party: bool = False
    _variants: dict[tuple[str, _Restaged | None], "EngineView"] = field(default_factory=dict, init=False)

    @cached_property
    def claims(self) -> StageClaims | None:
        return StageClaims(self.night, self.night.signs) if self.night and self.night.signs else None

    def on_shared_stages(self, reference: Scoring, scorer: Scoring) -> "EngineView":
        """Where two people agree on W, R or NREM, their events are judged in that, and not in the engine's."""
        if not (self.night and self.is_third_party) or (self.scoring.epochs and not self.night.staged_by_engine):
            return self
        own = self.scoring.epochs or [Epoch(each.onset + self.shift, Stage.UNSCORED) for each in reference.epochs]
        epochs = []
        for epoch in own:
            middle = epoch.onset - self.shift + EPOCH_SECONDS / 2
            stages = [each.stage_at(middle) for each in (reference, scorer) if each.epochs]
            states = set(map(_state, stages))
            is_shared = len(states) == 1 and not states & {Stage.UNSCORED, _state(epoch.stage)}
            epochs.append(Epoch(epoch.onset, stages[0]) if is_shared else epoch)
        return self if epochs == list(own) else self.under(self.night.book, epochs)

    def under(self, book: RuleBook, epochs: Sequence[Epoch] | None) -> "EngineView":
        """The same evidence by that book, on those stages or else on its own."""
        key = str(book), None if epochs is None else tuple((each.onset, each.stage) for each in epochs)
        if self.night and key not in self._variants:
            given = None if epochs is None else Scoring(tuple(epochs))
            night = Night(self.night.evidence, book, given, self.night.hypnogram.events)
            scoring = replace(self.scoring, epochs=night.hypnogram.epochs, events=tuple(held(night.candidates)))
            self._variants[key] = replace(self, scoring=scoring, night=night)
        return self._variants.get(key, self)


def _state(stage: Stage) -> Stage:
    return Stage.N if stage.is_sleep and stage is not Stage.R else stage
