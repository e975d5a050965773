"""Signals → evidence. Knows no rule: the few levels that a search needs are passed in."""

from .airflow import Search
from .breaths import Baseline
from .gather import SearchLevels, gather_evidence
from .head import ChildBands

__all__ = ["Baseline", "ChildBands", "Search", "SearchLevels", "gather_evidence"]
