"""The evidence in the EEG and the EOG."""

from dataclasses import dataclass

from ..evidence import SleepEvidence, Wave
from ..model import EPOCH_SECONDS, Interval, Spans, Timeline
from ..montage import Lead, Montage, Role
from ..montage.roles import EEG_ROLES, derivation, is_bipolar
from . import rhythms, transients
from .backdrop import Backdrop
from .children import find_slow_rhythms
from .eeg import RATE, Eeg
from .eyes import Eyes, find_eye_movements
from .fourier import resampled
from .interference import Heartbeat
from .shifts import find_shifts

_FRONTAL, _CENTRAL, _OCCIPITAL = EEG_ROLES
_WAKING_SECONDS = 6.0
_Band = tuple[float, float]


@dataclass(frozen=True)
class ChildBands:
    """In Hz. They are searched in children only."""

    posterior_rhythm: _Band | None = None
    hypersynchrony: _Band | None = None
    anterior_theta: _Band | None = None


def measure_head(montage: Montage, bands: ChildBands) -> tuple[SleepEvidence | None, list[str]]:
    """All but the chin's part, and a note on each lead that was taken as inverted."""
    if not montage.present(*EEG_ROLES):
        return None, []
    slow_lead, amplitude_doubt = _slow_wave_lead(montage)
    leads, frontal = _prepared(montage, slow_lead)
    central, posterior = (
        next(leads[role] for role in roles if role in leads)
        for roles in ((_CENTRAL, _FRONTAL, _OCCIPITAL), (_OCCIPITAL, _CENTRAL, _FRONTAL))
    )
    eyes, no_eog = _eyes(montage, frontal, central.artifact)
    alpha = rhythms.find_alpha(posterior, central)
    bursts = [each for eeg in dict.fromkeys((central, frontal)) for each in rhythms.find_spindles(eeg, Timeline(alpha))]
    backdrop = Backdrop(central, bursts)
    fast = backdrop.fast_activity()
    # Without an EOG to point them out, large slow deflections amid waking EEG are taken for the eyes' doing.
    waking = fast.lasting(_WAKING_SECONDS).widened(-1.5) & no_eog
    spindles = [each for each in bursts if not waking.overlapping(each)]
    inverted = [eeg for eeg in dict.fromkeys((frontal, central)) if transients.is_inverted(eeg, eyes.rapid | fast)]
    for eeg in inverted:
        eeg.turn_over()
    evidence = SleepEvidence(
        duration=montage.duration,
        rhythms=[*alpha, *_in_children(posterior, bands.posterior_rhythm, central)],
        spindles=spindles,
        k_complexes=transients.find_k_complexes(frontal, eyes.rapid | waking),
        slow_waves=transients.find_slow_waves(frontal, eyes.rapid | waking),
        vertex_waves=transients.find_vertex_waves(central),
        sawtooth_waves=transients.find_sawtooth_waves(central),
        hypersynchrony=_in_children(central, bands.hypersynchrony),
        anterior_theta=_in_children(frontal, bands.anterior_theta, posterior),
        background=rhythms.background_frequency(central),
        shifts=find_shifts(list(leads.values()), Spans(spindles)),
        artifact=central.artifact,
        fast_activity=fast,
        like_r=backdrop.like_r(),
        eye_movements=eyes.movements,
        blinks=eyes.blinks,
        reading=eyes.reading,
        no_eeg=central.missing,
        partial_eeg=Spans(span for eeg in (frontal, central, posterior) for span in eeg.impaired),
        no_eog=no_eog,
        disconnected=_disconnected(montage) | montage.absences,
        amplitude_doubt=amplitude_doubt,
        slow_waves_understated=bool(amplitude_doubt) and slow_lead.in_microvolts,
    )
    labels = [*(eeg.label for eeg in inverted), *filter(None, [eyes.inverted])]
    return evidence, [f"Channel '{label}' looks inverted, and was read the other way up." for label in labels]


def _prepared(montage: Montage, slow_lead: Lead) -> tuple[dict[Role, Eeg], Eeg]:
    ecg = montage.first(Role.ECG)
    heartbeat = Heartbeat(resampled(ecg.channel, RATE), RATE) if ecg else None
    leads = {role: Eeg(montage.leads[role], heartbeat) for role in EEG_ROLES if role in montage.leads}
    frontal = next((leads[role] for role in leads if montage.leads[role] is slow_lead), None)
    return leads, frontal or Eeg(slow_lead, heartbeat)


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


def _eyes(montage: Montage, frontal: Eeg, artifact: Spans) -> tuple[Eyes, Spans]:
    leads = montage.present(Role.EOG_LEFT, Role.EOG_RIGHT)
    if not leads:
        return Eyes([], [], [], Spans()), Spans([Interval(0, montage.duration)])
    missing = Spans(span for lead in leads for span in lead.flat)
    eyes = find_eye_movements(leads, frontal, artifact | missing.widened(1))
    for lead in leads:
        if alone := (missing - lead.flat).lasting(EPOCH_SECONDS):
            elsewhere = Spans([Interval(0, montage.duration)]) - alone
            eyes, missing = eyes.joined(find_eye_movements([lead], frontal, artifact | elsewhere)), missing - alone
    return eyes, missing


def _disconnected(montage: Montage) -> Spans:
    """Where EEG, eyes and chin are all flat together while the recorder runs on."""
    leads = montage.present(*EEG_ROLES, Role.EOG_LEFT, Role.EOG_RIGHT, Role.CHIN)
    if not montage.first(Role.EOG_LEFT, Role.EOG_RIGHT, Role.CHIN):
        return Spans()
    flat = leads[0].flat - montage.gaps
    for lead in leads[1:]:
        flat &= lead.flat
    return flat
