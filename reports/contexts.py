"""What the templates of the reports with figures need."""

from collections import Counter
from collections.abc import Sequence

from ..qa import Audit, Cohort, Comparison, Feedback
from ..qa.cohorts.across import SEVERITIES
from ..qa.exhibits import exhibits
from ..qa.practice.parts import scoring_of
from ..qa.program.records import PARAMETERS
from ..scoring import Study
from ..scoring.catalogue import entries
from ..scoring.model import Candidate, Event, Family, Interval
from ..scoring.model.labels import label_name
from . import figures, numbers, plots, tracings

_MOST_OF_A_FINDING = 20


def comparison_context(comparison: Comparison) -> dict[str, object]:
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


def audit_context(audit: Audit) -> dict[str, object]:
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


def cohort_context(cohort: Cohort) -> dict[str, object]:
    drawn = [plots.bland_altman(each.measures) if each.measures else None for each in cohort.scorers]
    return {"cohort": cohort, "plots": drawn, "severities": SEVERITIES}


def feedback_context(feedback: Feedback) -> dict[str, object]:
    key = scoring_of(feedback.key)
    span = Interval(key.epochs[0].onset, key.epochs[-1].end)
    families = [family for family in Family if family in feedback.parameters]
    wrong = [Interval(each.onset, each.onset + each.duration) for each in feedback.answers if each.outcome == "wrong"]
    earlier = (rule for attempt in feedback.attempts[-6:] for rule, score in attempt.rules.items() if score.wrong)
    return {
        "feedback": feedback,
        "titles": PARAMETERS,
        "rules": list(dict.fromkeys((*feedback.rules, *earlier))),
        "hypnograms": {
            "The key": figures.hypnogram(key, span, key.start, families),
            "Yours": figures.hypnogram(feedback.scoring, span, key.start, families, more={"Wrong": wrong}),
        },
    }


def study_context(study: Study) -> dict[str, object]:
    scoring = study.scoring
    families = [family for family in Family if family in scoring.families]
    findings = [
        event for event in scoring.events if event.decision and not event.family and event.label != "desaturation"
    ]
    sections = {
        "Other findings": _listing(findings, _MOST_OF_A_FINDING),
        **{PARAMETERS[family]: _listing(scoring.events_of(family), None) for family in families},
    }
    lanes = {"Desat": [event for event in scoring.events if event.label == "desaturation"], "Other": findings}
    span, more = Interval(0, study.duration), {name: events for name, events in lanes.items() if events}
    return {
        "study": study,
        "event_name": _event_name,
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
