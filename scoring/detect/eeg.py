"""One EEG lead, filtered once for every detector that reads it."""

from functools import cached_property

import numpy as np
from scipy import fft

from ..model import Floats, Interval, Mask, Spans
from ..model.spans import samples_in
from ..montage import Lead
from .faults import find_pops, without_sway
from .filters import TINY, blocks, mean_squares, moving_mean, moving_percentile, percentile_where
from .fourier import band, resampled
from .interference import Heartbeat, lines_in
from .pickup import without_pickup

RATE = 100.0
POWER_RATE = 10.0
_STEP = round(RATE / POWER_RATE)
Band = str | tuple[float, float]
BANDS = {
    "delta": (1.0, 4.0),
    "theta": (4.0, 7.5),
    "alpha": (7.5, 11.5),
    "sigma": (11.5, 16.0),
    "beta": (16.0, 30.0),
    "muscle": (30.0, 45.0),
}
SLOW_BAND = (0.3, 4.0)
_USUAL_THETA_MICROVOLTS = 5.5  # upper quartile of RMS in adult sleep: the yardstick for a lead without a unit
_ARTIFACT_MUSCLE_MICROVOLTS = 8.0
_ARTIFACT_SWING_MICROVOLTS = 600.0


class Eeg:
    """Without hum, ECG pickup or sway. `impaired` is where the lead shows less than it should."""

    def __init__(self, lead: Lead, heartbeat: Heartbeat | None = None) -> None:
        self.label, self.missing = lead.channel.label, lead.flat
        self.shows_muscle = lead.channel.rate >= 2 * BANDS["muscle"][1]
        samples = resampled(lead.channel, RATE)
        samples = band(samples, RATE, None, None, notches=lines_in(samples, RATE))
        samples = heartbeat.taken_from(samples) if heartbeat else without_pickup(samples, RATE)
        self.live: Mask = ~lead.flat.widened(1).mask(POWER_RATE, samples.size // _STEP)
        if not lead.in_microvolts:
            theta = moving_mean(mean_squares(band(samples, RATE, *BANDS["theta"]), _STEP), POWER_RATE, 4)
            samples = samples * (_USUAL_THETA_MICROVOLTS / self.usual(np.sqrt(np.abs(theta)), 75))
        self.pops = find_pops(samples, RATE)
        self.impaired = lead.flat | lead.borrowed | lead.clipped | self.pops
        self.samples = without_sway(samples, RATE)
        self._powers: dict[tuple[float, float], Floats] = {}
        self._smoothed: dict[tuple[Band, float], Floats] = {}
        self._traces: dict[tuple[float, float], Floats] = {}

    def turn_over(self) -> None:
        self.slow, self.samples = -self.slow, -self.samples
        self._traces.clear()

    def _squared(self, name: Band) -> Floats:
        edges = BANDS[name] if isinstance(name, str) else name
        if edges not in self._powers:
            trace = self._traces[edges] if edges in self._traces else band(self.samples, RATE, *edges)
            self._powers[edges] = mean_squares(trace, _STEP)
        return self._powers[edges]

    def power(self, name: Band, seconds: float = 1.0) -> Floats:
        """Mean square in a band, over a moving window."""
        if (name, seconds) not in self._smoothed:
            self._smoothed[name, seconds] = np.maximum(moving_mean(self._squared(name), POWER_RATE, seconds), TINY)
        return self._smoothed[name, seconds]

    def mean_power(self, name: Band, interval: Interval) -> float:
        squared = self._squared(name)[samples_in(interval, POWER_RATE)].tolist()
        return float(sum(squared)) / max(len(squared), 1)

    def usual(self, series: Floats, percentile: float) -> float:
        return percentile_where(series, self.live, percentile)

    @cached_property
    def total_power(self) -> Floats:
        return np.asarray(np.sum([self.power(name) for name in BANDS], axis=0))

    def filtered(self, edges: tuple[float, float]) -> Floats:
        if edges not in self._traces:
            self._traces[edges] = band(self.samples, RATE, *edges)
        return self._traces[edges]

    def frequency(self, train: Interval, edges: tuple[float, float] = (6.0, 18.0)) -> float:
        """A train's frequency: the peak of its spectrum, which the background does not pull on as it would a mean."""
        samples = self.filtered(edges)[samples_in(train, RATE)]
        size = fft.next_fast_len(max(samples.size, round(20.48 * RATE)), real=True)
        return float(np.abs(fft.rfft(samples, size)).argmax()) * RATE / size

    @cached_property
    def slow(self) -> Floats:
        """The trace that slow waves and K complexes are measured on."""
        return band(self.samples, RATE, *SLOW_BAND, order=2)

    @cached_property
    def _backgrounds(self) -> Floats:
        seconds = blocks(band(self.samples, RATE, 1.0, 8.0, order=2), round(RATE))
        return np.maximum(moving_percentile(np.ptp(seconds, axis=1), 1.0, 40, 35), TINY)

    def background_at(self, time: float) -> float:
        """The usual peak-to-peak amplitude of delta and theta around that second."""
        return float(self._backgrounds[min(int(time), self._backgrounds.size - 1)])

    @cached_property
    def artifact(self) -> Spans:
        """Muscle, or swings that no brain wave reaches."""
        muscle = self.power("muscle")
        noisy = muscle > max(16 * self.usual(muscle, 25), _ARTIFACT_MUSCLE_MICROVOLTS**2)
        swinging = np.ptp(blocks(self.samples, round(RATE)), axis=1) > _ARTIFACT_SWING_MICROVOLTS
        sharp = self.power("muscle", 0.3)
        return Spans(
            [*(trimmed(each, sharp, 16) for each in Spans.where(noisy, POWER_RATE)), *Spans.where(swinging, 1.0)],
            bridge=1.0,
        ) - self.missing.widened(1)


def trimmed(train: Interval, power: Floats, fall: float = 4) -> Interval:
    """Undo the widening by a long window: the edges lie where a short one has fallen by `fall`."""
    window = samples_in(train, POWER_RATE)
    strong = np.flatnonzero(power[window] >= np.sort(power[window])[(window.stop - window.start - 1) // 2] / fall)
    return Interval((window.start + int(strong[0])) / POWER_RATE, (window.start + int(strong[-1]) + 1) / POWER_RATE)
