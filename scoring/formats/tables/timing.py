"""A table's times: seconds, clock times, time elapsed or epoch numbers."""

from dataclasses import replace
from functools import cached_property

from ...model import EPOCH_SECONDS
from ...phrases import quoted
from ..clocks import DAY_SECONDS, Clock, parse_clock, seconds_between
from ..codings import stage_number
from ..numbers import parse_number, thousands_mark
from ..rows import Row
from ..spelling import is_blank
from ..titles import MINUTES_AND_SECONDS, SAMPLES, UNIT_SECONDS
from .columns import Columns
from .sheet import Cells, cell_at

_FEWEST_FOR_A_PATTERN = 3


class Timing:
    """Reads every row's times in one way, chosen for the whole table."""

    def __init__(self, columns: Columns) -> None:
        self._columns, self._source, self._roles = columns, columns.source, columns.roles
        self.role = next((role for role in ("elapsed", "onset", "epoch") if role in self._roles), None)
        self._clocks = self._sample_clocks()
        if self._lacks_seconds() and "epoch" in self._roles and "label" not in self._roles:
            self.role, self._clocks = "epoch", []
        self._refuse_unclear_times()

    @property
    def by_epoch(self) -> bool:
        return self.role in ("epoch", None)

    @property
    def has_lengths(self) -> bool:
        return bool({"duration", "end", "last_epoch"} & self._roles.keys())

    @cached_property
    def by_clock(self) -> bool:
        """Times of day, as opposed to the time since the start, which begins at 0:00:00 or passes 24 h."""
        if self.role != "onset" or not self._clocks:
            return False
        if any(any(clock.dates) or clock.twelve_hour for clock in self._clocks):
            return True
        seconds = [clock.second for clock in self._clocks]
        from_zero = min(seconds) == 0 and max(seconds) < DAY_SECONDS * 0.75
        return not from_zero and not (max(seconds) > DAY_SECONDS and min(seconds) < DAY_SECONDS / 2)

    @property
    def may_be_elapsed(self) -> bool:
        """Times that begin just after midnight, without a date, read either way."""
        undated = "date" not in self._roles and not any(any(each.dates) or each.twelve_hour for each in self._clocks)
        seconds = [clock.second for clock in self._clocks]
        return self.by_clock and undated and min(seconds) < 3 * 3600 and max(seconds) < DAY_SECONDS / 2

    @property
    def may_be_midnight(self) -> bool:
        return self.role == "onset" and bool(self._clocks) and not self.by_clock and not self._source.options.start

    def is_timed(self, cells: Cells) -> bool:
        cell = self._cell(cells, self.role or "")
        return self.role is None or parse_number(cell) is not None or parse_clock(cell) is not None

    def row(self, cells: Cells, place: str, position: int) -> Row:
        """A row without its label."""
        if self.by_epoch:
            index = self.epoch_index(cells, place) if self.role else position
            return Row(place, index * EPOCH_SECONDS, self._epochs_length(cells, place, index), "")
        if self.by_clock:
            stamp = f"{self._cell(cells, 'date').partition('T00:00')[0]} {self._cell(cells, 'onset')}"
            clock = parse_clock(stamp) if "date" in self._roles else None
            clock = clock or self._source.clock(self._cell(cells, "onset"), "time", place)
            return self._with_length(Row(place, 0.0, 0.0, "", clock=clock), cells)
        return self._with_length(Row(place, self._seconds(cells, self.role or "", place), 0.0, ""), cells)

    def epoch_index(self, cells: Cells, place: str, role: str = "epoch") -> int:
        if (number := stage_number(cell := self._cell(cells, role))) is None:
            raise self._source.error(f"the epoch {quoted(cell)} is no whole number", "Number epochs from 1.", place)
        return number - self.first_epoch

    @cached_property
    def first_epoch(self) -> int:
        return 0 if 0 in map(stage_number, self._cells("epoch")) else 1

    def _cell(self, cells: Cells, role: str) -> str:
        return cell_at(cells, self._roles.get(role))

    def _cells(self, role: str) -> list[str]:
        return [cell for _, cells in self._columns.section.body if (cell := self._cell(cells, role))]

    def _epochs_length(self, cells: Cells, place: str, index: int) -> float:
        if not is_blank(self._cell(cells, "duration")):
            return self._seconds(cells, "duration", place)
        if not is_blank(self._cell(cells, "last_epoch")):
            return (self.epoch_index(cells, place, "last_epoch") - index + 1) * EPOCH_SECONDS
        return EPOCH_SECONDS

    def _with_length(self, row: Row, cells: Cells) -> Row:
        """A duration is more exact than an end, which exports round to the second."""
        if not is_blank(self._cell(cells, "duration")):
            return replace(row, duration=self._seconds(cells, "duration", row.place))
        if is_blank(end := self._cell(cells, "end")):
            return row
        if row.clock:
            return replace(row, duration=seconds_between(row.clock, self._source.clock(end, "end", row.place)))
        return replace(row, duration=round(self._seconds(cells, "end", row.place) - row.onset, 6))

    def _seconds(self, cells: Cells, role: str, place: str) -> float:
        cell = self._cell(cells, role)
        if ":" not in cell or (clock := parse_clock(cell)) is None:
            name = "onset" if role == "elapsed" else role
            number = self._source.seconds(cell, name, place, self._thousands)
            return round(number * UNIT_SECONDS.get(self._units[role], 1.0), 6)
        if clock.has_seconds:
            return clock.second
        whole = int(clock.second)  # no event lasts hours, so 0:12.5 is minutes and seconds
        return whole / 60 + round(clock.second - whole, 6)

    @cached_property
    def _units(self) -> dict[str, str]:
        return {
            role: self._columns.unit(role) for role in ("elapsed", "onset", "duration", "end") if role in self._roles
        }

    @cached_property
    def _thousands(self) -> str | None:
        mark, doubtful = thousands_mark([*self._cells(self.role or ""), *self._cells("end")], self._cells("duration"))
        if doubtful:
            number = next(number for number, cells in self._columns.section.body if doubtful in cells)
            raise self._source.doubtful_number(doubtful, self._columns.section.sheet.place(number))
        return mark

    def _sample_clocks(self) -> list[Clock]:
        if self.by_epoch:
            return []
        cells = self._columns.samples[self._roles[self.role or ""]]
        clocks = [clock for cell in cells if (clock := parse_clock(cell))]
        if len(clocks) > len(cells) / 2 and self._units[self.role or ""] == MINUTES_AND_SECONDS:
            self.role, self._roles["elapsed"] = "elapsed", self._roles[self.role or ""]
            self._units["elapsed"] = MINUTES_AND_SECONDS
            return []
        return clocks if len(clocks) > len(cells) / 2 else []

    def _lacks_seconds(self) -> bool:
        return bool(self._clocks) and not any(clock.has_seconds for clock in self._clocks)

    def _refuse_unclear_times(self) -> None:
        if self._lacks_seconds():
            cure = "Give hours, minutes and seconds. In a spreadsheet, format them as hh:mm:ss before saving."
            raise self._source.error("its times have only two parts, such as 22:15", cure)
        if any(unit.startswith(SAMPLES[:-1]) for unit in self._units.values()):
            raise self._source.error("its times are counted in samples", "Divide them by the sampling rate.")
        if not self.by_epoch and not self._clocks and not self._units[self.role or ""]:
            cells = self._columns.samples[self._roles[self.role or ""]]
            numbers = {number for cell in cells if (number := parse_number(cell)) is not None}
            if len(numbers) >= _FEWEST_FOR_A_PATTERN and max(numbers) - min(numbers) < 1.5:
                cause = "all its times lie within a second or so, as a spreadsheet's fractions of a day would"
                raise self._source.error(cause, "Format the column as hh:mm:ss, or give seconds.")
