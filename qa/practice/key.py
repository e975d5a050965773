"""An exercise's key: a verdict for each answer that can be given. The page and the grader only look them up.

It is a stored format: a field may be added, with a default; none may be renamed or removed.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from ...scoring.model import Start

VERSION = 1
ID_PATTERN = r"exercise-[0-9a-f]{12}"
RIGHT, CLOSE, WRONG = "right", "close", "wrong"


@dataclass(frozen=True)
class Shown:
    """Evidence, to draw on the first of `roles` that is on the screen."""

    onset: float
    end: float
    roles: tuple[str, ...]
    text: str


@dataclass(frozen=True)
class Verdict:
    """`rule` decided it. `topic` is the rule that it counts under in a trainee's progress."""

    outcome: str
    rule: str
    topic: str
    text: str
    advice: str = ""
    evidence: tuple[Shown, ...] = ()


@dataclass(frozen=True)
class EpochKey:
    """`verdicts` is keyed by stage, and empty where none is asked. `strays` judges, by group, a mark on no place."""

    onset: float
    stage: str
    verdicts: Mapping[str, Verdict]
    strays: Mapping[str, Verdict]


@dataclass(frozen=True)
class Place:
    """An event of the key or, without a `label`, something like one. `verdicts` is keyed by the label given to it.

    `unmarked` is for no mark, `repeated` for a second one, and `misdrawn` for a right one with an edge `slack` off.
    """

    onset: float
    end: float
    group: str
    label: str | None
    verdicts: Mapping[str, Verdict]
    unmarked: Verdict | None
    repeated: Verdict | None
    misdrawn: Verdict | None
    slack: float


@dataclass(frozen=True)
class Key:
    """`start` is the time of day at second zero. `rules` holds each one's cite and statement."""

    format_version: int
    id: str
    title: str
    source: str
    rule_book: str
    start: str | None
    first_number: int
    rules: Mapping[str, tuple[str, str]]
    epochs: tuple[EpochKey, ...]
    places: tuple[Place, ...]

    @property
    def clock(self) -> Start | None:
        return Start.fromisoformat(self.start) if self.start else None
