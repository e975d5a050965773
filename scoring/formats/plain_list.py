"""Plain lists: one stage per line, alone, before a flag, or after an epoch number or a time in seconds."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..model import EPOCH_SECONDS, Stage
from ..phrases import quoted
from .codings import stage_number
from .rows import Row, Table
from .source import Source, is_comment
from .vocabulary import understand

_MOST_TITLE_LINES = 5
_MOST_EPOCHS = 5_760  # 48 h: a longer list more likely holds a value per second
_TITLE = re.compile(r"stag|stad|epoch|hypno|sleep|scor|label|type|export|^sep=|\S+\s+\S+\s+\S", re.IGNORECASE)
_Line = tuple[int, str]


def read(source: Source) -> Table | None:
    lines = [(number, line.replace('"', "").strip(",;\t ")) for number, line in source.lines if not is_comment(line)]
    first = next((index for index, (_, line) in enumerate(lines[: _MOST_TITLE_LINES + 1]) if _is_entry(line)), None)
    if first is None or sum(_is_entry(line) for _, line in lines[first:]) <= len(lines[first:]) / 2:
        return None
    titles, entries = lines[:first], lines[first:]
    if any(line.startswith("[") for _, line in titles):
        cause = "a title in brackets marks a DREAMS list, with a value every 5 s"
        raise source.error(cause, "Give one stage for each 30 s epoch.")
    for number, title in titles:
        if not _TITLE.search(title):  # a misspelt first stage, taken for a title, would move all the others
            raise _not_a_stage(source, number, title)
    notes = (f"Lines above line {entries[0][0]} were taken as a title.",) if titles else ()
    pairs = [_split(line) for _, line in entries]
    if sum(pair is not None for pair in pairs) <= len(pairs) / 2:
        return Table("list", _in_order(entries, source), notes=notes)
    rows, layout = _two_columns(entries, source)
    return Table("list", rows, notes=(*notes, layout))


def _is_stage(text: str) -> bool:
    return stage_number(text) is not None or isinstance(understand(text), Stage)


def _split(line: str) -> tuple[int, str] | None:
    """A whole number, then a stage."""
    match = (
        None if _is_stage(line) and not re.fullmatch(r"-?\d+,0", line) else re.fullmatch(r"([^\s,;]+)[\s,;]+(.+)", line)
    )
    number = stage_number(match[1]) if match else None
    return (number, match[2]) if match and number is not None and _is_stage(match[2]) else None


def _is_entry(line: str) -> bool:
    return _is_stage(line) or _split(line) is not None


def _in_order(entries: Sequence[_Line], source: Source) -> list[Row]:
    """Line order is time here, so nothing that might be an epoch is passed over."""
    if len(entries) > _MOST_EPOCHS:
        cause = f"it lists {len(entries):,} stages, over 48 h of epochs"
        raise source.error(cause, "Give one stage for each 30 s epoch, or use the native CSV, which has times.")
    numbers = {number for number, _ in source.lines}
    blanks = [number for number in range(entries[0][0], entries[-1][0]) if number not in numbers]
    if blanks and len(blanks) != len(entries) - 1:
        cure = "Write ? there if an epoch is unscored, or else delete the line."
        raise source.error("a line in the list of stages is empty", cure, f"line {blanks[0]}")
    for number, text in entries:
        if not _is_stage(text):
            raise _not_a_stage(source, number, text)
    return [
        Row(f"line {line}", index * EPOCH_SECONDS, EPOCH_SECONDS, text) for index, (line, text) in enumerate(entries)
    ]


def _two_columns(entries: Sequence[_Line], source: Source) -> tuple[list[Row], str]:
    """A first column that counts upwards is a time or an epoch number. Any other is the stage, before a flag."""
    parsed = []
    for number, line in entries:
        if (pair := _split(line)) is None:
            cure = "Give both on every line."
            raise source.error(f"{quoted(line)} is not a number and then a stage", cure, f"line {number}")
        parsed.append((number, *pair))
    counters = [counter for _, counter, _ in parsed]
    counts_up = all(later > earlier for earlier, later in pairwise(counters))
    if not counts_up and max(counters) <= 9 and all(stage_number(text) is not None for *_, text in parsed):
        stages = [(line, str(counter)) for line, counter, _ in parsed]
        return _in_order(stages, source), "The first column was read as the stage, and the second left out."
    if all((counter - counters[0]) % EPOCH_SECONDS == 0 for counter in counters) and len(counters) > 1:
        onsets, layout = [float(counter) for counter in counters], "seconds"
    elif any(abs(later - earlier) == 1 for earlier, later in pairwise(counters)):
        origin = min(*counters, 1)
        onsets, layout = [(counter - origin) * EPOCH_SECONDS for counter in counters], f"epoch numbers from {origin}"
    else:
        cure = "Give consecutive epoch numbers, or seconds in steps of 30."
        raise source.error("the first column is neither epoch numbers nor the times of 30 s epochs", cure)
    rows = [
        Row(f"line {line}", onset, EPOCH_SECONDS, text) for onset, (line, _, text) in zip(onsets, parsed, strict=True)
    ]
    return rows, f"The first column was read as {layout}."


def _not_a_stage(source: Source, number: int, text: str) -> Exception:
    return source.error(f"{quoted(text)} is not a stage", "Use W, N1, N2, N3, R, or ? for unscored.", f"line {number}")
