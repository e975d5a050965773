"""R where the EOG or the chin is missing. The manual cannot score it then, so the other leads stand in."""

from collections.abc import Iterable
from math import inf

from ..evidence import SleepEvidence
from ..model import EPOCH_SECONDS, Interval, Spans, Timeline
from ..model.spans import widened
from . import stages
from .registry import RuleBook

_MOST = 50


def unseen_r(
    evidence: SleepEvidence,
    epochs: Iterable[Interval],
    waves: Timeline[Interval],
    awake: Spans,
    raised: Spans,
    book: RuleBook,
) -> Spans:
    """Lasting stretches like R that come out of N2 or N3. `waves` are spindles and K complexes.

    `awake` is alpha and the like, and `raised` is chin tone.
    """
    blind = [each for each in epochs if evidence.no_eog.percent_of(each) > _MOST]
    chin_tells = 2 * sum(bool(raised.overlapping(wave)) for wave in waves) > len(waves)

    def is_like_r(epoch: Interval) -> bool:
        if raised.percent_of(epoch) > _MOST or awake.percent_of(epoch) > _MOST:
            return False
        by_chin = chin_tells and not evidence.no_chin.overlapping(epoch) and not waves.starting_in(epoch)
        return by_chin or bool(evidence.like_r.overlapping(epoch))

    limits = book.limits(stages.r_continue)
    alike = Spans(each for each in blind if is_like_r(each))
    found: list[Interval] = []
    for bout in Spans(alike, bridge=EPOCH_SECONDS):
        asleep = [each.end for each in (waves.last_before(bout.onset), *found[-1:]) if each]
        if (
            asleep
            and limits["unseen_after"].admits(bout.onset - max(asleep))
            and limits["unseen"].admits(bout.duration / EPOCH_SECONDS)
        ):
            found.append(bout)
    return Spans(found)


def waking_without_chin(
    evidence: SleepEvidence, rems: Iterable[Interval], alpha: Spans, trains: Spans, waves: Timeline[Interval]
) -> Spans:
    """The rapid eye movements that follow on from wake within an epoch, with no wave of N2 between."""
    if not evidence.no_chin:
        return Spans()
    wake = (alpha | (evidence.fast_activity - evidence.like_r)).lasting(EPOCH_SECONDS / 2) | trains
    found: list[Interval] = []
    for rem in (each for each in rems if evidence.no_chin.overlapping(each)):
        recent = widened(rem, EPOCH_SECONDS, 0)
        last = max((each.end for each in (*wake.overlapping(recent), *found[-1:])), default=-inf)
        if last >= recent.onset and not (last < rem.onset and waves.starting_in(Interval(last, rem.onset))):
            found.append(rem)
    return Spans(found)
