"""Single EEG waves, measured between zero crossings: slow waves, K complexes, vertex and sawtooth waves."""

from collections.abc import Iterator
from math import sqrt
from statistics import median

import numpy as np

from ..evidence import Wave
from ..model import Floats, Spans, Timeline
from .eeg import RATE, SLOW_BAND, Eeg
from .filters import TINY
from .fourier import band

_SMALLEST_SLOW_MICROVOLTS = 50.0
_SMALLEST_K_MICROVOLTS = 70.0
_LONGEST_K_SECONDS = 2.5
_SMALLEST_VERTEX_MICROVOLTS = 45.0
_CANDIDATE_PROMINENCE = 2.0
_OUTLINE_BAND = (0.2, 9.0)
_TAIL = 0.1
_LONE_PROMINENCE = 3.0
_SURE = 2.0  # standard errors


def find_slow_waves(eeg: Eeg, intruding: Spans) -> list[Wave]:
    """Each negative half-wave with the positive one after it. In `intruding`, eyes or body spill into the lead."""
    intruding |= eeg.pops
    return [
        Wave(first / RATE, stop / RATE, RATE / (stop - first), amplitude / _gain(RATE / (stop - first)))
        for first, stop, amplitude in _cycles(eeg.slow, _SMALLEST_SLOW_MICROVOLTS)
        if not intruding.overlapping(Wave(first / RATE, stop / RATE))
    ]


def _gain(frequency: float) -> float:
    """What the slow band's filter, run both ways, leaves of a wave. Far outside the band it is not made good."""
    low, high = SLOW_BAND
    return max(1 / (1 + ((frequency**2 - low * high) / (frequency * (high - low))) ** 4), 0.9)


def is_inverted(eeg: Eeg, intruding: Spans) -> bool:
    """A K complex goes down and then up. Of the large waves that stand alone, clearly more go up and then down."""
    hidden = intruding | eeg.artifact | eeg.pops | eeg.missing.widened(1)
    upright, inverted = (_lone_waves(eeg, sign * eeg.slow, hidden) for sign in (1, -1))
    return inverted - upright >= _SURE * sqrt(inverted + upright + 1)


def _lone_waves(eeg: Eeg, slow: Floats, hidden: Spans) -> int:
    count = 0
    for first, stop, amplitude in _cycles(slow, _SMALLEST_K_MICROVOLTS):
        if amplitude >= _LONE_PROMINENCE * eeg.background_at(first / RATE) and first >= RATE:
            cycle, before = slow[first:stop], slow[first - round(RATE) : first]
            sharp = cycle.argmax() - cycle.argmin() < 0.7 * RATE and min(-cycle.min(), cycle.max()) > 0.25 * amplitude
            alone = np.abs(before).max() < 0.25 * amplitude
            count += bool(sharp and alone and not hidden.overlapping(Wave(first / RATE, stop / RATE)))
    return count


def find_k_complexes(eeg: Eeg, intruding: Spans) -> list[Wave]:
    hidden = intruding | eeg.artifact | eeg.pops | eeg.missing.widened(1)
    complexes = []
    for first, stop, amplitude in _cycles(eeg.slow, _SMALLEST_K_MICROVOLTS):
        cycle = eeg.slow[first:stop]
        outline = eeg.filtered(_OUTLINE_BAND)
        onset, end = _extent(outline, first + int(cycle.argmin()), first + int(cycle.argmax()), first, stop)
        height = float(np.ptp(outline[first:stop]))
        wave = Wave(onset, end, 1 / (end - onset), height, height / eeg.background_at(onset))
        biphasic = min(-cycle.min(), cycle.max()) > 0.2 * amplitude and cycle.argmax() - cycle.argmin() < RATE
        if (
            biphasic
            and wave.prominence >= _CANDIDATE_PROMINENCE
            and wave.duration <= _LONGEST_K_SECONDS
            and not hidden.overlapping(wave)
        ):
            complexes.append(wave)
    return complexes


def _extent(trace: Floats, trough: int, crest: int, first: int, stop: int) -> tuple[float, float]:
    """Out from the two peaks to where the wave has all but gone, on a trace that is sharper than the slow band's."""
    before, after = (
        trace[first : trough + 1][::-1] / min(trace[trough], -TINY),
        trace[crest:stop] / max(trace[crest], TINY),
    )
    return (trough - _flank(before)) / RATE, (max(crest, trough + 1) + _flank(after)) / RATE


def _flank(shares: Floats) -> float:
    """In samples. Background can prolong the tail, so it gets no more than a sine's would after a third of the peak."""
    third, tail = (int(np.argmax(np.append(shares, 0) < level)) for level in (1 / 3, _TAIL))
    return min(tail, 1.28 * third)


def find_vertex_waves(eeg: Eeg) -> list[Wave]:
    """Sharp negative peaks; the width is that of the negative phase."""
    sharp = band(eeg.samples, RATE, 1.0, 8.0, order=2)
    waves = []
    for first, stop, _ in _cycles(sharp, _SMALLEST_VERTEX_MICROVOLTS):
        depth, width = -float(sharp[first:stop].min()), np.count_nonzero(sharp[first:stop] < 0) / RATE
        prominence = depth / (eeg.background_at(first / RATE) / 2)
        wave = Wave(first / RATE, first / RATE + width, 0.5 / width, depth, prominence)
        if (
            depth >= _SMALLEST_VERTEX_MICROVOLTS
            and prominence >= _CANDIDATE_PROMINENCE
            and not (eeg.artifact.overlapping(wave) or eeg.pops.overlapping(wave))
        ):
            waves.append(wave)
    return waves


def find_sawtooth_waves(eeg: Eeg) -> list[Wave]:
    """Unbroken rows of three or more waves that all stand above the background."""
    sharp = band(eeg.samples, RATE, 1.5, 10.0, order=2)
    cycles = Timeline(
        Wave(first / RATE, stop / RATE, amplitude=amplitude)
        for first, stop, amplitude in _cycles(sharp, _SMALLEST_VERTEX_MICROVOLTS)
        if amplitude >= 1.5 * eeg.background_at(first / RATE)
    )
    rows = (cycles.overlapping(row) for row in Spans(cycles) if not eeg.artifact.overlapping(row))
    # The first and last waves run on into the background, so the middle length gives the frequency.
    return [Wave(row[0].onset, row[-1].end, 1 / median(each.duration for each in row)) for row in rows if len(row) >= 3]


def _cycles(samples: Floats, smallest: float) -> Iterator[tuple[int, int, float]]:
    """From one downward zero crossing to the next, with the peak-to-peak amplitude."""
    crossings = np.flatnonzero((samples[:-1] >= 0) & (samples[1:] < 0)) + 1
    if crossings.size < 2:
        return
    amplitudes = (np.maximum.reduceat(samples, crossings) - np.minimum.reduceat(samples, crossings))[:-1]
    for index in np.flatnonzero(amplitudes >= smallest).tolist():
        yield int(crossings[index]), int(crossings[index + 1]), float(amplitudes[index])
