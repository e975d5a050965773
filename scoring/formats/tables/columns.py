"""Which column holds what: as the user says, else by its title, else by what is in it."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from ...model import Stage
from ...phrases import quoted
from ..clocks import is_date, parse_clock
from ..codings import stage_number
from ..numbers import parse_number
from ..scorers import distinct, find
from ..source import Source
from ..spelling import is_blank, plain, unaccented
from ..titles import title_role, unit_of
from .sections import Section
from .sheet import cell_at

ROLES = ("onset", "elapsed", "duration", "end", "date", "epoch", "stage", "label", "channel", "scorer")
_TIME_ROLES = ("elapsed", "onset", "epoch")
_SAMPLE_ROWS = 3000
_WIDEST_TABLE = 200
_MOSTLY = 0.8
_HIGHEST_STAGE_NUMBER = 15


@dataclass
class Columns:
    """Indices from 0. Each of several `stages` is another scorer's."""

    section: Section
    source: Source
    roles: dict[str, int] = field(default_factory=dict)
    stages: list[int] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @cached_property
    def samples(self) -> list[list[str]]:
        """Each column's values, from rows spread over the table."""
        rows = [cells for _, cells in self.section.body[:: len(self.section.body) // _SAMPLE_ROWS + 1]]
        width = min(max(map(len, [self.section.titles, *rows])), _WIDEST_TABLE)
        return [[cell for cells in rows if not is_blank(cell := cell_at(cells, index))] for index in range(width)]

    @cached_property
    def names(self) -> list[str]:
        return distinct(self.title(index) or f"column {index + 1}" for index in range(len(self.samples)))

    @property
    def free(self) -> list[int]:
        taken = {*self.roles.values(), *self.stages}
        return [index for index, values in enumerate(self.samples) if values and index not in taken]

    @property
    def timed(self) -> bool:
        return any(role in self.roles for role in _TIME_ROLES)

    def title(self, index: int) -> str:
        return cell_at(self.section.titles, index)

    def unit(self, role: str) -> str:
        title = self.title(self.roles[role])
        return (known.unit if (known := title_role(title)) else "") or unit_of(title)

    def titled(self, role: str) -> list[int]:
        """The free columns with a title for the role, the likeliest first."""
        ranks = {i: known.rank for i in self.free if (known := title_role(self.title(i))) and known.role == role}
        return sorted(ranks, key=ranks.__getitem__)

    def understood(self, index: int) -> Counter[bool]:
        """How many of the column's values are stages (True) and events (False)."""
        meanings = map(self.source.understand, self.samples[index])
        return Counter(isinstance(meaning, Stage) for meaning in meanings if meaning)


def find_columns(section: Section, source: Source) -> Columns | None:
    """None where the table has no column of stages or labels, or nothing that gives their times."""
    columns = Columns(section, source)
    _as_asked(columns)
    _times_by_title(columns)
    _stages(columns)
    _labels(columns)
    for role in ("subtype", "channel", "scorer", "origin", "machine", "manual", "study"):
        if role not in columns.roles and (found := columns.titled(role)):
            columns.roles[role] = found[0]
    if not columns.timed:
        _times_by_content(columns)
    in_order = len(columns.stages) > 1 and not columns.free and not columns.roles
    return columns if (columns.timed or in_order) and (columns.stages or "label" in columns.roles) else None


def _as_asked(columns: Columns) -> None:
    for role, name in columns.source.options.columns.items():
        titled = (index for index in range(len(columns.samples)) if plain(columns.title(index)) == plain(name))
        index = next(titled, (stage_number(name.strip()) or 0) - 1)
        if not 0 <= index < len(columns.samples):
            columns.notes.append(f"It lacks the column that `--column` names for `{role}`, so that was not used.")
        elif role == "stage":
            columns.stages.append(index)
        else:
            columns.roles[role] = index


def _times_by_title(columns: Columns) -> None:
    """A time that the user named stands alone."""
    roles = ("duration", "end", "date", *(() if columns.timed else (*_TIME_ROLES, "last_epoch")))
    for role in roles:
        found = [
            index for index in columns.titled(role) if any(re.search(r"\d", cell) for cell in columns.samples[index])
        ]
        outranked = role == "duration" and "end" in columns.source.options.columns
        if found and role not in columns.roles and not outranked:
            _refuse_twins(columns, role, *found)
            columns.roles[role] = found[0]
    if "duration" in columns.roles and "end" in columns.roles and columns.unit("end").startswith("sample"):
        del columns.roles["end"]


def _refuse_twins(columns: Columns, role: str, first: int, *others: int) -> None:
    title = columns.title(first)
    for other in others:
        if plain(columns.title(other)) == plain(title) and columns.samples[other] != columns.samples[first]:
            cause = f"columns {first + 1} and {other + 1} are both titled {quoted(title)}"
            raise columns.source.error(cause, f"Keep one table on a sheet, or add `--column {role}={first + 1}`.")


def _stages(columns: Columns) -> None:
    if not columns.stages:
        chosen = columns.source.choices and find(columns.names, columns.source.choices[-1])
        columns.stages = [
            index for index in columns.free if _holds_stages(columns, index) or columns.names[index] == chosen
        ]


def _holds_stages(columns: Columns, index: int) -> bool:
    values, title = columns.samples[index], columns.title(index)
    role = known.role if (known := title_role(title)) else None
    in_words = sum(map(columns.source.is_stage, values))
    numbered = sum(
        abs(number) <= _HIGHEST_STAGE_NUMBER for cell in values if (number := stage_number(cell)) is not None
    )
    if role == "stage" or (not role and re.search(r"stag(e|ing)|stade|stadium|hypno|scorer|rater", unaccented(title))):
        return in_words + numbered >= _MOSTLY * len(values) or (role == "stage" and columns.understood(index)[True] > 0)
    # L, R and A are also sides and positions.
    plainly = any(columns.source.understand(cell) in (Stage.W, Stage.N1, Stage.N2, Stage.N3) for cell in values)
    is_mixed = columns.understood(index)[False] > 0
    return role in (None, "scorer") and plainly and not is_mixed and in_words + numbered >= _MOSTLY * len(values)


def _labels(columns: Columns) -> None:
    if "label" in columns.roles:
        return
    titled = columns.titled("label") or ([] if columns.stages else columns.titled("stage"))
    best = max(titled, key=lambda index: columns.understood(index).total(), default=None)
    if (best is None or not columns.understood(best)) and (found := list(_untitled_labels(columns))):
        if len(found) > 1:
            cause = f"both {quoted(columns.names[found[0]])} and {quoted(columns.names[found[1]])} hold labels"
            raise columns.source.error(cause, f"Name one, as in `--column label={found[0] + 1}`.")
        columns.roles["label"] = found[0]
    elif best is not None and (not columns.stages or _is_text(columns.samples[best])):
        columns.roles["label"] = best


def _is_text(values: list[str]) -> bool:
    return any(parse_number(cell) is None for cell in values)


def _untitled_labels(columns: Columns) -> Iterator[int]:
    """Beside a column of stages, a column of notes may hold a known word here and there."""
    for index in columns.free:
        counts = columns.understood(index)
        known = counts[False] if columns.stages else counts.total()
        if not title_role(columns.title(index)) and known > len(columns.samples[index]) / (2 if columns.stages else 5):
            yield index


def _times_by_content(columns: Columns) -> None:
    """Clock times and a count of epochs speak for themselves. Other numbers could be onsets, ends or durations."""
    clocks = [index for index in columns.free if _mostly(columns, index, _is_clock)]
    if len(clocks) == 1 or (len(clocks) == 2 and "duration" in columns.roles):
        columns.roles["onset"] = clocks[0]
        if dates := [index for index in columns.free if _mostly(columns, index, is_date)]:
            columns.roles.setdefault("date", dates[0])
    counters = [index for index in columns.free if _counts_up(columns, index)]
    if counters and columns.stages and not columns.timed and not _other_times(columns, counters):
        columns.roles["epoch"] = counters[0]
    elif "onset" in columns.roles and not {"duration", "end"} & columns.roles.keys():
        numbers = [index for index in columns.free if index not in counters and not _is_text(columns.samples[index])]
        if numbers and "label" in columns.roles and columns.understood(columns.roles["label"])[False]:
            del columns.roles["onset"]  # one of them may be the events' duration
        elif not columns.stages and "label" not in columns.roles and len(numbers) == 1:
            columns.stages = numbers


def _other_times(columns: Columns, counters: list[int]) -> bool:
    """Beside a time, a count may only number the rows."""
    return (
        "duration" in columns.roles
        or "end" in columns.roles
        or any(_mostly(columns, index, _is_clock) for index in columns.free if index not in counters)
    )


def _is_clock(cell: str) -> bool:
    return parse_clock(cell) is not None and not is_date(cell)


def _mostly(columns: Columns, index: int, fits: Callable[[str], bool]) -> bool:
    return sum(map(fits, columns.samples[index])) >= _MOSTLY * len(columns.samples[index])


def _counts_up(columns: Columns, index: int) -> bool:
    cells = (cell_at(cells, index) for _, cells in columns.section.body)
    numbers = [number for cell in cells if (number := stage_number(cell)) is not None]
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    return (
        bool(steps)
        and min(steps) > 0
        and steps.count(1) >= _MOSTLY * len(steps)
        and len(numbers) > len(columns.section.body) / 2
    )
