"""PhysioNet's binary annotations, with the `.hea` file that gives their sampling rate."""

import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...model import EPOCH_SECONDS, Stage, Start
from ...phrases import count_of
from ..clocks import parse_clock
from ..companions import beside
from ..limits import MOST_ROWS
from ..numbers import parse_number
from ..rows import Due, Row, Table, stage_row
from ..source import Source

_SKIP, _FIRST_ATTRIBUTE, _TEXT = 59, 60, 63
_HIGHEST_CODE = 49
_RESOLUTION = "## time resolution"
_EPOCH_EVENTS = {
    "H": ["hypopnea"],
    "HA": ["hypopnea", "arousal"],
    "OA": ["obstructive apnea"],
    "X": ["obstructive apnea", "arousal"],
    "CA": ["central apnea"],
    "CAA": ["central apnea", "arousal"],
    "L": ["leg movement"],
    "LA": ["leg movement", "arousal"],
    "A": ["arousal"],
}


@dataclass(frozen=True)
class _Record:
    rate: float | None = None
    samples: float | None = None
    start: Start | None = None


def read(source: Source) -> Table | None:
    """The format has no signature: a file is taken for it if it is not text, and its words parse."""
    head = source.content[:400]
    if len(head) < 2 or not _is_binary(head) or (parsed := _annotations(source)) is None:
        return None
    notes, whole = parsed
    record = _record(source)
    stated = next((text.partition(":")[2].strip() for _, text in notes if text.startswith(_RESOLUTION)), None)
    if not (whole or stated or record.rate):
        return None
    if not (rate := parse_number(stated or "") or record.rate) or rate < 0:
        raise source.error("it holds WFDB annotations, with no sampling rate", f"Put {source.path.stem}.hea beside it.")
    timed = [(sample / rate, text) for sample, text in notes if not text.startswith("##")]
    if not timed:
        cause = "WFDB annotations of beats or of minutes, not of stages or events"
        raise source.no_scoring(cause, "Name the record's .arousal or .st file.")
    cut = () if whole else ("The annotations lack their closing mark. The file may be cut short.",)
    if all(re.match(r"([W1-4R]|MT)( |$)", text) for _, text in timed) and any(text[0] in "1234" for _, text in timed):
        note = "Events have only an epoch, so those of one kind were taken to fill it."
        return Table("wfdb", list(_epoch_rows(timed)), record.start, coding="rk", notes=(*cut, note))
    rows, unpaired = _paired_rows(timed)
    seconds = record.samples / record.rate if whole and record.samples and record.rate else None
    lone = (f"{count_of(unpaired, 'event')} without both a start and an end, and left out.",) if unpaired else ()
    end = seconds and seconds // EPOCH_SECONDS * EPOCH_SECONDS
    return Table("wfdb", rows, record.start, changes_only=True, end=end, notes=(*cut, *lone))


def read_header(source: Source) -> None:
    if source.path.suffix.lower() == ".hea":
        raise source.no_scoring("a WFDB header", "Name the annotations beside it, such as the .arousal file.")


def _is_binary(head: bytes) -> bool:
    has_mark = head.startswith((b"\xff\xfe", b"\xfe\xff"))
    is_wide_text = max(head[::2].count(0), head[1::2].count(0)) > 0.45 * len(head) and b"\xfc" not in head[1::2]
    return not has_mark and not is_wide_text and re.search(rb"[\x00-\x08\x0e-\x19]", head) is not None


def _annotations(source: Source) -> tuple[list[tuple[int, str]], bool] | None:
    """The texts with their sample numbers, and whether the file ends as it should."""
    content = source.content
    notes: list[tuple[int, str]] = []
    at = sample = 0
    while at + 2 <= len(content):
        code, value = divmod(int.from_bytes(content[at : at + 2], "little"), 1024)
        at += 2
        if not code and not value:
            return (notes, True) if not content[at:].strip(b"\0") else None
        if _HIGHEST_CODE < code < _SKIP or (at > 40 * MOST_ROWS):
            return None
        if code == _SKIP and at + 4 <= len(content):
            high, low = struct.unpack_from("<hH", content, at)
            sample, at = sample + high * 65536 + low, at + 4
        elif code == _TEXT and at + value <= len(content):
            notes.append((sample, content[at : at + value].decode("latin-1").strip("\0 ")))
            at += value + value % 2
        elif code in (_SKIP, _TEXT):
            break
        elif code < _FIRST_ATTRIBUTE:
            sample += value
    return (notes, False) if notes else None


def _record(source: Source) -> _Record:
    """The header's first line: name, signals, rate, samples, and perhaps a time and a date."""
    header = beside(source, f"{source.path.stem}.hea")
    fields = next((line.split() for _, line in header.lines if not line.startswith("#")), []) if header else []
    rate, samples = (parse_number(re.split("[/(]", "".join(fields[index : index + 1]))[0]) for index in (2, 3))
    clock = parse_clock(re.sub(r"\b(\d)\b", r"0\1", "".join(fields[4:5])))
    return _Record(rate, samples, clock.start if clock and clock.has_seconds and clock.second else None)


def _epoch_rows(timed: list[tuple[float, str]]) -> Iterator[Row]:
    for seconds, text in timed:
        stage, *words = text.split()
        row = stage_row(f"annotation at {seconds:g} s", round(seconds / EPOCH_SECONDS), stage)
        yield row
        labels = [label for word in words for label in _EPOCH_EVENTS.get(word, [f"Word {word}"])]
        for label in dict.fromkeys(labels):
            share = EPOCH_SECONDS / labels.count(label)
            for index in range(labels.count(label)):
                yield replace(row, onset=row.onset + index * share, duration=share, text=label, due=Due.EVENT)


def _paired_rows(timed: list[tuple[float, str]]) -> tuple[list[Row], int]:
    """An event is `(name`, then `name)`."""
    rows = []
    opened: dict[str, list[float]] = {}
    unpaired = 0
    for seconds, text in timed:
        place = f"annotation at {seconds:g} s"
        if text.startswith("("):
            opened.setdefault(text[1:], []).append(seconds)
        elif not text.endswith(")"):
            rows.append(Row(place, seconds, 0.0, text, due=Due.STAGE if text in tuple(Stage) else Due.ANYTHING))
        elif onsets := opened.get(text[:-1]):
            onset = onsets.pop()
            rows.append(Row(place, onset, round(seconds - onset, 6), text[:-1], due=Due.EVENT))
        else:
            unpaired += 1
    return rows, unpaired + sum(map(len, opened.values()))
