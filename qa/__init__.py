"""Scorings → results: agreement by epoch and by event, and the rule behind each disagreement."""

from .auditing.results import Audit, Finding
from .auditing.running import audit
from .cohorts.results import Cohort
from .cohorts.running import compare_cohort
from .comparing import compare
from .discrepancies.model import Discrepancy
from .results import Comparison, Pair
from .voting import consensus

__all__ = [
    "Audit",
    "Cohort",
    "Comparison",
    "Discrepancy",
    "Finding",
    "Pair",
    "audit",
    "compare",
    "compare_cohort",
    "consensus",
]
