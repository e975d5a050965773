"""The figures that a study's report would carry, from one scoring."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...scoring.model import Event, Family, Interval, Scoring
from ...scoring.model.labels import APNEAS, HYPOPNEAS
from ...scoring.rules import RuleBook
from ...scoring.rules.marked_series import as_marked, series_verdicts

INDEX_TITLES = {
    "total_sleep_time": ("Total sleep time", "min"),
    "ahi": ("AHI", "/h"),
    "arousal_index": ("Arousal index", "/h"),
    "plm_index": ("PLM index", "/h"),
}
_FAMILIES = {"ahi": Family.RESPIRATORY, "arousal_index": Family.AROUSAL, "plm_index": Family.LIMB_MOVEMENT}


@dataclass(frozen=True)
class IndexPair:
    """`reason` explains a None."""

    reference: float | None
    scorer: float | None
    reason: str | None = None


def index_pairs(
    reference: Scoring, scorer: Scoring, chosen: Interval | None, book: RuleBook
) -> Mapping[str, IndexPair]:
    """Over the time that both scored with the lights out, so that a longer file does not seem to hold more sleep."""
    spans = [reference.lights_out, scorer.lights_out, *([chosen] if chosen else [])]
    if not all(spans):
        return dict.fromkeys(INDEX_TITLES, IndexPair(None, None, "it needs both scorers' stages"))
    window = Interval(max(span.onset for span in spans if span), min(span.end for span in spans if span))
    sides = [indices_of(each, window, book) for each in (reference, scorer)]
    return {key: _pair(sides[0][key], sides[1][key]) for key in INDEX_TITLES}


def _pair(*values: float | str) -> IndexPair:
    first, second = (None if isinstance(value, str) else value for value in values)
    return IndexPair(first, second, next((value for value in values if isinstance(value, str)), None))


def indices_of(scoring: Scoring, window: Interval, book: RuleBook) -> dict[str, float | str]:
    """Each figure, or why there is none."""
    asleep = scoring.spans_of(lambda stage: stage.is_sleep).seconds_in(window) if window.duration > 0 else 0.0
    counted = {
        "ahi": [each for each in scoring.events if each.label in (*APNEAS, *HYPOPNEAS) and _in_sleep(each, scoring)],
        "arousal_index": list(scoring.events_of(Family.AROUSAL)),
        "plm_index": [each for each in _periodic(scoring, book) if scoring.stage_at(each.onset).is_sleep],
    }
    figures: dict[str, float | str] = {"total_sleep_time": asleep / 60}
    for key, events in counted.items():
        count = sum(each.end >= window.onset and each.onset < window.end for each in events)
        lacking = None if _FAMILIES[key] in scoring.families else f"{scoring.name} did not score these events"
        figures[key] = lacking or (3600 * count / asleep if asleep else f"{scoring.name} scored no sleep")
    return figures


def _in_sleep(event: Event, scoring: Scoring) -> bool:
    return any(stage.is_sleep for stage in scoring.stages_under(event))


def _periodic(scoring: Scoring, book: RuleBook) -> list[Event]:
    """As the scorer marked them. Some exports mark no series, and then the rule finds them."""
    movements = as_marked(scoring)
    if marked := [each for each in movements if each.label == "plm"]:
        return marked
    return [
        each for each, verdict in zip(movements, series_verdicts(movements, scoring, book), strict=True) if verdict.held
    ]
