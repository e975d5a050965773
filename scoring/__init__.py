"""The reference engine, the file formats, and the vocabulary that every layer shares."""

from .catalogue import list_rules
from .engine import Study, score
from .errors import InputError
from .formats import ReadOptions, convert, read_recording, read_scoring, write_scoring
from .inspection import inspect
from .model import Decision, Epoch, Event, Recording, Scoring, Stage
from .options import ScoreOptions

__all__ = [
    "Decision",
    "Epoch",
    "Event",
    "InputError",
    "ReadOptions",
    "Recording",
    "ScoreOptions",
    "Scoring",
    "Stage",
    "Study",
    "convert",
    "inspect",
    "list_rules",
    "read_recording",
    "read_scoring",
    "score",
    "write_scoring",
]
