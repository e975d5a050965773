"""Scorings → results: agreement by epoch and by event, and the rule behind each disagreement."""

from .auditing.results import Audit, Finding
from .auditing.running import audit
from .cohorts.results import Cohort
from .cohorts.running import compare_cohort, score_cohort
from .comparing import compare
from .discrepancies.model import Discrepancy
from .practice.drills import make_drill
from .practice.feedback import Feedback
from .practice.grading import grade
from .practice.parts import Exercise
from .practice.progress import weakest_rules
from .practice.stretches import make_exercise
from .program.program import Program
from .program.quarter import Quarter
from .program.year import Year
from .regression.baseline import Tolerances
from .regression.engines import Command
from .regression.guarding import check_baseline, record_baseline
from .regression.kit import Conformance, conform, export_kit
from .regression.results import Regression
from .results import Comparison, Pair
from .voting import consensus
from .workers import Workers

__all__ = [
    "Audit",
    "Cohort",
    "Command",
    "Comparison",
    "Conformance",
    "Discrepancy",
    "Exercise",
    "Feedback",
    "Finding",
    "Pair",
    "Program",
    "Quarter",
    "Regression",
    "Tolerances",
    "Workers",
    "Year",
    "audit",
    "check_baseline",
    "compare",
    "compare_cohort",
    "conform",
    "consensus",
    "export_kit",
    "grade",
    "make_drill",
    "make_exercise",
    "record_baseline",
    "score_cohort",
    "weakest_rules",
]
