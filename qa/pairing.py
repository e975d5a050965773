"""Compare one scorer with the reference."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..scoring import Study
from ..scoring.model import EPOCH_SECONDS, Event, Family, Interval, Scoring, Timeline
from ..scoring.model.labels import HYPOPNEAS
from ..scoring.phrases import count_of, listed
from ..scoring.rules import RuleBook
from ..scoring.rules.marked_series import as_marked
from .agreement.classes import Hypnogram
from .agreement.concordance import concordance
from .agreement.events import event_agreement, not_assessed
from .agreement.indices import index_pairs
from .agreement.stages import StageAgreement, stage_agreement
from .alignment import common_time, coverage_notes
from .discrepancies.explaining import explain
from .matching import Matching, match
from .pairing_checks import check_pairing
from .results import Pair
from .setting import Setting

_Marked = dict[Family, tuple[Sequence[Event], Sequence[Event]] | str]


def compare_pair(setting: Setting, scorer: Scoring, offset: float) -> Pair:
    """`offset` is what has been added to the scorer's times."""
    reference, grid, book = setting.reference, setting.grid, setting.book
    no_reras = _why_no_reras(reference, scorer, setting.study, book.optional.get("rera"))
    marked: _Marked = {family: _marked(reference, scorer, family, no_reras, book) for family in Family}
    matchings, outside = _matched(setting, scorer, marked)
    hypnograms = grid.stages(reference), grid.stages(scorer)
    stages = _stages(setting, scorer, hypnograms)
    events = {
        family.value: not_assessed(each) if isinstance(each, str) else event_agreement(matchings[family])
        for family, each in marked.items()
    }
    explained = explain(setting, scorer, hypnograms, matchings)
    return Pair(
        reference=reference.name,
        scorer=scorer.name,
        stages=stages,
        events=events,
        concordance=concordance(grid, hypnograms, marked, setting.classes, setting.counting),
        indices=index_pairs(reference, scorer, grid.chosen, book),
        discrepancies=explained.discrepancies,
        rules=explained.rules,
        better_fit=explained.better_fit,
        pairing=check_pairing(reference, scorer, stages, events, offset),
        notes=(*coverage_notes(reference, scorer), *_event_notes(reference, scorer, marked, outside, no_reras)),
    )


def _matched(setting: Setting, scorer: Scoring, marked: _Marked) -> tuple[dict[Family, Matching], int]:
    """The matchings, and how many lone events lie in time that only one of the two staged."""
    whole = {
        family: match(*events, setting.matching) for family, events in marked.items() if not isinstance(events, str)
    }
    asked = {family: _in_range(matching, setting.grid.chosen) for family, matching in whole.items()}
    common = common_time(setting.reference, scorer)
    kept = {family: _lone_within(matching, common) for family, matching in asked.items()}
    before, after = (sum(len(each.missed) + len(each.extra) for each in side.values()) for side in (asked, kept))
    return kept, before - after


def _stages(setting: Setting, scorer: Scoring, hypnograms: tuple[Hypnogram, Hypnogram]) -> StageAgreement:
    reference = setting.reference
    unstaged = [each.name for each in (reference, scorer) if not each.epochs]
    why_none = f"there are no stages in {listed(unstaged)}" if unstaged else "no epoch was staged by both"
    others = scorer.epochs if reference.epochs and not setting.grid.chosen else ()
    beyond = sum(reference.epoch_at(epoch.onset + EPOCH_SECONDS / 2 - 1e-6) is None for epoch in others)
    return stage_agreement(*hypnograms, beyond, why_none, setting.classes)


def _marked(
    reference: Scoring, scorer: Scoring, family: Family, no_reras: str | None, book: RuleBook
) -> tuple[Sequence[Event], Sequence[Event]] | str:
    """Both sides' events of the family, or the reason why it cannot be compared."""
    for each in (reference, scorer):
        if family not in each.families:
            return "the recording lacks the channels" if each.assessed is not None else f"{each.name} is a staging only"
    first, second = (_comparable(each, family, book) for each in (reference, scorer))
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


def _comparable(scoring: Scoring, family: Family, book: RuleBook) -> Sequence[Event]:
    events = as_marked(scoring) if family is Family.LIMB_MOVEMENT else scoring.events_of(family)
    if book.scores("hypopnea_subtypes"):
        return events
    return [replace(each, label="hypopnea") if each.label in HYPOPNEAS else each for each in events]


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
