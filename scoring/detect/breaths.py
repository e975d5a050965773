"""The size of breathing on one sensor, through time, and the baseline to hold it against."""

from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..model import Floats, Interval, Mask, Spans
from ..model.spans import samples_in
from .filters import TINY, blocks, crests, mean_squares, moving_percentile, moving_range, prominences
from .fourier import band

RATE = 10.0  # at an adult's pace
TAIL_BREATHS = 0.4  # from the nadir to the end of the breath out, at most
_USUAL_PERIOD_SECONDS = 4.0
_PERIOD_BLOCK_SECONDS = 300
_BASELINE_STEP_SECONDS = 5
_PLATEAU = (0.8, 1.25)
_STABLE_SHARE = 0.4
_STOPPED = 0.33  # of the breath before
_SILENT = 0.04  # of the study's larger breaths
_FASTEST_AT_PACE_HZ = 0.36


@dataclass(frozen=True)
class Baseline:
    """How far back it looks, how many breaths make it where none is stable, and the silence that is a fault."""

    seconds: float
    largest: int
    silence_seconds: float


def pace_of(samples: Floats, fastest: float) -> int:
    """By how much to speed up the time constants, so that a child's breaths look like an adult's."""
    minutes = blocks(samples, min(round(30 * RATE), samples.size))
    spectra = np.abs(np.fft.rfft((minutes - minutes.mean(axis=1, keepdims=True)) * np.hanning(minutes.shape[1])))
    frequencies = np.fft.rfftfreq(minutes.shape[1], 1 / RATE)
    wanted = (frequencies >= 0.12) & (frequencies <= fastest)
    peaks = spectra[:, wanted].max(axis=1, initial=0)
    if not peaks.any():
        return 1
    strong = spectra[peaks >= 0.3 * np.percentile(peaks, 90)][:, wanted]
    return int(np.ceil(np.median(frequencies[wanted][strong.argmax(axis=1)]) / _FASTEST_AT_PACE_HZ))


