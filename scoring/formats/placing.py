"""Clock times → seconds from time zero, across midnight."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ..model import Start
from ..phrases import hours_minutes_seconds
from .clocks import DAY_SECONDS, Clock, start_at
from .limits import LONGEST_SECONDS
from .source import Source

_HOUR = 3600
_HALF_DAY = DAY_SECONDS / 2
_DAYTIME_SECONDS = 6 * _HOUR  # a stretch of the clock this long without a row lies outside the study
_UNSORTED_SECONDS = 600


@dataclass(frozen=True)
class Moments:
    """Seconds from the midnight that begins `date`."""

    seconds: list[float]
    date: datetime.date | None


def moments_of(clocks: Sequence[Clock], source: Source) -> Moments:
    """By the dates where they fit one order and change; otherwise by the clock alone."""
    zone = clocks[0].zone or 0.0
    seconds = [clock.second - (0.0 if clock.zone is None else clock.zone - zone) for clock in clocks]
    readings = _likeliest_dates(clocks)
    day_counts = {tuple((date - dates[0]).days for date in dates) for dates in readings}
    date = readings[0][0] if len({dates[0] for dates in readings}) == 1 else None
    if len(day_counts) == 1 and any(days := day_counts.pop()):
        return Moments([second + day * DAY_SECONDS for second, day in zip(seconds, days, strict=True)], date)
    _refuse_half_days(clocks, source)
    # One date on every row is the study's, even on the rows after midnight.
    return Moments(seconds if max(seconds) > DAY_SECONDS else _unwrapped(seconds), date)


def _likeliest_dates(clocks: Sequence[Clock]) -> list[list[datetime.date]]:
    """The rows' dates in each order that fits them all, and puts them closest together."""
    orders = ([date for clock in clocks if (date := clock.dates[order])] for order in range(3))
    fitting = [dates for dates in orders if len(dates) == len(clocks)]
    spans = [max(dates) - min(dates) for dates in fitting]
    return [dates for dates, span in zip(fitting, spans, strict=True) if span == min(spans)]


def _refuse_half_days(clocks: Sequence[Clock], source: Source) -> None:
    if all(_HOUR <= clock.second < 13 * _HOUR and not clock.twelve_hour for clock in clocks) and any(
        earlier.second >= 11 * _HOUR and later.second < 3 * _HOUR for earlier, later in pairwise(clocks)
    ):
        cause = "its times go from about 12 o'clock to 1, as on a 12-hour clock, but lack AM and PM"
        raise source.error(cause, "Add AM and PM, or use the 24-hour clock.")


def _unwrapped(seconds: Sequence[float]) -> list[float]:
    """A study starts after the longest stretch of the clock without a row, so the rows may come in any order.

    One that fills the clock is followed from row to row.
    """
    ordered = sorted(set(seconds))
    pause, first = max((later - earlier, later) for earlier, later in pairwise([ordered[-1] - DAY_SECONDS, *ordered]))
    steps = [(later - earlier + _HALF_DAY) % DAY_SECONDS - _HALF_DAY for earlier, later in pairwise(seconds)]
    unsorted = min(steps, default=0) < -_UNSORTED_SECONDS
    if pause >= _DAYTIME_SECONDS or (unsorted and pause > _UNSORTED_SECONDS):
        return [second + DAY_SECONDS * (second < first) for second in seconds]
    return list(accumulate(steps, initial=seconds[0]))


def zero_of(moments: Moments, stated: Clock) -> tuple[float, Start, list[str]]:
    """Where the stated start lies among the moments. Where the two disagree, the rows are believed."""
    first = min(moments.seconds)
    lead = (first - stated.second + _HOUR) % DAY_SECONDS - _HOUR
    notes = []
    if moments.date and any(stated.dates):
        by_date = (first - stated.second + (moments.date - date).days * DAY_SECONDS for date in stated.dates if date)
        if fitting := [each for each in by_date if -_HOUR <= each <= LONGEST_SECONDS]:
            lead = min(fitting)
        else:
            notes.append("The start time in the header and the rows disagree about the day. The rows were believed.")
    if _HALF_DAY <= lead < DAY_SECONDS and stated.twelve_hour:
        lead -= _HALF_DAY
        notes.append("The start time in the header and the rows disagree by 12 hours. AM and PM were taken as swapped.")
    elif lead >= _HALF_DAY:
        notes.append(f"The first row comes {hours_minutes_seconds(lead)} after the start time. Check that they agree.")
    zero = first - lead
    return (
        zero,
        start_at(zero, moments.date) if moments.date else start_at(zero % DAY_SECONDS, stated.start.date),
        notes,
    )
