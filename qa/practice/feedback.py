"""What grading returns."""

import datetime
from collections import Counter
from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, field, fields
from typing import TYPE_CHECKING

from ...scoring import Scoring
from ..discrepancies.disputes import STAGES
from ..discrepancies.ranking import rank
from .key import CLOSE, RIGHT, WRONG, Key
from .progress import Attempt, Score

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Answer:
    """`key` and `given` are labels, None for nothing. `outcome` is `right`, `wrong`, or `close` and not counted.

    `rule` decided it, and `topic` is the rule that it counts under.
    """

    epoch: int
    time: str
    onset: float
    duration: float
    parameter: str
    key: str | None
    given: str | None
    outcome: str
    rule: str
    topic: str
    explanation: str
    advice: str


@dataclass(frozen=True)
class Feedback:
    """`attempts` are the trainee's so far, oldest first."""

    name: str
    answers: tuple[Answer, ...]
    unanswered: int
    attempts: tuple[Attempt, ...]
    notes: tuple[str, ...]
    key: Key = field(repr=False)
    scoring: Scoring = field(repr=False)

    def score(self, topic: str | None = None, parameter: str | None = None) -> Score:
        found = Counter(
            each.outcome for each in self.answers if topic in (None, each.topic) and parameter in (None, each.parameter)
        )
        return Score(found[RIGHT], found[WRONG], found[CLOSE])

    @property
    def parameters(self) -> Mapping[str, Score]:
        names = sorted({each.parameter for each in self.answers}, key=lambda name: (name != STAGES, name))
        return {name: self.score(parameter=name) for name in names}

    @property
    def rules(self) -> Mapping[str, Score]:
        """The weakest first."""
        scores = {topic: self.score(topic) for topic in sorted({each.topic for each in self.answers})}
        return dict(sorted(scores.items(), key=lambda item: -rank(item[1].wrong, item[1].counted)))

    def table(self) -> tuple[list[str], list[list[object]]]:
        return [each.name for each in fields(Answer)], [list(astuple(each)) for each in self.answers]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        titles, rows = self.table()
        return pd.DataFrame(rows, columns=titles)

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal practice grade --json`."""
        return {
            "exercise": self.key.id,
            "title": self.key.title,
            "name": self.name,
            **asdict(self.score()),
            "unanswered": self.unanswered,
            "parameters": {name: asdict(each) for name, each in self.parameters.items()},
            "rules": {name: asdict(each) for name, each in self.rules.items()},
            "answers": [asdict(each) for each in self.answers],
            "attempts": [asdict(each) for each in self.attempts],
            "notes": self.notes,
        }


def attempt_of(feedback: Feedback, digest: str) -> Attempt:
    key = feedback.key
    return Attempt(key.id, key.title, digest, datetime.date.today().isoformat(), dict(feedback.rules))
