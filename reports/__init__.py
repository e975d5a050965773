"""Results → HTML, PDF, JSON and CSV. Computes nothing."""

from .quarter_files import save_quarter
from .saving import Saved, save

__all__ = ["Saved", "save", "save_quarter"]
