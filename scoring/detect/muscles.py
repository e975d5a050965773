"""EMG: chin tone and its rises, activity in the legs, and any muscle's bursts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..evidence import Burst, Contraction, LegEvidence, Reading
from ..model import Interval, Spans
from ..model.spans import samples_in
from .filters import TINY, as_readings, at_rate, moving_mean, moving_percentile, percentile_where, rough_percentile
from .levels import RATE, Emg

_HIGHEST_ATONIA_MICROVOLTS = 4.0
_CHIN_RISE = 2.0
_TONE_RATE = 5.0
_USUAL_REST_MICROVOLTS = 2.0  # the yardstick for a leg lead without a unit
_RECTIFIED = (2 / np.pi) ** 0.5  # of the RMS, for noise
_SMALLEST_CONTRACTION = 1.5
_BRIEF_SECONDS = 0.2
_LULL_SECONDS = 0.07  # noise alone can fall quiet for that long inside a burst
_OVER_USUAL_PEAK = 1.4


@dataclass(frozen=True)
class Chin:
    tone: list[Reading]
    rises: Spans
    unknown: Spans


def measure_chin(emg: Emg) -> Chin:
    """Tone each second, as a multiple of the study's lowest. Its moving medians pass over snores and twitches."""
    lead, seconds = emg.lead, int(emg.power.size / RATE)
    power = rough_percentile(moving_mean(emg.power, RATE, 0.06), RATE, 0.5)
    level = np.sqrt(at_rate(power, RATE, _TONE_RATE, round(seconds * _TONE_RATE)).clip(0))
    # A percentile under the median eats half a second from each end of a rise, which the maximum gives back.
    steady = ndimage.maximum_filter1d(moving_percentile(level, _TONE_RATE, 5, 40), round(_TONE_RATE))
    tone = at_rate(steady, _TONE_RATE, 1.0, seconds)
    live = ~lead.flat.widened(3).mask(1.0, seconds)
    sustained = moving_percentile(tone, 1.0, 30)
    lowest = percentile_where(sustained, live, 5)
    if lead.in_microvolts:  # an excerpt may hold no atonia at all
        lowest = min(lowest, max(_HIGHEST_ATONIA_MICROVOLTS, 0.5 * percentile_where(sustained, live, 90)))
    readings = [
        Reading(second, second + 1, value / lowest) for second, value in enumerate(tone.tolist()) if live[second]
    ]
    # Not `emg.background`: a rise that goes on into wake is still a rise.
    before = at_rate(moving_percentile(at_rate(emg.level, RATE, 1.0, seconds), 1.0, 40, 30), 1.0, RATE, emg.level.size)
    return Chin(readings, Spans.where(emg.level > _CHIN_RISE * before + TINY, RATE, bridge=0.2), lead.flat)


def tonic_level(emg: Emg) -> list[Reading]:
    """The EMG's level without the bursts of under a second."""
    level = moving_percentile(
        at_rate(emg.level, RATE, _TONE_RATE, int(emg.level.size * _TONE_RATE / RATE)), _TONE_RATE, 2
    )
    return [each for each in as_readings(level, _TONE_RATE, 0) if not emg.lead.flat.overlapping(each)]


def find_contractions(emg: Emg) -> list[Contraction]:
    """Bursts over the background. A brief one must also top what noise and ECG pickup reach all the time."""
    ratios = np.where(emg.live, emg.level / emg.background, 0.0)
    found = []
    for raised in Spans.where(ratios >= _SMALLEST_CONTRACTION, RATE, bridge=_LULL_SECONDS):
        first, stop = round(raised.onset * RATE), round(raised.end * RATE)
        part = ratios[first:stop]
        # Bursts that ride on raised tone are told apart by a cut between the two.
        for span in Spans.where(part >= min(np.sqrt(part.max()), 3.0), RATE, bridge=_LULL_SECONDS):
            burst = Interval(first / RATE + span.onset, first / RATE + span.end)
            window = samples_in(burst, RATE)
            if burst.duration >= _BRIEF_SECONDS or _stands_out(emg, window):
                exact = emg.sharpened(burst) if burst.duration < 2 * _BRIEF_SECONDS else burst
                energy = np.mean(ratios[window] ** 2) * max(burst.duration / exact.duration, 1)
                found.append(Contraction(exact.onset, exact.end, float(np.sqrt(energy))))
    return found


def _stands_out(emg: Emg, window: slice) -> bool:
    level = emg.level[window]
    return bool(np.sqrt(np.sum(level**2) / max(level.size, 3)) > _OVER_USUAL_PEAK * emg.usual_peak[window.start])


def measure_legs(leads: Sequence[Emg], lowest: float) -> LegEvidence:
    """Every step of the EMG that is `lowest` µV or more above rest."""
    legs = [_Leg(emg) for emg in leads]

    def measure(interval: Interval) -> Burst | None:
        bursts = [leg.burst(interval) for leg in legs if leg.lead.flat.percent_of(interval) < 50]
        return max(bursts, key=lambda burst: burst.height, default=None)

    return LegEvidence(
        bursts=[burst for leg in legs for burst in leg.bursts(lowest)],
        resting_levels={leg.lead.channel.label: leg.usual_rest for leg in legs if leg.lead.in_microvolts},
        measure=measure,
    )


class _Leg:
    def __init__(self, emg: Emg) -> None:
        self.lead, self._emg = emg.lead, emg
        scale = 1.0 if self.lead.in_microvolts else _USUAL_REST_MICROVOLTS / percentile_where(emg.level, emg.live, 50)
        self._rest = scale * emg.background
        self._height = np.where(emg.live, scale * emg.level - self._rest, 0.0)
        self.usual_rest = _RECTIFIED * percentile_where(self._rest, emg.live, 50)

    def bursts(self, lowest: float) -> Iterator[Burst]:
        edges = self._emg.steps.edges
        heights = np.add.reduceat(self._height, edges[:-1]) / np.diff(edges)
        for index in np.flatnonzero(heights >= lowest).tolist():
            first, stop = edges[index : index + 2].tolist()
            if stop - first >= _BRIEF_SECONDS * RATE or _stands_out(self._emg, slice(first, stop)):
                yield self._burst(Interval(first / RATE, stop / RATE), float(heights[index]))

    def burst(self, interval: Interval) -> Burst:
        return self._burst(interval, float(self._height[samples_in(interval, RATE)].max(initial=0)))

    def _burst(self, interval: Interval, height: float) -> Burst:
        doubts = () if self.lead.in_microvolts else ("the leg EMG has no voltage unit",)
        rest = _RECTIFIED * float(self._rest[samples_in(interval, RATE)].max(initial=0))
        return Burst(interval.onset, interval.end, height, self.lead.channel.label, doubts, rest)
