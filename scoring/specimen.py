"""A synthetic recording with its right answer: what `fixtures` makes, and `qa` puts to a scorer."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .model import Recording
from .options import ScoreOptions


@dataclass(frozen=True)
class ExpectedEvents:
    """So many events of that label, touching the seconds `within`. `apnea` and `hypopnea` take in their subtypes."""

    label: str
    count: int
    within: tuple[float, float]
    lasting: float | None = None


@dataclass(frozen=True)
class Specimen:
    """A boundary case of a `rule` or, without one, a night. `about` says what decides it.

    One that is `near` lies just beyond a detector's tolerance. No `stages` are expected where they are given.
    `threshold` is the key of the one at stake. `by_choice` says that the answer is Epochal's reading of an open point.
    """

    name: str
    recording: Callable[[], Recording] = field(repr=False)
    options: ScoreOptions = field(default_factory=ScoreOptions, repr=False)
    rule: str | None = None
    about: str = ""
    near: bool = False
    threshold: str | None = None
    by_choice: bool = False
    stages: tuple[str, ...] = ()
    events: tuple[ExpectedEvents, ...] = ()
