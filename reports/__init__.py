"""Results → HTML, PDF, JSON and CSV. Computes nothing."""

from .saving import Saved, save

__all__ = ["Saved", "save"]
