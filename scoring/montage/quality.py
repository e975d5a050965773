"""Whether, and where, a channel holds a signal at all."""

import numpy as np

from ..model import Floats, Mask, Spans
from .roles import CO2_ROLES, EEG_ROLES, MUSCLE_ROLES, Role

_LOWEST_RATES = {
    **dict.fromkeys((*EEG_ROLES, Role.EOG_LEFT, Role.EOG_RIGHT, *MUSCLE_ROLES), 40.0),
    **dict.fromkeys((Role.SNORE, *CO2_ROLES), 0.0),
    Role.SPO2: 0.2,
    Role.ECG: 60.0,
}
_LOWEST_BREATHING_RATE = 2.0
_PLAUSIBLE_SPO2 = (40.0, 100.5)
PLAUSIBLE_PCO2 = (15.0, 150.0)
_TO_MMHG = {"kpa": 7.50062, "%": 7.13}  # per cent of dry gas, at sea level


def fault(role: Role, samples: Floats, rate: float, unit: str) -> str | None:
    """Why the signal cannot play the role, if it cannot."""
    lowest = _LOWEST_RATES.get(role, _LOWEST_BREATHING_RATE)
    if rate < lowest:
        return f"it is sampled at {rate:g} Hz, and this needs {lowest:g} Hz"
    if role is Role.SPO2:
        return None if plausible_spo2(samples).mean() > 0.1 else "its values are not saturations in per cent"
    if role in CO2_ROLES:
        pressure = in_mmhg(samples, unit)
        plausible = (pressure >= PLAUSIBLE_PCO2[0]) & (pressure <= PLAUSIBLE_PCO2[1])
        return None if plausible.mean() > 0.05 else "it is no PCO₂ in mmHg, and its header does not say kPa or %"
    return "it is flat" if samples.size == 0 or np.ptp(samples) == 0 else None


def in_mmhg(samples: Floats, unit: str) -> Floats:
    return samples * _TO_MMHG.get(unit.strip().lower(), 1.0)


def plausible_spo2(samples: Floats) -> Mask:
    """Oximeters write 0, or values over 100, while the probe is off."""
    return (samples >= _PLAUSIBLE_SPO2[0]) & (samples <= _PLAUSIBLE_SPO2[1])


def swings_of(samples: Floats, rate: float) -> Floats:
    """From peak to peak, in each whole second."""
    block = max(round(rate), 2)
    return np.asarray(np.ptp(samples[: samples.size // block * block].reshape(-1, block), axis=1))


def flat_spans(samples: Floats, rate: float, noise: float = 0.0) -> Spans:
    """The whole seconds in which the value changes by no more than `noise`."""
    return Spans.where(swings_of(samples, rate) <= noise, rate / max(round(rate), 2))


def clipped_spans(samples: Floats, rate: float) -> Spans:
    """Where the trace rests on its highest or lowest value."""
    on_rail = (samples == samples.max()) | (samples == samples.min())
    return Spans.where(on_rail[1:] & on_rail[:-1], rate, bridge=0.5)
