"""EDF, EDF+ and BDF recordings, read one channel at a time."""

import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate
from pathlib import Path

import edfio
import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..model import MICROVOLTS, Channel, Floats, Interval, Recording
from ..phrases import count_of
from .edf_annotations import read_marks, record_onsets
from .edf_header import Header, SignalHeader, is_edf, read_header
from .files import PathLike, read_bytes, split_choices
from .limits import LONGEST_SECONDS

_TO_MICROVOLTS = {"uv": 1.0, "µv": 1.0, "μv": 1.0, "microv": 1.0, "nv": 1e-3, "mv": 1e3, "v": 1e6}
_SPECIFIED_UNITS = ("nV", "uV", "mV", "V")
_SMALLEST_GAP_SECONDS = 0.01
_Digital = Callable[[], NDArray[np.int16] | NDArray[np.int32]]


def is_recording(path: PathLike) -> bool:
    """Whether the file is an EDF or BDF with signals, as opposed to a scored file."""
    path = split_choices(path)[0]
    return not path.is_dir() and is_edf(path) and read_header(path).has_signals


def read_recording(path: PathLike) -> Recording:
    """Open an EDF, EDF+ or BDF recording. `notes` names each repair that the file needed."""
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
        for label, signal, data in zip(labels, signals, _digital_readers(path, header), strict=True)
    )
    markers, remarks, mark_notes = read_marks(path, header, zero)
    notes = [
        *header.notes,
        *mark_notes,
        *(f"Channel '{each.label}' is unusable: {each.problem}." for each in channels if each.problem),
    ]
    if labels != [signal.label for signal in signals]:
        notes.append("Some channels share a label; the later ones are named with #2, #3 and so on.")
    if odd := [each for each in signals if each.unit.lower() in _TO_MICROVOLTS and each.unit not in _SPECIFIED_UNITS]:
        notes.append(
            f"The unit of {count_of(len(odd), 'channel')} is spelt off the specification; it was read as a voltage."
        )
    if gaps:
        lost = sum(gap.duration for gap in gaps)
        notes.append(
            f"The recording has {count_of(len(gaps), 'gap')}, {lost:g} s in all; records keep their time stamps."
        )
    start = header.start and header.start.later(zero)
    return Recording(channels, duration, start, gaps, str(path), tuple(notes), markers, remarks)


def _digital_readers(path: Path, header: Header) -> list[_Digital]:
    """edfio would load every channel of a BDF file at once, so those are read here."""
    if header.sample_bytes == 2:
        seconds = header.records * header.record_seconds  # a slice leaves no copy of the channel behind
        return [partial(signal.get_digital_slice, 0, seconds) for signal in _open(path, header).signals]
    edges = [0, *accumulate(3 * signal.samples_per_record for signal in header.signals)]
    places = zip(header.signals, map(slice, edges, edges[1:]), strict=True)
    return [partial(_24_bits, path, header, edges[-1], place) for signal, place in places if not signal.is_annotations]


def _24_bits(path: Path, header: Header, record_bytes: int, place: slice) -> NDArray[np.int32]:
    triples = np.memmap(path, np.uint8, "r", header.size, (header.records, record_bytes))[:, place].reshape(-1, 3)
    words = np.zeros((len(triples), 4), np.uint8)
    words[:, 1:] = triples
    samples: NDArray[np.int32] = words.view("<i4").ravel() >> 8
    return samples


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


def _channel(label: str, signal: SignalHeader, digital: _Digital, header: Header, gaps: Sequence[Interval]) -> Channel:
    rate = signal.samples_per_record / header.record_seconds
    factor = _TO_MICROVOLTS.get(signal.unit.lower())
    gain, offset = signal.calibration or (0.0, 0.0)
    problem = None if gain else "its range in the header is empty or unreadable"
    return Channel(
        label=label,
        rate=rate,
        unit=MICROVOLTS if factor else signal.unit,
        samples=partial(_samples, digital, gain * (factor or 1.0), offset, rate, gaps)
        if gain and rate
        else partial(np.zeros, 0),
        transducer=signal.transducer,
        problem=problem if rate else "it holds no samples",
    )


def _samples(digital: _Digital, gain: float, offset: float, rate: float, gaps: Sequence[Interval]) -> Floats:
    """Single precision holds 24 bits, in half the memory."""
    samples: Floats = np.add(digital(), offset, dtype=np.float32)
    samples *= gain
    if not gaps:
        return samples
    repeats = np.ones(samples.size, dtype=np.int64)
    skipped = 0.0
    for gap in gaps:
        last_before = round((gap.onset - skipped) * rate) - 1
        repeats[last_before] += round((skipped + gap.duration) * rate) - round(skipped * rate)
        skipped += gap.duration
    return np.repeat(samples, repeats)
