"""Eye movements. Conjugate ones are out of phase on the two EOG leads, while brain waves are in phase."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..evidence import EyeMovement, EyeTrain
from ..model import Floats, Interval, Spans
from ..model.spans import widened
from ..montage import Lead
from .eeg import RATE as EEG_RATE
from .eeg import Eeg
from .filters import TINY, blocks, crests, in_step, robust_rms, turning_points
from .fourier import band, resampled

RATE = 50.0
_SMALLEST_MICROVOLTS = 25.0  # on each lead
_SLOWEST_RAPID = 110.0  # µV/s
_USUAL_MICROVOLTS = 8.0  # RMS at 1–5 Hz: the yardstick for leads without a unit
_SMEAR_SECONDS = 0.05  # what the low-pass filter adds to a stroke
_LONGEST_SLOW_SECONDS = 5.0
_LONGEST_BLINK_SECONDS = 0.6
_LONGEST_TRAIN_PAUSE_SECONDS = 2.5
_TRAIN_IRREGULARITY = 0.35
_SAMPLED_PIECES = 400
_BRAIN_BAND = (4.0, 12.0)
_IN_STEP = 0.08  # how much more often two traces share their sign than not


@dataclass(frozen=True)
class _Stroke(Interval):
    size: float  # µV, signed


@dataclass(frozen=True)
class Eyes:
    movements: list[EyeMovement]
    blinks: list[EyeTrain]
    reading: list[EyeTrain]
    rapid: Spans
    inverted: str | None = None  # the label of a lead that is upside down

    def joined(self, other: "Eyes") -> "Eyes":
        movements = [*self.movements, *other.movements]
        blinks, reading = [*self.blinks, *other.blinks], [*self.reading, *other.reading]
        return Eyes(movements, blinks, reading, self.rapid | other.rapid, self.inverted)


def find_eye_movements(leads: Sequence[Lead], frontal: Eeg, hidden: Spans) -> Eyes:
    """With one EOG lead, a movement counts as conjugate if it is clearly larger than in the `frontal` EEG."""
    traces = [frontal.samples[:: round(EEG_RATE / RATE)], *(resampled(lead.channel, RATE) for lead in leads)]
    brain, *eyes = (each[: min(map(len, traces))] for each in traces)
    first, *second = (_prepared(*each) for each in zip(eyes, (lead.in_microvolts for lead in leads), strict=True))
    inverted = _inverted(brain, *eyes) if second else None
    opposed: Floats
    common: Floats
    if second:
        right = second[0] if inverted is None else -second[0]
        opposed, common = (first - right) / 2, (first + right) / 2
    else:
        opposed, common = first, 1.5 * _prepared(brain, in_microvolts=True)
    rapid = [stroke for stroke in _rapid_strokes(opposed, common) if not hidden.overlapping(stroke)]
    # The amplifier's return to zero after a rapid movement looks like a slow one.
    busy = Spans(widened(stroke, 1.0, 2.0) for stroke in rapid) | hidden
    slow = [stroke for stroke in _slow_strokes(opposed, common) if not busy.overlapping(stroke)]
    movements = [
        *(EyeMovement(each.onset, each.end, max(each.duration - _SMEAR_SECONDS, 1 / RATE)) for each in rapid),
        *(EyeMovement(each.onset, each.end, each.duration) for each in slow),
    ]
    quick = [stroke for stroke in rapid if stroke.duration <= _LONGEST_BLINK_SECONDS]
    label = None if inverted is None else leads[inverted].channel.label
    return Eyes(movements, list(_trains(_pulses(quick))), list(_trains(quick)), Spans(rapid).widened(0.3), label)


def _inverted(brain: Floats, left: Floats, right: Floats) -> int | None:
    """Which lead is upside down. Both pick up the brain's rhythms, and must do so in phase."""
    size = round(5 * RATE)
    step = max(brain.size // size // _SAMPLED_PIECES, 1)
    brain, left, right = (band(blocks(each, size)[::step].ravel(), RATE, *_BRAIN_BAND) for each in (brain, left, right))
    between, with_left, with_right = in_step(left, right), in_step(left, brain), in_step(right, brain)
    if between < -_IN_STEP and with_left * with_right < 0 and min(abs(with_left), abs(with_right)) > _IN_STEP:
        return int(with_right < 0)
    return None


def _prepared(samples: Floats, in_microvolts: bool) -> Floats:
    samples = band(samples, RATE, 0.08, 7.0, order=2)
    if in_microvolts:
        return samples
    return samples * _USUAL_MICROVOLTS / (robust_rms(band(samples, RATE, 1.0, 5.0)) + TINY)


def _conjugate(opposed: Floats, common: Floats, first: int, last: int, smallest: float) -> bool:
    size = abs(opposed[last] - opposed[first])
    return bool(size >= smallest and abs(common[last] - common[first]) < 0.7 * size)


def _rapid_strokes(opposed: Floats, common: Floats) -> Iterator[_Stroke]:
    """Peaks of speed. A stroke runs for as long as it keeps a fifth of that speed."""
    velocity = np.gradient(opposed) * RATE
    noise = robust_rms(velocity)
    smallest = max(_SMALLEST_MICROVOLTS, 5 * robust_rms(band(opposed, RATE, 1.0, None)))
    peaks = crests(np.abs(velocity))
    for peak in peaks[np.abs(velocity[peaks]) >= max(_SLOWEST_RAPID, 3.5 * noise)].tolist():
        first, last = peak, peak
        while first > 0 and 0.2 < velocity[first] / velocity[peak] <= 1:
            first -= 1
        while last < velocity.size - 1 and 0.2 < velocity[last] / velocity[peak] <= 1:
            last += 1
        on_a_flank = max(velocity[first] / velocity[peak], velocity[last] / velocity[peak]) > 1
        brisk = abs(opposed[last] - opposed[first]) * RATE / (last - first) >= 0.8 * _SLOWEST_RAPID
        if (
            brisk
            and not on_a_flank
            and _stands_alone(opposed, first, last)
            and _conjugate(opposed, common, first, last, smallest)
        ):
            yield _Stroke(first / RATE, last / RATE, float(opposed[last] - opposed[first]))


def _stands_alone(opposed: Floats, first: int, last: int) -> bool:
    """Noise on a slow movement makes brief spurts too, but the eyes go on the same way before and after those."""
    margin = round(0.25 * RATE)
    wider = opposed[min(last + margin, opposed.size - 1)] - opposed[max(first - margin, 0)]
    return bool(wider * np.sign(opposed[last] - opposed[first]) < 1.35 * abs(opposed[last] - opposed[first]))


def _slow_strokes(opposed: Floats, common: Floats) -> Iterator[_Stroke]:
    slow, slow_common = (band(each, RATE, None, 1.0) for each in (opposed, common))
    for first, last in pairwise(turning_points(slow, _SMALLEST_MICROVOLTS / 2)):
        if not _conjugate(slow, slow_common, first, last, 1.4 * _SMALLEST_MICROVOLTS):
            continue
        # Only the part in which the eyes move, without the rest before and after.
        progress = (slow[first : last + 1] - slow[first]) / (slow[last] - slow[first])
        moving = np.flatnonzero((progress > 0.1) & (progress < 0.9))
        if moving.size:
            stroke = _Stroke(
                (first + int(moving[0])) / RATE, (first + int(moving[-1])) / RATE, float(slow[last] - slow[first])
            )
            if 0.5 < stroke.duration <= _LONGEST_SLOW_SECONDS:
                yield stroke


def _pulses(strokes: Sequence[_Stroke]) -> list[_Stroke]:
    """Strokes that are undone at once, as a blink is."""
    pulses: list[_Stroke] = []
    for out, back in pairwise(strokes):
        undone = -1.6 < back.size / out.size < -0.6 and back.onset - out.end < 0.15
        if (
            undone
            and back.end - out.onset <= _LONGEST_BLINK_SECONDS
            and (not pulses or out.onset >= pulses[-1].end - 0.05)
        ):
            pulses.append(_Stroke(out.onset, back.end, out.size))
    return pulses


def _trains(strokes: Sequence[_Stroke]) -> Iterator[EyeTrain]:
    """Regular rows of strokes that all go the same way. Those of R go to and fro, at no set pace."""
    rows: list[list[_Stroke]] = []
    for stroke in strokes:
        last = rows[-1][-1] if rows else None
        if last and last.size * stroke.size > 0 and stroke.onset - last.onset <= _LONGEST_TRAIN_PAUSE_SECONDS:
            rows[-1].append(stroke)
        else:
            rows.append([stroke])
    for row in (row for row in rows if len(row) >= 3):
        intervals = np.diff([stroke.onset for stroke in row])
        if intervals.std() < _TRAIN_IRREGULARITY * intervals.mean():
            yield EyeTrain(row[0].onset, row[-1].end, len(row), 1 / float(intervals.mean()))
