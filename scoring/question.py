"""One case of a drill: what `fixtures` makes, and `qa` turns into an exercise."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .model import Event, Interval, Recording, Scoring
from .options import ScoreOptions


@dataclass(frozen=True)
class Question:
    """With `labels`, the trainee marks such events on the given stages. Without, they stage it.

    `at_stake` holds the indices of the epochs that the rule decides. `decoys` look like events, and are none.
    `draw` gives the signals, with other noise for each number.
    """

    rule: str
    truth: Scoring
    at_stake: tuple[int, ...]
    decoys: tuple[Event, ...]
    labels: tuple[str, ...]
    note: str
    shown: Interval
    view_seconds: int
    options: ScoreOptions
    draw: Callable[[int], Recording] = field(repr=False, compare=False)
