"""Filtering and resampling. All is zero-phase, so that times stay true.

A night is filtered as overlapping frames in the frequency domain, a few at a time so that they stay in the cache.
That is several times as fast as a recursive filter run both ways, and it keeps single precision where it is given.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from ..model import Channel, Floats

Gain = Callable[[Floats], Floats]
_FRAME = 4096
_BATCH = 2**18  # samples
_DECAY = 10.0  # time constants after which a filter has rung out
_PASSED = 0.9  # of the lower Nyquist frequency, in resampling
_NOTCH = 0.05  # half its width, as a share of its frequency


def band(
    samples: Floats, rate: float, low: float | None, high: float | None, order: int = 3, notches: Sequence[float] = ()
) -> Floats:
    """Butterworth, run both ways. An edge that is None, or past the Nyquist frequency, is left open."""
    high = high if high and high < 0.49 * rate else None
    edges = [low * (high - low) / (high + low)] if low and high else [each for each in (low, high) if each]
    if not edges and not notches:
        return samples

    def gain(hertz: Floats) -> Floats:
        notched = (1 - 1 / (1 + ((hertz / line - 1) / _NOTCH) ** 4) for line in notches)
        return np.asarray(math.prod(notched, start=_butterworth(hertz / rate, low, high, rate, order)))

    slowest = min(edges + [_NOTCH * line for line in notches]) * 2 * np.pi * np.sin(np.pi / 2 / order)
    return _filtered(samples, rate, gain, _DECAY / slowest, Fraction(1))


def _butterworth(cycles: Floats, low: float | None, high: float | None, rate: float, order: int) -> Floats:
    """The gain at so many `cycles` a sample."""
    warped = np.tan(np.pi * cycles.clip(1e-9, 0.5 - 1e-9))
    lower, upper = (np.tan(np.pi * (edge or 0) / rate) for edge in (low, high))
    outside = (warped - lower * upper / warped) / (upper - lower) if high else lower / warped
    return np.asarray(1 / (1 + outside ** (2 * order)))


def resampled(channel: Channel, rate: float) -> Floats:
    ratio = Fraction(rate / channel.rate).limit_denominator(2000)
    nyquist = min(rate, channel.rate) / 2

    def gain(hertz: Floats) -> Floats:
        return np.asarray(np.sin(np.pi / 2 * ((1 - hertz / nyquist) / (1 - _PASSED)).clip(0, 1)) ** 2)

    samples = channel.samples()
    return samples if ratio == 1 else _filtered(samples, channel.rate, gain, 60 / nyquist, ratio)


def _filtered(samples: Floats, rate: float, gain: Gain, ring_seconds: float, ratio: Fraction) -> Floats:
    """Overlap-save, with the ends mirrored. The result has `ratio` samples for each one given."""
    unit = ratio.denominator
    margin = math.ceil(ring_seconds * rate / unit) * unit
    wanted = min(max(_FRAME, 8 * margin), samples.size + 2 * margin)
    frame = unit * fft.next_fast_len(math.ceil(wanted / unit), real=True)
    step, new_frame, new_margin = frame - 2 * margin, int(frame * ratio), int(margin * ratio)
    gains = gain(fft.rfftfreq(frame, 1 / rate)[: new_frame // 2 + 1]) * float(ratio)
    result = np.empty((math.ceil(samples.size / step), int(step * ratio)), np.result_type(samples, np.float32))
    gains, rows = gains.astype(result.dtype), max(_BATCH // frame // 4, 1) * 4
    for first in range(0, len(result), rows):
        part = result[first : first + rows]
        piece = _mirrored(samples, first * step - margin, (first + len(part)) * step + margin)
        spectra = fft.rfft(sliding_window_view(piece, frame)[::step])[:, : gains.size]
        spectra *= gains
        part[:] = fft.irfft(spectra, new_frame)[:, new_margin : new_frame - new_margin]
    return result.ravel()[: math.ceil(samples.size * ratio)]


def _mirrored(samples: Floats, first: int, stop: int) -> Floats:
    if first >= 0 and stop <= samples.size:
        return samples[first:stop]
    period = max(2 * samples.size - 2, 1)
    before, after = np.arange(first, 0) % period, np.arange(max(samples.size, first), stop) % period
    start, end = (samples[np.minimum(places, period - places)] for places in (before, after))
    return np.concatenate([start, samples[max(first, 0) : stop], end])
