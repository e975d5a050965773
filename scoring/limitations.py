"""What the engine could not do on a recording, and what it used instead, in sentences."""

from collections.abc import Iterator, Mapping

from .model import EPOCH_SECONDS, Family, Stage
from .montage import Montage, Role
from .phrases import count_of, listed
from .rules import Night, breathing, legs

_MANY_IN_WAKE = 5


def limitations(night: Night, montage: Montage) -> list[str]:
    return [*_staging(night, montage), *_breathing(night, montage), *_oximetry(night), *_legs(night)]


def _staging(night: Night, montage: Montage) -> Iterator[str]:
    sleep, epochs = night.evidence.sleep, night.hypnogram.epochs
    if sleep is None:
        yield (
            "No EEG: arousals were not scored."
            if epochs
            else "No EEG: stages and arousals were not scored. For indices, give a hypnogram with --stages."
        )
    elif not montage.first(Role.CHIN):
        yield "No chin EMG: R, and arousals in R, cannot be confirmed."
    uncovered = montage.duration - EPOCH_SECONDS * len(epochs)
    if not night.staged_by_engine or sleep is None:
        if epochs and uncovered >= EPOCH_SECONDS:
            yield f"The hypnogram leaves out {uncovered:.0f} s; no respiratory event or arousal is scored there."
        return
    if not montage.first(Role.EOG_LEFT, Role.EOG_RIGHT):
        yield "No EOG: R cannot be scored, and will show as N1 or N2. W rests on the EEG alone."
    if sleep.amplitude_doubt:
        yield f"N3 is borderline throughout: {sleep.amplitude_doubt}."
    if unscored := sum(epoch.stage is Stage.UNSCORED for epoch in epochs):
        yield f"{count_of(unscored, 'epoch')} left unscored: the EEG is flat or missing there."
    if uncovered >= 1:
        yield f"The last {uncovered:.0f} s make no whole epoch, and were not staged."


def _breathing(night: Night, montage: Montage) -> Iterator[str]:
    if (evidence := night.evidence.breathing) is None:
        yield "No working airflow sensor or belt: apneas and hypopneas were not scored."
        return
    study = night.book.study
    yield from _sensor_use("Apneas", evidence.apnea_sensors, breathing.APNEA_SENSORS[study][0], montage)
    yield from _sensor_use("Hypopneas", evidence.hypopnea_sensors, breathing.HYPOPNEA_SENSORS[study][0], montage)
    if not montage.first(Role.CHEST, Role.ABDOMEN):
        yield "No effort belt: apneas have no type."
    if evidence.no_flow.seconds >= EPOCH_SECONDS:
        yield f"No breathing sensor was working for {evidence.no_flow.seconds / 60:.1f} min; nothing is scored there."
    awake = sum(
        each.family is Family.RESPIRATORY and each.decision.rule == breathing.in_sleep.id for each in night.candidates
    )
    if awake >= _MANY_IN_WAKE:
        yield f"{awake} respiratory events lay wholly outside sleep, and are not counted."


def _sensor_use(events: str, seconds: Mapping[str, float], preferred: Role, montage: Montage) -> Iterator[str]:
    if not seconds:
        yield f"{events} were not scored: a single belt cannot show them."
    elif list(seconds) != [montage.labels.get(preferred)]:
        used = (
            f"'{label}'" + (f" for {time / 60:.0f} min" if len(seconds) > 1 else "") for label, time in seconds.items()
        )
        yield f"{events} were read from {listed(used)}: the {preferred.replace('_', ' ')} sensor is missing or failed."


def _oximetry(night: Night) -> Iterator[str]:
    if (oximetry := night.evidence.oximetry) is None:
        hypopneas = ", nor the hypopneas that need one" if night.evidence.breathing else ""
        yield f"No SpO₂: desaturations were not scored{hypopneas}."
    elif oximetry.no_spo2.seconds >= EPOCH_SECONDS:
        yield f"The oximeter was off for {oximetry.no_spo2.seconds / 60:.1f} min; no desaturation is scored there."


def _legs(night: Night) -> Iterator[str]:
    if night.evidence.legs is None:
        yield "No leg EMG: leg movements were not scored."
        return
    limit = night.book.limits(legs.amplitude)["rest"]
    for label, rest in night.evidence.legs.resting_levels.items():
        if not limit.admits(rest):
            yield f"The resting EMG of '{label}' is {rest:.1f} µV, and should be {limit}: its movements are borderline."
