"""Fill the templates. One self-contained HTML page serves the screen and the PDF."""

import datetime
from collections import Counter
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..qa import Audit, Cohort, Comparison
from ..qa.agreement.concordance import COUNTINGS
from ..qa.agreement.indices import INDEX_TITLES
from ..qa.cohorts.across import SEVERITIES
from ..qa.exhibits import exhibits
from ..scoring import Study
from ..scoring.catalogue import entries
from ..scoring.model import Candidate, Event, Family, Interval
from ..scoring.model.labels import label_name
from ..scoring.phrases import count_of, hours_minutes_seconds, listed
from . import figures, numbers, plots, tracings

_MOST_OF_A_FINDING = 20
_PARAMETERS = {"respiratory": "Respiratory events", "limb_movement": "Leg movements", "arousal": "Arousals"}


def render(result: Comparison | Study | Audit | Cohort, paper: str) -> str:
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
        event_name=_event_name,
        ranges=numbers.ranges,
        label=label_name,
        count_of=count_of,
        listed=listed,
        elapsed=hours_minutes_seconds,
        at=lambda key, mapping: mapping[key],
        first_upper=lambda text: text[:1].upper() + text[1:],
    )
    shared = {"paper": paper, "version": version("epochal"), "today": datetime.date.today(), "parameters": _PARAMETERS}
    shared |= {"indices": INDEX_TITLES, "countings": COUNTINGS}
    if isinstance(result, Audit):
        return environment.get_template("audit.html").render(**shared, **_audit_context(result))
    if isinstance(result, Cohort):
        return environment.get_template("cohort.html").render(**shared, **_cohort_context(result))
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
        "rules": {rule.id: rule for rule in entries(comparison.book)},
        "tracings": {key: tracings.tracing(each, comparison.start) for key, each in exhibits(comparison).items()},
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


def _audit_context(audit: Audit) -> dict[str, object]:
    scoring = audit.scoring
    ends = [*(each.end for each in scoring.epochs[-1:]), *(each.end for each in scoring.events)]
    span = Interval(min(scoring.epochs[0].onset, 0) if scoring.epochs else 0, max(*ends, 60))
    found = {"Findings": [Interval(each.onset, each.onset + each.duration) for each in audit.findings]}
    families = [family for family in Family if family in scoring.families]
    return {
        "audit": audit,
        "rules": {rule.id: rule for rule in entries(audit.book)},
        "hypnogram": figures.hypnogram(scoring, span, scoring.start, families, more=found),
    }


def _cohort_context(cohort: Cohort) -> dict[str, object]:
    drawn = [plots.bland_altman(each.measures) if each.measures else None for each in cohort.scorers]
    return {"cohort": cohort, "plots": drawn, "severities": SEVERITIES}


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
