"""Signs that two files do not belong together as they are: shifted, of different nights, or the same scoring twice."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..scoring.model import EPOCH_SECONDS, Family, Floats, Scoring
from ..scoring.phrases import count_of
from .agreement.classes import Classes
from .agreement.events import EventAgreement
from .agreement.kappa import Counts, kappas
from .agreement.stages import StageAgreement
from .matching import MatchRule, match

_FEWEST_EPOCHS = 20
_FEWEST_EVENTS = 8
_FEWER_MISSES = 0.25  # the share of the disagreement that a shift must remove
_SURE = 4.0  # standard errors
_GOOD_KAPPA = 0.5
_POOR_KAPPA = 0.3
_POOR_F1 = 0.15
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
    by_events = _event_shift(reference, scorer, f1) if f1 < _SUSPECT_F1 else None
    if by_stages or by_events:
        return _shifted(scorer, by_stages, by_events, stages, applied)
    if stages.kappa is not None and stages.epochs >= _FEWEST_EPOCHS:
        poor = f"κ {stages.kappa:.2f}" if stages.kappa < _POOR_KAPPA and (stages.agreement or 0) < 0.8 else None
    else:
        enough = min(_marks(reference).size, _marks(scorer).size) >= _FEWEST_EVENTS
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


def _shifted(
    scorer: Scoring, by_stages: _Shift | None, by_events: _Shift | None, stages: StageAgreement, applied: float
) -> Pairing:
    """Events give the finer figure. Where stages agree as they stand, moving the whole file would be wrong."""
    is_same = by_stages and by_events and abs(by_stages.seconds - by_events.seconds) <= EPOCH_SECONDS / 2
    shift = _Shift(by_events.seconds, by_stages.gain) if by_stages and by_events and is_same else by_stages or by_events
    if shift is None:
        return Pairing()
    whole_epochs = abs(shift.seconds) / EPOCH_SECONDS
    length = f"{abs(shift.seconds):g} s" + (
        f" ({count_of(int(whole_epochs), 'epoch')})" if whole_epochs.is_integer() else ""
    )
    move = f"{length} {'later' if shift.seconds > 0 else 'earlier'} would raise {shift.gain}. Nothing was moved."
    if not by_stages and abs(shift.seconds) >= EPOCH_SECONDS / 2 and (stages.kappa or 0) >= _POOR_KAPPA:
        return Pairing(
            warnings=(f"Moving {scorer.name}'s events alone {move} The stages fit as they are: check the export.",)
        )
    offset = round(applied + shift.seconds, 3)
    return Pairing(
        offset, warnings=(f"Moving {scorer.name} {move} If the file is shifted, add `--offset {offset:g}`.",)
    )


def _stage_shift(reference: Scoring, scorer: Scoring) -> _Shift | None:
    """κ at every shift that leaves half of the shorter file in common."""
    if min(len(reference.epochs), len(scorer.epochs)) < _FEWEST_EPOCHS:
        return None
    tables = _tables_by_lag(*(Classes().coded(each.stages)[0] for each in (reference, scorer)))
    lead = round((scorer.epochs[0].onset - reference.epochs[0].onset) / EPOCH_SECONDS)
    shifts, sizes = np.arange(len(tables)) - (len(scorer.epochs) - 1) - lead, tables.sum(axis=(1, 2))
    values = np.nan_to_num(kappas(tables), nan=-1.0)
    best = int(np.argmax(np.where(sizes >= max(sizes.max() / 2, _FEWEST_EPOCHS), values - 1e-6 * np.abs(shifts), -1)))
    if not (shifts == 0).any() or not sizes[now := int(np.argmin(np.abs(shifts)))] or values[best] < _GOOD_KAPPA:
        return None
    misses = 1 - np.trace(tables[[now, best]], axis1=1, axis2=2) / sizes[[now, best]]
    saved, size = misses[0] - misses[1], min(sizes[now], sizes[best])
    if saved <= _FEWER_MISSES * misses[0] or saved < _needed(misses, size, abs(shifts[best])):
        return None
    return _Shift(float(shifts[best] * EPOCH_SECONDS), f"κ from {values[now]:.2f} to {values[best]:.2f}")


def _needed(misses: Floats, size: int, epochs: int) -> float:
    """A shift of an epoch or two changes few verdicts, and is sure sooner. A far one could be luck, in a short file."""
    changed = misses[0] - misses[1] if epochs <= 2 else misses.sum()
    return float(_SURE * np.sqrt(changed / size) * (0.6 if epochs <= 2 else 1.0))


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


def _event_shift(reference: Scoring, scorer: Scoring, f1: float) -> _Shift | None:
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
