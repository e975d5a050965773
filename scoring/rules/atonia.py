"""R in someone whose chin does not relax.

By the letter, rapid eye movements on a raised chin are W. But no one wakes from sleep without an arousal.
"""

from collections.abc import Iterable

from ..model import EPOCH_SECONDS, Interval, Spans
from . import movements
from .registry import RuleBook

_SLEEP, _STIR, _WAKE, _REM = range(4)


def unrelaxed_r(
    tense_rems: Iterable[Interval], sleep: Iterable[Interval], stirs: Iterable[Interval], wake: Spans, book: RuleBook
) -> Spans:
    """The epochs of each bout of `tense_rems` that comes out of `sleep`.

    `stirs` are brief signs of wake: they keep a bout from starting, but only `wake` ends one.
    """
    limits = book.limits(movements.rem_tonic)
    kinds = {_SLEEP: sleep, _STIR: stirs, _WAKE: wake, _REM: tense_rems}
    marks = ((time, kind) for kind, items in kinds.items() for each in items for time in _times(each, kind))
    bouts: list[list[float]] = [[]]
    asleep = False
    for time, kind in sorted(marks):
        if bouts[-1] and (kind in (_SLEEP, _WAKE) or not limits["pause"].admits(time - bouts[-1][-1])):
            bouts.append([])
        if kind == _REM and asleep:
            bouts[-1].append(time)
        elif kind != _REM:
            asleep = kind == _SLEEP or (kind == _STIR and limits["rems"].admits(len(bouts[-1])))
    return Spans(
        Interval(bout[0] // EPOCH_SECONDS * EPOCH_SECONDS, (bout[-1] // EPOCH_SECONDS + 1) * EPOCH_SECONDS)
        for bout in bouts
        if bout and limits["rems"].admits(len(bout))
    )


def _times(item: Interval, kind: int) -> tuple[float, ...]:
    return (item.onset, item.end) if kind in (_STIR, _WAKE) else (item.onset,)
