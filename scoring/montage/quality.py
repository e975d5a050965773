"""Whether, and where, a channel holds a signal at all."""

import numpy as np

from ..model import Floats, Mask, Spans
from .roles import Role

_LOWEST_RATES = {Role.SPO2: 0.2, Role.SNORE: 0.0}
_BREATHING_ROLES = (Role.THERMAL, Role.NASAL_PRESSURE, Role.PAP_FLOW, Role.RIP_SUM, Role.CHEST, Role.ABDOMEN)
_LOWEST_BREATHING_RATE = 2.0
_LOWEST_ELECTRODE_RATE = 40.0
_PLAUSIBLE_SPO2 = (40.0, 100.5)


def fault(role: Role, samples: Floats, rate: float) -> str | None:
    """Why the signal cannot play the role, if it cannot."""
    lowest = _LOWEST_RATES.get(role, _LOWEST_BREATHING_RATE if role in _BREATHING_ROLES else _LOWEST_ELECTRODE_RATE)
    if rate < lowest:
        return f"it is sampled at {rate:g} Hz, and this needs {lowest:g} Hz"
    if role is Role.SPO2:
        return None if plausible_spo2(samples).mean() > 0.1 else "its values are not saturations in per cent"
    return "it is flat" if samples.size == 0 or np.ptp(samples) == 0 else None


def plausible_spo2(samples: Floats) -> Mask:
    """Oximeters write 0, or values over 100, while the probe is off."""
    return (samples >= _PLAUSIBLE_SPO2[0]) & (samples <= _PLAUSIBLE_SPO2[1])


def flat_spans(samples: Floats, rate: float) -> Spans:
    """The whole seconds in which the value never changes."""
    block = max(round(rate), 2)
    blocks = samples[: samples.size // block * block].reshape(-1, block)
    return Spans.where(np.ptp(blocks, axis=1) == 0, rate / block)
