"""The list of respiratory events of the UCD sleep apnea database. Its stages are a plain list."""

import re

from ..clocks import parse_clock
from ..rows import Due, Row, Table
from ..source import Source

# The time, the type, perhaps a flag for periodic breathing, and the duration. What follows only describes the event.
_ROW = re.compile(r"(\S+)\s+([a-z][a-z-]*(?: event)?)\s+(?:(?:pb|cs)\s+)?(\d+)(?![\d.,])", re.IGNORECASE)
_DURATION_ENDS_BY = 33  # columns; a number further right is an oximetry value


def read(source: Source) -> Table | None:
    top = (line.split() for line in source.head.split("\n", 40)[:40])
    if not source.mentions("respiratory event list") or not any("pb/cs" in words for words in top):
        return None
    first = next((index for index, (_, line) in enumerate(source.lines) if line[0].isdigit()), len(source.lines))
    rows = [_row(line, f"line {number}", source) for number, line in source.lines[first:]]
    ends_whole = source.content.rstrip(b"\0").endswith(b"\x1a")
    return Table("ucddb", rows, notes=() if ends_whole else source.cut_notes)


def _row(line: str, place: str, source: Source) -> Row:
    match = _ROW.match(line[:200])
    if match is None or match.end() > _DURATION_ENDS_BY or (clock := parse_clock(match[1])) is None:
        if re.search("(?i)apnea|hyp", line) or not re.search("(?i)pb event|possible", line):
            raise source.error("the row is not a time, a type and a duration", "Copy the file again.", place)
        return Row(place, 0.0, 0.0, line[10:19].strip(), due=Due.EVENT)
    return Row(place, 0.0, float(match[3]), match[2], due=Due.EVENT, clock=clock)
