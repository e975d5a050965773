"""What a user can choose about a scoring."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .formats.files import PathLike
from .model import Scoring


@dataclass(frozen=True, kw_only=True)
class ScoreOptions:
    """How to score.

    `rule_book` is a lab's TOML file, or its content as a mapping; `edition` and `hypopnea` outrank it.
    `adult_rules` scores a teenager's breathing as an adult's. `skip` names optional events to leave out.
    `channels` maps a role to a channel's label; `stages` is a hypnogram to score the events on.
    `awake_pco2` is the awake supine value in mmHg. `oxygen` says that supplemental oxygen was given.
    With `second_opinion="yasa"`, an epoch stays clear only where YASA concurs.
    """

    edition: str | None = None
    hypopnea: str | None = None
    age: float | None = None
    study: str = "diagnostic"
    channels: Mapping[str, str] = field(default_factory=dict)
    stages: Scoring | PathLike | None = None
    rule_book: PathLike | Mapping[str, object] | None = None
    adult_rules: bool = False
    skip: Sequence[str] = ()
    awake_pco2: float | None = None
    oxygen: bool = False
    second_opinion: str | None = None
