"""Scorings → results: agreement by epoch and by event, and the rule behind each disagreement."""

from .auditing.results import Audit, Finding
from .auditing.running import audit
from .cohorts.results import Cohort
from .cohorts.running import compare_cohort
from .comparing import compare
from .discrepancies.model import Discrepancy
from .practice.feedback import Feedback
from .practice.grading import grade
from .practice.making import make_drill, make_exercise
from .practice.parts import Exercise
from .practice.progress import weakest_rules
from .program.program import Program
from .program.quarter import Quarter
from .program.year import Year
from .results import Comparison, Pair
from .voting import consensus

__all__ = [
    "Audit",
    "Cohort",
    "Comparison",
    "Discrepancy",
    "Exercise",
    "Feedback",
    "Finding",
    "Pair",
    "Program",
    "Quarter",
    "Year",
    "audit",
    "compare",
    "compare_cohort",
    "consensus",
    "grade",
    "make_drill",
    "make_exercise",
    "weakest_rules",
]
