"""The rule for periodic series, applied to a scorer's leg movements."""

from collections.abc import Sequence
from dataclasses import replace

from ..evidence import LegEvidence
from ..model import Candidate, Decision, Event, Family, Scoring, Spans
from ..model.spans import widened
from . import legs
from .leg_movements import LegJudge
from .registry import RuleBook


def as_marked(scoring: Scoring) -> list[Event]:
    """The leg movements. Those within a series that the file marks whole are `plm`."""
    series = Spans(scoring.series)
    movements = sorted(scoring.events_of(Family.LIMB_MOVEMENT), key=lambda each: each.onset)
    return [replace(each, label="plm") if series.overlapping(widened(each, 1, 1)) else each for each in movements]


def series_verdicts(
    movements: Sequence[Event], hypnogram: Scoring, book: RuleBook, slack: float = 0.0
) -> list[Decision]:
    """For each movement, in order of onset, whether it belongs to a series.

    Exports list each leg apart, so a mark soon after another shares its verdict. `slack` widens the allowed intervals.
    """
    limits = book.limits(legs.series)
    shortest, longest = limits["shortest"].value - slack, limits["longest"].value + slack
    book = replace(book, overrides={**book.overrides, "plm.series.shortest": shortest, "plm.series.longest": longest})
    leaders: list[Event] = []
    for movement in movements:
        is_twin = leaders and book.limits(legs.bilateral)["apart"].admits(movement.onset - leaders[-1].onset + slack)
        leaders.append(leaders[-1] if is_twin else movement)
    plain = Decision(legs.duration.id)
    marks = [
        Candidate(onset, 0.0, "limb_movement", decision=plain)
        for onset in dict.fromkeys(each.onset for each in leaders)
    ]
    judged = {each.onset: each.decision for each in LegJudge(LegEvidence(), (), hypnogram, book).in_series(marks)}
    return [judged[each.onset].on(legs.series.id) or plain for each in leaders]
