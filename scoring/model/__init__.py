"""The vocabulary that every layer shares: frozen, typed, in seconds and µV."""

from .clock import Start
from .decision import Certainty, Criterion, Decision
from .labels import EPOCH_SECONDS, Family, Stage
from .recording import MICROVOLTS, Channel, Recording
from .scored import Candidate, Epoch, Event, Scoring
from .spans import Floats, Interval, Mask, Spans, Timeline

__all__ = [
    "EPOCH_SECONDS",
    "MICROVOLTS",
    "Candidate",
    "Certainty",
    "Channel",
    "Criterion",
    "Decision",
    "Epoch",
    "Event",
    "Family",
    "Floats",
    "Interval",
    "Mask",
    "Recording",
    "Scoring",
    "Spans",
    "Stage",
    "Start",
    "Timeline",
]
