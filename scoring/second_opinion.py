"""Another stager as an independent scorer. Where it differs, an epoch turns borderline; no stage ever changes."""

import logging
import warnings
from collections.abc import Sequence
from importlib import import_module

import numpy as np

from .detect.fourier import band, resampled
from .errors import InputError, require_choice
from .model import EPOCH_SECONDS, Epoch, Floats, Stage
from .montage import Lead, Montage, Role
from .phrases import count_of
from .rules.hypnogram import unsure

_RATE = 100.0
_SHORTEST_SECONDS = 300  # what YASA asks for
_STAGES = {"WAKE": Stage.W, "N1": Stage.N1, "N2": Stage.N2, "N3": Stage.N3, "REM": Stage.R}
# YASA's three inputs: the roles that can fill each, and the median µV that a lead without a unit is brought to.
_INPUTS = {
    "eeg": ((Role.EEG_CENTRAL, Role.EEG_FRONTAL, Role.EEG_OCCIPITAL), 10.0),
    "eog": ((Role.EOG_LEFT, Role.EOG_RIGHT), 8.0),
    "emg": ((Role.CHIN,), 1.0),
}


def require_stager(name: str, stages_given: bool) -> None:
    """Fails before the night is scored, and not after."""
    require_choice("--second-opinion", name.lower(), ("yasa",))
    if stages_given:
        raise InputError("--second-opinion weighs the engine's own stages, and --stages replaces those. Drop one.")
    try:
        import_module("yasa")
        import_module("lightgbm")
    except (ImportError, OSError) as error:
        raise InputError(
            f"--second-opinion yasa could not load YASA ({error}). In Epochal's folder, run: "
            'pipx install --force ".[yasa]". YASA also needs the OpenMP library: libgomp1, or on macOS libomp.'
        ) from error


def with_second_opinion(epochs: Sequence[Epoch], montage: Montage) -> tuple[tuple[Epoch, ...], str]:
    """The epochs, and a note on what came of it."""
    if not epochs or montage.duration < _SHORTEST_SECONDS:
        doubted = tuple(unsure(each, "YASA could give no second opinion") for each in epochs)
        return doubted, "YASA gave no second opinion, so no epoch is clear: it needs an EEG of 5 min or more."
    others = yasa_stages(montage)
    pairs = [(each, others[min(int(each.onset / EPOCH_SECONDS), len(others) - 1)]) for each in epochs]
    differing = {each.onset: other for each, other in pairs if each.stage not in (other, Stage.UNSCORED)}
    weighed = tuple(
        unsure(each, f"YASA, as a second opinion, scored {differing[each.onset]}") if each.onset in differing else each
        for each in epochs
    )
    return weighed, (
        f"YASA {import_module('yasa').__version__} gave a second opinion, and differs in {len(differing)} of "
        f"{count_of(len(epochs), 'epoch')}. Those are borderline; no stage was changed."
    )


def yasa_stages(montage: Montage) -> list[Stage]:
    """From the leads as they were recorded: none of the engine's evidence reaches it."""
    mne, yasa = import_module("mne"), import_module("yasa")
    traces = {kind: _volts(lead, usual) for kind, (roles, usual) in _INPUTS.items() if (lead := montage.first(*roles))}
    size = min(each.size for each in traces.values())
    layout = mne.create_info(list(traces), _RATE, list(traces), verbose="error")
    raw = mne.io.RawArray([each[:size] for each in traces.values()], layout, verbose="error")
    logging.getLogger("yasa").setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about flat epochs, and the version that its model was saved with
        predicted = yasa.SleepStaging(raw, **{f"{kind}_name": kind for kind in traces}).predict()
    return [_STAGES[word] for word in predicted.hypno]


def _volts(lead: Lead, usual_microvolts: float) -> Floats:
    samples = resampled(lead.channel, _RATE).astype(np.float64)
    if not lead.in_microvolts:
        heights = np.abs(band(samples, _RATE, 0.4, 30.0))[~lead.flat.mask(_RATE, samples.size)]
        samples *= usual_microvolts / (float(np.median(heights)) or 1.0) if heights.size else 1.0
    return samples / 1e6
