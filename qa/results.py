"""What a comparison returns."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING

from ..scoring import Study
from ..scoring.model import Interval, Scoring, Start
from ..scoring.rules import RuleBook
from .agreement.concordance import Concordance
from .agreement.events import EventAgreement
from .agreement.indices import IndexPair
from .agreement.panel import Panel
from .agreement.stages import StageAgreement
from .discrepancies.model import DISCREPANCY_COLUMNS, INFERRED, BetterFit, Discrepancy, RuleErrors
from .pairing_checks import Pairing

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Group:
    """The disagreements under one rule, errors first, and those that only follow from each, by its `id`."""

    rule: str
    ranked: RuleErrors | None
    roots: tuple[Discrepancy, ...]
    knock_ons: Mapping[int, Sequence[Discrepancy]]

    @property
    def patterns(self) -> list[str]:
        return [pattern for pattern, _ in Counter(each.pattern for each in self.roots).most_common()]


@dataclass(frozen=True)
class Pair:
    """One scorer against the reference. `events` is keyed by family. `rules` are those to work on, the worst first."""

    reference: str
    scorer: str
    stages: StageAgreement
    events: Mapping[str, EventAgreement]
    concordance: Concordance
    indices: Mapping[str, IndexPair]
    discrepancies: tuple[Discrepancy, ...]
    rules: tuple[RuleErrors, ...]
    better_fit: BetterFit | None
    pairing: Pairing
    notes: tuple[str, ...]

    def groups(self) -> list[Group]:
        """In the order of `rules`, and then those without an error, the largest first."""
        roots: dict[str, list[Discrepancy]] = {each.rule: [] for each in self.rules}
        knock_ons: dict[int, list[Discrepancy]] = defaultdict(list)
        for each in sorted(self.discrepancies, key=lambda each: not each.is_error):
            (roots.setdefault(each.rule, []) if each.root is None else knock_ons[each.root]).append(each)
        ranked = {each.rule: each for each in self.rules}
        groups = [
            Group(rule, ranked.get(rule), tuple(members), {each.id: knock_ons[each.id] for each in members})
            for rule, members in roots.items()
        ]
        return sorted(groups, key=lambda group: (not group.ranked, 0 if group.ranked else -len(group.roots)))

    def to_frame(self) -> "pd.DataFrame":
        """One row for each discrepancy."""
        import pandas as pd

        return pd.DataFrame([each.row() for each in self.discrepancies], columns=DISCREPANCY_COLUMNS)

    def to_dict(self) -> dict[str, object]:
        return {**asdict(self), "concordance": self.concordance.to_dict()}


@dataclass(frozen=True)
class Comparison:
    """`scorings` are the reference's and then the scorers', on one clock. `study` is the engine's, if it ran."""

    pairs: tuple[Pair, ...]
    panel: Panel | None
    notes: tuple[str, ...]
    matching: str
    classes: int
    scorings: tuple[Scoring, ...] = field(repr=False)
    span: Interval = field(repr=False)
    epochs: tuple[int, int] | None = field(repr=False)
    start: Start | None = field(repr=False)
    study: Study | None = field(repr=False)
    book: RuleBook = field(repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What should be settled before any figure is believed."""
        return tuple(warning for pair in self.pairs for warning in pair.pairing.warnings)

    @property
    def all_notes(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.notes, *(note for pair in self.pairs for note in pair.notes))))

    def common_rules(self) -> list[tuple[str, int]]:
        """All scorers' errors together, under the most common rule first."""
        return Counter(each.rule for pair in self.pairs for each in pair.discrepancies if each.is_error).most_common()

    @property
    def is_measured(self) -> bool:
        """Whether any disagreement was judged on signals, and not only inferred."""
        return any(each.certainty != INFERRED for pair in self.pairs for each in pair.discrepancies)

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
            "classes": self.classes,
            "rule_book": str(self.book),
            "notes": (*self.warnings, *self.all_notes),
        }
