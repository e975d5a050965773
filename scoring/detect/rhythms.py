"""Rhythmic EEG: alpha trains, spindles and the background's frequency."""

from itertools import pairwise

import numpy as np
from scipy import fft, ndimage

from ..evidence import Reading, Wave
from ..model import Floats, Interval, Spans, Timeline
from ..model.spans import runs
from .backdrop import PLAIN_SPINDLE
from .eeg import BANDS, POWER_RATE, RATE, Eeg, trimmed
from .filters import at_rate, blocks, mean_squares, moving_mean, moving_percentile, percentile_where

_ALPHA_BAND = (7.3, 13.5)
_FAST_ALPHA_BAND = (11.5, 15.0)
_ALPHA_SHARE = 0.45
_SHORTEST_ALPHA_SECONDS = 1.0
SPINDLE_BAND = (10.5, 16.5)
_SPINDLE_LIKE_HZ = 11.3
_LONGEST_SPINDLE_SECONDS = 4.0
_SPINDLE_CANDIDATE = 2.0  # times the background
_SPINDLE_SHARE = 0.3
_ENVELOPE_STEP = 2
_ENVELOPE_RATE = RATE / _ENVELOPE_STEP
_OUTLINE_SAMPLES = 13
_READING_SECONDS = 10
_MIDDLE_SHARES = (0.25, 0.35, 0.45, 0.55, 0.65, 0.75)
FAINTEST_SPINDLE = 0.6  # of the person's plain ones
_FEWEST_SPINDLES = 10


def find_alpha(posterior: Eeg, central: Eeg) -> list[Wave]:
    """Stretches in which the alpha band holds most of the power, bridged over its waning.

    Delta counts half, since blinks and sweat add it without hiding the rhythm from the eye.
    """
    trains = _trains(posterior, _ALPHA_BAND, _SHORTEST_ALPHA_SECONDS)
    # The band's edge weakens alpha near 13 Hz. Higher up it meets spindles, so only what outlasts them is added.
    trains |= _trains(posterior, _FAST_ALPHA_BAND, _LONGEST_SPINDLE_SECONDS)
    waves = (Wave(train.onset, train.end, posterior.frequency(train)) for train in trains)
    return [wave for wave in waves if not _is_spindle(wave, posterior, central)]


def _trains(eeg: Eeg, edges: tuple[float, float], shortest: float) -> Spans:
    share = eeg.power(edges) / (eeg.total_power - eeg.power("delta") / 2)
    sharp = eeg.power(edges, 0.3)
    return Spans(
        trimmed(each, sharp)
        for each in Spans.where((share > _ALPHA_SHARE) & eeg.live, POWER_RATE, bridge=1.0)
        if each.duration >= shortest
    ).lasting(shortest)


def _is_spindle(train: Wave, posterior: Eeg, central: Eeg) -> bool:
    """Fast alpha and slow spindles share a band. Alpha is the longer, and the larger at the back."""
    if train.frequency < SPINDLE_BAND[0] or train.duration >= _LONGEST_SPINDLE_SECONDS:
        return False
    forward = central.mean_power(_ALPHA_BAND, train) / posterior.mean_power(_ALPHA_BAND, train)
    return forward >= (1 if train.frequency >= _SPINDLE_LIKE_HZ else 3)


