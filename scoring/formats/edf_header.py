"""The header of an EDF or BDF file, read leniently.

edfio refuses some headers that recorders write and misreads others without a word, so the header is
checked here first, and edfio is handed a repaired copy. The patient field is never read.
"""

import datetime
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError
from ..model import Start
from ..phrases import printable
from .clocks import ANONYMISED_DATES
from .files import read_bytes

_BDF_MARK = b"\xffBIOSEMI"
_BLOCK = 256
_SIGNAL_FIELDS = {
    "label": 16,
    "transducer": 80,
    "unit": 8,
    "physical_min": 8,
    "physical_max": 8,
    "digital_min": 8,
    "digital_max": 8,
    "filters": 80,
    "samples": 8,
}
_RANGE_FIELDS = ("physical_min", "physical_max", "digital_min", "digital_max")


@dataclass(frozen=True)
class SignalHeader:
    label: str
    transducer: str
    unit: str
    samples_per_record: int
    calibration: tuple[float, float] | None  # the gain, and the offset to add before it

    @property
    def is_annotations(self) -> bool:
        return self.label.lower() in ("edf annotations", "bdf annotations")


@dataclass(frozen=True)
class Header:
    signals: tuple[SignalHeader, ...]
    records: int
    record_seconds: float
    start: Start | None
    discontinuous: bool
    size: int
    sample_bytes: int
    repaired: bytes | None
    notes: tuple[str, ...]

    @property
    def has_annotations(self) -> bool:
        return any(signal.is_annotations for signal in self.signals)

    @property
    def has_signals(self) -> bool:
        return self.record_seconds > 0 and any(not signal.is_annotations for signal in self.signals)


def is_edf(path: Path) -> bool:
    """EDF, or BDF, which differs in having 24-bit samples."""
    head = read_bytes(path, _BLOCK)
    if head.startswith(_BDF_MARK):
        return True
    return head[:8].replace(b"\0", b" ") == b"0       " and b"\n" not in head[168:] and b"\n" not in head[:40]


def is_utf8(field: bytes) -> bool:
    return field.decode(errors="ignore").encode() == field


def decoded(field: bytes) -> str:
    text = field.decode("utf-8" if is_utf8(field) else "latin-1")
    return printable(text).strip()


def read_header(path: Path) -> Header:
    if not is_edf(path):
        raise InputError(f"{path} is not an EDF or BDF file. Export the recording as EDF or EDF+.")
    count = int(_number(read_bytes(path, _BLOCK)[252:256], "number of signals", path, least=1))
    raw = read_bytes(path, _BLOCK * (count + 1))
    if len(raw) < _BLOCK * (count + 1):
        raise _damaged(path, "it ends inside its header")
    signals = tuple(_signal(raw, count, index, path) for index in range(count))
    sample_bytes = 3 if raw.startswith(_BDF_MARK) else 2
    records, record_notes = _whole_records(raw, sample_bytes * sum(each.samples_per_record for each in signals), path)
    repaired, repair_notes = _repaired(raw, count, records)
    start, start_notes = _start(raw)
    return Header(
        signals=signals,
        records=records,
        record_seconds=_number(raw[244:252], "record duration", path, least=0),
        start=start,
        discontinuous=raw[192:197].upper() in (b"EDF+D", b"BDF+D"),
        size=len(raw),
        sample_bytes=sample_bytes,
        repaired=None if repaired == raw else repaired,
        notes=(*record_notes, *repair_notes, *start_notes, *_spelling_notes(raw, start_notes)),
    )


def _damaged(path: Path, cause: str) -> InputError:
    return InputError(f"{path} is a damaged EDF file: {cause}. Copy or export it again.")


