"""What other sources add to an electrode: lines such as mains hum, and the ECG."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from ..model import Floats
from .filters import TINY, blocks
from .fourier import band

_LOWEST_LINE_HZ = 18  # under it lie the brain's own rhythms
_OVER_NEIGHBOURS = 4.0
_SAMPLED_PIECES = 400
_FIT_SECONDS = 20
_FITS_FOR_A_MEDIAN = 9
_LAGS = (-2, -1, 0, 1, 2)  # samples
_QRS_BAND = (8.0, 40.0)
_LEAST_EXPLAINED = 0.1  # of the power in that band


def lines_in(samples: Floats, rate: float) -> list[float]:
    """The frequencies of narrow, lasting tones: hum, its aliases, and machines. A needless notch would ring."""
    pieces = blocks(samples, round(2 * rate))
    pieces = pieces[:: max(len(pieces) // _SAMPLED_PIECES, 1)]
    if len(pieces) < 5:
        return []
    spectra = np.abs(fft.rfft((pieces - pieces.mean(axis=1, keepdims=True)) * np.hanning(pieces.shape[1]))) ** 2
    spectrum, hertz = np.percentile(spectra, 75, axis=0), fft.rfftfreq(pieces.shape[1], 1 / rate)
    around = np.maximum(ndimage.median_filter(spectrum, 13, mode="mirror"), np.percentile(spectrum, 40))
    peaks = (spectrum > _OVER_NEIGHBOURS * around + TINY) & (spectrum == ndimage.maximum_filter1d(spectrum, 5))
    return [float(each) for each in hertz[peaks & (hertz >= _LOWEST_LINE_HZ)]]


class Heartbeat:
    """The ECG as a model of its own pickup: each lead gets a filtered copy, which changes with posture."""

    def __init__(self, ecg: Floats, rate: float) -> None:
        self._rate, self._size = rate, round(_FIT_SECONDS * rate)
        self._trace, self._sharp = band(ecg, rate, 3.0, None), band(ecg, rate, *_QRS_BAND)
        # One fit in three is enough to follow posture.
        self._lagged = self._windows(self._sharp)[::3].astype(np.float64)
        gram = self._lagged.transpose(0, 2, 1) @ self._lagged
        ridge = 1e-3 * np.trace(gram, axis1=1, axis2=2)[:, None, None] + TINY
        self._inverse = np.linalg.inv(gram + ridge * np.eye(len(_LAGS)))

    def _windows(self, trace: Floats) -> Floats:
        """By block, sample and lag."""
        whole = np.pad(trace[: trace.size // self._size * self._size + _LAGS[-1]], (_LAGS[-1], len(_LAGS)))
        count = trace.size // self._size
        return sliding_window_view(whole, len(_LAGS))[: count * self._size].reshape(count, self._size, len(_LAGS))

    def taken_from(self, samples: Floats) -> Floats:
        """The lead without its pickup, or the very same array where it has none to speak of."""
        if samples.size != self._trace.size or not len(self._lagged):
            return samples
        sharp = blocks(band(samples, self._rate, *_QRS_BAND), self._size)[::3]
        shared = (sharp[:, None, :] @ self._lagged)[:, 0]
        weights = np.einsum("bij,bj->bi", self._inverse, shared)
        explained = np.sum(weights * shared, axis=1) / (np.sum(sharp**2, axis=1) + TINY)
        picked_up = ndimage.median_filter(explained, _FITS_FOR_A_MEDIAN, mode="reflect") > _LEAST_EXPLAINED
        if not picked_up.any():
            return samples
        steady = ndimage.median_filter(weights, (_FITS_FOR_A_MEDIAN, 1), mode="reflect")
        cleaned, padded = samples.copy(), np.pad(self._trace, _LAGS[-1])
        for fit in np.flatnonzero(picked_up).tolist():
            first, stop = 3 * self._size * fit, 3 * self._size * (fit + 1) if fit + 1 < len(steady) else samples.size
            cleaned[first:stop] -= np.correlate(padded[first : stop + 2 * _LAGS[-1]], steady[fit], "valid")
        return cleaned
