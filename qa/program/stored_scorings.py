"""A scoring as the ledger keeps it: its marks and its clock, and nothing that could name a patient."""

import hashlib
from dataclasses import dataclass

import msgspec

from ...scoring.model import EPOCH_SECONDS, Epoch, Event, Family, Interval, Scoring, Stage, Start


@dataclass(frozen=True)
class _Stored:
    start: str | None
    floating: bool
    first_epoch: float
    stages: tuple[Stage, ...]
    events: tuple[tuple[float, float, str], ...]
    series: tuple[tuple[float, float], ...]
    assessed: tuple[Family, ...] | None


def packed(scoring: Scoring) -> tuple[str, bytes]:
    """Its key, and its content."""
    content = msgspec.json.encode(
        _Stored(
            scoring.start.isoformat() if scoring.start else None,
            scoring.floating,
            scoring.epochs[0].onset if scoring.epochs else 0.0,
            scoring.stages,
            tuple((float(each.onset), float(each.duration), each.label) for each in scoring.events),
            tuple((each.onset, each.end) for each in scoring.series),
            None if scoring.assessed is None else tuple(sorted(scoring.assessed)),
        )
    )
    return hashlib.sha256(content).hexdigest(), content


def unpacked(content: bytes) -> Scoring:
    stored = msgspec.json.decode(content, type=_Stored)
    onsets = (round(stored.first_epoch + index * EPOCH_SECONDS, 6) for index in range(len(stored.stages)))
    return Scoring(
        epochs=tuple(map(Epoch, onsets, stored.stages)),
        events=tuple(Event(*each) for each in stored.events),
        start=Start.fromisoformat(stored.start) if stored.start else None,
        assessed=None if stored.assessed is None else frozenset(stored.assessed),
        floating=stored.floating,
        series=tuple(Interval(*each) for each in stored.series),
    )
