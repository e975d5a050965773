"""Users' files: one reader per format behind `read_scoring`, the EDF signal reader, and the writers."""

from .edf_recording import is_recording, read_recording
from .read_options import ReadOptions
from .reading import read_scoring
from .writing import convert, write_scoring

__all__ = ["ReadOptions", "convert", "is_recording", "read_recording", "read_scoring", "write_scoring"]
