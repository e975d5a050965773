"""Fill the templates. One self-contained HTML page serves the screen and the PDF."""

import datetime
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..qa import Comparison
from ..scoring import Study, list_rules
from ..scoring.model import Family, Interval
from ..scoring.model.labels import label_name
from ..scoring.phrases import count_of, hours_minutes_seconds, listed
from . import figures, numbers

_PARAMETERS = {"respiratory": "Respiratory events", "limb_movement": "Leg movements", "arousal": "Arousals"}


def render(result: Comparison | Study, paper: str) -> str:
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
        signed_seconds=numbers.signed_seconds,
        summary_value=numbers.summary_value,
        ranges=numbers.ranges,
        label=label_name,
        count_of=count_of,
        listed=listed,
        elapsed=hours_minutes_seconds,
        first_upper=lambda text: text[:1].upper() + text[1:],
    )
    shared = {"paper": paper, "version": version("epochal"), "today": datetime.date.today(), "parameters": _PARAMETERS}
    if isinstance(result, Study):
        return environment.get_template("study.html").render(**shared, **_study_context(result))
    return environment.get_template("comparison.html").render(**shared, **_comparison_context(result))


def _comparison_context(comparison: Comparison) -> dict[str, object]:
    families = [
        family for family in Family if any(pair.events[family].matched is not None for pair in comparison.pairs)
    ]
    marks = [(), *(pair.discrepancies for pair in comparison.pairs)]
    return {
        "comparison": comparison,
        "families": families,
        "rules": {rule.id: rule for rule in (comparison.study.rules if comparison.study else list_rules())},
        "hypnograms": [
            figures.hypnogram(
                scoring,
                comparison.span,
                comparison.start,
                [each for each in Family if each in scoring.families],
                marked,
            )
            for scoring, marked in zip(comparison.scorings, marks, strict=True)
        ],
    }


def _study_context(study: Study) -> dict[str, object]:
    scoring = study.scoring
    families = [family for family in Family if family in scoring.families]
    drawn = scoring.epochs or families
    return {
        "study": study,
        "families": families,
        "hypnogram": figures.hypnogram(scoring, Interval(0, study.duration), scoring.start, families)
        if drawn
        else None,
    }
