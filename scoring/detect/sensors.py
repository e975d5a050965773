"""The breathing sensors of one montage, recorded or derived, each prepared when it is first asked for."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..model import Floats
from ..montage import Montage, Role
from .breaths import RATE, Baseline, Breaths, pace_of
from .carbon_dioxide import is_waveform
from .filters import TINY, in_step, moving_percentile
from .fourier import band, resampled

FLOW_ROLES = (Role.THERMAL, Role.NASAL_PRESSURE, Role.PAP_FLOW)
BELT_PAIRS = {Role.RIP_SUM: (Role.CHEST, Role.ABDOMEN), Role.PVDF_SUM: (Role.PVDF_CHEST, Role.PVDF_ABDOMEN)}
_BELTS = tuple(role for pair in BELT_PAIRS.values() for role in pair)
_CO2_WAVES = (Role.CAPNOGRAM, Role.END_TIDAL_CO2)
_FLOW_CUTOFF_HZ = 0.8
_EFFORT_CUTOFF_HZ = 0.65
_ALWAYS = 0.6  # how much more often two traces share their sign than not


@dataclass(frozen=True)
class Sensor:
    label: str
    breaths: Breaths
    doubt: str | None  # about a drop in airflow that is read from it


class Sensors:
    def __init__(self, montage: Montage, baseline: Baseline, fastest: float, square_root: bool) -> None:
        self._montage, self._baseline, self._square_root = montage, baseline, square_root
        self._prepared: dict[Role, Sensor | None] = {}
        self._decimated = cache(self._decimate)
        roles = (*FLOW_ROLES, *_BELTS, *BELT_PAIRS, Role.RIP_FLOW, Role.ESOPHAGEAL)
        roles = roles if montage.present(*roles) else _CO2_WAVES
        paces = sorted(pace_of(self._decimated(role, RATE), fastest) for role in roles if role in montage.leads)
        self._pace = paces[(len(paces) - 1) // 2] if paces else 1
        pairs = (pair for pair in BELT_PAIRS.values() if len(montage.present(*pair)) == 2 and montage.duration >= 60)
        self.inverted = [role for pair in pairs if (role := self._inverted_of(*pair))]

    def _inverted_of(self, chest: Role, abdomen: Role) -> Role | None:
        """Paradox comes and goes. Where it never does, the belt that shrinks while air flows in is upside down."""
        swellings = [np.gradient(self._breathing_in(role)) for role in (chest, abdomen)]
        if in_step(*swellings) > -_ALWAYS:
            return None
        flow = next((role for role in (Role.PAP_FLOW, Role.NASAL_PRESSURE) if role in self._montage.leads), None)
        return chest if flow and in_step(swellings[0], self._breathing_in(flow)) < 0 else abdomen

    def _breathing_in(self, role: Role) -> Floats:
        return band(self._decimated(role, RATE), RATE, 0.1, _EFFORT_CUTOFF_HZ * self._pace)

    def _upright(self, role: Role, rate: float) -> Floats:
        return -self._decimated(role, rate) if role in self.inverted else self._decimated(role, rate)

    def _decimate(self, role: Role, rate: float) -> Floats:
        return resampled(self._montage.leads[role].channel, rate).astype(np.float64)

    def get(self, role: Role) -> Sensor | None:
        if role not in self._prepared:
            self._prepared[role] = self._prepare(role)
        return self._prepared[role]

    def _prepare(self, role: Role) -> Sensor | None:
        leads, rate = self._montage.leads, RATE * self._pace
        doubt = None if role in FLOW_ROLES else "uncalibrated belts stood in for airflow"
        if role in leads:
            channel = leads[role].channel
            label, samples = channel.label, self._upright(role, rate)
            if role in _CO2_WAVES and not is_waveform(channel.samples(), channel.rate):
                return None
            doubt = "exhaled CO₂ stood in for airflow" if role in _CO2_WAVES else doubt
        elif role in BELT_PAIRS and all(belt in leads for belt in BELT_PAIRS[role]):
            label = " + ".join(leads[belt].channel.label for belt in BELT_PAIRS[role])
            samples = _summed(*(self._upright(belt, rate) for belt in BELT_PAIRS[role]))
        else:
            return None
        if role is Role.NASAL_PRESSURE and self._square_root:
            samples = _linearised(samples, rate)
        cutoff = _EFFORT_CUTOFF_HZ if role in (*_BELTS, Role.ESOPHAGEAL) else _FLOW_CUTOFF_HZ
        breaths = Breaths(samples, self._pace, self._montage.gaps, self._baseline, cutoff)
        if role is Role.PAP_FLOW:  # the one sensor whose polarity is known
            breaths.begin_at_nadirs()
        return Sensor(label, breaths, doubt)


def _summed(chest: Floats, abdomen: Floats) -> Floats:
    """Belts are not calibrated, so each is given the same weight."""
    size = min(chest.size, abdomen.size)
    scales = [float(np.median(np.abs(band(belt, RATE, 0.1, 1.0)))) + TINY for belt in (chest, abdomen)]
    return chest[:size] / scales[0] + abdomen[:size] / scales[1]


def _linearised(pressure: Floats, rate: float) -> Floats:
    """Pressure goes with the square of flow. Near zero the root is softened, or it would blow noise up into breaths."""
    centred = band(pressure, RATE, None, 2.0)
    centred = centred - moving_percentile(centred, rate, 30)
    return np.asarray(centred / np.sqrt(np.abs(centred) + 0.01 * np.percentile(np.abs(centred), 90) + TINY))
