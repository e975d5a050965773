"""Fill the templates. One self-contained HTML page serves the screen and the PDF."""

import datetime
from collections import Counter
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..qa import Comparison
from ..scoring import Study, list_rules
from ..scoring.model import Candidate, Event, Family, Interval
from ..scoring.model.labels import label_name
from ..scoring.phrases import count_of, hours_minutes_seconds, listed
from . import figures, numbers

_MOST_OF_A_FINDING = 20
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
        event_name=_event_name,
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
    findings = [
        event for event in scoring.events if event.decision and not event.family and event.label != "desaturation"
    ]
    sections = {
        "Other findings": _listing(findings, _MOST_OF_A_FINDING),
        **{_PARAMETERS[family]: _listing(scoring.events_of(family), None) for family in families},
    }
    lanes = {"Desat": [event for event in scoring.events if event.label == "desaturation"], "Other": findings}
    span, more = Interval(0, study.duration), {name: events for name, events in lanes.items() if events}
    return {
        "study": study,
        "summary": numbers.summary_groups(study.summary),
        "sections": {title: listing for title, listing in sections.items() if listing["shown"]},
        "hypnogram": figures.hypnogram(scoring, span, scoring.start, families, more=more)
        if scoring.epochs or families or more
        else None,
    }


def _event_name(event: Event) -> str:
    kind = event.kind if isinstance(event, Candidate) else None
    if kind and event.label in ("other", "arousal"):
        return kind if event.label == "other" else f"{kind.replace('plm', 'PLM')} arousal"
    return label_name(event.label)


def _listing(events: Sequence[Event], most: int | None) -> dict[str, object]:
    """At most that many of each kind: a night can hold thousands of ectopic beats."""
    seen: Counter[str] = Counter()
    shown = []
    for event in events:
        seen[name := _event_name(event)] += 1
        shown += [event] if most is None or seen[name] <= most else []
    return {"shown": shown, "left_out": {name: count - most for name, count in seen.items() if most and count > most}}
