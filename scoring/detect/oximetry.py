"""Falls in SpO₂."""

from itertools import pairwise

import numpy as np

from ..evidence import Desaturation, OximetryEvidence, Reading
from ..model import Floats, Mask, Spans
from ..model.spans import runs
from ..montage import Lead
from ..montage.quality import plausible_spo2
from .filters import as_readings, at_rate, moving_percentile, turning_points

_RATE = 2.0
_SWING = 1.5  # a smaller recovery does not end a fall
_LONGEST_FALL_SECONDS = 180
_IMPOSSIBLE_STEP = 15.0  # per cent from one reading to the next
_PAUSE_SECONDS = 8
_LONG_PAUSE_SECONDS = 30


def measure_oximetry(lead: Lead, duration: float) -> OximetryEvidence:
    raw = lead.channel.samples()
    values = at_rate(raw, lead.channel.rate, _RATE, int(duration * _RATE)).astype(np.float64)
    missing = Spans.where(~_probe_on(values), _RATE, bridge=4).widened(2) | lead.flat
    falls: list[Desaturation] = []
    levels: list[Reading] = []
    for first, stop in runs(~missing.mask(_RATE, values.size)):
        smooth = moving_percentile(values[first:stop], _RATE, 2.5).round(1)
        falls += _falls(smooth, first / _RATE)
        levels += as_readings(smooth, _RATE, first / _RATE)
    return OximetryEvidence(falls, levels, missing)


def _probe_on(values: Floats) -> Mask:
    """Plausible values, without the stretches that a jump leads down into and another soon leads out of."""
    on = plausible_spo2(values)
    steps = np.diff(values)
    for down, up in pairwise(np.flatnonzero(np.abs(steps) > _IMPOSSIBLE_STEP).tolist()):
        if steps[down] < 0 < steps[up]:
            on[down + 1 : up + 1] = False
    return on


def _falls(values: Floats, offset: float) -> list[Desaturation]:
    falls = []
    for peak, nadir in pairwise(turning_points(values, _SWING)):
        if values[nadir] < values[peak]:
            start = _start_of_fall(values, max(peak, nadir - round(_LONGEST_FALL_SECONDS * _RATE)), nadir)
            onset = (
                start + int(np.flatnonzero(values[start:nadir] >= values[start] - 0.3)[-1]) if start < nadir else nadir
            )
            if (fall := round(float(values[start] - values[nadir]), 1)) >= _SWING:
                falls.append(Desaturation(offset + onset / _RATE, offset + nadir / _RATE, fall))
    return falls


def _start_of_fall(values: Floats, earliest: int, nadir: int) -> int:
    """Climb back from the nadir. A long level stretch is the baseline, unless much higher values lie just before it."""
    start = nadir
    for index in range(nadir - 1, earliest - 1, -1):
        pause, gain = (start - index) / _RATE, values[index] - values[start]
        on_the_floor = values[start] - values[nadir] < _SWING
        if pause > _LONG_PAUSE_SECONDS * (2 if on_the_floor else 1):
            break
        if gain > (0.15 if pause <= _PAUSE_SECONDS or on_the_floor else 1.2):
            start = index
    return start
