"""Writing EDF+, through pyedflib: it is strict, so what it writes opens everywhere."""

import datetime
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..model import MICROVOLTS, Channel, Floats, Recording, Scoring, Stage, Start
from .clocks import UNKNOWN_DATE
from .edf_annotations import OVERRIDE_MARK
from .files import written_whole

_TEXTS = {
    "plm": "PLM",
    "rera": "RERA",
    "arousal": "EEG arousal",
    "oxygen": "Supplemental oxygen",
    "disconnected": "Patient disconnected",
}
_LONGEST_TEXT_BYTES = 40  # pyedflib cuts annotations here


def write_annotations(scoring: Scoring, path: Path) -> None:
    with _writer(path, 0, scoring.start) as writer:
        overrides, room = (scoring.overrides or "").replace(" ", ""), _LONGEST_TEXT_BYTES - len(OVERRIDE_MARK)
        for first in range(0, len(overrides), room):
            writer.writeAnnotation(0, 0, OVERRIDE_MARK + overrides[first : first + room])
        for onset, duration, label, channel, *_ in scoring.rows():
            text = (
                f"Sleep stage {label}"
                if label in tuple(Stage)
                else _TEXTS.get(label, label.replace("_", " ").capitalize())
            )
            linked = f"{text}@@{channel}" if channel else text
            if writer.writeAnnotation(onset, duration, linked.encode()[:_LONGEST_TEXT_BYTES].decode(errors="ignore")):
                raise OSError(f"EDF+ cannot hold the {label} at {onset:g} s")


def write_recording(recording: Recording, path: Path) -> None:
    signals = [channel.samples() for channel in recording.channels]
    with _writer(path, len(signals), recording.start) as writer:
        writer.setSignalHeaders(list(map(_signal_header, recording.channels, signals)))
        writer.writeSamples([np.ascontiguousarray(signal) for signal in signals])
        for mark in (*recording.markers, *recording.remarks):
            writer.writeAnnotation(mark.onset, mark.duration, _TEXTS.get(mark.label, mark.label.replace("_", " ")))


@contextmanager
def _writer(path: Path, signals: int, start: Start | None) -> Iterator[Any]:
    import pyedflib

    start = start or Start(datetime.time())
    with written_whole(path) as scratch, pyedflib.EdfWriter(str(scratch), signals) as writer:
        writer.setStartdatetime(
            datetime.datetime.combine(start.date or UNKNOWN_DATE, start.time.replace(microsecond=0))
        )
        # In units of 100 ns. setStartdatetime would scale a fraction of a second wrongly.
        pyedflib.set_starttime_subsecond(writer.handle, start.time.microsecond * 10)
        yield writer


def _signal_header(channel: Channel, samples: Floats) -> dict[str, object]:
    reach = math.ceil(np.abs(samples).max()) + 1
    return {
        "label": channel.label,
        "dimension": "uV" if channel.unit == MICROVOLTS else channel.unit,
        "sample_frequency": channel.rate,
        "physical_min": -reach,
        "physical_max": reach,
        "digital_min": -32767,
        "digital_max": 32767,
        "transducer": channel.transducer,
        "prefilter": "",
    }
