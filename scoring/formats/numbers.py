"""Numbers with a decimal point or a decimal comma, and with or without thousands separators."""

import re
from collections.abc import Sequence

from .spelling import narrow

_PLAIN = re.compile(r"[+-]?(\d{1,20}([.,]\d{0,30})?|[.,]\d{1,30})([eE][+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ ,.'’\xa0\u202f])\d{3}(?:\2\d{3}){0,3})(?:(?!\2)[.,](\d{1,30}))?", re.ASCII)
_EITHER = re.compile(r"\+?[1-9]\d{0,2}([.,])\d{3}")
_SECONDS = re.compile(r"(?<=\d)\s?(s|secs?|sek|seconds?|secondes?|sekunden?)\.?$", re.IGNORECASE)


def parse_number(text: str, thousands: str | None = None) -> float | None:
    """1,230 is 1.23 unless `thousands` is that mark."""
    if _PLAIN.fullmatch(text := narrow(text)):
        is_grouped = thousands and _either(text) == thousands
        return float(re.sub("[.,]", "" if is_grouped else ".", text)) if is_grouped or "," in text else float(text)
    if grouped := _GROUPED.fullmatch(text):
        return float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}")
    bare = _SECONDS.sub("", text[:64]).replace("−", "-")
    return parse_number(bare, thousands) if bare != text[:64] else None


def number_text(value: float) -> str:
    """A typed number as text that cannot be taken for thousands."""
    text = str(int(value)) if abs(value) < 1e15 and value == int(value) else repr(value)
    return f"{text}0" if _either(text) else text


def thousands_mark(onsets: Sequence[str], durations: Sequence[str]) -> tuple[str | None, str | None]:
    """The mark that groups thousands in a table, and a cell such as 1,230 if nothing else shows what it means."""
    cells = [*onsets, *durations]
    doubtful = {mark: cell for cell in reversed(cells) if (mark := _either(cell))}
    if not doubtful:
        return None, None
    decimal = {found[1] for cell in cells if not _either(cell) and (found := re.search(r"([.,])\d+$", cell))}
    # No event lasts 1,000 s and no study 100,000 s, and thousands are never grouped in some rows only.
    decimal |= {mark for cell in durations if (mark := _either(cell)) and not re.search(r"0$", cell)}
    decimal |= {mark for cell in onsets if (mark := _either(cell)) and len(cell) >= 7}
    if any(re.match(r"\d{4}", cell) for cell in cells):
        return None, None
    for mark, cell in doubtful.items():
        if mark not in decimal:
            return (mark, None) if decimal else (None, cell)
    return None, None


def _either(text: str) -> str | None:
    match = _EITHER.fullmatch(text)
    return match[1] if match else None
