"""EDF and EDF+ recordings. edfio reads and calibrates the samples, one channel at a time."""

import warnings
from collections import Counter
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import edfio
import numpy as np

from ..errors import InputError
from ..model import MICROVOLTS, Channel, Floats, Interval, Recording
from ..phrases import count_of
from .edf_annotations import read_marks, record_onsets
from .edf_header import Header, SignalHeader, is_edf, read_header
from .files import PathLike, read_bytes
from .rows import LONGEST_SECONDS

_TO_MICROVOLTS = {"uv": 1.0, "µv": 1.0, "μv": 1.0, "microv": 1.0, "nv": 1e-3, "mv": 1e3, "v": 1e6}
_SMALLEST_GAP_SECONDS = 0.01


def is_recording(path: PathLike) -> bool:
    """Whether the file is an EDF with signals, as opposed to a scored file."""
    path = Path(path)
    return not path.is_dir() and is_edf(path) and read_header(path).has_signals


def read_recording(path: PathLike) -> Recording:
    """Open an EDF or EDF+ recording. `notes` names each repair that the file needed."""
    path = Path(path)
    header = read_header(path)
    if not header.has_signals:
        raise InputError(f"{path} holds annotations but no signals. Name the recording itself.")
    zero, gaps = _timing(path, header)
    duration = header.records * header.record_seconds + sum(gap.duration for gap in gaps)
    if duration > LONGEST_SECONDS:
        raise InputError(f"{path} claims to last more than 14 days. Export one study to a file.")
    signals = [signal for signal in header.signals if not signal.is_annotations]
    labels = _distinct([signal.label for signal in signals])
    channels = tuple(
        _channel(label, signal, data, header, gaps)
        for label, signal, data in zip(labels, signals, _open(path, header).signals, strict=True)
    )
    notes = [
        *header.notes,
        *(f"Channel '{each.label}' is unusable: {each.problem}." for each in channels if each.problem),
    ]
    if labels != [signal.label for signal in signals]:
        notes.append("Some channels share a label; the later ones are named with #2, #3 and so on.")
    if gaps:
        lost = sum(gap.duration for gap in gaps)
        notes.append(f"The recording has {count_of(len(gaps), 'gap')}, {lost:g} s in all. Nothing is scored there.")
    start = header.start and header.start.later(zero)
    return Recording(channels, duration, start, gaps, str(path), tuple(notes), *read_marks(path, header, zero))


def _open(path: Path, header: Header) -> edfio.Edf:
    content = path if header.repaired is None else header.repaired + read_bytes(path)[header.size :]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the header's notes already say what edfio would
        try:
            edf = edfio.read_edf(content, lazy_load_data=True, header_encoding="latin-1")
        except ValueError:
            edf = None
    if edf is None or len(edf.signals) != sum(not signal.is_annotations for signal in header.signals):
        raise InputError(f"{path} is a damaged EDF file: its header cannot be read. Copy or export it again.")
    return edf


def _timing(path: Path, header: Header) -> tuple[float, tuple[Interval, ...]]:
    """The first record's time stamp, and the gaps between records in seconds from it."""
    stamps = record_onsets(path, header)
    zero = next(stamps, None) or 0.0
    gaps: list[Interval] = []
    expected = header.record_seconds
    for number, stamp in enumerate(stamps if header.discontinuous else (), start=2):
        if stamp is None or stamp - zero < expected - header.record_seconds / 2:
            raise InputError(f"{path}, record {number}: its time stamp is missing or runs backwards. Export it again.")
        if stamp - zero - expected >= _SMALLEST_GAP_SECONDS:
            gaps.append(Interval(expected, stamp - zero))
            expected = stamp - zero
        expected += header.record_seconds
    return zero, tuple(gaps)


def _distinct(labels: Sequence[str]) -> list[str]:
    seen: Counter[str] = Counter()
    distinct = []
    for label in labels:
        seen[label] += 1
        distinct.append(label if seen[label] == 1 else f"{label} #{seen[label]}")
    return distinct


def _channel(
    label: str, signal: SignalHeader, data: edfio.EdfSignal, header: Header, gaps: Sequence[Interval]
) -> Channel:
    rate = signal.samples_per_record / header.record_seconds
    factor = _TO_MICROVOLTS.get(signal.unit.lower())
    problem = None if signal.calibrated else "its range in the header is empty or unreadable"
    return Channel(
        label=label,
        rate=rate,
        unit=MICROVOLTS if factor else signal.unit,
        samples=partial(_samples, data, factor or 1.0, header.records * header.record_seconds, rate, gaps)
        if signal.calibrated and rate
        else partial(np.zeros, 0),
        transducer=signal.transducer,
        problem=problem if rate else "it holds no samples",
    )


def _calibrated(data: edfio.EdfSignal, factor: float, seconds: float) -> Floats:
    """Single precision holds EDF's 16 bits, in half the memory. A slice leaves no copy of the channel behind."""
    gain = (data.physical_max - data.physical_min) / (data.digital_max - data.digital_min)
    offset = data.physical_max / gain - data.digital_max
    samples: Floats = np.add(data.get_digital_slice(0, seconds), offset, dtype=np.float32)
    samples *= gain * factor
    return samples


def _samples(data: edfio.EdfSignal, factor: float, seconds: float, rate: float, gaps: Sequence[Interval]) -> Floats:
    samples = _calibrated(data, factor, seconds)
    if not gaps:
        return samples
    repeats = np.ones(samples.size, dtype=np.int64)
    skipped = 0.0
    for gap in gaps:
        last_before = round((gap.onset - skipped) * rate) - 1
        repeats[last_before] += round((skipped + gap.duration) * rate) - round(skipped * rate)
        skipped += gap.duration
    return np.repeat(samples, repeats)
