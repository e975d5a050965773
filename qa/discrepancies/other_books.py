"""Notice a scorer who follows another hypopnea rule or edition."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...scoring.model import EPOCH_SECONDS, Event, Family, Interval, Scoring, Stage, Timeline
from ...scoring.model.labels import HYPOPNEAS
from ...scoring.model.spans import widened
from ...scoring.rules import RuleBook, breathing
from ...scoring.rules.paper import PaperJudge
from ...scoring.rules.registry import EDITIONS, OLDER
from ..matching import Matching
from .disputes import STAGES, kind_of
from .engine_view import EngineView
from .model import BetterFit, Discrepancy

_FEWEST_PLACES = 4
_MOSTLY = 0.75
_ABOVE_USUAL = 0.4  # a scorer who misses most hypopneas also misses those that another rule would drop
_EVENT_RULES = ("resp.hypopnea", "resp.rera", "resp.apnea", "arousal.in_wake_epoch")
_STAGE_RULES = ("stage.r.", "stage.n2.after_n3", "stage.n2.majority", "stage.w.eyes")
_Place = tuple[bool, float]  # whether the scorer followed the other book, and how often they would by chance


def fit_by_signals(
    scorer: Scoring, engine: EngineView, discrepancies: Sequence[Discrepancy], span: Interval
) -> BetterFit | None:
    """The evidence is scored again by each other book, but only where enough disagreements could come of one."""
    if engine.night is None:
        return None
    book = engine.night.book
    against = [each for each in discrepancies if each.supports != "scorer"]
    staging = [each for each in against if each.parameter == STAGES]
    restage = sum(each.rule.startswith(_STAGE_RULES) or Stage.R in (each.reference, each.scorer) for each in staging)
    restages = restage >= _FEWEST_PLACES and engine.night.staged_by_engine
    by_events = sum(each.rule.startswith(_EVENT_RULES) for each in against) >= _FEWEST_PLACES
    marks, span = scorer.moved(engine.shift), widened(span, -engine.shift, engine.shift)
    fits: list[BetterFit] = []
    for other in _other_books(book):
        anew = restages and (OLDER in other.tags) != (OLDER in book.tags)
        if by_events or (anew and other.hypopnea in ("", "1A")):
            theirs = engine.under(other, None if anew else engine.scoring.epochs).scoring
            places = [
                *_stage_places(engine.scoring, theirs, marks, span),
                *_event_places(engine.scoring, theirs, marks, span),
            ]
            fits += filter(None, [_fit(places, scorer.name, other, book, inferred=False)])
    # The nearest book comes first, and a further one must do plainly better.
    best = next(iter(fits), None)
    for fit in fits:
        best = (
            fit if best and 2 * fit.followed - fit.places >= 2 * best.followed - best.places + _FEWEST_PLACES else best
        )
    return best


def fit_by_marks(papers: Sequence[PaperJudge], matching: Matching | None) -> BetterFit | None:
    """Hypopneas with an arousal and no desaturation tell the two kinds of rule apart, where the files record both."""
    book = papers[0].book
    counts = breathing.arousal_counts(book)
    side = 0 if counts else 1
    other = next((each for each in _other_books(book) if breathing.arousal_counts(each) != counts), None)
    if not (matching and other and papers[side].has_desaturations):
        return None
    marks = [(pair[side], pair[1 - side].label == "rera") for pair in matching.pairs]
    marks += [(event, True) for event in (matching.missed, matching.extra)[side]]
    if sum(is_alone and event.label in HYPOPNEAS for event, is_alone in marks) < _FEWEST_PLACES:
        return None
    alone: dict[bool, list[bool]] = {True: [], False: []}  # by whether the hypopnea rests on an arousal
    for event, is_alone in marks:
        if event.label in HYPOPNEAS:
            by_arousal, by_fall = (papers[side].consequence(event, each).held for each in (True, False))
            alone[by_arousal and not by_fall].append(is_alone)
    usual = sum(alone[False]) / len(alone[False]) if alone[False] else 1.0
    return _fit([(each, usual) for each in alone[True]], papers[1].scoring.name, other, book, inferred=True)


def _other_books(book: RuleBook) -> Iterator[RuleBook]:
    """The same edition first, then the newest. Children have one hypopnea rule, and none from 2007."""
    for edition in dict.fromkeys((book.edition, *reversed(EDITIONS))):
        for hypopnea in (EDITIONS[edition] or ("",))[: 1 if book.child else None]:
            if (edition != book.edition or (hypopnea != book.hypopnea and not book.child)) and not (
                book.child and edition == "2007"
            ):
                yield replace(book, edition=edition, hypopnea=hypopnea, overrides={})


def _stage_places(ours: Scoring, theirs: Scoring, scorer: Scoring, span: Interval) -> Iterator[_Place]:
    for own, other in zip(ours.epochs, theirs.epochs, strict=True):
        given = scorer.stage_at(own.onset + EPOCH_SECONDS / 2)
        if own.stage is not other.stage and given is not Stage.UNSCORED and span.onset <= own.onset < span.end:
            yield given is other.stage, 0.0


def _event_places(ours: Scoring, theirs: Scoring, scorer: Scoring, span: Interval) -> Iterator[_Place]:
    """RERAs are optional, so they show nothing."""
    for kind, family in (("apnea", Family.RESPIRATORY), ("hypopnea", Family.RESPIRATORY), ("arousal", Family.AROUSAL)):
        own, other, marked = (
            Timeline[Event](event for event in each.events if kind_of(event.label) == kind)
            for each in (ours, theirs, scorer)
        )
        if family in scorer.families:
            seen = Counter(
                (bool(other.overlapping(each)), bool(marked.overlapping(each))) for each in own.starting_in(span)
            )
            usual = seen[True, False] / max(seen[True, False] + seen[True, True], 1) if seen[True, True] else 1.0
            yield from [(True, usual)] * seen[False, False] + [(False, usual)] * seen[False, True]
            yield from (
                (bool(marked.overlapping(each)), 0.0) for each in other.starting_in(span) if not own.overlapping(each)
            )


def _fit(places: Sequence[_Place], name: str, other: RuleBook, book: RuleBook, inferred: bool) -> BetterFit | None:
    followed, by_chance = sum(each for each, _ in places), sum(each for _, each in places)
    if followed < max(_FEWEST_PLACES, _MOSTLY * len(places), by_chance + _ABOVE_USUAL * len(places)):
        return None
    explanation = (
        f"{name} fits {_title(other, book)} better than the lab's {_title(book, other)}: they followed it in "
        f"{followed} of the {len(places)} places where the two differ{', going by the marks alone' * inferred}."
    )
    return BetterFit(other.edition, other.hypopnea or None, followed, len(places), inferred, explanation)


def _title(book: RuleBook, other: RuleBook) -> str:
    rule = f"hypopnea rule {book.hypopnea}" if book.hypopnea else ""
    return rule if book.edition == other.edition else f"edition {book.edition}{f' ({rule})' if rule else ''}"
