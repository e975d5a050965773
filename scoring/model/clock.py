"""The wall-clock time of a file's second zero."""

import datetime
from dataclasses import dataclass
from typing import Self

from ..phrases import hours_minutes_seconds

_DAY_SECONDS = 86_400
_ANY_DATE = datetime.date(2000, 1, 1)


@dataclass(frozen=True)
class Start:
    """A time of day, and the date where the file gives a real one."""

    time: datetime.time
    date: datetime.date | None = None

    @property
    def second_of_day(self) -> float:
        return self.time.hour * 3600 + self.time.minute * 60 + self.time.second + self.time.microsecond / 1e6

    def seconds_after(self, other: "Start") -> float:
        """Without both dates, the nearer way round midnight."""
        difference = self.second_of_day - other.second_of_day
        if self.date and other.date:
            return difference + (self.date - other.date).days * _DAY_SECONDS
        return (difference + _DAY_SECONDS / 2) % _DAY_SECONDS - _DAY_SECONDS / 2

    def later(self, seconds: float) -> "Start":
        moment = datetime.datetime.combine(self.date or _ANY_DATE, self.time) + datetime.timedelta(seconds=seconds)
        return Start(moment.time(), moment.date() if self.date else None)

    def clock_at(self, seconds: float) -> str:
        return hours_minutes_seconds((self.second_of_day + seconds) % _DAY_SECONDS)

    def isoformat(self) -> str:
        return f"{self.date or ''}T{self.time.isoformat()}"

    @classmethod
    def fromisoformat(cls, text: str) -> Self:
        date, _, time = text.strip().upper().replace(" ", "T").rpartition("T")
        return cls(datetime.time.fromisoformat(time), datetime.date.fromisoformat(date) if date else None)
