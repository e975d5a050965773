"""The pages of signals that show a comparison's top disagreements."""

from dataclasses import dataclass

from ..scoring import Scoring, highlights
from ..scoring.engine import workings
from ..scoring.highlights import Highlight
from ..scoring.model import EPOCH_SECONDS, Family, Interval
from ..scoring.model.spans import widened
from ..scoring.montage import Role
from ..scoring.montage.roles import EEG_ROLES, LEG_ROLES
from ..scoring.rules import Night
from ..scoring.traces import DISPLAYS, Trace, traces_in
from .discrepancies.disputes import STAGES
from .discrepancies.model import INFERRED, Discrepancy
from .results import Comparison, Pair

_MOST_FOR_ONE, _MOST_IN_ALL = 4, 9
_BREATHING_SECONDS = 120.0
_HEAD = (Role.EOG_LEFT, Role.EOG_RIGHT, *EEG_ROLES, Role.CHIN, Role.ECG)
_BREATHING = tuple(DISPLAYS)[tuple(DISPLAYS).index(Role.SNORE) :]
_ROLES = {
    STAGES: _HEAD,
    Family.AROUSAL.value: _HEAD,
    Family.RESPIRATORY.value: (Role.EEG_CENTRAL, Role.CHIN, *_BREATHING),
    Family.LIMB_MOVEMENT.value: (Role.EEG_CENTRAL, *LEG_ROLES, Role.THERMAL, Role.NASAL_PRESSURE, Role.PAP_FLOW),
}


@dataclass(frozen=True)
class Exhibit:
    """One page. Its times, and those of the reference's and the scorer's `scorings`, are the recording's."""

    discrepancy: Discrepancy
    window: Interval
    traces: list[Trace]
    highlights: list[Highlight]
    scorings: tuple[Scoring, Scoring]
    shift: float  # the recording's time less the comparison's


def exhibits(comparison: Comparison) -> dict[tuple[int, int], Exhibit]:
    """One disagreement for each of a scorer's top rules, keyed by the pair's index and its id. None without signals."""
    night, montage = workings(comparison.study) if comparison.study else (None, None)
    if not (comparison.study and night and montage):
        return {}
    shift = recording_shift(comparison)
    most = max(min(_MOST_FOR_ONE, _MOST_IN_ALL // len(comparison.pairs)), 1)
    chosen = [(index, each) for index, pair in enumerate(comparison.pairs) for each in _top(pair)[:most]]
    windows = [widened(page_of(each), -shift, shift) for _, each in chosen]
    traces = traces_in(
        montage, [(window, _ROLES[each.parameter]) for window, (_, each) in zip(windows, chosen, strict=True)]
    )
    moved = [each.moved(shift) for each in comparison.scorings]
    return {
        (index, each.id): Exhibit(
            each, window, shown, evidence_for(night, each, window), (moved[0], moved[index + 1]), shift
        )
        for (index, each), window, shown in zip(chosen, windows, traces, strict=True)
        if shown
    }


def recording_shift(comparison: Comparison) -> float:
    """The recording's time less the comparison's."""
    own = comparison.study.scoring.start if comparison.study else None
    return comparison.start.seconds_after(own) if comparison.start and own else 0.0


def _top(pair: Pair) -> list[Discrepancy]:
    """Of each rule, the error that caused the most others."""
    groups = [group for group in pair.groups() if group.roots[0].certainty != INFERRED]
    return [max(group.roots, key=lambda each: (each.is_error, len(group.knock_ons[each.id]))) for group in groups]


def page_of(discrepancy: Discrepancy) -> Interval:
    """The epoch; or 30 s around an arousal or a movement; or 2 min, with room for a desaturation to follow."""
    if discrepancy.parameter == STAGES:
        return Interval(discrepancy.onset, discrepancy.onset + EPOCH_SECONDS)
    is_long = discrepancy.parameter == Family.RESPIRATORY or discrepancy.rule in ("plm.series", "lm.respiratory")
    seconds = _BREATHING_SECONDS if is_long else EPOCH_SECONDS
    lead = max(seconds - discrepancy.duration, 0.2 * seconds) * (0.4 if is_long else 0.6)
    onset = float(round(discrepancy.onset - lead))
    return Interval(onset, onset + seconds)


def evidence_for(night: Night, discrepancy: Discrepancy, window: Interval) -> list[Highlight]:
    if discrepancy.parameter == STAGES:
        return highlights.for_stages(night, window, (discrepancy.reference, discrepancy.scorer))
    return highlights.for_events(night, window, Family(discrepancy.parameter))
