"""Scorings → results: agreement by epoch and by event, and the rule behind each disagreement."""

from .comparing import compare
from .results import Comparison, Discrepancy, Pair

__all__ = ["Comparison", "Discrepancy", "Pair", "compare"]
