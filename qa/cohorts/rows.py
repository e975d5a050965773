"""What is kept of each study. It is small, so that a cohort of any size fits in memory."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..agreement.indices import INDEX_TITLES
from ..results import Comparison


@dataclass(frozen=True)
class StudyRow:
    """One scorer on one study, or with `error`, why there is nothing. `figures` go in the cohort's table."""

    study: str
    scorer: str | None = None
    figures: Mapping[str, float | None] = field(default_factory=dict)
    labels: tuple[str, ...] = ()
    confusion: tuple[tuple[int, ...], ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    error: str | None = None


def rows_of(study: str, comparison: Comparison) -> list[StudyRow]:
    rows = []
    for pair in comparison.pairs:
        figures: dict[str, float | None] = {
            name: getattr(pair.stages, name) for name in ("epochs", "agreement", "kappa")
        }
        for family, events in pair.events.items():
            figures |= {f"{family}_{name}": getattr(events, name) for name in ("matched", "missed", "extra", "f1")}
        for key in INDEX_TITLES:
            figures |= {f"{side}_{key}": getattr(pair.indices[key], side) for side in ("reference", "scorer")}
        stages, notes = pair.stages, (*comparison.notes, *pair.notes)
        rows.append(
            StudyRow(study, pair.scorer, figures, stages.labels, stages.confusion, pair.pairing.warnings, notes)
        )
    return rows
