"""Compare scorers with a reference: a person, or the engine."""

from collections.abc import Sequence

from ..scoring import InputError, ReadOptions, Recording, ScoreOptions, Scoring, Study
from ..scoring.engine import workings
from ..scoring.errors import require_choice
from ..scoring.formats import is_recording
from ..scoring.formats.read_options import with_coding
from ..scoring.model import EPOCH_SECONDS, Interval
from ..scoring.rules import choose_book
from .agreement.classes import Classes
from .agreement.concordance import COUNTINGS
from .agreement.panel import Panel, panel_agreement
from .alignment import Grid, make_grid, on_one_clock
from .matching import MatchRule
from .pairing import compare_pair
from .pairing_checks import copies
from .results import Comparison
from .setting import Setting
from .sources import (
    Scored,
    Signals,
    named,
    one_or_more,
    read_scorer,
    reading_notes,
    require_no_signal_options,
    run_engine,
    with_offsets,
)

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
    offsets: float | Sequence[float] = 0.0,
    classes: int = 5,
    counting: str = "count",
    names: Sequence[str] | None = None,
    options: ScoreOptions | None = None,
) -> Comparison:
    """Compare each scorer with the reference, by epoch and by event.

    A reference that is a recording is scored by the engine, under `options`. With a person as the reference,
    `recording` adds the engine's explanations. `epochs` is a range, from 1 and inclusive. Files are aligned by
    their clocks unless `ignore_clock` is set; `offsets` then adds seconds to every scorer's times, or to each one's.
    `classes` pools the stages into 4, 3 or 2. `counting` says how concordance puts events in epochs: `count` or
    `touch`. `names` replaces the files' names, the reference's first. `coding` and `reading` say how
    to read the scored files.
    """
    rule, pooling = MatchRule(min_overlap, point_tolerance), Classes(classes)
    counting = require_choice("--counting", counting, COUNTINGS)
    sources = one_or_more(scorers)
    if not sources:
        raise InputError("There is nothing to compare with the reference. Name at least one scored file.")
    reading, moves = with_coding(reading, coding), with_offsets(offsets, len(sources))
    others = [read_scorer(source, reading) for source in sources]
    first, study = _reference(reference, recording, options, reading)
    book = workings(study)[0].book if study else choose_book(options or ScoreOptions())
    scorings = named([first, *others], [reference, *sources], names)
    scorings, start, clock_notes = on_one_clock(scorings, study.scoring.start if study else None, moves, ignore_clock)
    grid, range_notes = make_grid(scorings, epochs)
    setting = Setting(scorings[0], grid, _span(grid, scorings), start, study, book, rule, pooling, counting)
    pooled = [f"Stages were pooled into {classes} classes."] if classes != Classes.count else []
    return Comparison(
        pairs=tuple(compare_pair(setting, scorer, move) for scorer, move in zip(scorings[1:], moves, strict=True)),
        panel=_panel(setting, scorings) if len(scorings) >= _SMALLEST_PANEL else None,
        notes=(
            *copies(scorings[1:]),
            *pooled,
            *clock_notes,
            *range_notes,
            *reading_notes(scorings),
            *(study.notes if study else ()),
        ),
        matching=str(rule),
        classes=classes,
        scorings=tuple(scorings),
        span=setting.span,
        epochs=(setting.place(grid.onsets[0])[0], setting.place(grid.onsets[-1])[0]) if grid.onsets else None,
        start=start,
        study=study,
        book=book,
    )


def _panel(setting: Setting, scorings: Sequence[Scoring]) -> Panel:
    def place_of(index: int) -> tuple[int, float, str]:
        number, time = setting.place(onset := setting.grid.onsets[index])
        return number, onset, time

    hypnograms = list(map(setting.grid.stages, scorings))
    return panel_agreement([each.name for each in scorings], hypnograms, place_of, setting.classes)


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
    require_no_signal_options(options, scoring.name)
    return scoring, None


def _span(grid: Grid, scorings: Sequence[Scoring]) -> Interval:
    if grid.onsets:
        return Interval(grid.onsets[0], grid.onsets[-1] + EPOCH_SECONDS)
    return Interval(0, max((event.end for scoring in scorings for event in scoring.events), default=0) + EPOCH_SECONDS)
