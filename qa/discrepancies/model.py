"""What is said about disagreements."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...scoring.model import Criterion
from ...scoring.model.labels import label_name

INFERRED, TOO_CLOSE = "inferred", "too_close"
DISCREPANCY_COLUMNS = (
    *("id", "epoch", "time", "onset", "duration", "parameter", "kind", "reference", "scorer"),
    *("rule", "certainty", "supports", "root", "explanation"),
)


@dataclass(frozen=True)
class Verdict:
    """Whether one side's answer holds, by which rule, and the measured values."""

    held: bool
    rule: str
    explanation: str


@dataclass(frozen=True)
class Discrepancy:
    """One disagreement. `reference` and `scorer` are the two labels, None for the side that marked nothing.

    `kind` is `stage`, `missed`, `extra` or `retyped`. `certainty` is `clear` or `borderline` where signals were
    measured, and otherwise `inferred`. `supports` says whom the rules side with: `reference`, `scorer`, `neither` or
    `too_close`; None where nothing shows it. `verdicts` is keyed by side. `root` is the `id` of the disagreement that
    this one only follows from. `reasons` is the part of `explanation` that says why.
    """

    id: int
    onset: float
    duration: float
    reference: str | None
    scorer: str | None
    rule: str
    certainty: str
    explanation: str
    parameter: str
    kind: str
    epoch: int
    time: str
    reasons: str
    supports: str | None
    root: int | None
    verdicts: Mapping[str, Verdict]
    criteria: tuple[Criterion, ...]

    @property
    def pattern(self) -> str:
        """The disagreement in a few words, from the scorer's side."""
        if self.reference and self.scorer:
            return f"{label_name(self.reference)} scored as {label_name(self.scorer)}"
        return f"{self.kind} {label_name(self.reference or self.scorer or '')}"

    @property
    def is_error(self) -> bool:
        """Whether it counts against the scorer. Where nothing was measured, the reference is taken to be right."""
        return self.root is None and self.supports in ("reference", None)

    def row(self) -> tuple[object, ...]:
        return tuple(getattr(self, column) for column in DISCREPANCY_COLUMNS)


@dataclass(frozen=True)
class RuleErrors:
    """One scorer's mistakes under one rule, out of the `chances` to make the same ones.

    `knock_ons` counts the further disagreements that they caused, and `epochs` lists where all of those lie.
    """

    rule: str
    errors: int
    chances: int
    knock_ons: int
    inferred: bool
    patterns: tuple[str, ...]
    epochs: tuple[int, ...]
    advice: str


@dataclass(frozen=True)
class BetterFit:
    """A hypopnea rule or edition that the scorer `followed` in most `places` where it and the lab's differ."""

    edition: str
    hypopnea: str | None
    followed: int
    places: int
    inferred: bool
    explanation: str
