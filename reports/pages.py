"""Fill the templates. One self-contained HTML page serves the screen and the PDF."""

import datetime
from functools import cache
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..qa import Audit, Cohort, Comparison, Feedback, Quarter, Year
from ..qa.agreement.concordance import COUNTINGS
from ..qa.agreement.indices import INDEX_TITLES
from ..qa.program.records import PARAMETERS
from ..scoring import Study
from ..scoring.model import Family
from ..scoring.model.labels import label_name
from ..scoring.phrases import count_of, hours_minutes_seconds, listed
from . import numbers
from .program_pages import program_context


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        percent=numbers.percent,
        decimal=numbers.decimal,
        whole=numbers.whole,
        interval=numbers.interval,
        signed=numbers.signed,
        signed_interval=numbers.signed_interval,
        unbroken=numbers.unbroken,
        tenths=numbers.tenths,
        ranges=numbers.ranges,
        label=label_name,
        count_of=count_of,
        listed=listed,
        elapsed=hours_minutes_seconds,
        at=lambda key, mapping: mapping[key],
        first_upper=lambda text: text[:1].upper() + text[1:],
    )
    return environment


def fill(template: str, paper: str, **context: object) -> str:
    shared = {"paper": paper, "version": version("epochal"), "today": datetime.date.today(), "logo": None}
    parameters = {family.value: PARAMETERS[family] for family in Family}
    names = {"parameters": parameters, "indices": INDEX_TITLES, "countings": COUNTINGS}
    return _environment().get_template(template).render(shared | names | context)


def render(result: Comparison | Study | Audit | Cohort | Quarter | Year | Feedback, paper: str) -> str:
    if isinstance(result, Quarter | Year):
        return fill(f"program_{type(result).__name__.lower()}.html", paper, **program_context(result))
    from . import contexts  # matplotlib is slow to load

    if isinstance(result, Audit):
        return fill("audit.html", paper, **contexts.audit_context(result))
    if isinstance(result, Feedback):
        return fill("feedback.html", paper, **contexts.feedback_context(result))
    if isinstance(result, Cohort):
        return fill("cohort.html", paper, **contexts.cohort_context(result))
    if isinstance(result, Study):
        return fill("study.html", paper, **contexts.study_context(result))
    return fill("comparison.html", paper, **contexts.comparison_context(result))
