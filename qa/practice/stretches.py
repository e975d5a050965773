"""Make an exercise of a stretch of a recording."""

from collections.abc import Sequence
from dataclasses import replace

from ...scoring import InputError, ReadOptions, ScoreOptions, Scoring, Study
from ...scoring.model import EPOCH_SECONDS, Epoch, Family, Interval, Stage
from ...scoring.montage.roles import EEG_ROLES
from ...scoring.phrases import listed
from ..alignment import epoch_number, make_grid
from ..comparing import compare
from ..program.sampling import choose_epochs
from ..sources import Scored, Signals, one_or_more, read_scorer, run_engine
from ..voting import consensus
from .assembling import assembled
from .parts import Exercise, Part

_USUAL_EPOCHS = 200
_ENGINES_KEY = "The key is the engine's own scoring, and can be wrong. If you disagree with it, ask a colleague."
_LABELS = {
    Family.RESPIRATORY: ("obstructive_apnea", "central_apnea", "mixed_apnea", "hypopnea", "rera"),
    Family.AROUSAL: ("arousal",),
    Family.LIMB_MOVEMENT: ("limb_movement", "plm"),
}


def make_exercise(
    recording: Signals,
    key: Scored | Sequence[Scored] | None = None,
    *,
    epochs: tuple[int, int] | None = None,
    exam: bool = False,
    options: ScoreOptions | None = None,
    reading: ReadOptions | None = None,
) -> Exercise:
    """A stretch of a recording. Its `key` is a person's scoring, the consensus of several, or else the engine's.

    `epochs` counts from 1, on the key's numbering. By default, it is 200 that hold sleep and events.
    """
    study = run_engine(recording, options, reading := reading or ReadOptions())
    given, source = _key_of(study, key, reading)
    scoring = given if given is study.scoring else given.on_clock_of(study.scoring.start)
    staged = scoring if scoring.epochs else replace(scoring, epochs=_given_epochs(study))
    window, first_number = _stretch(given if given.epochs else staged, staged, study, epochs)
    asks_stages = bool(scoring.scored_span) and any(role in study.channels for role in EEG_ROLES)
    asks_stages = asks_stages and not (key is None and options and options.stages)
    note = "" if exam else _note(staged, window, given is study.scoring)
    part = _part(study, staged, window, asks_stages, note)
    unasked = [f"{each.noun}s" for each in _LABELS if each not in part.groups] + ["stages"] * (not asks_stages)
    notes = [f"It does not ask for {listed(unasked, 'or')}: the key or the channels lack them."] * bool(unasked)
    title = f"Epochs {first_number}–{first_number + len(part.epochs) - 1}"
    return assembled(
        [part], title, source, exam, first_number, (*_doubts(given, study), *notes, *given.notes, *study.notes)
    )


def _part(study: Study, key: Scoring, window: Interval, asks_stages: bool, note: str) -> Part:
    families = [each for each in _LABELS if each in key.families and each in study.scoring.families]
    if not (asks_stages or families):
        cure = "It needs an EEG, airflow or leg channel, and a key that scores what those show."
        raise InputError(f"The recording leaves nothing to ask. {cure}")
    labels = tuple(label for family in families for label in _LABELS[family] if label != "rera" or study.scores_reras)
    seconds = 30 if asks_stages or Family.RESPIRATORY not in families else 120
    return Part(study, key, window, asks_stages, labels, view_seconds=seconds, note=note)


def _key_of(study: Study, key: Scored | Sequence[Scored] | None, reading: ReadOptions) -> tuple[Scoring, str]:
    files = [] if key is None else one_or_more(key)
    if len(files) > 1:
        return consensus(files, reading=reading), f"the consensus of {len(files)} scorers"
    return (read_scorer(files[0], reading), "a scored file") if files else (study.scoring, "the engine's scoring")


def _note(key: Scoring, window: Interval, is_engines: bool) -> str:
    """A stage can rest on the epochs before the stretch, which the trainee cannot see."""
    before = key.stage_at(window.onset - EPOCH_SECONDS / 2)
    return (
        f"The epoch before the first is {before}. " * (before is not Stage.UNSCORED) + _ENGINES_KEY * is_engines
    ).strip()


def _doubts(key: Scoring, study: Study) -> tuple[str, ...]:
    """A key of another night, or one that is shifted, would teach nonsense."""
    if key is study.scoring or not (key.scored_span and study.scoring.scored_span):
        return ()
    (pair,) = compare(study.scoring, key, names=["the engine", "the key"]).pairs
    shifted = (
        [f"The key fits the signals better {pair.pairing.offset:+g} s from where it is. Check its start."]
        if pair.pairing.offset
        else []
    )
    return (*shifted, *["The key and the engine hardly agree. Is it of this night?"] * bool(pair.pairing.hardly_agree))


def _given_epochs(study: Study) -> tuple[Epoch, ...]:
    blank = (Epoch(index * EPOCH_SECONDS, Stage.UNSCORED) for index in range(int(study.duration // EPOCH_SECONDS)))
    return study.scoring.epochs or tuple(blank)


def _stretch(numbered: Scoring, placed: Scoring, study: Study, epochs: tuple[int, int] | None) -> tuple[Interval, int]:
    """The two scorings differ only in their clocks: the key's own, and the recording's."""
    pairs = zip(numbered.epochs, placed.epochs, strict=True)
    recorded = {own: moved for own, moved in pairs if moved.onset > -1 and moved.end < study.duration + 1}
    if not recorded:
        raise InputError("The key and the recording have no whole epoch in common. Check that they are of one night.")
    inside = replace(numbered, epochs=tuple(recorded), name="the recording, with its key,")
    onsets = make_grid([inside], epochs or choose_epochs(inside, _USUAL_EPOCHS))[0].onsets
    shift = placed.epochs[0].onset - numbered.epochs[0].onset
    return Interval(onsets[0] + shift, onsets[-1] + shift + EPOCH_SECONDS), epoch_number(onsets[0], onsets[0])
