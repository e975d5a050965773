"""Signals as a technologist sees them: in the standard order, through the display filters, and to a scale."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from .model import Floats, Interval
from .model.spans import samples_in, widened
from .montage import Lead, Montage, Role

SLOW_WAVE_MICROVOLTS = 75
_SETTLING_SECONDS = 20.0
_SITE = r"(?:Fp|[FCOPEAM])[1-4z]"
_DERIVATION = re.compile(rf"(?i)\b({_SITE})\s?[-:/_]?\s?({_SITE})\b")
_SPO2_RANGE = (50.0, 100.0)


@dataclass(frozen=True)
class _Display:
    """The band in Hz, and how many µV fill the lane. A lane without those is fitted to the signal."""

    name: str
    band: tuple[float, float] | None
    microvolts: float | None = None


_EEG, _EMG, _BREATHING = (0.3, 35.0), (10.0, 100.0), (0.1, 15.0)
DISPLAYS = {
    Role.EOG_LEFT: _Display("Left eye", _EEG, 200),
    Role.EOG_RIGHT: _Display("Right eye", _EEG, 200),
    Role.EEG_FRONTAL: _Display("Frontal", _EEG, 150),
    Role.EEG_CENTRAL: _Display("Central", _EEG, 150),
    Role.EEG_OCCIPITAL: _Display("Occipital", _EEG, 150),
    Role.CHIN: _Display("Chin", _EMG, 120),
    Role.ECG: _Display("ECG", (0.3, 70.0)),
    Role.LEG_LEFT: _Display("Left leg", _EMG, 120),
    Role.LEG_RIGHT: _Display("Right leg", _EMG, 120),
    Role.LEGS: _Display("Legs", _EMG, 120),
    Role.SNORE: _Display("Snore", _EMG),
    Role.THERMAL: _Display("Thermal", _BREATHING),
    Role.NASAL_PRESSURE: _Display("Pressure", (0.03, 100.0)),
    Role.PAP_FLOW: _Display("PAP flow", (0.03, 100.0)),
    Role.RIP_SUM: _Display("RIP sum", _BREATHING),
    Role.CHEST: _Display("Chest", _BREATHING),
    Role.ABDOMEN: _Display("Abdomen", _BREATHING),
    Role.PVDF_CHEST: _Display("Chest", _BREATHING),
    Role.PVDF_ABDOMEN: _Display("Abdomen", _BREATHING),
    Role.ESOPHAGEAL: _Display("Esophagus", _BREATHING),
    Role.SPO2: _Display("SpO₂", None),
    Role.TRANSCUTANEOUS_CO2: _Display("tcPCO₂", None),
    Role.END_TIDAL_CO2: _Display("etPCO₂", None),
}
TRENDS = tuple(role for role, display in DISPLAYS.items() if display.band is None)


@dataclass(frozen=True)
class Trace:
    """A lane shows `height` units around `centre`. Electrodes on the head are drawn `negative_up`."""

    role: Role
    name: str
    onset: float
    rate: float
    samples: Floats
    centre: float
    height: float
    in_microvolts: bool
    negative_up: bool
    derivation: str = ""


def traces_in(montage: Montage, windows: Sequence[tuple[Interval, Collection[Role]]]) -> list[list[Trace]]:
    """For each window, the traces of its roles. Each channel is loaded once."""
    traces: list[list[Trace]] = [[] for _ in windows]
    for role in (role for role in DISPLAYS if role in montage.leads and any(role in roles for _, roles in windows)):
        lead = montage.leads[role]
        samples = lead.channel.samples()
        for found, (window, roles) in zip(traces, windows, strict=True):
            found += filter(None, [_trace(role, lead, samples, window)] if role in roles else [])
    return traces


def _trace(role: Role, lead: Lead, whole: Floats, window: Interval) -> Trace | None:
    display, rate = DISPLAYS[role], lead.channel.rate
    shown, padded = (samples_in(each, rate) for each in (window, widened(window, _SETTLING_SECONDS, _SETTLING_SECONDS)))
    if not whole[shown].size:
        return None
    around = np.nan_to_num(np.asarray(whole[padded], dtype=float))
    around = _filtered(around, rate, *display.band) if display.band else around
    samples = around[shown.start - padded.start : shown.stop - padded.start]
    is_scaled = bool(display.microvolts and lead.in_microvolts)
    if role is Role.SPO2:
        samples = np.where(samples < _SPO2_RANGE[0], np.nan, samples * (100 if around.max() <= 1 else 1))
        low, high = np.nanmin([*samples, 92.0]), _SPO2_RANGE[1]
        centre, height = (low + high) / 2, 1.3 * (high - low)
    elif role in TRENDS:
        centre, height = (samples.min() + samples.max()) / 2, 1.3 * max(np.ptp(samples), 10)
    else:
        reach = float(np.percentile(np.abs(around), 99.5)) or 1.0
        if role is Role.SNORE:  # or a quiet night's noise would fill the lane
            reach = max(reach, 30 * float(np.median(np.abs(around))))
        centre, height = 0.0, display.microvolts if display.microvolts and is_scaled else 2.3 * reach
    return Trace(
        role,
        display.name,
        shown.start / rate,
        rate,
        samples,
        float(centre),
        float(height),
        is_scaled,
        display.band == _EEG,
        _derivation(lead.channel.label),
    )


def _derivation(label: str) -> str:
    """Only the electrodes' names are taken from a label, which may hold any text."""
    found = _DERIVATION.search(label)
    return f"{found[1]}-{found[2]}".upper().replace("Z", "z") if found else ""


def _filtered(samples: Floats, rate: float, low: float, high: float) -> Floats:
    """An edge that the sampling rate cannot carry is left out."""
    from scipy import signal

    samples = samples - samples.mean()
    for edge, kind in ((low, "highpass"), (high, "lowpass")):
        if edge < 0.45 * rate and samples.size > 12:
            samples = signal.sosfiltfilt(signal.butter(2, edge, kind, fs=rate, output="sos"), samples)  # type: ignore[call-overload]
    return samples
