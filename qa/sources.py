"""Turn what the user named into scorings with distinct names."""

import os
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..scoring import InputError, ReadOptions, Recording, ScoreOptions, Scoring, Study, score
from ..scoring.formats import is_recording
from ..scoring.formats.edf_header import read_header
from ..scoring.formats.files import PathLike, split_choices
from ..scoring.formats.limits import LONGEST_SECONDS
from ..scoring.formats.reading import read_as_found, require_understood
from ..scoring.phrases import count_of, listed

Scored = Scoring | PathLike
Signals = Study | Recording | PathLike


def one_or_more(given: Scored | Sequence[Scored]) -> list[Scored]:
    return [given] if isinstance(given, Scoring | str | os.PathLike) else list(given)


def run_engine(signals: Signals, options: ScoreOptions | None, reading: ReadOptions) -> Study:
    return signals if isinstance(signals, Study) else score(signals, options, reading=reading)


def require_no_signal_options(options: ScoreOptions | None, name: str) -> None:
    """Those that choose the rule book apply to scored files too."""
    if options and (
        options.channels or options.stages or options.awake_pco2 or options.oxygen or options.second_opinion
    ):
        raise InputError(
            f"--channel, --stages, --awake-pco2, --oxygen and --second-opinion apply to a recording, and {name} is a "
            "scored file. Add --recording, or leave them out."
        )


def read_scorer(source: Scored, reading: ReadOptions) -> Scoring:
    if isinstance(source, Scoring):
        return source
    unannotated = is_recording(source) and not read_header(split_choices(source)[0]).has_annotations
    scoring = Scoring() if unannotated else read_as_found(source, reading)
    if scoring.epochs or scoring.families:
        return require_understood(scoring, source)
    if is_recording(source):
        raise InputError(
            f"{source} is a recording, not a scored file. Name it first, as the reference, or after --recording."
        )
    require_understood(scoring, source)
    raise InputError(f"{source} holds no stages and no events. Export the scoring again.")


def with_offsets(offsets: float | Sequence[float], scorers: int) -> list[float]:
    """One for each scorer, from one for all or one for each."""
    given = [float(each) for each in (offsets if isinstance(offsets, Sequence) else [offsets])] or [0.0]
    if len(given) not in (1, scorers):
        cure = "Give it once for all of them, or once for each, with 0 for those that stay."
        raise InputError(f"--offset was given {count_of(len(given), 'time')} for {count_of(scorers, 'scorer')}. {cure}")
    if not all(abs(each) <= LONGEST_SECONDS for each in given):
        raise InputError("--offset must be seconds, within 14 days, such as 30 or -12.5.")
    return given * (scorers // len(given))


def reading_notes(scorings: Sequence[Scoring]) -> list[str]:
    """Each note once, with every file that it concerns."""
    concerned: dict[str, list[str]] = defaultdict(list)
    for scoring in scorings:
        for note in scoring.notes:
            concerned[note].append(scoring.name)
    return [f"{listed(names)}: {note}" for note, names in concerned.items()]


def named(scorings: Sequence[Scoring], sources: Sequence[object], names: Sequence[str] | None) -> list[Scoring]:
    """A file goes by its name without the suffix. Where names collide: by its folder, its suffix, or its place."""
    if names:
        if len(names) != len(scorings):
            raise InputError(
                f"--name was given {count_of(len(names), 'time')} for {len(scorings)} files. Give one for each."
            )
        return [replace(scoring, name=name) for scoring, name in zip(scorings, names, strict=True)]
    paths = [
        split_choices(source)[0].resolve() if isinstance(source, str | os.PathLike) else None for source in sources
    ]
    chosen = [scoring.name for scoring in scorings]
    for name, count in Counter(chosen).items():
        if count > 1:
            indices = [index for index, scoring in enumerate(scorings) if scoring.name == name]
            for index, distinct in zip(indices, _told_apart(name, [paths[index] for index in indices]), strict=True):
                chosen[index] = distinct
    return [replace(scoring, name=name) for scoring, name in zip(scorings, chosen, strict=True)]


def _told_apart(name: str, paths: Sequence[Path | None]) -> list[str]:
    by_folder = [path.parent.name if path else name for path in paths]
    by_suffix = [path.name if path else name for path in paths]
    by_place = [f"{name} ({place})" for place in range(1, len(paths) + 1)]
    return next(names for names in (by_folder, by_suffix, by_place) if len(set(names)) == len(names))
