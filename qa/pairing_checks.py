"""Signs that two files do not belong together as they are: shifted, of different nights, or the same scoring twice."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from ..scoring.model import EPOCH_SECONDS, Family, Floats, Scoring
from ..scoring.phrases import count_of
from .agreement.classes import UNSCORED, Classes
from .agreement.events import EventAgreement
from .agreement.kappa import Counts, kappas
from .agreement.stages import StageAgreement
from .matching import MatchRule, match

_FEWEST_EPOCHS = 20
_FEWEST_EVENTS = 8
_FEWEST_CHANGES = 8
_SHARED_CHANGES = 0.2  # of the changes of stage: two people place about 0.4 of them alike, and two nights under 0.2
_SURE = 2.1  # standard errors
_FAIR_KAPPA = 0.4
_POOR_KAPPA = 0.2
_POOR_F1 = 0.25
_SUSPECT_F1 = 0.6
_FURTHEST_SECONDS = 7200.0  # a clock that missed summer time, with room to spare
_SAMPLED_EVENTS = 200
_SAME_LAG_SECONDS = 2.0


@dataclass(frozen=True)
class Pairing:
    """`offset` is what to add to the scorer's times, in seconds, where that would raise agreement sharply."""

    offset: float | None = None
    hardly_agree: bool = False
    identical: bool = False
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Shift:
    seconds: float
    gain: str

    def __str__(self) -> str:
        epochs = abs(self.seconds) / EPOCH_SECONDS
        length = f"{abs(self.seconds):g} s" + f" ({count_of(int(epochs), 'epoch')})" * epochs.is_integer()
        return f"{length} {'later' if self.seconds > 0 else 'earlier'} would raise {self.gain}. Nothing was moved."


def check_pairing(
    reference: Scoring, scorer: Scoring, stages: StageAgreement, events: Mapping[str, EventAgreement], applied: float
) -> Pairing:
    """`applied` is the offset that the scorer's file has already been given."""
    names = f"{scorer.name} and {reference.name}"
    if are_identical(reference, scorer):
        return Pairing(identical=True, warnings=(f"{names} are identical. Check that one is no copy of the other.",))
    marked = sum((each.reference or 0) + (each.scorer or 0) for each in events.values())
    f1 = 2 * sum(each.matched or 0 for each in events.values()) / marked if marked else 1.0
    by_stages = _stage_shift(reference, scorer)
    by_events = _event_shift(reference, scorer) if f1 < _SUSPECT_F1 else None
    if by_stages and marked >= 2 * _FEWEST_EVENTS and f1 >= _SUSPECT_F1:
        return _in_part(scorer.name, "stages", by_stages)
    if by_stages:
        is_finer = by_events and abs(by_stages.seconds - by_events.seconds) <= EPOCH_SECONDS / 2
        return _whole(
            scorer.name, replace(by_stages, seconds=by_events.seconds) if by_events and is_finer else by_stages, applied
        )
    if by_events:
        moves_stages = abs(by_events.seconds) >= EPOCH_SECONDS / 2 and (stages.kappa or 0) >= _FAIR_KAPPA
        return _in_part(scorer.name, "events", by_events) if moves_stages else _whole(scorer.name, by_events, applied)
    if stages.kappa is not None and stages.epochs >= _FEWEST_EPOCHS:
        poor = f"κ {stages.kappa:.2f}" if stages.kappa < _POOR_KAPPA and (stages.agreement or 0) < 0.8 else None
    else:
        enough = marked and min(_marks(reference).size, _marks(scorer).size) >= _FEWEST_EVENTS
        poor = f"F1 {f1:.2f}" if f1 < _POOR_F1 and enough else None
    warning = f"{names} hardly agree ({poor}). Are they of the same night, and were the stage numbers read right?"
    return Pairing(hardly_agree=True, warnings=(warning,)) if poor else Pairing()


def are_identical(first: Scoring, second: Scoring) -> bool:
    return first.stages == second.stages and _content(first) == _content(second)


def copies(scorers: Sequence[Scoring]) -> Iterator[str]:
    """Each scorer whose file is the same as an earlier scorer's."""
    twins = {
        second.name: first.name
        for first, second in reversed(list(combinations(scorers, 2)))
        if are_identical(first, second)
    }
    return (
        f"{name} and {other} are identical. Check that one is no copy of the other." for name, other in twins.items()
    )


def _content(scoring: Scoring) -> list[tuple[float, float, str]]:
    epochs = [(round(each.onset, 2), EPOCH_SECONDS, "") for each in scoring.epochs[:1]]
    return epochs + sorted(
        (round(each.onset, 2), round(each.duration, 2), each.label) for each in scoring.events if each.family
    )