class Breaths:
    """`amplitude` is the smallest excursion over any one breath's length that includes each moment.

    That puts the edges of a pause where the trace goes still, whatever the phase of the breaths around it.
    `samples` come at `pace` times `RATE`; whatever scales with a breath is counted in samples, and so keeps step.
    """

    def __init__(self, samples: Floats, pace: int, gaps: Spans, baseline: Baseline, cutoff: float) -> None:
        self.raw, self.pace, self.rate = samples, pace, RATE * pace
        self._gaps, self._baseline = gaps, baseline
        self.trace = band(samples, RATE, None, cutoff)  # the cut-off removes snoring and the heartbeat's ripple
        self._peaks = self._find_peaks()
        self.nadirs: NDArray[np.intp] = np.empty(0, dtype=np.intp)
        self.periods = self._periods()
        self.amplitude, self._excursion = self._amplitudes()

    def _find_peaks(self) -> NDArray[np.intp]:
        breathing = band(self.trace, RATE, 0.1, None, order=2)
        prominence = 0.3 * moving_range(breathing, RATE, 12) + TINY
        peaks = crests(breathing, round(1.2 * RATE))
        return peaks[prominences(breathing, peaks, round(8 * RATE)) >= prominence[peaks]]

    @cached_property
    def _peak_sizes(self) -> Floats:
        return moving_range(self.trace, RATE, _USUAL_PERIOD_SECONDS)[self._peaks]

    def _intervals(self, first: int, stop: int) -> Floats:
        """The lengths of the breaths between two samples, in seconds, without the pauses."""
        near = slice(*self._peaks.searchsorted((first, stop)).tolist())
        peaks, sizes = self._peaks[near], self._peak_sizes[near]
        peaks = peaks[sizes >= 0.15 * np.sort(sizes)[sizes.size * 9 // 10]] if peaks.size else peaks
        intervals = (peaks[1:] - peaks[:-1]) / self.rate
        return np.asarray(intervals[intervals <= 10 / self.pace])

    def _periods(self) -> Floats:
        """The length of a breath at each moment, in coarse steps. Long breaths must fit, so it errs long."""
        periods = np.full(self.trace.size, _USUAL_PERIOD_SECONDS)
        step = round(_PERIOD_BLOCK_SECONDS * self.rate)
        for first in range(0, periods.size, step):
            if (intervals := self._intervals(first - step // 2, first + step + step // 2)).size >= 3:
                periods[first : first + step] = min(np.ceil(2.1 * self.pace * np.median(intervals)) / 2, 8.0)
        return np.asarray(periods / self.pace)

    def breath_seconds(self, time: float) -> float:
        """The length of a baseline breath before `time`."""
        first, stop = self._windows[self._sample_at(time)].tolist()
        intervals = sorted(self._intervals(first, stop).tolist())
        if len(intervals) < 3:
            return float(self.periods[stop - 1])
        middle = intervals[len(intervals) // 2]
        return fmean(each for each in intervals if abs(each / middle - 1) < 0.25)

    def _amplitudes(self) -> tuple[Floats, Floats]:
        periods = self.periods
        # A running median follows a thermal sensor's slow drift without ringing into a pause.
        level = self.trace - moving_percentile(self.trace, self.rate, 2.5 * float(np.median(periods)))
        amplitude, excursion = np.empty_like(periods), np.empty_like(periods)
        for period in np.unique(periods).tolist():
            plain, levelled = (moving_range(each, self.rate, period) for each in (self.trace, level))
            swing = np.where(levelled < 0.6 * plain, levelled, plain)
            here = periods == period
            excursion[here] = swing[here]
            amplitude[here] = ndimage.minimum_filter1d(swing, round(period * self.rate) // 2 * 2 + 1)[here]
        return amplitude, excursion

    def begin_at_nadirs(self) -> None:
        """Start each pause at the nadir before it. This needs a trace with inspiration upwards."""
        troughs = crests(-self.trace, round(RATE))
        self.nadirs = troughs[self.trace[troughs] < np.median(self.trace) - 0.25 * self.amplitude[troughs]]
        for nadir in self.nadirs.tolist():
            tail = self.amplitude[nadir : nadir + round(TAIL_BREATHS * self.periods[nadir] * self.rate)]
            if tail[-1] < _STOPPED * tail[0]:
                tail[:] = np.minimum(tail, tail[-1])

    @cached_property
    def out_of_order(self) -> Spans:
        """Long stretches that are still or mere noise, and the gaps in the recording."""
        still = self.amplitude <= _SILENT * np.percentile(self.amplitude, 95) + TINY
        size = round(20 * self.rate)
        slow, fast = (
            mean_squares(band(self.raw, RATE, *edges), size) for edges in ((0.1 / self.pace, 0.7), (0.9, 3.0))
        )
        silent = Spans.where(still, self.rate) | Spans.where(slow < 0.7 * fast, self.rate / size)
        return silent.lasting(self._baseline.silence_seconds) | self._gaps

    @cached_property
    def live(self) -> Mask:
        return ~self.out_of_order.mask(self.rate, self.amplitude.size)

    @cached_property
    def baselines(self) -> Floats:
        """The baseline at each sample, worked out every few seconds."""
        step = round(_BASELINE_STEP_SECONDS * self.rate)
        return np.repeat(self._baselines_at(np.arange(0, self.amplitude.size, step)), step)[: self.amplitude.size]

    def sizes(self, interval: Interval, baseline: float | None = None) -> Floats:
        """The amplitude over `interval`, as a share of the baseline at its start."""
        return self.amplitude[samples_in(interval, self.rate)] / (baseline or self.baseline(interval.onset))

    @cached_property
    def _windows(self) -> NDArray[np.intp]:
        """For each sample, the stretch that makes its baseline.

        With under half a minute before it, as at the start of an excerpt, the time after it is used too.
        """
        reach, half_minute = round(self._baseline.seconds * self.rate), round(30 * self.rate)
        now, live = np.arange(self.amplitude.size + 1), np.append(0, np.cumsum(self.live))
        short = live - live[np.maximum(now - reach, 0)] < min(half_minute, reach / 2)
        windows = np.where(short[:, None], [-half_minute, reach // 2], [-reach, 0]) + now[:, None]
        return np.asarray(windows.clip(0, self.amplitude.size))

    def _sample_at(self, time: float) -> int:
        return min(max(round(time * self.rate), 0), self.amplitude.size)

    def baseline(self, time: float) -> float:
        return float(self._baselines_at(np.array([self._sample_at(time)]))[0])

    def _baselines_at(self, samples: NDArray[np.intp]) -> Floats:
        """The stable breathing before each; where it is unstable, the mean of the largest breaths."""
        windows, rows = self._windows[samples], np.arange(samples.size)
        levels = _sorted_rows(self._live_amplitude, windows, 5, np.inf)
        counts = np.isfinite(levels).sum(axis=1)
        upper = levels[rows, counts * 3 // 4]
        low, high = ((levels < share * upper[:, None]).sum(axis=1) for share in _PLATEAU)
        tops = _sorted_rows(self._peak_excursions, np.searchsorted(self._peaks, windows), 1, 0.0)
        tops = tops[:, -self._baseline.largest :]
        largest = tops.sum(axis=1) / np.maximum((tops > 0).sum(axis=1), 1)
        stable = (high - low >= _STABLE_SHARE * counts) & (upper > 0.3 * largest)
        found = np.where(stable, levels[rows, (low + high) // 2], largest)
        return np.where((counts > 0) & (largest > 0), np.maximum(found, TINY), TINY)

    @cached_property
    def _live_amplitude(self) -> Floats:
        return np.where(self.live, self.amplitude, np.inf)

    @cached_property
    def _peak_excursions(self) -> Floats:
        return np.append(self._excursion[self._peaks], 0.0)


def _sorted_rows(values: Floats, windows: NDArray[np.intp], step: int, filler: float) -> Floats:
    """Every `step`th value between each pair of indices, in order, in rows that `filler` makes equally long."""
    first, stop = windows[:, :1], windows[:, 1:]
    places = first + np.arange(0, int((stop - first).max()) + step, step)
    return np.sort(np.where(places < stop, values.take(places, mode="clip"), filler))
