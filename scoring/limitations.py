"""What the engine could not do on a recording, and what it used instead, in sentences."""

from collections.abc import Iterator, Mapping

from .evidence import SleepEvidence
from .model import EPOCH_SECONDS, Family, Spans, Stage
from .montage import Role
from .options import ScoreOptions
from .phrases import count_of, listed
from .rules import Night, breathing, legs, patterns
from .rules.night import held

_MANY_IN_WAKE = 5
_YOUNGEST_STAGED_YEARS = 2 / 12


def limitations(night: Night, options: ScoreOptions) -> Iterator[str]:
    if night.book.departures:
        yield f"This is not the manual's scoring. The lab's rule book overrides: {night.book.departures}."
    yield from _staging(night)
    yield from _breathing(night)
    yield from _gases(night, options)
    yield from _legs(night)
    yield from _heart(night)


def _staging(night: Night) -> Iterator[str]:
    sleep, epochs, roles = night.evidence.sleep, night.hypnogram.epochs, night.evidence.channels
    if sleep is None:
        yield (
            "No EEG: arousals were not scored."
            if epochs
            else "No EEG: stages and arousals were not scored. For indices, give a hypnogram with --stages."
        )
    elif Role.CHIN not in roles:
        yield "No chin EMG: R, and arousals in R, cannot be confirmed."
    uncovered = night.evidence.duration - EPOCH_SECONDS * len(epochs)
    if night.staged_by_engine and sleep:
        yield from _own_stages(night, sleep, uncovered)
    elif epochs and uncovered >= EPOCH_SECONDS:
        yield f"The hypnogram leaves out {uncovered:.0f} s; no respiratory event or arousal is scored there."


def _own_stages(night: Night, sleep: SleepEvidence, uncovered: float) -> Iterator[str]:
    epochs, roles = night.hypnogram.epochs, night.evidence.channels
    if night.book.years < _YOUNGEST_STAGED_YEARS:
        yield "These editions have no staging rules for the first two months of life. Give a hypnogram with --stages."
    if Role.EOG_LEFT not in roles and Role.EOG_RIGHT not in roles:
        yield "No EOG: R, and W without alpha, were judged from the other leads, and are borderline."
    else:
        yield from _lapse("EOG", sleep.no_eog - sleep.no_eeg)
    if Role.CHIN in roles:
        yield from _lapse("chin EMG", sleep.no_chin - sleep.no_eeg)
    if sleep.slow_waves_understated:
        yield f"N3 may be underscored: {sleep.amplitude_doubt}."
    elif sleep.amplitude_doubt:
        yield f"N3 is borderline throughout: {sleep.amplitude_doubt}."
    if unscored := sum(epoch.stage is Stage.UNSCORED for epoch in epochs):
        yield f"{count_of(unscored, 'epoch')} left unscored: the EEG is flat or missing there."
    if uncovered >= 1:
        yield f"The last {uncovered:.0f} s make no whole epoch, and were not staged."


def _lapse(lead: str, flat: Spans) -> Iterator[str]:
    if flat.seconds >= EPOCH_SECONDS:
        yield f"The {lead} was flat for {flat.seconds / 60:.1f} min; any R there is borderline."


def _breathing(night: Night) -> Iterator[str]:
    book, roles = night.book, night.evidence.channels
    if (evidence := night.evidence.breathing) is None:
        yield "No working airflow sensor or belt: apneas and hypopneas were not scored."
        return
    yield from _sensor_use("Apneas", evidence.apnea_sensors, breathing.apnea_sensors(book)[0], roles)
    yield from _sensor_use("Hypopneas", evidence.hypopnea_sensors, breathing.hypopnea_sensors(book)[0], roles)
    if book.study != "pap" and roles.get(Role.PAP_FLOW) in evidence.hypopnea_sensors:
        yield "If this is a PAP study, add --study pap."
    if not evidence.effort_sensors:
        yield "No effort sensor: apneas have no type."
    if evidence.no_flow.seconds >= EPOCH_SECONDS:
        yield f"No breathing sensor was working for {evidence.no_flow.seconds / 60:.1f} min; nothing is scored there."
    untyped = sum(each.label == "hypopnea" for each in held(night.candidates))
    if untyped and book.has(patterns.central_hypopnea) and book.scores("hypopnea_subtypes"):
        yield f"No subtype for {count_of(untyped, 'hypopnea')}: that needs pressure or PAP flow, and both belts."
    awake = sum(
        each.family is Family.RESPIRATORY and each.decision.rule == breathing.in_sleep.id for each in night.candidates
    )
    if awake >= _MANY_IN_WAKE:
        yield f"{awake} respiratory events lay wholly outside sleep, and are not counted."


def _sensor_use(events: str, seconds: Mapping[str, float], preferred: Role, roles: Mapping[str, str]) -> Iterator[str]:
    if not seconds:
        yield f"{events} were not scored: none of the working sensors may be used for them."
    elif list(seconds) != [roles.get(preferred)]:
        used = (
            f"'{label}'" + (f" for {time / 60:.0f} min" if len(seconds) > 1 else "") for label, time in seconds.items()
        )
        name = preferred.replace("_", " ").replace("pap", "PAP")
        yield f"{events} were read from {listed(used)}: the {name} sensor is missing or failed."


def _gases(night: Night, options: ScoreOptions) -> Iterator[str]:
    evidence = night.evidence
    if (oximetry := evidence.oximetry) is None:
        hypopneas = ", nor the hypopneas that need one" if evidence.breathing else ""
        yield f"No SpO₂: desaturations were not scored{hypopneas}."
    elif oximetry.no_spo2.seconds >= EPOCH_SECONDS:
        yield f"The oximeter was off for {oximetry.no_spo2.seconds / 60:.1f} min; no desaturation is scored there."
    if options.oxygen or any(each.label == "oxygen" for each in evidence.remarks):
        yield "Supplemental oxygen was given. It can hide desaturations, so hypopneas may be undercounted."
    if not night.book.scores("hypoventilation"):
        return
    if evidence.carbon_dioxide is None and (
        Role.END_TIDAL_CO2 in evidence.channels or Role.CAPNOGRAM in evidence.channels
    ):
        why = "is not valid on PAP" if night.book.study == "pap" else "shows no plateau"
        yield f"End-tidal PCO₂ {why}: hypoventilation was not scored."
    elif evidence.carbon_dioxide and not night.book.child and options.awake_pco2 is None:
        taken = "is unknown" if night.awake_pco2 is None else f"was taken as {night.awake_pco2:.0f} mmHg, before sleep"
        yield f"The awake PCO₂ {taken}. To give the awake supine value, use --awake-pco2."


def _legs(night: Night) -> Iterator[str]:
    if night.evidence.legs is None:
        yield "No leg EMG: leg movements were not scored."
        return
    limit = night.book.limits(legs.amplitude)["rest"]
    for label, rest in night.evidence.legs.resting_levels.items():
        if not limit.admits(rest):
            yield f"The resting EMG of '{label}' is {rest:.1f} µV, and should be {limit}: its movements are borderline."


def _heart(night: Night) -> Iterator[str]:
    if night.heart is None and Role.ECG in night.evidence.channels:
        yield f"No heartbeats could be found in '{night.evidence.channels[Role.ECG]}': the heart was not scored."
    elif night.heart and night.heart.no_ecg.seconds >= EPOCH_SECONDS:
        yield f"The ECG was off or too noisy for {night.heart.no_ecg.seconds / 60:.1f} min; nothing is scored there."
