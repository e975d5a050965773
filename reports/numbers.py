"""Figures as users read them, on paper and in the terminal. A dash stands for one that is undefined."""

import re
from collections.abc import Iterable, Mapping
from itertools import groupby

from ..scoring.rules.summary import Figure

DASH = "–"


def percent(share: float | None) -> str:
    """Rounding never shows perfect agreement where there was a disagreement."""
    return DASH if share is None else f"{100 * (min(share, 0.999) if share < 1 else share):.1f}\u00a0%"


def decimal(value: float | None, places: int = 2) -> str:
    if value is None:
        return DASH
    short_of_perfect = min(value, 1 - 10**-places) if value < 1 else value
    return f"{round(short_of_perfect, places) + 0:.{places}f}".replace("-", "−")


def whole(count: int | None) -> str:
    return DASH if count is None else f"{count:,}"


def interval(bounds: tuple[float, float] | None) -> str:
    return DASH if bounds is None else f"{decimal(bounds[0])} to {decimal(bounds[1])}"


def signed(value: float) -> str:
    return f"{round(value, 1) + 0:+.1f}".replace("-", "−")


def signed_interval(bounds: tuple[float, float]) -> str:
    return f"{signed(bounds[0])} to {signed(bounds[1])}"


def unbroken(text: str) -> str:
    """No line breaks between a number and its sign or its unit."""
    return re.sub(r"(?<=[≥≤<>]) (?=\d)|(?<=\d) (?=(?:%|s|µV|×|Hz)(?!\w))", "\u00a0", text)


def tenths(value: float | None) -> str:
    return DASH if value is None else f"{value:.1f}"


def summary_value(figure: Figure) -> str:
    if figure.value is None:
        return figure.reason or DASH
    if figure.unit == "count":
        return whole(int(figure.value)) if figure.value else "none"
    places = 0 if figure.unit == "/min" else 1
    return percent(figure.value) if figure.unit == "share" else f"{figure.value:.{places}f}\u00a0{figure.unit}"


def summary_groups(summary: Mapping[str, Figure]) -> dict[str, list[tuple[str, str, bool]]]:
    """Each group's titles and values, and whether each was measured. A group that lacks one sensor says so once."""
    groups = {}
    for group, members in groupby(summary.values(), lambda figure: figure.group):
        figures = list(members)
        lines = [(figure.title, summary_value(figure), figure.value is not None) for figure in figures]
        one_reason = figures[0].reason and all(figure.reason == figures[0].reason for figure in figures)
        groups[group] = [("All figures", *lines[0][1:])] if one_reason else lines
    return groups


def ranges(numbers: Iterable[int]) -> str:
    """3, 4, 5 and 9 as `3–5, 9`."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][1] + 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}\u2060–\u2060{last}" for first, last in runs)
