"""Abrupt shifts of EEG frequency: the candidates for arousals."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

import numpy as np

from ..evidence import Shift
from ..model import Floats, Interval, Mask, Spans, Timeline
from ..model.spans import runs, samples_in, widened
from .eeg import POWER_RATE, Eeg
from .filters import moving_percentile
from .rhythms import SPINDLE_BAND

_BEFORE_SECONDS = 16.0
_CANDIDATE_STRENGTH = 3.0
_SHORTEST_SECONDS = 1.5
_LONGEST_SECONDS = 30.0
_PAUSE_SECONDS = 0.6
_MUSCLE_OVER_BETA = 0.6
_LEAST_SHARE = {"theta": 0.6, "alpha": 0.3, "beta": 0.06}  # of all the power, for the shift to show on the page


def find_shifts(leads: Sequence[Eeg], spindles: Spans) -> list[Shift]:
    """Rises in theta, alpha or beta over the seconds before them, on any lead."""
    rises = Timeline(rise for eeg in leads for name in _LEAST_SHARE for rise in _rises(eeg, name, spindles))
    shifts = []
    for span in Spans(rises, bridge=0.5):
        # Weak rises at the edges of a strong one are noise, and would blur its timing.
        parts = rises.overlapping(span)
        strongest = max(parts, key=lambda rise: rise.strength * min(rise.duration, 3.0))
        core = Spans((rise for rise in parts if rise.strength >= strongest.strength / 2), bridge=1.0).overlapping(
            strongest
        )[0]
        muscular = strongest.only_muscle and all(
            rise.only_muscle for rise in rises.overlapping(core) if rise.duration >= core.duration / 2
        )
        # Each lead that shows the whole shift has a say in its edges.
        whole: list[Interval] = [rise for rise in rises.overlapping(core) if rise.duration >= 0.7 * core.duration] or [
            core
        ]
        onset, end = median(rise.onset for rise in whole), median(rise.end for rise in whole)
        shifts.append(Shift(onset, min(end, onset + _LONGEST_SECONDS), strongest.strength, muscular))
    return shifts


def _rises(eeg: Eeg, name: str, spindles: Spans) -> Iterator[Shift]:
    power, sharp = eeg.power(name), eeg.power(name, 0.3)
    before = _level_before(power)
    # Fast rhythms show while riding on slow waves; theta among them is just more slow waves.
    rivals = eeg.total_power - (0 if name == "theta" else 0.8 * eeg.power("delta"))
    visible = (power > _LEAST_SHARE[name] * rivals) & eeg.live
    visible &= ~eeg.pops.widened(-0.4).mask(POWER_RATE, power.size)
    if name != "theta":  # spindles spill into both neighbouring bands
        visible &= ~(spindles.widened(0.3).mask(POWER_RATE, power.size) & (eeg.power(SPINDLE_BAND) > 0.8 * power))
    reached = 0
    for first, _ in runs(visible & (power > _CANDIDATE_STRENGTH * before)):
        if first < reached:
            continue
        # The level before is frozen here, or a long shift would become its own baseline.
        ahead = slice(first, first + round(_LONGEST_SECONDS * POWER_RATE))
        raised = visible[ahead] & (power[ahead] > _CANDIDATE_STRENGTH * before[first])
        reached = first + _unbroken(raised)
        if reached - first < _SHORTEST_SECONDS * POWER_RATE:
            continue
        rise = _body(sharp, first, reached, float(before[first]))
        if rise.duration >= _SHORTEST_SECONDS and not eeg.missing.overlapping(widened(rise, _BEFORE_SECONDS / 2, 0)):
            strength = median(sharp[samples_in(rise, POWER_RATE)].tolist()) / float(before[first])
            yield Shift(rise.onset, rise.end, strength, name == "beta" and _is_muscle(eeg, rise))


def _unbroken(raised: Mask) -> int:
    """How far the first run goes, over its brief pauses."""
    found = runs(raised)
    ends = (stop for (_, stop), (first, _) in pairwise(found) if first - stop > _PAUSE_SECONDS * POWER_RATE)
    return next(ends, found[-1][1])


def _body(power: Floats, first: int, stop: int, before: float) -> Interval:
    """The stretch that is, on balance, nearer the shift's amplitude than the one before it.

    Unlike the first and last strong moments, that leaves out a burst of background which happens to lie next to it.
    """
    amplitude = np.sqrt(power[first:stop])
    level = median(amplitude.tolist())
    excess = np.concatenate(
        [[0], np.cumsum(np.minimum(amplitude, level) - 0.5 * (level + min(before**0.5, level / 2)))]
    )
    end = int((excess - np.minimum.accumulate(excess)).argmax())
    return Interval((first + int(excess[: end + 1].argmin())) / POWER_RATE, (first + end) / POWER_RATE)


def _is_muscle(eeg: Eeg, rise: Interval) -> bool:
    """Beta falls off towards 45 Hz, and muscle does not. Nor does muscle add much alpha."""
    muscle, beta, alpha = (eeg.mean_power(name, rise) for name in ("muscle", "beta", "alpha"))
    before = eeg.mean_power("alpha", Interval(max(rise.onset - _BEFORE_SECONDS, 0), rise.onset))
    return muscle > _MUSCLE_OVER_BETA * beta and alpha - before < max(0.45 * beta, before)


def _level_before(power: Floats) -> Floats:
    centred = np.repeat(moving_percentile(power[::4], POWER_RATE / 4, _BEFORE_SECONDS), 4)
    lag = round((_BEFORE_SECONDS / 2 + 0.5) * POWER_RATE)
    return np.concatenate([np.full(lag, centred[0]), centred])[: power.size]
