"""Rhythmic EEG: alpha trains, spindles, the background's frequency and waking fast activity."""

import numpy as np
from scipy import signal

from ..evidence import Reading, Wave
from ..model import Floats, Interval, Spans, Timeline
from ..model.spans import runs
from .eeg import BANDS, POWER_RATE, RATE, Eeg, trimmed
from .filters import at_rate, band, blocks, moving_percentile, moving_rms

_ALPHA_BAND = (7.3, 13.5)
_FAST_ALPHA_BAND = (11.5, 15.0)
_ALPHA_SHARE = 0.45
_SHORTEST_ALPHA_SECONDS = 1.0
SPINDLE_BAND = (10.5, 16.5)
_SPINDLE_LIKE_HZ = 11.3
_LONGEST_SPINDLE_SECONDS = 4.0
_SPINDLE_CANDIDATE = 2.0  # times the background
_PLAIN_SPINDLE = 3.5
_SPINDLE_SHARE = 0.3
_READING_SECONDS = 10
_FAST_OVER_THETA = 0.7
_FAST_OVER_DELTA = 0.1
_FAST_OVER_USUAL = 1.7


def find_alpha(posterior: Eeg, central: Eeg) -> list[Wave]:
    """Stretches in which the alpha band holds most of the power, bridged over its waning.

    Delta counts half, since blinks and sweat add it without hiding the rhythm from the eye.
    """
    trains = _trains(posterior, _ALPHA_BAND).lasting(_SHORTEST_ALPHA_SECONDS)
    # The band's edge weakens alpha near 13 Hz. Higher up it meets spindles, so only what outlasts them is added.
    trains |= _trains(posterior, _FAST_ALPHA_BAND).lasting(_LONGEST_SPINDLE_SECONDS)
    waves = (Wave(train.onset, train.end, posterior.frequency(train)) for train in trains)
    return [wave for wave in waves if not _is_spindle(wave, posterior, central)]


def _trains(eeg: Eeg, edges: tuple[float, float]) -> Spans:
    share = eeg.power(edges) / (eeg.total_power() - eeg.power("delta") / 2)
    sharp = eeg.power(edges, 0.3)
    return Spans(
        trimmed(each, sharp) for each in Spans.where((share > _ALPHA_SHARE) & eeg.live, POWER_RATE, bridge=1.0)
    )


def _is_spindle(train: Wave, posterior: Eeg, central: Eeg) -> bool:
    """Fast alpha and slow spindles share a band. Alpha is the longer, and the larger at the back."""
    if train.frequency < SPINDLE_BAND[0] or train.duration >= _LONGEST_SPINDLE_SECONDS:
        return False
    forward = central.mean_power(_ALPHA_BAND, train) / posterior.mean_power(_ALPHA_BAND, train)
    return forward >= (1 if train.frequency >= _SPINDLE_LIKE_HZ else 3)


def find_spindles(eeg: Eeg, alpha: Timeline[Wave], waking: Spans) -> list[Wave]:
    """Bursts of sigma that stand out from the minute around them and from the neighbouring bands."""
    sigma = band(eeg.samples, RATE, *SPINDLE_BAND)
    envelope, outline = moving_rms(sigma, RATE, 0.5), moving_rms(sigma, RATE, 0.12)
    coarse = at_rate(envelope, RATE, POWER_RATE, eeg.live.size)
    background = np.maximum(moving_percentile(coarse, POWER_RATE, 60, 40), 0.5 * eeg.usual(coarse, 40))
    prominence = envelope / at_rate(background, POWER_RATE, RATE, envelope.size)
    spindles = []
    for first, stop in runs(prominence > 0.8 * _SPINDLE_CANDIDATE):
        if (peak := float(prominence[first:stop].max())) < _SPINDLE_CANDIDATE:
            continue
        burst = _around_peak(outline, first, stop)
        if (
            burst.duration > _LONGEST_SPINDLE_SECONDS
            or waking.overlapping(burst)
            or not _mostly_sigma(eeg, burst, peak)
        ):
            continue
        frequency = eeg.frequency(burst)
        if not any(abs(train.frequency - frequency) < 1.5 for train in alpha.overlapping(burst)):
            spindles.append(Wave(burst.onset, burst.end, frequency, float(envelope[first:stop].max()) * 8**0.5, peak))
    return spindles


def _around_peak(outline: Floats, first: int, stop: int) -> Interval:
    """The unbroken stretch in which a burst keeps a third of its greatest amplitude."""
    part = outline[first:stop]
    peak = int(part.argmax()) / RATE
    (span,) = Spans.where(part >= part.max() / 3, RATE, bridge=0.06).overlapping(Interval(peak + 1e-6, peak + 2e-6))
    return Interval(first / RATE + span.onset, first / RATE + span.end)


def _mostly_sigma(eeg: Eeg, burst: Interval, prominence: float) -> bool:
    """Muscle and sharp transients raise every band at once. A faint burst must be the purer, or noise would pass."""
    if eeg.missing.overlapping(burst) or eeg.artifact.overlapping(burst):
        return False
    sigma = eeg.mean_power(SPINDLE_BAND, burst)
    theta, alpha, beta, muscle = (eeg.mean_power(name, burst) for name in ("theta", "alpha", "beta", "muscle"))
    purity = 1.5 if prominence >= _PLAIN_SPINDLE else 2.5
    return sigma > _SPINDLE_SHARE * (sigma + theta + alpha + beta) and sigma > purity * (beta + muscle)


def background_frequency(eeg: Eeg) -> list[Reading]:
    """The frequency that halves the power from theta to sigma, every 10 s."""
    pieces = blocks(eeg.samples, round(_READING_SECONDS * RATE))
    frequencies = np.fft.rfftfreq(pieces.shape[1], 1 / RATE)
    wanted = (frequencies >= BANDS["theta"][0]) & (frequencies <= BANDS["sigma"][1])
    power = np.cumsum(np.abs(np.fft.rfft(pieces * signal.windows.tukey(pieces.shape[1], 0.3))[:, wanted]) ** 2, axis=1)
    middles = frequencies[wanted][np.argmax(power >= power[:, -1:] / 2, axis=1)]
    return [
        Reading(index * _READING_SECONDS, (index + 1) * _READING_SECONDS, value)
        for index, value in enumerate(middles.tolist())
    ]


def find_fast_activity(eeg: Eeg) -> Spans:
    """Where beta and muscle rival the slow bands, and stand well above their level in sleep."""
    fast = eeg.power("beta", 3) + eeg.power("muscle", 3)
    rival = np.maximum(_FAST_OVER_THETA * eeg.power("theta", 3), _FAST_OVER_DELTA * eeg.power("delta", 3))
    # Fast activity must rise on its own: a change of gain raises every band.
    balance = fast / eeg.power("theta", 3)
    waking = (
        (fast > rival)
        & (balance > _FAST_OVER_USUAL * eeg.usual(balance, 25))
        & (fast > _FAST_OVER_USUAL * eeg.usual(fast, 25))
        & eeg.live
    )
    return Spans.where(waking, POWER_RATE, bridge=2.0).lasting(3.0)
