"""Plain lists: one stage per line, alone, before a flag, or after an epoch number or a time in seconds."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..errors import InputError
from ..model import EPOCH_SECONDS
from ..phrases import quoted
from .codings import stage_number
from .rows import Row, Table, stage_row
from .source import Source
from .spelling import LONGEST_LABEL, is_comment
from .tables.cells import sheets_of
from .tables.workbooks import is_workbook

_MOST_TITLE_LINES = 5
_MOST_EPOCHS = 5_760  # 48 h: a longer list more likely holds a value per second
_HIGHEST_FLAG = 9
_TITLE = re.compile(r"stag|stad|epoch|hypno|sleep|scor|label|type|export|^sep=|\S\s+\S+\s+\S", re.IGNORECASE)
_Line = tuple[int, str]


def read(source: Source) -> list[Table] | None:
    if not is_workbook(source):
        return [table] if (table := _list(source.lines, source)) else None
    sheets = {sheet.name: sheet.lines or () for sheet in sheets_of(source)}
    joined = {name: [(number, "\t".join(cells)) for number, cells in lines] for name, lines in sheets.items()}
    return [replace(table, sheet=name) for name, lines in joined.items() if (table := _list(lines, source))] or None


def bare_lines(lines: Sequence[_Line]) -> list[_Line]:
    """Without comments, and without what a spreadsheet adds to a single column."""
    return [(number, line.replace('"', "").strip(",;\t ")) for number, line in lines if not is_comment(line)]


def _list(all_lines: Sequence[_Line], source: Source) -> Table | None:
    lines = bare_lines(all_lines)
    top = lines[: _MOST_TITLE_LINES + 1]
    first = next((index for index, (_, line) in enumerate(top) if _is_entry(line, source)), None)
    if first is None or sum(_is_entry(line, source) for _, line in lines[first:]) <= len(lines[first:]) / 2:
        return None
    titles, entries = lines[:first], lines[first:]
    for number, title in titles:
        # A misspelt first stage, taken for a title, would move all the others.
        if not _TITLE.search(title[:LONGEST_LABEL]):
            raise _not_a_stage(source, number, title)
    notes = [f"Lines above line {entries[0][0]} were taken as a title."] if titles else []
    # Of a stage's name, only these beginnings are stages too. A lone word may be the beginning of any file.
    if (len(entries) == 1 or entries[-1][1].upper().endswith(("N", "NREM"))) and not is_workbook(source):
        notes += source.cut_notes
    held = {number for number, _ in all_lines}
    if sum(_split(line, source) is not None for _, line in entries) <= len(entries) / 2:
        return Table("list", _in_order(entries, held, source), notes=tuple(notes))
    rows, layout = _two_columns(entries, held, source)
    return Table("list", rows, notes=(*notes, layout))


def _is_stage(text: str, source: Source) -> bool:
    return stage_number(text) is not None or source.is_stage(text)


def _split(line: str, source: Source) -> tuple[int, str] | None:
    """A whole number, then a stage."""
    if len(line) > LONGEST_LABEL or (_is_stage(line, source) and not re.fullmatch(r"-?\d+,0", line)):
        return None
    match = re.fullmatch(r"([^\s,;|]+)[\s,;|]+(.+)", line)
    number = stage_number(match[1]) if match else None
    return (number, match[2]) if match and number is not None and _is_stage(match[2], source) else None


def _is_entry(line: str, source: Source) -> bool:
    return _is_stage(line, source) or _split(line, source) is not None


def _in_order(entries: Sequence[_Line], held: set[int], source: Source) -> list[Row]:
    """Line order is time here, so nothing that might be an epoch is passed over."""
    if len(entries) > _MOST_EPOCHS:
        cause = f"it lists {len(entries):,} stages, over 48 h of epochs"
        raise source.error(cause, "Give one stage for each 30 s epoch, or use the native CSV, which has times.")
    blanks = [number for number in range(entries[0][0], entries[-1][0]) if number not in held]
    if blanks and len(blanks) != len(entries) - 1:
        cure = "Write ? there if an epoch is unscored, or else delete the line."
        raise source.error("a line in the list of stages is empty", cure, f"line {blanks[0]}")
    for number, text in entries:
        if not _is_stage(text, source):
            raise _not_a_stage(source, number, text)
    return [stage_row(f"line {line}", index, text) for index, (line, text) in enumerate(entries)]


def _two_columns(entries: Sequence[_Line], held: set[int], source: Source) -> tuple[list[Row], str]:
    """A first column that counts upwards is a time or an epoch number. Any other is the stage, before a flag."""
    parsed = []
    for number, line in entries:
        if (pair := _split(line, source)) is None:
            cure = "Give both on every line."
            raise source.error(f"{quoted(line)} is not a number and then a stage", cure, f"line {number}")
        parsed.append((number, *pair))
    counters = [counter for _, counter, _ in parsed]
    counts_up = all(later > earlier for earlier, later in pairwise(counters))
    flags = [stage_number(text) for *_, text in parsed]
    if not counts_up and all(number is not None and number <= _HIGHEST_FLAG for number in (*counters, *flags)):
        stages = [(line, str(counter)) for line, counter, _ in parsed]
        return _in_order(stages, held, source), "The first column was read as the stage, and the second left out."
    if all((counter - counters[0]) % EPOCH_SECONDS == 0 for counter in counters) and len(counters) > 1:
        onsets, layout = [float(counter) for counter in counters], "seconds"
    elif any(abs(later - earlier) == 1 for earlier, later in pairwise(counters)):
        origin = min(*counters, 1)
        onsets, layout = [(counter - origin) * EPOCH_SECONDS for counter in counters], f"epoch numbers from {origin}"
    else:
        cure = "Give consecutive epoch numbers, or seconds in steps of 30."
        raise source.error("the first column is neither epoch numbers nor the times of 30 s epochs", cure)
    placed = zip(onsets, parsed, strict=True)
    rows = [replace(stage_row(f"line {line}", 0, text), onset=onset) for onset, (line, _, text) in placed]
    return rows, f"The first column was read as {layout}."


def _not_a_stage(source: Source, number: int, text: str) -> InputError:
    cure = "Use W, N1, N2, N3, R, or ? for unscored; or give its meaning with `--label`."
    return source.error(f"{quoted(text)} is not a stage", cure, f"line {number}")
