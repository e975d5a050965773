"""A comparison laid out on its signals, for a team to step through."""

from dataclasses import dataclass

from ..scoring import Scoring
from ..scoring.engine import workings
from ..scoring.highlights import Highlight
from ..scoring.model import EPOCH_SECONDS, Interval, Start
from ..scoring.model.spans import widened
from ..scoring.traces import DISPLAYS, Trace, traces_in
from .alignment import epoch_number
from .discrepancies.model import Discrepancy
from .exhibits import evidence_for, page_of, recording_shift
from .results import Comparison


@dataclass(frozen=True)
class Stop:
    """One place, with each scorer's disagreement there."""

    span: Interval
    view_seconds: int
    discrepancies: tuple[Discrepancy, ...]
    evidence: tuple[Highlight, ...]


@dataclass(frozen=True)
class Review:
    """Its times are the recording's."""

    window: Interval
    first_number: int
    start: Start | None
    traces: list[Trace]
    scorings: list[Scoring]
    stops: list[Stop]


def review_of(comparison: Comparison) -> Review | None:
    """None without signals, or where they hold no whole epoch of those compared."""
    night, montage = workings(comparison.study) if comparison.study else (None, None)
    if not (comparison.study and night and montage):
        return None
    shift, span = recording_shift(comparison), comparison.span
    onsets = (span.onset + shift + index * EPOCH_SECONDS for index in range(round(span.duration / EPOCH_SECONDS)))
    if not (recorded := [each for each in onsets if -1 < each < comparison.study.duration - EPOCH_SECONDS + 1]):
        return None
    window = Interval(recorded[0], recorded[-1] + EPOCH_SECONDS)
    stops = []
    for found in _by_place(comparison):
        place = Interval(found[0].onset + shift, max(each.onset + each.duration for each in found) + shift)
        page = widened(page_of(found[0]), -shift, shift)
        evidence = dict.fromkeys(one for each in found for one in evidence_for(night, each, page))
        if place.end > window.onset and place.onset < window.end:
            stops.append(Stop(place, round(page.duration), tuple(found), tuple(evidence)))
    scorings = [each.moved(shift) for each in comparison.scorings]
    start = comparison.study.scoring.start or comparison.start
    number = epoch_number(window.onset - shift, span.onset)
    return Review(window, number, start, traces_in(montage, [(window, DISPLAYS)])[0], scorings, stops)


def _by_place(comparison: Comparison) -> list[list[Discrepancy]]:
    places: list[list[Discrepancy]] = []
    latest: dict[str, list[Discrepancy]] = {}
    for each in sorted((one for pair in comparison.pairs for one in pair.discrepancies), key=lambda one: one.onset):
        before = latest.get(each.parameter)
        if before and (each.onset == before[0].onset or each.onset < before[0].onset + before[0].duration - 1e-3):
            before.append(each)
        else:
            latest[each.parameter] = [each]
            places.append(latest[each.parameter])
    return places
