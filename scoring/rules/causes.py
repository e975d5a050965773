"""Tie arousals to what came with them: a respiratory event, a periodic leg movement, or nothing."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..model import Candidate, Timeline
from ..model.spans import widened
from . import arousals, legs
from .checks import Check, all_of, any_of, fact, ruled_out
from .registry import RuleBook, as_check, doubted

_NEARBY_SECONDS = 30


def with_movement(arousal: Candidate, periodic: Timeline[Candidate], book: RuleBook) -> Check:
    nearby = periodic.overlapping(widened(arousal, _NEARBY_SECONDS, _NEARBY_SECONDS))
    return any_of(*(legs.with_arousal.check(book, movement, arousal) for movement in nearby))


def without_second_arousals(
    shifts: Sequence[Candidate], periodic: Sequence[Candidate], book: RuleBook
) -> list[Candidate]:
    if not book.has(legs.second_arousal):
        return list(shifts)
    timeline = Timeline(shifts)
    changed: dict[Candidate, Candidate] = {}

    def tied(movement: Candidate) -> list[Candidate]:
        nearby = timeline.overlapping(widened(movement, _NEARBY_SECONDS, _NEARBY_SECONDS))
        return [each for each in nearby if legs.with_arousal.check(book, movement, each).held]

    for first, second in pairwise(periodic):
        soon = legs.second_arousal.check(book, first, second)
        if not (soon.held or soon.borderline):
            continue
        counted = [each for each in tied(first) if changed.get(each, each).decision.held]
        for later in (each for each in tied(second) if counted and each.onset > counted[0].onset):
            changed[later] = _second(later, soon)
    return [changed.get(each, each) for each in shifts]


def _second(arousal: Candidate, soon: Check) -> Candidate:
    own = arousal.decision
    if not soon.held:
        return replace(arousal, decision=doubted(own, "it is nearly the second arousal of two close movements"))
    if not (own.held or own.rule == arousals.stable_sleep.id):
        return arousal
    second = Check(False, soon.borderline, (*soon.criteria, *fact(False, "", "the first had its own arousal").criteria))
    return replace(
        arousal, decision=legs.second_arousal.decision(all_of(as_check(own), second), replace(own, related=()))
    )


def with_causes(
    shifts: Sequence[Candidate], respiratory: Sequence[Candidate], periodic: Sequence[Candidate], book: RuleBook
) -> list[Candidate]:
    """Each scored arousal with its cause as its `kind`, and the verdict on that among its related ones."""
    events, movements = Timeline(respiratory), Timeline(periodic)

    def caused(arousal: Candidate) -> Candidate:
        nearby = events.overlapping(widened(arousal, _NEARBY_SECONDS, 0))
        breath = any_of(*(arousals.respiratory_cause.check(book, event, arousal) for event in nearby))
        leg = with_movement(arousal, movements, book)
        kind = "respiratory" if breath.held else "plm" if leg.held else "spontaneous"
        check = breath if breath.held else all_of(ruled_out(breath), leg if leg.held else ruled_out(leg))
        cause = arousals.respiratory_cause.decision(
            all_of(fact(True, f"its cause was {kind.replace('plm', 'a PLM')}"), check)
        )
        return replace(
            arousal, kind=kind, decision=replace(arousal.decision, related=(*arousal.decision.related, cause))
        )

    return [caused(each) if each.decision.held else each for each in shifts]
