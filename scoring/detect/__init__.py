"""Signals → evidence. Knows no rule: the few levels that a search needs are passed in."""

from .airflow import Search
from .gather import SearchLevels, gather_evidence

__all__ = ["Search", "SearchLevels", "gather_evidence"]
