"""Text → cells, split at tabs, semicolons, commas or bars, or at the spaces that align its columns."""

import csv
import io
import re
from collections.abc import Iterator, Sequence

from ..limits import MOST_CELLS
from ..source import Source
from ..titles import title_role
from .sheet import Sheet, filled

_DELIMITERS = "\t;,|"
_SAMPLE_CHARACTERS = 50_000


def split_text(source: Source) -> Sheet:
    source.require_few_lines()
    head = source.text[:_SAMPLE_CHARACTERS].split("\n")
    delimiter = _by_header(head) or _by_body(source.text[-_SAMPLE_CHARACTERS:].split("\n"))
    if source.text.count(delimiter or " ") > MOST_CELLS * (1 if delimiter else 5):
        raise source.error("it holds over 20 million cells, more than Epochal reads", "Export the scoring alone.")
    if delimiter:
        return Sheet(filled(_records(source, delimiter)), delimiter=delimiter, noun="line")
    return Sheet(filled(_aligned(source.lines)), delimiter=" ", noun="line")


def _by_header(lines: Sequence[str]) -> str | None:
    """The mark that parts a line into the most known titles. Unlike the rows, titles hold no decimal commas."""
    titles = {
        mark: max(sum(bool(title_role(cell.strip(' "\t'))) for cell in line.split(mark)) for line in lines)
        for mark in _DELIMITERS
    }
    best = max(titles, key=titles.__getitem__)
    return best if titles[best] > 1 else None


def _by_body(lines: Sequence[str]) -> str | None:
    rows = [re.sub(r'"[^"]*"', "", line) for line in lines if line.strip()]
    return next((mark for mark in _DELIMITERS if sum(mark in row for row in rows) > len(rows) / 2), None)


def _records(source: Source, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise source.error(f"the table is broken ({error})", "Export it again.", f"line {reader.line_num}") from None


def _aligned(lines: Sequence[tuple[int, str]]) -> Iterator[tuple[int, list[str]]]:
    """Two spaces part the cells where most lines have them, since a label may hold one."""
    wide = sum("  " in line for _, line in lines) > len(lines) / 2
    return ((number, re.split(r"\s{2,}" if wide else r"\s+", line)) for number, line in lines)
