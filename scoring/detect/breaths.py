"""The size of breathing on one sensor, through time, and the baseline to hold it against."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal

from ..model import Floats, Interval, Mask, Spans
from ..model.spans import samples_in
from .filters import TINY, band, blocks, moving_percentile, moving_range

RATE = 10.0
_USUAL_PERIOD_SECONDS = 4.0
_PERIOD_BLOCK_SECONDS = 300
_BASELINE_STEP_SECONDS = 5
_PLATEAU = (0.8, 1.25)
_STABLE_SHARE = 0.4
_SILENT = 0.04  # of the study's larger breaths


class Breaths:
    """`amplitude` is the smallest excursion over any one breath's length that includes each moment.

    That puts the edges of a pause where the trace goes still, whatever the phase of the breaths around it.
    """

    def __init__(
        self, samples: Floats, gaps: Spans, baseline_seconds: float, silence_seconds: float, cutoff: float
    ) -> None:
        self._raw, self._gaps = samples, gaps
        self._baseline_seconds, self._silence_seconds = baseline_seconds, silence_seconds
        self._samples = band(samples, RATE, None, cutoff)  # the cut-off removes snoring and the heartbeat's ripple
        self._peaks = self._find_peaks()
        self.periods = self._periods()
        self.amplitude, self._excursion = self._amplitudes()

    def _find_peaks(self) -> NDArray[np.intp]:
        breathing = band(self._samples, RATE, 0.1, None, order=2)
        prominence = 0.3 * moving_range(breathing, RATE, 12) + TINY
        return signal.find_peaks(breathing, prominence=prominence, distance=round(1.2 * RATE), wlen=round(16 * RATE))[0]

    def _periods(self) -> Floats:
        """The length of a breath at each moment, to the half second. Long breaths must fit, so it errs long."""
        sizes = moving_range(self._samples, RATE, _USUAL_PERIOD_SECONDS)[self._peaks]
        periods = np.full(self._samples.size, _USUAL_PERIOD_SECONDS)
        step = round(_PERIOD_BLOCK_SECONDS * RATE)
        for first in range(0, periods.size, step):
            near = (self._peaks >= first - step // 2) & (self._peaks < first + step + step // 2)
            intervals = (
                np.diff(self._peaks[near & (sizes >= 0.15 * np.percentile(sizes[near], 90))]) / RATE
                if near.any()
                else np.empty(0)
            )
            if (intervals := intervals[intervals <= 10]).size >= 3:
                periods[first : first + step] = min(np.ceil(2.1 * np.median(intervals)) / 2, 8.0)
        return periods

    def _amplitudes(self) -> tuple[Floats, Floats]:
        periods = self.periods
        # A running median follows a thermal sensor's slow drift without ringing into a pause.
        level = self._samples - moving_percentile(self._samples, RATE, 2.5 * float(np.median(periods)))
        amplitude, excursion = np.empty_like(periods), np.empty_like(periods)
        for period in np.unique(periods).tolist():
            plain, levelled = (moving_range(each, RATE, period) for each in (self._samples, level))
            swing = np.where(levelled < 0.6 * plain, levelled, plain)
            here = periods == period
            excursion[here] = swing[here]
            amplitude[here] = ndimage.minimum_filter1d(swing, round(period * RATE) // 2 * 2 + 1)[here]
        return amplitude, excursion

    @cached_property
    def out_of_order(self) -> Spans:
        """Long stretches that are still or mere noise, and the gaps in the recording."""
        still = self.amplitude <= _SILENT * np.percentile(self.amplitude, 95) + TINY
        size = round(20 * RATE)
        slow, fast = (
            blocks(band(self._raw, RATE, *edges) ** 2, size).mean(axis=1) for edges in ((0.1, 0.7), (0.9, 3.0))
        )
        silent = Spans.where(still, RATE) | Spans.where(slow < 0.7 * fast, RATE / size)
        return silent.lasting(self._silence_seconds) | self._gaps

    @cached_property
    def _live(self) -> Mask:
        return ~self.out_of_order.mask(RATE, self.amplitude.size)

    @cached_property
    def baselines(self) -> Floats:
        """The baseline at each sample, worked out every few seconds."""
        times = np.arange(0, self.amplitude.size / RATE, _BASELINE_STEP_SECONDS).tolist()
        return np.repeat([self.baseline(time) for time in times], round(_BASELINE_STEP_SECONDS * RATE))[
            : self.amplitude.size
        ]

    def sizes(self, interval: Interval, baseline: float | None = None) -> Floats:
        """The amplitude over `interval`, as a share of the baseline at its start."""
        return self.amplitude[samples_in(interval, RATE)] / (baseline or self.baseline(interval.onset))

    def baseline(self, time: float) -> float:
        """The stable breathing before `time`; where it is unstable, the mean of the three largest breaths.

        With under half a minute before it, as at the start of an excerpt, the time after it is used too.
        """
        window = samples_in(Interval(time - self._baseline_seconds, time), RATE)
        if np.count_nonzero(self._live[window]) < 30 * RATE:
            window = samples_in(Interval(time - 30, time + self._baseline_seconds / 2), RATE)
        levels = np.sort(self.amplitude[window][self._live[window]][::5])
        first, stop = np.searchsorted(self._peaks, (window.start, window.stop))
        if not levels.size or first == stop:
            return TINY
        largest = float(np.sort(self._excursion[self._peaks[first:stop]])[-3:].mean())
        upper = levels[levels.size * 3 // 4]
        low, high = np.searchsorted(levels, (_PLATEAU[0] * upper, _PLATEAU[1] * upper))
        stable = high - low >= _STABLE_SHARE * levels.size and upper > 0.3 * largest
        return max(float(levels[(low + high) // 2]) if stable else largest, TINY)