def _whole(name: str, shift: _Shift, applied: float) -> Pairing:
    offset = round(applied + shift.seconds, 3)
    return Pairing(offset, warnings=(f"Moving {name} {shift} If the file is shifted, add `--offset {offset:g}`.",))


def _in_part(name: str, part: str, shift: _Shift) -> Pairing:
    """The rest of the file fits as it stands, so moving all of it would be wrong."""
    return Pairing(warnings=(f"Moving {name}'s {part} alone {shift} The rest fits as it is: check the export.",))


def _stage_shift(reference: Scoring, scorer: Scoring) -> _Shift | None:
    """The shift at which most changes of stage coincide. That peaks far more sharply than κ, since stages last."""
    if min(len(reference.epochs), len(scorer.epochs)) < _FEWEST_EPOCHS:
        return None
    stages = [Classes().coded(each.stages)[0] for each in (reference, scorer)]
    changes = [np.where((each != np.roll(each, 1)) & (np.roll(each, 1) >= 0), each, UNSCORED) for each in stages]
    tables, shared = _tables_by_lag(*stages), np.trace(_tables_by_lag(*changes), axis1=1, axis2=2)
    now = len(scorer.epochs) - 1 + round((scorer.epochs[0].onset - reference.epochs[0].onset) / EPOCH_SECONDS)
    sizes, values = tables.sum(axis=(1, 2)), np.nan_to_num(kappas(tables))
    best = int(np.argmax(np.where(sizes >= sizes.max() / 2, shared + values / 2, -1)))
    if not 0 <= now < len(tables) or values[best] < max(_FAIR_KAPPA, values[now] + 0.005):
        return None
    needed = max(_FEWEST_CHANGES, _SHARED_CHANGES * min((each >= 0).sum() for each in changes))
    is_sure = shared[best] >= needed and shared[best] - shared[now] >= _SURE * np.sqrt(shared[best] + shared[now])
    is_exact = values[best] > 0.995 and shared[best] >= shared[now] + 3  # in a short file, too few changes to be sure
    gain = f"κ from {values[now]:.2f} to {values[best]:.2f}"
    return _Shift((best - now) * EPOCH_SECONDS, gain) if is_sure or is_exact else None


def _tables_by_lag(first: Counts, second: Counts) -> Counts:
    """The confusion table for each place of `second` along `first`, from its last epoch on the other's first."""
    size = first.size + second.size - 1
    padded = 1 << size.bit_length()
    rows, columns = (np.fft.rfft(each[:, np.newaxis] == np.arange(6), padded, axis=0) for each in (first, second[::-1]))
    return np.rint(np.fft.irfft(rows[:, :, np.newaxis] * columns[:, np.newaxis], padded, axis=0)[:size]).astype(
        np.int64
    )


def _marks(scoring: Scoring, family: Family | None = None) -> Floats:
    """The events' onsets."""
    return np.sort([each.onset for each in scoring.events if each.family and family in (None, each.family)])


def _event_shift(reference: Scoring, scorer: Scoring) -> _Shift | None:
    """The most common lag between like events, if moving by it makes most of them match."""
    lags = np.sort(np.concatenate([_lags(_marks(reference, family), _marks(scorer, family)) for family in Family]))
    if lags.size < _FEWEST_EVENTS:
        return None
    stops = np.searchsorted(lags, lags + _SAME_LAG_SECONDS)
    first = int(np.argmax(stops - np.arange(lags.size) - np.abs(lags) / (2 * _FURTHEST_SECONDS)))
    seconds = round(float(np.median(lags[first : stops[first]])), 1)
    seconds = float(round(seconds)) if abs(seconds - round(seconds)) < 0.25 else seconds
    shared = [family for family in Family if reference.events_of(family) and scorer.events_of(family)]
    marked = sum(len(each.events_of(family)) for each in (reference, scorer) for family in shared)
    before, after = (
        sum(len(match(reference.events_of(family), each.events_of(family), MatchRule()).pairs) for family in shared)
        for each in (scorer, scorer.moved(seconds))
    )
    if after < max(1.5 * before, before + _FEWEST_EVENTS, _SUSPECT_F1 * marked / 2):
        return None
    return _Shift(seconds, f"the events that match from {before} to {after}")


def _lags(first: Floats, second: Floats) -> Floats:
    sampled = first[:: first.size // _SAMPLED_EVENTS + 1]
    edges = (np.searchsorted(second, sampled + sign * _FURTHEST_SECONDS) for sign in (-1, 1))
    return np.concatenate(
        [np.zeros(0), *(onset - second[low:high] for onset, low, high in zip(sampled, *edges, strict=True))]
    )
