"""EMG: chin tone and its rises, and bursts in the legs.

Levels are moving medians, which pass over ECG spikes and twitches and keep the edges of a burst where they are.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..evidence import Burst, LegEvidence, Reading
from ..model import Floats, Interval, Spans
from ..model.spans import runs, samples_in
from ..montage import Lead
from .filters import TINY, at_rate, blocks, moving_percentile, moving_rms, muscle_band, percentile_where

_RATE = 50.0
_HIGHEST_ATONIA_MICROVOLTS = 4.0
_CHIN_RISE = 2.0
_USUAL_REST_MICROVOLTS = 2.0  # the yardstick for a leg lead without a unit
_SHORTEST_BURST_SECONDS = 0.1


@dataclass(frozen=True)
class Chin:
    tone: list[Reading]
    rises: Spans
    bursts: Spans
    unknown: Spans


def _envelope(lead: Lead) -> Floats:
    """The EMG's RMS amplitude."""
    rate = lead.channel.rate
    rms = moving_rms(muscle_band(lead.channel), rate, 0.03)
    return at_rate(rms, rate, _RATE, int(rms.size * _RATE / rate))


def measure_chin(lead: Lead) -> Chin:
    """Tone each second, as a multiple of the study's lowest. Snoring and twitches do not raise it."""
    envelope = _envelope(lead)
    level = moving_percentile(envelope, _RATE, 0.5)
    seconds = int(level.size / _RATE)
    tone = at_rate(moving_percentile(level, _RATE, 5, 40), _RATE, 1.0, seconds)
    live = ~lead.flat.widened(3).mask(1.0, seconds)
    sustained = moving_percentile(tone, 1.0, 30)
    lowest = percentile_where(sustained, live, 5)
    if lead.in_microvolts:  # an excerpt may hold no atonia at all
        lowest = min(lowest, max(_HIGHEST_ATONIA_MICROVOLTS, 0.5 * percentile_where(sustained, live, 90)))
    readings = [
        Reading(second, second + 1, value / lowest) for second, value in enumerate(tone.tolist()) if live[second]
    ]
    baseline = at_rate(moving_percentile(tone, 1.0, 40, 30), 1.0, _RATE, level.size)
    rises = Spans.where(level > _CHIN_RISE * baseline + TINY, _RATE, bridge=0.2)
    return Chin(readings, rises, _brief_bursts(envelope), lead.flat)


def _brief_bursts(envelope: Floats) -> Spans:
    """Peaks at twice the height that most seconds reach. ECG pickup comes every second, and so sets that height."""
    usual_peak = moving_percentile(blocks(envelope, round(_RATE)).max(axis=1), 1.0, 30, 70)
    return Spans.where(envelope > 2 * at_rate(usual_peak, 1.0, _RATE, envelope.size) + TINY, _RATE, bridge=0.1)


def measure_legs(leads: Sequence[Lead], start_level: float, quiet_level: float, highest_rest: float) -> LegEvidence:
    """Bursts run from `start_level` above rest back down to `quiet_level`; weaker ones are kept as near misses."""
    legs = [_Leg(lead, highest_rest) for lead in leads]

    def measure(interval: Interval) -> Burst | None:
        bursts = [leg.burst(interval) for leg in legs if leg.lead.flat.percent_of(interval) < 50]
        return max(bursts, key=lambda burst: burst.height, default=None)

    return LegEvidence(
        bursts=[burst for leg in legs for burst in leg.bursts(start_level, quiet_level)],
        resting_levels={leg.lead.channel.label: leg.usual_rest for leg in legs if leg.lead.in_microvolts},
        measure=measure,
    )


class _Leg:
    def __init__(self, lead: Lead, highest_rest: float) -> None:
        self.lead, self._highest_rest = lead, highest_rest
        level = moving_percentile(_envelope(lead), _RATE, 0.3)
        live = ~lead.flat.widened(0.5).mask(_RATE, level.size)
        if not lead.in_microvolts:
            level = level * _USUAL_REST_MICROVOLTS / percentile_where(level, live, 50)
        self.usual_rest = percentile_where(level, live, 40)
        coarse = at_rate(np.where(live, level, self.usual_rest), _RATE, 2.0, max(int(2 * level.size / _RATE), 1))
        self._rest = at_rate(moving_percentile(coarse, 2.0, 90, 40), 2.0, _RATE, level.size)
        self._height = np.where(live, level - self._rest, 0.0)

    def bursts(self, start_level: float, quiet_level: float) -> list[Burst]:
        bursts = []
        for first, stop in runs(self._height > quiet_level):
            high = np.flatnonzero(self._height[first:stop] >= start_level)
            onset = first + (int(high[0]) if high.size else 0)
            if stop - onset >= _SHORTEST_BURST_SECONDS * _RATE:
                bursts.append(self.burst(Interval(onset / _RATE, stop / _RATE)))
        return bursts

    def burst(self, interval: Interval) -> Burst:
        window = samples_in(interval, _RATE)
        doubts = [] if self.lead.in_microvolts else ["the leg EMG has no voltage unit"]
        if self._rest[window].max(initial=0) > self._highest_rest:
            doubts.append("the resting leg EMG is too high")
        height = float(self._height[window].max(initial=0))
        return Burst(interval.onset, interval.end, height, self.lead.channel.label, tuple(doubts))