def find_spindles(eeg: Eeg, alpha: Timeline[Wave]) -> list[Wave]:
    """Bursts of sigma that stand out from the minute around them and from the neighbouring bands."""
    sigma = eeg.filtered(SPINDLE_BAND)
    envelope = np.sqrt(np.abs(moving_mean(mean_squares(sigma, _ENVELOPE_STEP), _ENVELOPE_RATE, 0.5)))
    coarse = at_rate(envelope, _ENVELOPE_RATE, 2.0, max(int(envelope.size * 2 / _ENVELOPE_RATE), 1))
    usual = percentile_where(coarse, at_rate(eeg.live, POWER_RATE, 2.0, coarse.size), 40)
    background = np.maximum(moving_percentile(coarse, 2.0, 60, 40), 0.5 * usual)
    prominence = envelope / at_rate(background, 2.0, _ENVELOPE_RATE, envelope.size)
    spindles = []
    for first, stop in runs(prominence > 0.8 * _SPINDLE_CANDIDATE):
        if (peak := float(prominence[first:stop].max())) < _SPINDLE_CANDIDATE:
            continue
        burst = _around_peak(sigma, first * _ENVELOPE_STEP, stop * _ENVELOPE_STEP)
        if burst.duration > _LONGEST_SPINDLE_SECONDS or not _mostly_sigma(eeg, burst, peak):
            continue
        frequency = eeg.frequency(burst)
        if not any(abs(train.frequency - frequency) < 1.5 for train in alpha.overlapping(burst)):
            spindles.append(Wave(burst.onset, burst.end, frequency, float(envelope[first:stop].max()) * 8**0.5, peak))
    return _like_the_plain_ones(spindles)


def _like_the_plain_ones(spindles: list[Wave]) -> list[Wave]:
    """On the low background of R or W, a ripple stands out too. It is far smaller than the person's true spindles."""
    plain = [each.amplitude for each in spindles if each.prominence >= PLAIN_SPINDLE]
    smallest = FAINTEST_SPINDLE * float(np.median(plain)) if len(plain) >= _FEWEST_SPINDLES else 0.0
    return [each for each in spindles if each.amplitude >= smallest]


def _around_peak(sigma: Floats, first: int, stop: int) -> Interval:
    """The unbroken stretch in which a burst keeps a third of its greatest amplitude."""
    lead = min(first, _OUTLINE_SAMPLES // 2)
    power = np.convolve(sigma[first - lead : stop + _OUTLINE_SAMPLES // 2] ** 2, np.ones(_OUTLINE_SAMPLES))
    part = power[lead + _OUTLINE_SAMPLES // 2 :][: stop - first]
    peak = int(part.argmax())
    strong = np.flatnonzero(part >= part[peak] / 9).tolist()
    breaks = [(a + 1, b) for a, b in pairwise(strong) if b - a - 1 > 0.06 * RATE]
    onset = max((b for _, b in breaks if b <= peak), default=strong[0])
    return Interval(
        (first + onset) / RATE, (first + min((a for a, _ in breaks if a > peak), default=strong[-1] + 1)) / RATE
    )


def _mostly_sigma(eeg: Eeg, burst: Interval, prominence: float) -> bool:
    """Muscle and sharp transients raise every band at once. A faint burst must be the purer, or noise would pass."""
    if eeg.missing.overlapping(burst) or eeg.artifact.overlapping(burst):
        return False
    sigma = eeg.mean_power(SPINDLE_BAND, burst)
    theta, alpha, beta, muscle = (eeg.mean_power(name, burst) for name in ("theta", "alpha", "beta", "muscle"))
    purity = 1.5 if prominence >= PLAIN_SPINDLE else 2.5
    return sigma > _SPINDLE_SHARE * (sigma + theta + alpha + beta) and sigma > purity * (beta + muscle)


def background_frequency(eeg: Eeg) -> list[Reading]:
    """The middle frequency of the power from theta to sigma, every 10 s. A lone dip is noise, and is passed over."""
    pieces = blocks(eeg.samples, round(_READING_SECONDS * RATE))
    frequencies = np.fft.rfftfreq(pieces.shape[1], 1 / RATE)
    wanted = (frequencies >= BANDS["theta"][0]) & (frequencies <= BANDS["sigma"][1])
    window = np.minimum(np.hanning(pieces.shape[1]) * 4, 1).astype(pieces.dtype)
    power = np.cumsum(np.abs(fft.rfft(pieces * window)[:, wanted]) ** 2, axis=1)
    quantiles = [frequencies[wanted][np.argmax(power >= share * power[:, -1:], axis=1)] for share in _MIDDLE_SHARES]
    middles = ndimage.median_filter(np.mean(quantiles, axis=0), 3, mode="nearest")
    return [
        Reading(index * _READING_SECONDS, (index + 1) * _READING_SECONDS, value)
        for index, value in enumerate(middles.tolist())
    ]
