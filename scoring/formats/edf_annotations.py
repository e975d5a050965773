"""EDF+ annotations, as a scoring and as the time stamps of records.

edfio raises on Latin-1 text and does not show the stamps, so the annotation lists are parsed here.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from ..model import Event
from ..model.labels import MARKERS
from ..phrases import count_of
from .edf_header import Header, decoded, is_edf, is_utf8, read_header
from .limits import LARGEST_BYTES, MOST_ROWS
from .remarks import understand_remark
from .rows import SHORTEST_SERIES_SECONDS, Row, Table
from .scorers import HUMAN, MACHINE
from .source import Source
from .vocabulary import understand

OVERRIDE_MARK = "Lab rule: "
_ORIGINS = {"manual": HUMAN, "automatic": MACHINE, "auto": MACHINE}
_ENTRY = re.compile(rb"([+-]\d{1,9}(?:[.,]\d*)?)(?:\x15(\d+(?:[.,]\d*)?)?)?\x14(.*)\x14", re.DOTALL)


def read(source: Source) -> Table | None:
    if not is_edf(source.path):
        return None
    header = read_header(source.path)
    if not header.has_annotations:
        raise source.no_scoring("a recording with no annotations", "Name a scored file, or run `epochal score` on it.")
    if not header.has_signals and source.path.stat().st_size > LARGEST_BYTES:
        raise source.too_large()
    zero = next(record_onsets(source.path, header), None) or 0.0
    rows, notes = _rows(source.path, header, zero)
    overrides = "".join(row.text.removeprefix(OVERRIDE_MARK) for row in rows if row.text.startswith(OVERRIDE_MARK))
    rows = [row for row in rows if not row.text.startswith(OVERRIDE_MARK)]
    kept = [_with_scorer(row) for row in rows if row.onset >= 0]
    if len(kept) < len(rows):
        notes.append(f"{count_of(len(rows) - len(kept), 'annotation')} before the start, and left out.")
    if not header.has_signals and any(signal.label.lower() == "crc16" for signal in header.signals):
        notes.append(
            "These events were scored by a ResMed device. Their onsets are as stored, and may mark their ends."
        )
    return Table(
        "bdf+" if header.sample_bytes == 3 else "edf+",
        kept,
        header.start and header.start.later(zero),
        series_seconds=SHORTEST_SERIES_SECONDS if any(row.scorer for row in kept) else None,
        notes=(*header.notes, *notes),
        overrides=overrides.replace("=", " = ").replace(",", ", ") or None,
    )


def _with_scorer(row: Row) -> Row:
    """Noxturnal ends each text with who scored it."""
    text, _, origin = row.text.rpartition(",")
    scorer = _ORIGINS.get(origin.strip().lower()) if text else None
    return replace(row, text=text, scorer=scorer) if scorer else row


def read_marks(path: Path, header: Header, zero: float) -> tuple[tuple[Event, ...], tuple[Event, ...], list[str]]:
    """Lights off and on, and the technologist's remarks that a rule asks for, from a recording's own annotations."""
    found, notes = _rows(path, header, zero)
    rows = [row for row in found if row.onset >= 0]
    markers = (Event(row.onset, 0.0, label) for row in rows if (label := understand(row.text)) and label in MARKERS)
    remarks = (Event(row.onset, row.duration, kind) for row in rows if (kind := understand_remark(row.text)))
    return tuple(markers), tuple(remarks), notes


def record_onsets(path: Path, header: Header) -> Iterator[float | None]:
    """Each record's time stamp: its first entry, which has no text."""
    for record in next(_annotation_signals(path, header), ()):
        match = _ENTRY.fullmatch(record.partition(b"\0")[0])
        yield _seconds(match[1]) if match and not match[3].partition(b"\x14")[0] else None


def _seconds(digits: bytes | None) -> float:
    return float(digits.replace(b",", b".")) if digits else 0.0


def _annotation_signals(path: Path, header: Header) -> Iterator[Iterator[bytes]]:
    edges = [0, *accumulate(header.sample_bytes * signal.samples_per_record for signal in header.signals)]
    records = np.memmap(path, np.uint8, "r", header.size, (header.records, edges[-1]))
    for signal, first, stop in zip(header.signals, edges, edges[1:], strict=False):
        if signal.is_annotations:
            yield (record.tobytes() for record in np.asarray(records[:, first:stop]))


def _rows(path: Path, header: Header, zero: float) -> tuple[list[Row], list[str]]:
    rows: list[Row] = []
    broken = latin = 0
    records = (record for signal in _annotation_signals(path, header) for record in signal)
    for entry in (entry for record in records for entry in record.rstrip(b"\0").split(b"\0") if entry):
        if (match := _ENTRY.fullmatch(entry)) is None:
            broken += 1
            continue
        latin += not (entry.isascii() or is_utf8(entry))
        onset = round(_seconds(match[1]) - zero, 6)
        for text in filter(None, map(decoded, filter(None, match[3].split(b"\x14")))):
            label, _, channel = text.partition("@@")
            rows.append(
                Row(f"annotation at {onset:g} s", onset, _seconds(match[2]), label.strip(), channel.strip() or None)
            )
        if len(rows) > MOST_ROWS:
            raise Source(path).too_many_rows()
    faults = ((broken, "damaged, and left out"), (latin, "not in UTF-8, and read as Latin-1"))
    return rows, [f"{count_of(count, 'annotation')} {fault}." for count, fault in faults if count]
