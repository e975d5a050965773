"""What a comparison returns."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING

from ..scoring import Study
from ..scoring.model import Certainty, Criterion, Interval, Scoring, Start
from ..scoring.model.labels import label_name
from .concordance import Concordance
from .event_agreement import EventAgreement
from .stage_agreement import Panel, StageAgreement

if TYPE_CHECKING:
    import pandas as pd

DISCREPANCY_COLUMNS = (
    "epoch",
    "time",
    "onset",
    "duration",
    "parameter",
    "kind",
    "reference",
    "scorer",
    "rule",
    "certainty",
    "explanation",
)


@dataclass(frozen=True)
class Discrepancy:
    """One disagreement. `reference` and `scorer` are the two labels, None for the side that marked nothing.

    `kind` is `stage`, `missed`, `extra` or `retyped`. `rule` and `certainty` are None where the engine had no part.
    `reasons` is the part of `explanation` that gives the measured values. `supports` says whose label the engine
    shares: `reference`, `scorer` or `neither`.
    """

    onset: float
    duration: float
    reference: str | None
    scorer: str | None
    rule: str | None
    certainty: str | None
    explanation: str
    parameter: str
    kind: str
    epoch: int
    time: str
    reasons: str
    supports: str | None
    criteria: tuple[Criterion, ...]

    @property
    def pattern(self) -> str:
        """The disagreement in a few words, from the scorer's side."""
        if self.reference and self.scorer:
            return f"{label_name(self.reference)} scored as {label_name(self.scorer)}"
        return f"{self.kind} {label_name(self.reference or self.scorer or '')}"

    def row(self) -> tuple[object, ...]:
        return tuple(getattr(self, column) for column in DISCREPANCY_COLUMNS)


@dataclass(frozen=True)
class Group:
    """The disagreements under one rule or, where no rule is known, of one pattern."""

    rule: str | None
    discrepancies: tuple[Discrepancy, ...]

    @property
    def clear(self) -> int:
        """How many can be held against the scorer."""
        return sum(each.certainty == Certainty.CLEAR and each.supports == "reference" for each in self.discrepancies)

    @property
    def patterns(self) -> list[str]:
        return [pattern for pattern, _ in Counter(each.pattern for each in self.discrepancies).most_common()]


def _grouped(discrepancies: Iterable[Discrepancy]) -> list[Group]:
    """Those with the most clear disagreements first, then the largest."""
    found: dict[tuple[str | None, str], list[Discrepancy]] = defaultdict(list)
    for each in discrepancies:
        found[each.rule, "" if each.rule else each.pattern].append(each)
    groups = [Group(rule, tuple(members)) for (rule, _), members in found.items()]
    return sorted(groups, key=lambda group: (-group.clear, -len(group.discrepancies)))


@dataclass(frozen=True)
class Pair:
    """One scorer against the reference. `events` is keyed by family."""

    reference: str
    scorer: str
    stages: StageAgreement
    events: Mapping[str, EventAgreement]
    concordance: Concordance
    discrepancies: tuple[Discrepancy, ...]
    notes: tuple[str, ...]

    def groups(self) -> list[Group]:
        return _grouped(self.discrepancies)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each discrepancy."""
        import pandas as pd

        return pd.DataFrame([each.row() for each in self.discrepancies], columns=DISCREPANCY_COLUMNS)

    def to_dict(self) -> dict[str, object]:
        events = self.concordance.events
        concordance = {
            "stages": self.concordance.stages,
            **{family: figures.share for family, figures in events.items()},
            "epochs": self.concordance.epochs,
            "positive_agreement": {family: figures.positive_agreement for family, figures in events.items()},
            "kappa": {family: figures.kappa for family, figures in events.items()},
            "reasons": self.concordance.reasons,
        }
        return {**asdict(self), "concordance": concordance}


@dataclass(frozen=True)
class Comparison:
    """`scorings` are the reference's and then the scorers', on one clock. `study` is the engine's, if it ran."""

    pairs: tuple[Pair, ...]
    panel: Panel | None
    notes: tuple[str, ...]
    matching: str
    scorings: tuple[Scoring, ...] = field(repr=False)
    span: Interval = field(repr=False)
    epochs: tuple[int, int] | None = field(repr=False)
    start: Start | None = field(repr=False)
    study: Study | None = field(repr=False)

    @property
    def all_notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.notes, *(note for pair in self.pairs for note in pair.notes))))

    def groups(self) -> list[Group]:
        """All scorers' disagreements together."""
        return _grouped(each for pair in self.pairs for each in pair.discrepancies)

    @property
    def names_rules(self) -> bool:
        return any(each.rule for pair in self.pairs for each in pair.discrepancies)

    def to_frame(self) -> "pd.DataFrame":
        """One row for each scorer, with the headline figures."""
        import pandas as pd

        return pd.DataFrame(
            {
                "reference": pair.reference,
                "scorer": pair.scorer,
                "epochs": pair.stages.epochs,
                "agreement": pair.stages.agreement,
                "kappa": pair.stages.kappa,
                **{f"{family}_f1": figures.f1 for family, figures in pair.events.items()},
            }
            for pair in self.pairs
        )

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal compare --json`."""
        return {
            "pairs": [pair.to_dict() for pair in self.pairs],
            "panel": asdict(self.panel) if self.panel else None,
            "matching": self.matching,
            "rule_book": self.study.rule_book if self.study else None,
            "notes": self.all_notes,
        }
