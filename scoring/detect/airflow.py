"""Dips in airflow with the effort behind them, each from the best sensor that was working at the time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..evidence import BreathingEvidence, FlowDip
from ..model import Floats, Interval, Spans
from ..model.spans import widened
from ..montage import Montage, Role
from .breaths import RATE, Breaths
from .dips import drop_profile, find_dips
from .filters import TINY, band, resampled

_BELTS = (Role.CHEST, Role.ABDOMEN)
_FLOW_CUTOFF_HZ = 0.8
_BELT_CUTOFF_HZ = 0.65
_NEAR_MISS_POINTS = 10
_FULL_BREATHS = 0.75
_LONGEST_UNCONFIRMED_SECONDS = 45


@dataclass(frozen=True)
class Search:
    """The sensors in order of preference, the drop in per cent that makes a dip, and two times in seconds."""

    apnea_sensors: Sequence[Role]
    hypopnea_sensors: Sequence[Role]
    drop: float
    baseline_seconds: float
    silence_seconds: float


@dataclass(frozen=True)
class _Sensor:
    label: str
    breaths: Breaths
    measures_flow: bool


class Airflow:
    def __init__(self, montage: Montage, search: Search) -> None:
        self._montage, self._search = montage, search
        self._sensors = {
            role: sensor
            for role in {*search.apnea_sensors, *search.hypopnea_sensors, *_BELTS}
            if (sensor := self._sensor(role))
        }
        self._dips: dict[Role, list[FlowDip]] = {}

    def evidence(self) -> BreathingEvidence | None:
        search = self._search
        apnea, hypopnea = self._duties(search.apnea_sensors), self._duties(search.hypopnea_sensors)
        if not hypopnea:
            return None
        covered = Spans(span for _, duty in hypopnea for span in duty)
        return BreathingEvidence(
            apnea_dips=[dip for dip in self._dips_on(apnea) if not self._contradicted(dip)],
            hypopnea_dips=list(self._dips_on(hypopnea)),
            apnea_sensors={self._sensors[role].label: duty.seconds for role, duty in apnea},
            hypopnea_sensors={self._sensors[role].label: duty.seconds for role, duty in hypopnea},
            no_flow=Spans([Interval(0, self._montage.duration)]) - covered,
            measure=self.measure,
        )

    def measure(self, interval: Interval, for_apnea: bool) -> FlowDip | None:
        roles = self._search.apnea_sensors if for_apnea else self._search.hypopnea_sensors
        working = (self._sensors[role] for role in roles if role in self._sensors)
        sensor = next((each for each in working if not each.breaths.out_of_order.overlapping(interval)), None)
        return self._dip(sensor, interval) if sensor and 0 <= interval.onset < self._montage.duration else None

    def _sensor(self, role: Role) -> _Sensor | None:
        leads, search = self._montage.leads, self._search
        if role in leads:
            label, samples = leads[role].channel.label, resampled(leads[role].channel, RATE)
        elif role is Role.RIP_SUM and all(belt in leads for belt in _BELTS):
            label = " + ".join(leads[belt].channel.label for belt in _BELTS)
            samples = _summed(*(resampled(leads[belt].channel, RATE) for belt in _BELTS))
        else:
            return None
        cutoff = _BELT_CUTOFF_HZ if role in _BELTS else _FLOW_CUTOFF_HZ
        breaths = Breaths(samples, self._montage.gaps, search.baseline_seconds, search.silence_seconds, cutoff)
        return _Sensor(label, breaths, measures_flow=role in leads and role not in _BELTS)

    def _duties(self, roles: Sequence[Role]) -> list[tuple[Role, Spans]]:
        """When each sensor is the best one that works."""
        duties = []
        open_time = Spans([Interval(0, self._montage.duration)])
        for role in (role for role in roles if role in self._sensors):
            broken = self._sensors[role].breaths.out_of_order
            if duty := (open_time - broken).lasting(min(20, self._montage.duration)):
                duties.append((role, duty))
            open_time &= broken
        return duties

    def _dips_on(self, duties: Sequence[tuple[Role, Spans]]) -> Iterator[FlowDip]:
        taken = Spans()
        for role, duty in duties:
            if role not in self._dips:
                self._dips[role] = self._find(self._sensors[role])
            dips = [dip for dip in self._dips[role] if duty.overlapping(dip) and not taken.overlapping(dip)]
            taken |= dips
            yield from dips

    def _find(self, sensor: _Sensor) -> list[FlowDip]:
        level = 1 - self._search.drop / 100
        found = find_dips(sensor.breaths, level + 1e-6)
        deep = Spans(interval for interval, _ in found)
        near = [
            each for each in find_dips(sensor.breaths, level + _NEAR_MISS_POINTS / 100) if not deep.overlapping(each[0])
        ]
        return [
            self._dip(sensor, *each) for each in (*found, *near) if not sensor.breaths.out_of_order.overlapping(each[0])
        ]

    def _dip(self, sensor: _Sensor, interval: Interval, baseline: float | None = None) -> FlowDip:
        belts = [self._sensors[role].breaths for role in _BELTS if role in self._sensors]
        efforts = [belt.sizes(interval) for belt in belts if not belt.out_of_order.overlapping(interval)]
        shortest = min((effort.size for effort in efforts), default=0)
        effort = drop_profile(np.max([each[:shortest] for each in efforts], axis=0), interval) if efforts else None
        doubts = [] if sensor.measures_flow else ["uncalibrated belts stood in for airflow"]
        if (
            interval.onset < 10
            or interval.end > self._montage.duration - 2
            or self._montage.gaps.overlapping(widened(interval, 10, 2))
        ):
            doubts.append("the recording starts or stops next to it")
        return FlowDip(
            interval.onset,
            interval.end,
            drop_profile(sensor.breaths.sizes(interval, baseline), interval),
            effort,
            sensor.label,
            tuple(doubts),
        )

    def _contradicted(self, dip: FlowDip) -> bool:
        """A still sensor has slipped, if another airflow sensor shows full breaths all the while."""
        flows = (
            self._sensors.get(role)
            for role in (Role.THERMAL, Role.NASAL_PRESSURE, Role.PAP_FLOW)
            if role in self._search.apnea_sensors
        )
        others = (each.breaths for each in flows if each and each.label != dip.channel)
        return dip.duration > _LONGEST_UNCONFIRMED_SECONDS and any(
            not each.out_of_order.overlapping(dip) and np.percentile(each.sizes(dip), 25) > _FULL_BREATHS
            for each in others
        )


def _summed(chest: Floats, abdomen: Floats) -> Floats:
    """Belts are not calibrated, so each is given the same weight."""
    size = min(chest.size, abdomen.size)
    scales = [float(np.median(np.abs(band(belt, RATE, 0.1, 1.0)))) + TINY for belt in (chest, abdomen)]
    return chest[:size] / scales[0] + abdomen[:size] / scales[1]
