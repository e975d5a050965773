"""The EEG's background, held against the same person's N2: heights differ far more between people than these ratios.

The pages that hold a plain spindle stand for N2. Awake, fast activity rises and theta falls. In R, sigma and delta
fall, and the scalp's muscles stay as quiet as they were.
"""

from collections.abc import Sequence

import numpy as np

from ..evidence import Wave
from ..model import EPOCH_SECONDS, Floats, Mask, Spans
from .eeg import POWER_RATE, Eeg
from .filters import blocks, moving_percentile

PLAIN_SPINDLE = 3.5  # times the background
_PAGE = round(EPOCH_SECONDS * POWER_RATE)
_FEWEST_PAGES = 3
# Ratios of power, to that in N2.
WAKING_BALANCE = 3.0  # of fast activity to theta
_WAKING_FAST = 1.3
BESIDE_A_SPINDLE = 2.0  # times those two: a sleeper may be tense, or an electrode noisy
R_SIGMA = 0.45
_R_DELTA = 1.1
_R_THETA = 0.35
R_MUSCLE = 1.5
_R_PAGES = 5
_PURE_MUSCLE = (37.0, 45.0)  # Hz. Behind a 30 Hz filter, a wider band would hold only the beta that R raises
# Without N2 to go by.
_FAST_OVER_THETA = 0.7
_FAST_OVER_DELTA = 0.1
_FAST_OVER_USUAL = 1.7


class Backdrop:
    def __init__(self, eeg: Eeg, spindles: Sequence[Wave]) -> None:
        self._eeg = eeg
        readable = eeg.live & ~eeg.artifact.mask(POWER_RATE, eeg.live.size)
        self._readable = blocks(readable.astype(np.float32), _PAGE).mean(axis=1) > 0.5
        self._plain = Spans(each for each in spindles if each.prominence >= PLAIN_SPINDLE)
        pages = np.array([each.onset // EPOCH_SECONDS for each in self._plain])
        self._n2: Mask = np.isin(np.arange(self._readable.size), pages) & self._readable
        self.has_n2 = np.count_nonzero(self._n2) >= _FEWEST_PAGES

    def _over_n2(self, series: Floats) -> Floats:
        return np.asarray(series / np.median(np.median(blocks(series, _PAGE)[self._n2], axis=1)))

    def _pages(self, series: Floats, percentile: float = 50) -> Floats:
        levels = np.percentile(blocks(series, _PAGE), percentile, axis=1)
        return np.asarray(levels / np.median(levels[self._n2]))

    def fast_activity(self) -> Spans:
        """Where beta and muscle stand well above their level in sleep, and not by a change of gain."""
        eeg = self._eeg
        beta, muscle, theta = (eeg.power(name, 3) for name in ("beta", "muscle", "theta"))
        if self.has_n2:
            fast = np.sqrt(beta * muscle) if eeg.shows_muscle else beta
            excess = np.minimum(self._over_n2(fast / theta) / WAKING_BALANCE, self._over_n2(fast) / _WAKING_FAST)
            asleep = self._plain.widened(EPOCH_SECONDS / 2).mask(POWER_RATE, fast.size)
            waking = excess > np.where(asleep, BESIDE_A_SPINDLE, 1)
        else:
            fast = beta + muscle
            waking = fast > np.maximum(_FAST_OVER_THETA * theta, _FAST_OVER_DELTA * eeg.power("delta", 3))
            for series in (fast, fast / theta):
                waking &= series > _FAST_OVER_USUAL * eeg.usual(series, 25)
        return Spans.where(waking & eeg.live, POWER_RATE, bridge=2.0).lasting(3.0)

    def like_r(self) -> Spans:
        """The pages whose EEG, with that of their neighbours, is as in R."""
        if not self.has_n2:
            return Spans()
        eeg = self._eeg
        sigma = self._pages(eeg.power("sigma"), 93)
        delta, theta = (self._pages(eeg.power(name, 2)) for name in ("delta", "theta"))
        muscle = self._pages(eeg.power(_PURE_MUSCLE if eeg.shows_muscle else "beta", 2))
        excess = np.maximum.reduce([sigma / R_SIGMA, delta / _R_DELTA, _R_THETA / theta, muscle / R_MUSCLE])
        alike = (moving_percentile(np.where(self._readable, excess, np.inf), 1.0, _R_PAGES - 1) < 1) & self._readable
        return Spans.where(alike, 1 / EPOCH_SECONDS)
