"""Agreement event by event, within one family."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from ...scoring.model import Event
from ...scoring.model.labels import FAMILY_OF
from ..matching import Matching
from .kappa import share


@dataclass(frozen=True)
class TimingError:
    """The scorer's value less the reference's, in seconds, over the matched events."""

    mean: float
    mean_absolute: float


@dataclass(frozen=True)
class TypeCount:
    reference: int
    scorer: int


@dataclass(frozen=True)
class EventAgreement:
    """`retyped` events are among the `matched` ones. `reasons` explains each None."""

    reference: int | None = None
    scorer: int | None = None
    matched: int | None = None
    missed: int | None = None
    extra: int | None = None
    retyped: int | None = None
    f1: float | None = None
    onset_error: TimingError | None = None
    duration_error: TimingError | None = None
    by_type: Mapping[str, TypeCount] = field(default_factory=dict)
    reasons: Mapping[str, str] = field(default_factory=dict)


def not_assessed(reason: str) -> EventAgreement:
    figures = ("reference", "scorer", "matched", "missed", "extra", "retyped", "f1", "onset_error", "duration_error")
    return EventAgreement(reasons=dict.fromkeys(figures, reason))


def event_agreement(matching: Matching) -> EventAgreement:
    pairs = matching.pairs
    reference, scorer = (
        [pair[side] for pair in pairs] + list(lone) for side, lone in enumerate((matching.missed, matching.extra))
    )
    f1 = share(2 * len(pairs), len(reference) + len(scorer))
    onset_error = _timing([second.onset - first.onset for first, second in pairs])
    duration_error = _timing(
        [second.duration - first.duration for first, second in pairs if first.duration and second.duration]
    )
    reasons = {
        "f1": f1 is None and "neither marked any",
        "onset_error": onset_error is None and "no events matched",
        "duration_error": duration_error is None and "no matched events both have a length",
    }
    return EventAgreement(
        reference=len(reference),
        scorer=len(scorer),
        matched=len(pairs),
        missed=len(matching.missed),
        extra=len(matching.extra),
        retyped=len(matching.retyped),
        f1=f1,
        onset_error=onset_error,
        duration_error=duration_error,
        by_type=_by_type(reference, scorer),
        reasons={figure: reason for figure, reason in reasons.items() if reason},
    )


def _timing(errors: Sequence[float]) -> TimingError | None:
    return TimingError(fmean(errors), fmean(map(abs, errors))) if errors else None


def _by_type(reference: Sequence[Event], scorer: Sequence[Event]) -> dict[str, TypeCount]:
    first, second = (Counter(event.label for event in events) for events in (reference, scorer))
    return {label: TypeCount(first[label], second[label]) for label in FAMILY_OF if first[label] or second[label]}
