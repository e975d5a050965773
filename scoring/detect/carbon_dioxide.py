"""PCO₂ through time, from a trend or from the plateaus of a capnogram."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from ..evidence import CarbonDioxideEvidence, Reading
from ..model import Floats, Spans
from ..model.spans import runs
from ..montage import Lead, Montage, Role
from ..montage.quality import PLAUSIBLE_PCO2, in_mmhg
from .filters import as_readings, at_rate, moving_percentile

_END_TIDAL = (Role.END_TIDAL_CO2, Role.CAPNOGRAM)
_PLATEAU_LEVEL = 0.92  # of the breath's peak
_PLATEAU_SHARE = 0.45  # of the breath out; a sine has 0.36
_LONGEST_HOLD_SECONDS = 30
_SMOOTHING_SECONDS = 11


def measure_carbon_dioxide(montage: Montage, sensors: Sequence[Role]) -> CarbonDioxideEvidence | None:
    """Each moment's value comes from the first of `sensors` that has a valid one."""
    seconds = int(montage.duration)
    values = {role: _each_second(montage.leads[role], seconds) for role in sensors if role in montage.leads}
    used = [role for role, series in values.items() if np.isfinite(series).any()]
    if not used:
        return None
    doubt = (
        "per cent of CO₂ was turned into mmHg as at sea level" if montage.leads[used[0]].channel.unit == "%" else None
    )
    return CarbonDioxideEvidence(
        _readings(_first_valid([values[role] for role in used], seconds), _SMOOTHING_SECONDS),
        montage.leads[used[0]].channel.label,
        _readings(_first_valid([values[role] for role in used if role in _END_TIDAL], seconds), 0),
        doubt,
    )


def is_waveform(samples: Floats, rate: float) -> bool:
    """Whether the value swings with each breath, as opposed to a trend."""
    size = round(10 * rate)
    if rate < 2 or samples.size < size:
        return False
    parts = samples[: samples.size // size * size].reshape(-1, size)
    highs = parts.max(axis=1)
    working = highs > 0.3 * np.percentile(highs, 90)
    return bool(working.any() and np.median(np.ptp(parts, axis=1)[working] / highs[working]) > 0.5)


def _each_second(lead: Lead, seconds: int) -> Floats:
    """NaN where there is no valid value."""
    samples, rate = in_mmhg(lead.channel.samples(), lead.channel.unit), lead.channel.rate
    values = _plateaus(samples, rate, seconds) if is_waveform(samples, rate) else at_rate(samples, rate, 1.0, seconds)
    values = values.astype(np.float64)
    valid = (values >= PLAUSIBLE_PCO2[0]) & (values <= PLAUSIBLE_PCO2[1]) & ~lead.flat.mask(1.0, seconds)
    held = Spans.where(valid, 1.0, bridge=_LONGEST_HOLD_SECONDS).mask(1.0, seconds)
    return np.where(held, values[np.maximum.accumulate(np.where(valid, np.arange(seconds), 0))], np.nan)


def _plateaus(samples: Floats, rate: float, seconds: int) -> Floats:
    values = np.full(seconds, np.nan)
    smooth = moving_percentile(samples, rate, 0.2)
    for first, stop in runs(smooth > 0.5 * ndimage.maximum_filter1d(smooth, round(10 * rate))):
        breath = smooth[first:stop]
        plateau = breath[breath >= _PLATEAU_LEVEL * breath.max()]
        if plateau.size >= max(_PLATEAU_SHARE * breath.size, 2):
            values[int(first / rate) : int(stop / rate) + 1] = np.percentile(plateau, 75)
    return values


def _first_valid(series: Sequence[Floats], seconds: int) -> Floats:
    merged = np.full(seconds, np.nan)
    for each in series:
        merged = np.where(np.isnan(merged), each, merged)
    return merged


def _readings(values: Floats, smoothing: float) -> list[Reading]:
    stretches = (
        (first, moving_percentile(values[first:stop], 1.0, smoothing)) for first, stop in runs(np.isfinite(values))
    )
    return [reading for first, part in stretches for reading in as_readings(part.round(1), 1.0, first)]
