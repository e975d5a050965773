"""What the ledger keeps of a quarter. A field may be added, with a default; none may be renamed or removed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...scoring.model import Family

PARAMETERS = {
    "stages": "Staging",
    Family.RESPIRATORY.value: "Respiratory events",
    Family.LIMB_MOVEMENT.value: "Leg movements",
    Family.AROUSAL.value: "Arousals",
}
RECORDING = "The recording"
Cells = tuple[tuple[str, str, int], ...]  # what the reference has in an epoch, what the scorer has, and how often


@dataclass(frozen=True)
class Person:
    """`first` and `last` are quarters."""

    name: str
    credentials: str = ""
    id: str = ""
    coding: str = ""
    first: str = ""
    last: str = ""

    def __str__(self) -> str:
        return f"{self.name}, {self.credentials}" if self.credentials else self.name

    def is_same(self, other: "Person") -> bool:
        return self.name == other.name or bool(self.id and self.id == other.id)


@dataclass(frozen=True)
class Settings:
    """The program's file, as it stood. `levels` are per cent. `logo` is a key of the ledger's contents."""

    facility: str
    director: Person
    reference: Person
    scorers: tuple[Person, ...]
    levels: Mapping[str, float]
    flag_below: float
    studies: int
    epochs: int
    counting: str
    rules: Mapping[str, Any]
    coding: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    paper: str = "letter"
    logo: str = ""


@dataclass(frozen=True)
class StudySettings:
    epochs: tuple[int, int] | None = None
    age: float | None = None
    study: str = "diagnostic"
    start: str = ""
    ignore_clock: bool = False
    offsets: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Input:
    """`path` is within the quarter's folder. It may name a patient, so no report shows it."""

    study: str
    owner: str
    path: str
    sha256: str


@dataclass(frozen=True)
class RuleTotal:
    rule: str
    errors: int
    chances: int
    inferred: bool
    advice: str
    epochs: tuple[int, ...] = ()


@dataclass(frozen=True)
class Sample:
    """One scorer on one study. `problem` makes them incomplete. `scoring` is a key of the ledger's contents.

    `respiratory` holds the reference's and the scorer's count of each type.
    """

    scorer: str
    problem: str = ""
    scoring: str = ""
    tallies: Mapping[str, Cells] = field(default_factory=dict)
    respiratory: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    rules: tuple[RuleTotal, ...] = ()
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class StudyRecord:
    """`problem` is the reference's, and leaves everyone short. `parameters` are those that the reference scored."""

    title: str
    is_retest: bool
    settings: StudySettings
    problem: str = ""
    reference: str = ""
    parameters: tuple[str, ...] = ()
    samples: tuple[Sample, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Run:
    quarter: str
    settings: Settings
    studies: tuple[StudyRecord, ...]
    inputs: tuple[Input, ...]
    rule_book: str
    software: str


@dataclass(frozen=True)
class Action:
    """`parameter` is empty for one that concerns all that the scorer did not meet."""

    scorer: str
    parameter: str
    date: str
    text: str


@dataclass(frozen=True)
class Revision:
    """`number` is 1 until a closed quarter is corrected, for the `reason` given."""

    number: int
    reason: str
    computed: str
    closed: str | None = None
