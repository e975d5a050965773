"""Dips in airflow with the effort behind them, each from the best sensor that was working at the time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..evidence import Breath, BreathingEvidence, FlowDip, Profile
from ..model import Interval, Spans, Timeline
from ..model.spans import widened
from ..montage import Montage, Role
from .breath_shapes import find_breaths
from .breaths import Baseline, Breaths
from .dips import Dip, drop_profile, find_dips
from .sensors import BELT_PAIRS, FLOW_ROLES, Sensor, Sensors
from .snoring import find_snores

_NEAR_MISS_POINTS = 10
_FULL_BREATHS = 0.75
_LONGEST_UNCONFIRMED_SECONDS = 45
_SHAPED = (Role.NASAL_PRESSURE, Role.PAP_FLOW)
_SAMPLES_FOR_A_SHAPE = 8  # a second, at an adult's pace
_Duties = Sequence[tuple[Role, Sensor, Spans]]


@dataclass(frozen=True)
class Search:
    """The sensors in order of preference, the drop in per cent that makes a dip, and the fastest breathing in Hz."""

    apnea_sensors: Sequence[Role]
    hypopnea_sensors: Sequence[Role]
    effort_sensors: Sequence[Sequence[Role]]
    snore_sensors: Sequence[Role]
    drop: float
    baseline: Baseline
    fastest: float
    square_root: bool


class Airflow:
    def __init__(self, montage: Montage, search: Search) -> None:
        self._montage, self._search = montage, search
        self._sensors = Sensors(montage, search.baseline, search.fastest, search.square_root)
        groups = ([each for role in roles if (each := self._sensors.get(role))] for roles in search.effort_sensors)
        self._efforts = [group for group in groups if group]
        self._dips: dict[Role, list[FlowDip]] = {}

    @property
    def notes(self) -> list[str]:
        return [
            f"Channel '{self._montage.leads[role].channel.label}' moves against the other belt all through, and was "
            "read as inverted. If the paradox is real, check the subtypes."
            for role in self._sensors.inverted
        ]

    def evidence(self) -> BreathingEvidence | None:
        search = self._search
        apnea, hypopnea = self._duties(search.apnea_sensors), self._duties(search.hypopnea_sensors)
        if not (apnea or hypopnea):
            return None
        covered = Spans(span for _, _, duty in (*apnea, *hypopnea) for span in duty)
        manometer = self._sensors.get(Role.ESOPHAGEAL)
        return BreathingEvidence(
            apnea_dips=[dip for dip in self._dips_on(apnea) if not self._contradicted(dip)],
            hypopnea_dips=list(self._dips_on(hypopnea)),
            apnea_sensors={sensor.label: duty.seconds for _, sensor, duty in apnea},
            hypopnea_sensors={sensor.label: duty.seconds for _, sensor, duty in hypopnea},
            no_flow=Spans([Interval(0, self._montage.duration)]) - covered,
            breaths=list(self._breaths(hypopnea or apnea)),
            effort_sensors=[sensor.label for group in self._efforts for sensor in group],
            effort_doubt=None if manometer else "belts show movement, which is only a hint of effort",
            snores=find_snores(self._montage, search.snore_sensors),
            measure=self.measure,
        )

    def measure(self, interval: Interval, for_apnea: bool) -> FlowDip | None:
        roles = self._search.apnea_sensors if for_apnea else self._search.hypopnea_sensors
        working = filter(None, map(self._sensors.get, roles))
        sensor = next((each for each in working if not each.breaths.out_of_order.overlapping(interval)), None)
        if sensor is None or not 0 <= interval.onset < self._montage.duration:
            return None
        return self._dip(sensor, Dip(interval.onset, interval.end, sensor.breaths.baseline(interval.onset)))

    def _duties(self, roles: Sequence[Role]) -> _Duties:
        """When each sensor is the best one that works."""
        duties = []
        open_time = Spans([Interval(0, self._montage.duration)])
        for role in roles:
            if open_time and (sensor := self._sensors.get(role)):
                broken = sensor.breaths.out_of_order
                if duty := (open_time - broken).lasting(min(20, self._montage.duration)):
                    duties.append((role, sensor, duty))
                open_time &= broken
        return duties

    def _dips_on(self, duties: _Duties) -> Iterator[FlowDip]:
        taken = Spans()
        for role, sensor, duty in duties:
            if role not in self._dips:
                self._dips[role] = self._find(sensor)
            dips = [dip for dip in self._dips[role] if duty.overlapping(dip) and not taken.overlapping(dip)]
            taken |= dips
            yield from dips

    def _find(self, sensor: Sensor) -> list[FlowDip]:
        """Near misses are kept too. A dip that hovers about the line is one of those, and not several scraps."""
        breaths, level = sensor.breaths, 1 - self._search.drop / 100
        deep = Timeline(find_dips(breaths, level + 1e-6))
        near = [
            each
            for each in find_dips(breaths, level + _NEAR_MISS_POINTS / 100)
            if not (inside := deep.overlapping(each))
            or (not each.open_ended and min(_usual_size(breaths, part) for part in inside) > level - 0.06)
        ]
        replaced = Spans(near)
        found = [*(each for each in deep if not replaced.overlapping(each)), *near]
        return [self._dip(sensor, each) for each in found if not breaths.out_of_order.overlapping(each)]

    def _dip(self, sensor: Sensor, dip: Dip) -> FlowDip:
        doubts = [sensor.doubt]
        cut_off = dip.onset < 10 or dip.end > self._montage.duration - 2
        if cut_off or self._montage.gaps.overlapping(widened(dip, 10, 2)):
            doubts.append("the recording starts or stops next to it")
        return FlowDip(
            dip.onset,
            dip.end,
            drop_profile(sensor.breaths, dip, sensor.breaths.sizes(dip, dip.baseline)),
            self._effort_drop(dip),
            sensor.label,
            tuple(filter(None, doubts)),
            sensor.breaths.breath_seconds(dip.onset),
            dip.open_ended,
        )

    def _effort_drop(self, interval: Interval) -> Profile | None:
        for group in self._efforts:
            if working := [each.breaths for each in group if not each.breaths.out_of_order.overlapping(interval)]:
                sizes = [each.sizes(interval) for each in working]
                shortest = min(each.size for each in sizes)
                return drop_profile(working[0], interval, np.max([each[:shortest] for each in sizes], axis=0))
        return None

    def _breaths(self, duties: _Duties) -> Iterator[Breath]:
        efforts = [each.breaths for each in next(iter(self._efforts), ())]
        pairs = (pair for pair in BELT_PAIRS.values() if pair in self._search.effort_sensors)
        belts: list[Breaths] = next(
            (
                both
                for pair in pairs
                if len(both := [each.breaths for each in map(self._sensors.get, pair) if each]) == 2
            ),
            [],
        )
        for role, sensor, duty in duties:
            shaped = (
                role in _SHAPED and self._montage.leads[role].channel.rate >= _SAMPLES_FOR_A_SHAPE * sensor.breaths.pace
            )
            yield from (
                each for each in find_breaths(sensor.breaths, shaped, efforts, belts) if duty.percent_of(each) > 50
            )

    def _contradicted(self, dip: FlowDip) -> bool:
        """A still sensor has slipped, if another airflow sensor shows full breaths all the while."""
        if dip.duration <= _LONGEST_UNCONFIRMED_SECONDS:
            return False
        others = (each.breaths for each in map(self._sensors.get, FLOW_ROLES) if each and each.label != dip.channel)
        return any(
            not each.out_of_order.overlapping(dip) and np.percentile(each.sizes(dip), 25) > _FULL_BREATHS
            for each in others
        )


def _usual_size(breaths: Breaths, dip: Dip) -> float:
    return float(np.median(breaths.sizes(dip, dip.baseline)))
