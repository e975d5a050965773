"""SOMNOmedics Domino's text files: one for each kind of analysis, and one of markers."""

import re

from ...model import EPOCH_SECONDS
from ..clocks import parse_clock, seconds_between
from ..numbers import parse_number
from ..rows import Due, Row, Table
from ..source import Source
from ..spelling import plain

_INTERVAL = re.compile(r"(.{0,40}:\d\d(?:[.,]\d+)?(?:\s?[ap]m)?)\s*[-–]\s*(.+)", re.IGNORECASE)
_OWN_MARKERS = ("start", "end", "ende", "fin", "début")


def read(source: Source) -> Table | None:
    if not source.mentions(r"signal id\s*:"):
        return None
    top = (line.strip(' \t";,').partition(":") for line in source.head.split("\n"))
    header = {plain(key): value.strip(' \t";,') for key, _, value in top if not key[:1].isdigit()}
    kind = header.get("signal type", "")
    if kind.startswith("analog") or (kind.startswith("discret") and not _is_profile(header, source)):
        raise source.no_scoring("a Domino signal, not a scoring", "Name the sleep profile, or the whole folder.")
    lines = [(number, line.replace('"', "")) for number, line in source.lines]
    first = next((index for index, (_, line) in enumerate(lines) if re.match(r"\s*\d.{0,40}\d:\d\d", line)), len(lines))
    due = Due.STAGE if kind.startswith("discret") else Due.EVENT
    if due is Due.STAGE:
        source.require_epoch_length(parse_number(header.get("rate", "")))
    rows = [_row(line, f"line {number}", due, source) for number, line in lines[first:]]
    start = parse_clock(header.get("start time", ""))
    notes = (*source.cut_notes, *(() if start else ("The header's start time cannot be read.",)))
    return Table(
        "domino", [row for row in rows if plain(row.text) not in _OWN_MARKERS], stated_start=start, notes=notes
    )


def _is_profile(header: dict[str, str], source: Source) -> bool:
    """File names are translated and edited, so the signal's id decides."""
    listed = header.get("events list", "").split(",")
    return header.get("signal id", "").endswith("\\profil") or sum(map(source.is_stage, listed)) > max(
        len(listed) / 2, 2
    )


def _row(line: str, place: str, due: Due, source: Source) -> Row:
    """A time or an interval, perhaps a rounded duration, the label, and perhaps the stage."""
    time, *cells = (cell.strip() for cell in re.split("[;\t]", line))
    cells = [cell for cell in cells if cell]
    label = next((cell for cell in cells if parse_number(cell) is None), cells[0] if cells else "")
    if parse_clock(time) or not (interval := _INTERVAL.fullmatch(time)):
        return Row(
            place, 0.0, EPOCH_SECONDS * (due is Due.STAGE), label, due=due, clock=source.clock(time, "time", place)
        )
    start, end = (source.clock(part, "time", place) for part in interval.groups())
    return Row(place, 0.0, seconds_between(start, end), label, due=due, clock=start)
