"""How a file was read."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from .errors import InputError
from .formats import ReadOptions, is_recording, read_recording
from .formats.edf_header import read_header
from .formats.files import PathLike, split_choices
from .formats.read_options import with_coding
from .formats.reading import read_as_found
from .model import EPOCH_SECONDS, Scoring, Stage, Start
from .model.labels import MARKERS
from .montage import assign_roles

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ChannelInfo:
    label: str
    rate: float
    unit: str
    role: str | None


@dataclass(frozen=True)
class Inspection:
    """Counts by label. Epochs run from time zero, so any before the first stage count as unscored."""

    format: str | None
    start: str | None
    epochs: int
    stages: Mapping[str, int]
    events: Mapping[str, int]
    markers: Mapping[str, int]
    not_understood: Mapping[str, int]
    notes: tuple[str, ...]
    duration: float | None = None
    channels: tuple[ChannelInfo, ...] = ()
    roles: Mapping[str, str] = field(default_factory=dict)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        groups = {
            "stage": self.stages,
            "event": self.events,
            "marker": self.markers,
            "not_understood": self.not_understood,
        }
        rows = [(kind, label, count) for kind, counts in groups.items() for label, count in counts.items()]
        return pd.DataFrame(rows, columns=["kind", "label", "count"])


def inspect(
    path: PathLike,
    *,
    coding: str | None = None,
    reading: ReadOptions | None = None,
    channels: Mapping[str, str] | None = None,
) -> Inspection:
    """Describe a scored file, a folder of them, or a recording with its channels and their roles."""
    reading = with_coding(reading, coding)
    if not is_recording(path):
        return _of_scoring(read_as_found(path, reading))
    recording = read_recording(split_choices(path)[0])
    scoring = _annotations(path, reading, recording.start)
    montage = assign_roles(recording, channels)
    roles = {label: role for role, label in montage.labels.items()}
    found = _of_scoring(scoring)
    return replace(
        found,
        notes=tuple(dict.fromkeys((*recording.notes, *found.notes, *montage.notes))),
        duration=recording.duration,
        channels=tuple(
            ChannelInfo(each.label, each.rate, each.unit, roles.get(each.label)) for each in recording.channels
        ),
        roles=montage.labels,
    )


def _annotations(path: PathLike, reading: ReadOptions, start: Start | None) -> Scoring:
    """Annotations that make no scoring must not hide the recording's channels."""
    header = read_header(split_choices(path)[0])
    name = "bdf" if header.sample_bytes == 3 else "edf"
    if not header.has_annotations:
        return Scoring(start=start, format=name)
    try:
        return read_as_found(path, reading)
    except InputError as error:
        return Scoring(start=start, format=f"{name}+", notes=(f"Its annotations were not read. {error}",))


def _of_scoring(scoring: Scoring) -> Inspection:
    before = int(scoring.epochs[0].onset // EPOCH_SECONDS) if scoring.epochs else 0
    stages = Counter(scoring.stages) + Counter({Stage.UNSCORED: before})
    labels = Counter(event.label for event in scoring.events)
    return Inspection(
        format=scoring.format,
        start=scoring.start.clock_at(0) if scoring.start else None,
        epochs=stages.total(),
        stages={stage.value: stages[stage] for stage in Stage if stages[stage]},
        events={label: count for label, count in sorted(labels.items()) if label not in MARKERS},
        markers={label: labels[label] for label in MARKERS if labels[label]},
        not_understood=scoring.ignored,
        notes=scoring.notes,
    )
