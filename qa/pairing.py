"""Compare one scorer with the reference."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..scoring import Study
from ..scoring.model import EPOCH_SECONDS, Event, Family, Interval, Scoring, Start, Timeline
from ..scoring.model.labels import HYPOPNEAS
from ..scoring.phrases import count_of, listed
from .alignment import Grid, common_time, coverage_notes
from .concordance import concordance
from .discrepancies import Explainer
from .event_agreement import event_agreement, not_assessed
from .matching import Matching, MatchRule, match
from .results import Pair
from .stage_agreement import Hypnogram, StageAgreement, stage_agreement

_Marked = dict[Family, tuple[Sequence[Event], Sequence[Event]] | str]


def compare_pair(
    reference: Scoring,
    scorer: Scoring,
    grid: Grid,
    rule: MatchRule,
    start: Start | None,
    study: Study | None,
    optional: Mapping[str, bool],
) -> Pair:
    """`optional` holds the optional events that the lab has ruled in or out."""
    no_reras = _why_no_reras(reference, scorer, study, optional.get("rera"))
    if not optional.get("hypopnea_subtypes", True):
        reference, scorer = _without_subtypes(reference), _without_subtypes(scorer)
    marked: _Marked = {family: _marked(reference, scorer, family, no_reras) for family in Family}
    whole = {family: match(*events, rule) for family, events in marked.items() if not isinstance(events, str)}
    asked = {family: _in_range(matching, grid.chosen) for family, matching in whole.items()}
    common = common_time(reference, scorer)
    matchings = {family: _lone_within(matching, common) for family, matching in asked.items()}
    hypnograms = grid.stages(reference), grid.stages(scorer)
    explainer = Explainer(reference, scorer, grid, start, study)
    discrepancies = [
        *explainer.stages(*hypnograms),
        *(each for item in matchings.items() for each in explainer.events(*item)),
    ]
    outside = sum(len(each.missed) + len(each.extra) for each in asked.values()) - sum(
        len(each.missed) + len(each.extra) for each in matchings.values()
    )
    return Pair(
        reference=reference.name,
        scorer=scorer.name,
        stages=_stages(reference, scorer, grid, hypnograms),
        events={
            family.value: not_assessed(events) if isinstance(events, str) else event_agreement(matchings[family])
            for family, events in marked.items()
        },
        concordance=concordance(grid, *hypnograms, marked),
        discrepancies=tuple(sorted(discrepancies, key=lambda each: each.onset)),
        notes=(*coverage_notes(reference, scorer), *_event_notes(reference, scorer, marked, outside, no_reras)),
    )


def _stages(reference: Scoring, scorer: Scoring, grid: Grid, hypnograms: tuple[Hypnogram, Hypnogram]) -> StageAgreement:
    unstaged = [each.name for each in (reference, scorer) if not each.epochs]
    why_none = f"there are no stages in {listed(unstaged)}" if unstaged else "no epoch was staged by both"
    beyond = (
        0
        if grid.chosen
        else sum(reference.epoch_at(epoch.onset + EPOCH_SECONDS / 2 - 1e-6) is None for epoch in scorer.epochs)
    )
    return stage_agreement(*hypnograms, beyond if reference.epochs else 0, why_none)


def _marked(
    reference: Scoring, scorer: Scoring, family: Family, no_reras: str | None
) -> tuple[Sequence[Event], Sequence[Event]] | str:
    """Both sides' events of the family, or the reason why it cannot be compared."""
    for each in (reference, scorer):
        if family not in each.families:
            return "the recording lacks the channels" if each.assessed is not None else f"{each.name} is a staging only"
    first, second = reference.events_of(family), scorer.events_of(family)
    return (_without_lone_reras(first, second), _without_lone_reras(second, first)) if no_reras else (first, second)


def _why_no_reras(reference: Scoring, scorer: Scoring, study: Study | None, ruled: bool | None) -> str | None:
    """RERAs are optional, so no one is faulted for them unless both sides, or the lab, are known to score them."""
    if ruled is False:
        return "The lab does not score them."
    for each in (reference, scorer):
        if any(event.label == "rera" for event in each.events):
            continue
        if each.assessed is not None and not (study and study.scores_reras):
            return "The engine did not look for them." if study else f"{each.name} may not have looked for them."
        if each.assessed is None and not ruled and (reference.assessed is not None or scorer.assessed is not None):
            return f"They are optional, and {each.name} marked none. To require them, set rera = true in a rule book."
    return None


def _without_lone_reras(events: Sequence[Event], others: Sequence[Event]) -> Sequence[Event]:
    """A RERA stays where the other side marked an apnea or a hypopnea: that is a dispute about those."""
    found = Timeline(other for other in others if other.label != "rera")
    return [event for event in events if event.label != "rera" or found.overlapping(event)]


def _without_subtypes(scoring: Scoring) -> Scoring:
    events = (replace(each, label="hypopnea") if each.label in HYPOPNEAS else each for each in scoring.events)
    return replace(scoring, events=tuple(events))


def _in_range(matching: Matching, chosen: Interval | None) -> Matching:
    """Matching comes first, so that a pair astride the range's edge is not split. It goes by the reference's onset."""
    if chosen is None:
        return matching
    pairs = tuple(pair for pair in matching.pairs if chosen.onset <= pair[0].onset < chosen.end)
    return _lone_within(Matching(pairs, matching.missed, matching.extra), chosen)


def _lone_within(matching: Matching, window: Interval) -> Matching:
    missed, extra = (
        tuple(each for each in lone if window.onset <= each.onset < window.end)
        for lone in (matching.missed, matching.extra)
    )
    return Matching(matching.pairs, missed, extra)


def _event_notes(
    reference: Scoring, scorer: Scoring, marked: _Marked, outside: int, no_reras: str | None
) -> Iterator[str]:
    staging_only = [each.name for each in (reference, scorer) if each.assessed is None and not each.families]
    if len(staging_only) == 2:
        yield "The files hold stages only, so no events were compared."
    elif staging_only:
        yield f"{staging_only[0]} holds stages only, so no events were compared with it."
    if outside:
        yield f"Left out for {scorer.name}: {count_of(outside, 'event')} in time that only one of the two staged."
    if not isinstance(events := marked[Family.RESPIRATORY], str):
        listed_in_all = sum(len(each.events_of(Family.RESPIRATORY)) for each in (reference, scorer))
        if reras := listed_in_all - sum(map(len, events)):
            yield f"Left out for {scorer.name}: {count_of(reras, 'RERA')}. {no_reras}"
