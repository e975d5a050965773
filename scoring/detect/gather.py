"""Run each detector that the montage has the leads for."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..evidence import Evidence, MuscleEvidence, SleepEvidence, Wave
from ..model import Interval, Spans, Timeline
from ..montage import Lead, Montage, Role
from ..montage.roles import EEG_ROLES, LEG_ROLES, MUSCLE_ROLES, derivation, is_bipolar
from . import rhythms, transients
from .airflow import Airflow, Search
from .carbon_dioxide import measure_carbon_dioxide
from .children import find_slow_rhythms
from .eeg import Eeg
from .eyes import Eyes, find_eye_movements
from .heart import measure_heart
from .levels import Emg
from .muscles import Chin, find_contractions, measure_chin, measure_legs, tonic_level
from .oximetry import measure_oximetry
from .shifts import find_shifts

_FRONTAL, _CENTRAL, _OCCIPITAL = EEG_ROLES
_WAKING_SECONDS = 6.0
_Band = tuple[float, float]


@dataclass(frozen=True)
class SearchLevels:
    """Where detectors should look. `leg_quiet` is in µV. The bands, in Hz, are searched in children only."""

    airflow: Search
    co2_sensors: Sequence[Role]
    leg_quiet: float
    posterior_rhythm: _Band | None = None
    hypersynchrony: _Band | None = None
    anterior_theta: _Band | None = None


def gather_evidence(montage: Montage, levels: SearchLevels) -> Evidence:
    muscles = {role: Emg(montage.leads[role]) for role in MUSCLE_ROLES if role in montage.leads}
    legs = [emg for role, emg in muscles.items() if role in LEG_ROLES]
    everywhere = Spans([Interval(0, montage.duration)])
    chin = measure_chin(muscles[Role.CHIN]) if Role.CHIN in muscles else Chin([], Spans(), everywhere)
    contractions = {role.value: find_contractions(emg) for role, emg in muscles.items()}
    tone = tonic_level(muscles[Role.CHIN]) if Role.CHIN in muscles else []
    oximeter, ecg = montage.first(Role.SPO2), montage.first(Role.ECG)
    return Evidence(
        duration=montage.duration,
        sleep=_sleep_evidence(montage, levels, chin, Spans(contractions.get(Role.CHIN, ()))),
        breathing=Airflow(montage, levels.airflow).evidence(),
        oximetry=measure_oximetry(oximeter, montage.duration) if oximeter else None,
        legs=measure_legs(legs, levels.leg_quiet / 2) if legs else None,
        carbon_dioxide=measure_carbon_dioxide(montage, levels.co2_sensors),
        muscles=MuscleEvidence(contractions, tone) if muscles else None,
        heart=measure_heart(ecg, montage.duration) if ecg else None,
        channels=montage.labels,
    )


def _sleep_evidence(montage: Montage, levels: SearchLevels, chin: Chin, chin_bursts: Spans) -> SleepEvidence | None:
    leads = {role: Eeg(montage.leads[role]) for role in EEG_ROLES if role in montage.leads}
    if not leads:
        return None

    def best(*roles: Role) -> Eeg:
        return next(leads[role] for role in roles if role in leads)

    central, posterior = best(_CENTRAL, _FRONTAL, _OCCIPITAL), best(_OCCIPITAL, _CENTRAL, _FRONTAL)
    slow_lead, amplitude_doubt = _slow_wave_lead(montage)
    frontal = next((leads[role] for role in leads if montage.leads[role] is slow_lead), None) or Eeg(slow_lead)
    everywhere = Spans([Interval(0, montage.duration)])
    eyes, no_eog = _eyes(montage, slow_lead, central.artifact, everywhere)
    fast = rhythms.find_fast_activity(central)
    # Without an EOG to point them out, large slow deflections amid waking EEG are taken for the eyes' doing.
    waking = fast.lasting(_WAKING_SECONDS).widened(-1.5) & no_eog
    alpha = rhythms.find_alpha(posterior, central)
    spindles = [
        each
        for eeg in dict.fromkeys((central, frontal))
        for each in rhythms.find_spindles(eeg, Timeline(alpha), waking)
    ]
    return SleepEvidence(
        duration=montage.duration,
        rhythms=[*alpha, *_in_children(posterior, levels.posterior_rhythm, central)],
        spindles=spindles,
        k_complexes=transients.find_k_complexes(frontal, eyes.rapid | waking),
        slow_waves=transients.find_slow_waves(frontal, eyes.rapid | waking),
        vertex_waves=transients.find_vertex_waves(central),
        sawtooth_waves=transients.find_sawtooth_waves(central),
        hypersynchrony=_in_children(central, levels.hypersynchrony),
        anterior_theta=_in_children(frontal, levels.anterior_theta, posterior),
        background=rhythms.background_frequency(central),
        shifts=find_shifts(list(leads.values()), Spans(spindles)),
        artifact=central.artifact,
        fast_activity=fast,
        eye_movements=eyes.movements,
        blinks=eyes.blinks,
        reading=eyes.reading,
        chin_tone=chin.tone,
        chin_rises=chin.rises,
        chin_bursts=chin_bursts,
        no_eeg=central.missing,
        partial_eeg=Spans(span for eeg in (frontal, posterior) for span in eeg.missing),
        no_eog=no_eog,
        no_chin=chin.unknown,
        disconnected=_disconnected(montage),
        amplitude_doubt=amplitude_doubt,
    )


def _in_children(eeg: Eeg, band: _Band | None, larger_than: Eeg | None = None) -> list[Wave]:
    return find_slow_rhythms(eeg, *band, larger_than) if band else []


def _slow_wave_lead(montage: Montage) -> tuple[Lead, str | None]:
    """The frontal lead, but never Fz-Cz: then E1-Fpz, or else the central one. With any doubt about its amplitudes."""
    frontal, central, eye = (montage.first(role) for role in (_FRONTAL, _CENTRAL, Role.EOG_LEFT))
    acceptable = frontal is not None and is_bipolar(frontal.channel.label)
    if frontal and not acceptable:
        lead, standard = frontal, True
    elif acceptable and eye and derivation(eye.channel.label) == ("e1", "fpz"):
        lead, standard = eye, True
    else:
        lead = central or frontal or montage.leads[_OCCIPITAL]
        standard = acceptable and lead is central and not is_bipolar(lead.channel.label)
    if not lead.in_microvolts:
        return lead, "the EEG has no voltage unit, so the slow waves' height is an estimate"
    return lead, None if standard else "with no frontal lead, the slow waves' height is approximate"


def _eyes(montage: Montage, frontal: Lead, artifact: Spans, everywhere: Spans) -> tuple[Eyes, Spans]:
    leads = montage.present(Role.EOG_LEFT, Role.EOG_RIGHT)
    if not leads:
        return Eyes([], [], [], Spans()), everywhere
    missing = Spans(span for lead in leads for span in lead.flat)
    return find_eye_movements(
        leads[0], leads[1] if len(leads) > 1 else None, frontal, artifact | missing.widened(1)
    ), missing


def _disconnected(montage: Montage) -> Spans:
    """Where EEG, eyes and chin are all flat together while the recorder runs on."""
    leads = montage.present(*EEG_ROLES, Role.EOG_LEFT, Role.EOG_RIGHT, Role.CHIN)
    if not montage.first(Role.EOG_LEFT, Role.EOG_RIGHT, Role.CHIN):
        return Spans()
    flat = leads[0].flat - montage.gaps
    for lead in leads[1:]:
        flat &= lead.flat
    return flat
