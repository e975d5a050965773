"""Stage a night. Stages and arousals depend on each other, and both on waveforms that may be close calls."""

from collections.abc import Iterable
from dataclasses import replace

from ..model import Candidate, Epoch, Scoring, Timeline
from . import arousals
from .arousals import ArousalJudge
from .registry import as_check, doubted
from .signs import Sign, Signs
from .staging import stage_epochs

_CLOSE_CALL = "a waveform or an arousal that is a close call would change the stage"


def stage_night(signs: Signs) -> tuple[Epoch, ...]:
    """Stage first on the shifts that are arousals in any stage, and then on those that this draft allows."""
    book, rises = signs.book, signs.evidence.chin_rises
    sure = [
        Sign(shift.onset, shift.end, "an arousal", verdict)
        for shift in signs.evidence.shifts
        if (verdict := arousals.shift.check(book, shift)).held
        and arousals.rem_emg.check(book, arousals.longest_chin_rise(rises, shift)).held
    ]
    shifts = ArousalJudge(signs, Scoring(stage_epochs(signs, Timeline(sure), explained=False))).candidates()
    epochs = stage_epochs(signs, _arousals(signs, shifts))
    for leaning in map(signs.leaning, (1, -1)):
        other = stage_epochs(leaning, _arousals(leaning, shifts), explained=False)
        pairs = zip(epochs, other, strict=True)
        epochs = tuple(own if own.stage is its.stage else unsure(own, _CLOSE_CALL) for own, its in pairs)
    return epochs


def _arousals(signs: Signs, shifts: Iterable[Candidate]) -> Timeline[Sign]:
    verdicts = ((each, as_check(each.decision)) for each in shifts)
    return Timeline(
        Sign(each.onset, each.end, "an arousal", verdict) for each, verdict in verdicts if signs.counts(verdict)
    )


def unsure(epoch: Epoch, doubt: str) -> Epoch:
    """Borderline, and so are the verdicts against the other stages."""
    if epoch.decision is None:
        return epoch
    related = tuple(doubted(each, doubt) for each in epoch.decision.related)
    return replace(epoch, decision=replace(doubted(epoch.decision, doubt), related=related))
