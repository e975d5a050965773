"""Signal tools that the detectors share. All are zero-phase, so that times stay true."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
from scipy import ndimage, signal

from ..evidence import Reading
from ..model import Channel, Floats, Mask

TINY = 1e-12
_MAINS_HZ = (50.0, 60.0)


def resampled(channel: Channel, rate: float) -> Floats:
    ratio = Fraction(rate / channel.rate).limit_denominator(2000)
    samples = channel.samples()
    if ratio == 1:
        return samples
    # Without the offset: the filter's ripple would turn it into a tone.
    centred = samples - samples.mean()
    return np.asarray(
        signal.resample_poly(centred, ratio.numerator, ratio.denominator, padtype="edge"), dtype=np.float64
    )


def band(samples: Floats, rate: float, low: float | None, high: float | None, order: int = 3) -> Floats:
    """Butterworth. An edge that is None, or past the Nyquist frequency, is left open."""
    high = high if high and high < 0.49 * rate else None
    if low and high:
        sections = signal.butter(order, (low, high), "bandpass", fs=rate, output="sos")
    elif edge := low or high:
        sections = signal.butter(order, edge, "highpass" if low else "lowpass", fs=rate, output="sos")
    else:
        return samples
    padding = min(round(3 * rate / (low or high or 1)), samples.size - 1)
    return np.asarray(signal.sosfiltfilt(sections, samples, padtype="even", padlen=padding), dtype=np.float64)


def muscle_band(channel: Channel) -> Floats:
    """EMG without movement artifact or mains hum."""
    samples = band(channel.samples(), channel.rate, 15 if channel.rate >= 100 else 10, None)
    for hum in (hum for hum in _MAINS_HZ if hum < 0.49 * channel.rate and _hums(samples, channel.rate, hum)):
        numerator, denominator = signal.iirnotch(hum, Q=12, fs=channel.rate)
        samples = np.asarray(signal.filtfilt(numerator, denominator, samples, padlen=0), dtype=np.float64)
    return samples


def _hums(samples: Floats, rate: float, hum: float) -> bool:
    """Whether a line stands at that frequency in the quiet stretches. A needless notch would ring after each burst."""
    seconds = blocks(samples, round(rate))
    if not len(seconds):
        return False
    spectra = np.abs(np.fft.rfft(seconds[:: max(len(seconds) // 300, 1)])) ** 2
    nearby = np.percentile(spectra[:, round(hum) - 6 : round(hum) + 7], 70, axis=0)
    return bool(nearby[6] > 4 * np.median(nearby))


def blocks(values: Floats, size: int) -> Floats:
    return values[: values.size // size * size].reshape(-1, size)


def _width(seconds: float, rate: float) -> int:
    return round(seconds * rate) // 2 * 2 + 1


def moving_mean(values: Floats, rate: float, seconds: float) -> Floats:
    return np.asarray(ndimage.uniform_filter1d(values, _width(seconds, rate)), dtype=np.float64)


def moving_rms(samples: Floats, rate: float, seconds: float) -> Floats:
    return np.sqrt(np.maximum(moving_mean(samples**2, rate, seconds), 0))


def moving_percentile(values: Floats, rate: float, seconds: float, percentile: float = 50) -> Floats:
    width = min(_width(seconds, rate), values.size // 2 * 2 + 1)
    return np.asarray(ndimage.percentile_filter(values, percentile, size=width), dtype=np.float64)


def moving_range(samples: Floats, rate: float, seconds: float) -> Floats:
    width = _width(seconds, rate)
    return np.asarray(
        ndimage.maximum_filter1d(samples, width) - ndimage.minimum_filter1d(samples, width), dtype=np.float64
    )


def at_rate(values: Floats, rate: float, new_rate: float, size: int) -> Floats:
    """Pick the nearest values of an already smooth series."""
    indices = ((np.arange(size) + 0.5) * rate / new_rate).astype(int)
    return values.take(indices, mode="clip")


def percentile_where(values: Floats, usable: Mask, percentile: float) -> float:
    return float(np.percentile(values[usable] if usable.any() else values, percentile)) + TINY


def robust_rms(samples: Floats) -> float:
    """The RMS of the background, from the median, so that large waves do not raise it."""
    return 1.48 * float(np.median(np.abs(samples)))


def as_readings(values: Floats, rate: float, onset: float) -> tuple[Reading, ...]:
    """One reading for each run of equal values."""
    edges = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist(), values.size] if values.size else []
    return tuple(
        Reading(onset + first / rate, onset + stop / rate, float(values[first])) for first, stop in pairwise(edges)
    )


def turning_points(values: Floats, swing: float) -> list[int]:
    """Alternating peaks and troughs, each at least `swing` from the one before."""
    slope = np.sign(np.diff(values))
    corners = [0, *(np.flatnonzero(slope[1:] != slope[:-1]) + 1).tolist(), values.size - 1]
    points: list[int] = []
    lowest = highest = 0
    rising: bool | None = None
    for index in corners:
        lowest = index if values[index] < values[lowest] else lowest
        highest = index if values[index] > values[highest] else highest
        if rising is not True and values[index] - values[lowest] >= swing:
            points.append(lowest)
            rising, highest = True, index
        elif rising is not False and values[highest] - values[index] >= swing:
            points.append(highest)
            rising, lowest = False, index
    return points if rising is None else [*points, highest if rising else lowest]