def _parsed(field: bytes) -> float | None:
    try:
        value = float(decoded(field).replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _number(field: bytes, name: str, path: Path, least: float) -> float:
    if (value := _parsed(field)) is None or value < least:
        raise _damaged(path, f"the header's {name} is missing or impossible")
    return value


def _fields(count: int, index: int) -> Iterator[tuple[str, slice]]:
    offset = _BLOCK
    for name, width in _SIGNAL_FIELDS.items():
        yield name, slice(offset + index * width, offset + (index + 1) * width)
        offset += count * width


def _signal(raw: bytes, count: int, index: int, path: Path) -> SignalHeader:
    fields = {name: raw[place] for name, place in _fields(count, index)}
    return SignalHeader(
        label=decoded(fields["label"]),
        transducer=decoded(fields["transducer"]),
        unit=decoded(fields["unit"]),
        samples_per_record=int(_number(fields["samples"], f"sample count of signal {index + 1}", path, least=0)),
        calibration=_calibration([_parsed(fields[name]) for name in _RANGE_FIELDS]),
    )


def _calibration(limits: list[float | None]) -> tuple[float, float] | None:
    low, high, digital_low, digital_high = limits
    if low is None or high is None or digital_low is None or digital_high is None:
        return None
    steps = int(digital_high) - int(digital_low)
    gain = (high - low) / steps if steps else 0.0
    return (gain, high / gain - int(digital_high)) if gain else None


def _whole_records(raw: bytes, record_bytes: int, path: Path) -> tuple[int, list[str]]:
    present, spare = divmod(path.stat().st_size - len(raw), record_bytes or math.inf)
    if not present:
        raise _damaged(path, "it holds no whole data record")
    stated = _parsed(raw[236:244])
    if stated != present:
        claim = f"states {stated:.0f} data records" if stated and stated > 0 else "does not state the number of records"
        return int(present), [f"The header {claim}; the {present} whole ones in the file were read."]
    return int(present), [f"{spare} bytes after the last record were left out."] if spare else []


def _repaired(raw: bytes, count: int, records: int) -> tuple[bytes, list[str]]:
    """The header with its numbers as the specification writes them."""
    header = bytearray(raw.replace(b"\0", b" "))
    notes = ["The header is padded with NUL bytes, read as spaces."] if b"\0" in raw else []
    places = [(name, place) for index in range(count) for name, place in _fields(count, index)]
    decimals = [slice(244, 252), *(place for name, place in places if name.startswith("physical"))]
    if any(b"," in header[place] for place in decimals):
        notes.append("The header has decimal commas, read as points.")
    for place in decimals:
        header[place] = header[place].replace(b",", b".")
    integers = [place for name, place in places if name.startswith("digital") or name == "samples"]
    stated = [(place, _parsed(raw[place])) for place in integers]
    for place, value in (*stated, (slice(184, 192), len(raw)), (slice(236, 244), records), (slice(252, 256), count)):
        width = place.stop - place.start
        if value is not None and (digits := str(int(value)).encode()) != header[place].strip():
            header[place] = digits.ljust(width)[:width]
    return bytes(header), notes


def _start(raw: bytes) -> tuple[Start | None, list[str]]:
    try:
        hour, minute, second = map(int, re.findall(rb"\d+", raw[176:184]))
        time = datetime.time(hour, minute, second)
    except ValueError:
        return None, ["The header's start time cannot be read, so the clock is unknown."]
    try:
        day, month, year = map(int, re.findall(rb"\d+", raw[168:176]))
        date = datetime.date(year + (1900 if year >= 85 else 2000), month, day)
    except ValueError:
        return Start(time), ["The header's start date cannot be read; only the time of day is used."]
    if date in ANONYMISED_DATES or raw[88:100] == b"Startdate X ":
        # Midnight on a blanked date is a placeholder, not a clock time.
        return None if time == datetime.time() else Start(time), []
    return Start(time, date), []


def _spelling_notes(raw: bytes, start_notes: list[str]) -> Iterator[str]:
    if not start_notes and not re.fullmatch(rb"(\d\d\.\d\d\.\d\d){2}", raw[168:184]):
        yield "The header's date or time is not written with dots; it was read as if it were."
    if not raw[1:].isascii():
        yield f"The header has letters outside ASCII, read as {'UTF-8' if is_utf8(raw[1:]) else 'Latin-1'}."
