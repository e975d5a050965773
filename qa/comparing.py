"""Compare scorers with a reference: a person, or the engine."""

import os
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..scoring import InputError, ReadOptions, Recording, ScoreOptions, Scoring, Study
from ..scoring.formats import is_recording
from ..scoring.formats.read_options import with_coding
from ..scoring.model import EPOCH_SECONDS, Interval
from ..scoring.phrases import listed
from ..scoring.rules import choose_book
from .alignment import Grid, epoch_number, make_grid, on_one_clock
from .matching import MatchRule
from .pairing import compare_pair
from .results import Comparison
from .sources import Scored, Signals, named, read_scorer, run_engine
from .stage_agreement import panel_agreement

_SMALLEST_PANEL = 3


def compare(
    reference: Scored | Signals,
    scorers: Scored | Sequence[Scored],
    *,
    recording: Signals | None = None,
    epochs: tuple[int, int] | None = None,
    coding: str | None = None,
    reading: ReadOptions | None = None,
    min_overlap: float = MatchRule.min_overlap,
    point_tolerance: float = MatchRule.point_tolerance,
    ignore_clock: bool = False,
    names: Sequence[str] | None = None,
    options: ScoreOptions | None = None,
) -> Comparison:
    """Compare each scorer with the reference, by epoch and by event.

    A reference that is a recording is scored by the engine, under `options`. With a person as the reference,
    `recording` adds the engine's explanations. `epochs` is a range, from 1 and inclusive. Files are aligned by
    their clocks unless `ignore_clock` is set. `names` replaces the files' names, the reference's first.
    `coding` and `reading` say how to read the scored files.
    """
    rule = MatchRule(min_overlap, point_tolerance)
    sources = [scorers] if isinstance(scorers, Scoring | str | os.PathLike) else list(scorers)
    if not sources:
        raise InputError("There is nothing to compare with the reference. Name at least one scored file.")
    reading = with_coding(reading, coding)
    others = [read_scorer(source, reading) for source in sources]
    first, study = _reference(reference, recording, options, reading)
    optional = study.optional if study else choose_book(options or ScoreOptions()).optional
    scorings = named([first, *others], [reference, *sources], names)
    if ignore_clock:
        scorings = [replace(scoring, start=None, floating=False) for scoring in scorings]
    scorings, start, clock_notes = on_one_clock(scorings, study.scoring.start if study and not ignore_clock else None)
    grid, range_notes = make_grid(scorings, epochs)
    return Comparison(
        pairs=tuple(compare_pair(scorings[0], scorer, grid, rule, start, study, optional) for scorer in scorings[1:]),
        panel=panel_agreement([each.name for each in scorings], list(map(grid.stages, scorings)))
        if len(scorings) >= _SMALLEST_PANEL
        else None,
        notes=(*clock_notes, *range_notes, *_reading_notes(scorings), *(study.notes if study else ())),
        matching=str(rule),
        scorings=tuple(scorings),
        span=_span(grid, scorings),
        epochs=(epoch_number(grid.onsets[0], grid.onsets[0]), epoch_number(grid.onsets[-1], grid.onsets[0]))
        if grid.onsets
        else None,
        start=start,
        study=study,
    )


def _reference(
    reference: Scored | Signals, recording: Signals | None, options: ScoreOptions | None, reading: ReadOptions
) -> tuple[Scoring, Study | None]:
    if isinstance(reference, Study | Recording) or (
        not isinstance(reference, Scoring) and recording is None and is_recording(reference)
    ):
        study = run_engine(reference, options, reading)
        return study.scoring, study
    scoring = read_scorer(reference, reading)
    if recording is not None:
        return scoring, run_engine(recording, options, reading)
    if options and replace(options, skip=(), rule_book=None) != ScoreOptions():
        raise InputError(
            f"The scoring options apply to a recording, and {scoring.name} is a scored file. "
            "Add --recording, or leave them out."
        )
    return scoring, None


def _reading_notes(scorings: Sequence[Scoring]) -> list[str]:
    """Each note once, with every file that it concerns."""
    concerned: dict[str, list[str]] = defaultdict(list)
    for scoring in scorings:
        for note in scoring.notes:
            concerned[note].append(scoring.name)
    return [f"{listed(names)}: {note}" for note, names in concerned.items()]


def _span(grid: Grid, scorings: Sequence[Scoring]) -> Interval:
    if grid.onsets:
        return Interval(grid.onsets[0], grid.onsets[-1] + EPOCH_SECONDS)
    return Interval(0, max((event.end for scoring in scorings for event in scoring.events), default=0) + EPOCH_SECONDS)
