"""Run each detector that the montage has the leads for."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace

from ..evidence import BreathingEvidence, Evidence, HeartEvidence, LegEvidence, MuscleEvidence
from ..model import Interval, Spans
from ..montage import Montage, Role
from ..montage.roles import LEG_ROLES, MUSCLE_ROLES
from .airflow import Airflow, Search
from .carbon_dioxide import measure_carbon_dioxide
from .head import ChildBands, measure_head
from .heart import measure_heart
from .levels import Emg
from .muscles import Chin, find_contractions, measure_chin, measure_legs, tonic_level
from .oximetry import measure_oximetry
from .snoring import without_snores

_THREADS = 2  # each one more would hold another night of samples in memory


@dataclass(frozen=True)
class SearchLevels:
    """Where detectors should look. `leg_quiet` is in µV."""

    airflow: Search
    co2_sensors: Sequence[Role]
    leg_quiet: float
    child_bands: ChildBands


def gather_evidence(montage: Montage, levels: SearchLevels) -> Evidence:
    oximeter = montage.first(Role.SPO2)
    with ThreadPoolExecutor(_THREADS) as pool:
        head = pool.submit(measure_head, montage, levels.child_bands)
        heart = pool.submit(_heart, montage)
        emg = pool.submit(lambda: _muscles(montage, levels.leg_quiet, heart.result()))
        airflow = pool.submit(_breathing, montage, levels.airflow)
    (sleep, notes), (muscles, chin, legs), (breathing, belt_notes) = head.result(), emg.result(), airflow.result()
    if muscles and breathing and Role.CHIN in muscles.contractions:
        own = without_snores(muscles.contractions[Role.CHIN], breathing.breaths)
        muscles = replace(muscles, contractions={**muscles.contractions, Role.CHIN.value: own})
    bursts = Spans(muscles.contractions.get(Role.CHIN, ()) if muscles else ())
    return Evidence(
        duration=montage.duration,
        sleep=sleep
        and replace(sleep, chin_tone=chin.tone, chin_rises=chin.rises, chin_bursts=bursts, no_chin=chin.unknown),
        breathing=breathing,
        oximetry=measure_oximetry(oximeter, montage.duration) if oximeter else None,
        legs=legs,
        carbon_dioxide=measure_carbon_dioxide(montage, levels.co2_sensors),
        muscles=muscles,
        heart=heart.result(),
        channels=montage.labels,
        notes=(*notes, *belt_notes),
    )


def _breathing(montage: Montage, search: Search) -> tuple[BreathingEvidence | None, list[str]]:
    airflow = Airflow(montage, search)
    return airflow.evidence(), airflow.notes


def _heart(montage: Montage) -> HeartEvidence | None:
    ecg = montage.first(Role.ECG)
    return measure_heart(ecg, montage.duration) if ecg else None


def _muscles(
    montage: Montage, leg_quiet: float, heart: HeartEvidence | None
) -> tuple[MuscleEvidence | None, Chin, LegEvidence | None]:
    beats = [beat.time for beat in heart.beats] if heart else []
    chin, tone, contractions, legs = Chin([], Spans(), Spans([Interval(0, montage.duration)])), [], {}, []
    for role in (role for role in MUSCLE_ROLES if role in montage.leads):
        emg = Emg(montage.leads[role], beats)
        contractions[role.value] = find_contractions(emg)
        if role is Role.CHIN:
            chin, tone = measure_chin(emg), tonic_level(emg)
        elif role in LEG_ROLES:
            legs.append(emg)
    muscles = MuscleEvidence(contractions, tone) if contractions else None
    return muscles, chin, measure_legs(legs, leg_quiet / 2) if legs else None
