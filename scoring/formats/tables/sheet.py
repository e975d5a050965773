"""A grid of cells, wherever it came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Cells = Sequence[str]
Line = tuple[int, Cells]


@dataclass(frozen=True)
class Sheet:
    """The rows that hold anything, trimmed, with their numbers from 1. Only a workbook's sheets have names.

    `lines` is None for a sheet that could not be read. `delimiter` is set where the cells were split from text.
    """

    lines: Sequence[Line] | None
    name: str | None = None
    delimiter: str | None = None
    noun: str = "row"

    def place(self, number: int) -> str:
        return f"sheet '{self.name}', row {number}" if self.name else f"{self.noun} {number}"


def filled(rows: Iterable[tuple[int, Iterable[str]]]) -> list[Line]:
    trimmed = ((number, [cell.strip() for cell in cells]) for number, cells in rows)
    return [(number, cells) for number, cells in trimmed if any(cells)]


def cell_at(cells: Cells, column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""
