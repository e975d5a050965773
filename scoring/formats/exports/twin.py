"""Grass TWin's log: a time, then a text in parts. A stage may be written only when it changes."""

import re

from ...model.labels import MARKERS
from ..clocks import Clock
from ..rows import Due, Row, Table
from ..source import Source
from ..spelling import plain, squeezed

_LONGEST_LINE = 300
_LINE = re.compile(r'(?:\d{1,6}[\s,;"]+)?"?(\d\d?:\d\d:\d\d(?:[.,]\d+)?(?:\s?[ap]m\b)?)[\s,;"*]+(.*)', re.IGNORECASE)
_STAGE = re.compile(r"stage\s*-\s*(\w+(?: stage)?)", re.IGNORECASE)
_EVENT = re.compile(r"([^-]+)-\s*dur\s*:\s*([\d.,]+)\s*sec\.?\s*(?:-([^-]*).*)?", re.IGNORECASE)


def read(source: Source) -> Table | None:
    top = filter(None, map(_parts, source.head.split("\n")))
    if not any(_STAGE.fullmatch(parts[2]) or _EVENT.fullmatch(parts[2]) for parts in top):
        return None
    rows = [_row(line, f"line {number}", source) for number, line in source.lines]
    return Table("twin", rows, changes_only=True, coding="rk", notes=source.cut_notes)


def _parts(line: str) -> re.Match[str] | None:
    return _LINE.fullmatch(re.sub("[–—]", "-", line[:_LONGEST_LINE]).strip().rstrip(',;"\t '))


def _row(line: str, place: str, source: Source) -> Row:
    if (parts := _parts(line)) is None:
        if re.search(r"(?i)stage ?-|dur ?:", line):
            raise source.error("the row has no time that can be read", "Export it again.", place)
        return Row(place, 0.0, 0.0, f"Note: {line}")
    clock, text = source.clock(parts[1], "time", place), parts[2]
    if stage := _STAGE.fullmatch(text):
        return Row(place, 0.0, 0.0, stage[1], due=Due.STAGE, clock=clock)
    if event := _EVENT.fullmatch(text):
        duration = source.seconds(event[2], "duration", place)
        label = _label(event[1].strip(), (event[3] or "").strip(), source)
        return Row(place, 0.0, duration, label, due=Due.EVENT, clock=clock)
    return _note(text, place, clock, source)


def _label(family: str, subtype: str, source: Source) -> str:
    is_rera = source.understand(family) == "arousal" and source.understand(subtype) == "rera"
    return subtype if is_rera or squeezed(family) == "respiratoryevent" else family


def _note(text: str, place: str, clock: Clock, source: Source) -> Row:
    """A technologist who types `apnea` has not scored one."""
    harmless = source.understand(text) in (None, *MARKERS) or plain(text) in source.labels
    return Row(place, 0.0, 0.0, text if harmless else f"Note: {text}", due=Due.EVENT, clock=clock)
