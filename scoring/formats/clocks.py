"""Clock times and dates as people write them. Day and month are kept in every order that fits."""

import datetime
import re
from dataclasses import dataclass
from functools import lru_cache

from ..model import Start
from .spelling import narrow, unaccented

DAY_SECONDS = 86_400
UNKNOWN_DATE = datetime.date(1985, 1, 1)
ANONYMISED_DATES = (UNKNOWN_DATE, datetime.date(2001, 1, 1))
_FIRST_REAL_YEAR = 1905  # spreadsheets date a bare time in 1899, 1900 or 1904
_LONGEST_TEXT = 64
_CLOCK = re.compile(
    r"(?:(?P<date>.*?[\d.])(?:[\s,_-]+(?:(?:at|um|à)\s+)?|T))??"
    r"(?P<hour>\d{1,3})(?:(?::|\s?h\s?)(?P<minute>\d\d)(?:(?::|\s?m(?:in)?\s?)(?P<second>\d\d)s?)?"
    r"|\.(?P<dotted_minute>\d\d)\.(?P<dotted_second>\d\d))(?P<fraction>[.,]\d+|:\d{3})?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?|uhr)?\s*(?:z|utc|gmt|(?P<zone>[+-]\d\d):?(?P<zone_minutes>\d\d))?",
    re.IGNORECASE,
)
_MONTHS = "jan feb|fev mar|mrz|maer apr|avr ma[yi] jun|juin jul|juil aug|aou sep o[ck]t nov de[cz]"
_Dates = tuple[datetime.date | None, datetime.date | None, datetime.date | None]
NO_DATES: _Dates = (None, None, None)


@dataclass(frozen=True, slots=True)
class Clock:
    """`second` counts from midnight. `dates` reads the date day first, month first and year first."""

    second: float
    dates: _Dates = NO_DATES
    twelve_hour: bool = False
    has_seconds: bool = True
    zone: float | None = None

    @property
    def start(self) -> Start:
        """With the date only where it can be read in one way."""
        dates = set(filter(None, self.dates))
        return start_at(self.second, dates.pop() if len(dates) == 1 else None)


def start_at(second: float, date: datetime.date | None = None) -> Start:
    return Start(datetime.time(), None if date in ANONYMISED_DATES else date).later(round(second, 6))


def parse_clock(text: str) -> Clock | None:
    if len(text) > _LONGEST_TEXT or (match := _CLOCK.fullmatch(narrow(text.strip()))) is None:
        return None
    hour, minute = int(match["hour"]), int(match["minute"] or match["dotted_minute"])
    second, half = match["second"] or match["dotted_second"], match["half"]
    dates = _dates(match["date"]) if match["date"] else NO_DATES
    if dates is None or minute > 59 or int(second or 0) > 59 or (hour > 24 and match["date"]) or (half and hour > 23):
        return None
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half.lower() == "p")
    fraction = float(f"0.{match['fraction'][1:]}") if match["fraction"] else 0.0
    zone = int(match["zone"]) * 3600 + int(match["zone"][0] + match["zone_minutes"]) * 60 if match["zone"] else None
    return Clock(hour * 3600 + minute * 60 + int(second or 0) + fraction, dates, bool(half), bool(second), zone)


def is_date(text: str) -> bool:
    return len(text) <= _LONGEST_TEXT and ":" not in text and any(_dates(text) or ())


def seconds_between(start: Clock, end: Clock) -> float:
    """Forwards, across midnight. A step back of under an hour stays negative, and is refused later."""
    return round((end.second - start.second + 3600) % DAY_SECONDS - 3600, 6)


@lru_cache(maxsize=256)
def _dates(text: str) -> _Dates | None:
    """None where the text is no date at all. One that is blanked, such as 00.00.00, fits no order."""
    words = re.findall(r"[a-z]{3,}", unaccented(text))
    months = [number for word in words for number, name in enumerate(_MONTHS.split(), 1) if re.match(name, word)]
    compact = re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    parts = list(compact.groups() if compact else re.findall(r"\d+", text))
    if months and len(parts) == 2:  # the last such word, since `mardi` may come first
        day, year = reversed(parts) if len(parts[0]) == 4 else parts
        return (_date(year, str(months[-1]), day),) * 3
    if len(parts) != 3 or re.match(r"\d+:", text):
        return None
    first, second, third = parts
    if len(first) == 4:
        return (_date(first, second, third),) * 3
    if "." in text:  # no country writes the month first with dots
        return (_date(third, second, first),) * 3
    return _date(third, second, first), _date(third, first, second), _date(first, second, third)


def _date(year: str, month: str, day: str) -> datetime.date | None:
    if len(year) not in (2, 4) or max(len(month), len(day)) > 2:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= 85 else 2000
    try:
        date = datetime.date(century + int(year), int(month), int(day))
    except ValueError:
        return None
    return date if _FIRST_REAL_YEAR <= date.year < 9000 else None
