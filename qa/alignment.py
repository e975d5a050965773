"""Put scorings on one time axis and one grid of epochs, and say how they differed."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..scoring.errors import InputError
from ..scoring.formats.limits import LONGEST_SECONDS
from ..scoring.model import EPOCH_SECONDS, Interval, Scoring, Stage, Start
from ..scoring.model.spans import Timed, overlap
from ..scoring.phrases import count_of, hours_minutes_seconds, listed, quoted

_SLACK_SECONDS = 0.5


@dataclass(frozen=True)
class Grid:
    """The reference's epochs, or the chosen range of them."""

    onsets: tuple[float, ...]
    chosen: Interval | None

    def stages(self, scoring: Scoring) -> list[Stage | None]:
        """The stage that covers the middle of each epoch; None beyond the file's ends."""
        epochs = (scoring.epoch_at(onset + EPOCH_SECONDS / 2) for onset in self.onsets)
        return [epoch.stage if epoch else None for epoch in epochs]


def epoch_number(time: float, origin: float = 0.0) -> int:
    """From 1, at the reference's time zero. `origin` is the onset of any one of its epochs."""
    return math.floor((time - origin % EPOCH_SECONDS) / EPOCH_SECONDS + 1e-9) + 1


def parse_epochs(given: str, option: str = "--epochs") -> tuple[int, int]:
    if (found := re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–]\s*(\d{1,9})\s*)?", given)) is None:
        raise InputError(f"{option} was given {quoted(given)}, which is not a range. Write it as 201-400.")
    return _checked_range(int(found[1]), int(found[2] or found[1]), option)


def _checked_range(first: int, last: int, option: str = "--epochs") -> tuple[int, int]:
    if not 1 <= first <= last <= LONGEST_SECONDS / EPOCH_SECONDS:
        raise InputError(f"{option} was given {first}-{last}. Count from 1, and put the lower number first.")
    return first, last


def on_one_clock(
    scorings: Sequence[Scoring], recording_start: Start | None, offsets: Sequence[float], ignore_clock: bool
) -> tuple[list[Scoring], Start | None, list[str]]:
    """Every scoring in seconds from the reference's start or, where it gives none, from the first start known.

    `offsets` then moves each of the others.
    """
    if ignore_clock:
        scorings, recording_start = [replace(each, start=None, floating=False) for each in scorings], None
    start = _time_zero(scorings, recording_start)
    aligned = [each.on_clock_of(start).moved(offset) for each, offset in zip(scorings, (0, *offsets), strict=True)]
    notes = [
        f"{each.name} was moved {_length(offset)} {'later' if offset > 0 else 'earlier'}, as --offset asked."
        for each, offset in zip(scorings[1:], offsets, strict=True)
        if offset
    ]
    for scoring, moved in zip(scorings[1:], aligned[1:], strict=True):
        shift = scoring.start.seconds_after(start) if scoring.start and start else 0.0
        _require_common_time(aligned[0], moved, shift)
        if abs(shift) >= 0.01 and not scoring.floating and not scorings[0].floating:
            notes.append(
                f"By its clock, {scoring.name} starts {_length(shift)} {'later' if shift > 0 else 'earlier'} "
                "than the reference. The two were aligned by clock time."
            )
    if start and (unclocked := [scoring.name for scoring in scorings if scoring.start is None]):
        notes.append(f"No start time in {listed(unclocked)}: time zero there was taken as {start.clock_at(0)}.")
    return aligned, start, notes


def _time_zero(scorings: Sequence[Scoring], recording_start: Start | None) -> Start | None:
    """The time of a file's first event will do only if no file counts from the true start."""
    stated = [None if scoring.floating else scoring.start for scoring in scorings]
    if start := next(filter(None, [stated[0], recording_start, *stated]), None):
        return start
    floating = next((scoring for scoring in scorings if scoring.floating), None)
    if floating and (unclocked := next((scoring for scoring in scorings if scoring.start is None), None)):
        raise InputError(
            f"{floating.name} gives clock times, {unclocked.name} counts from the start, and neither states it. "
            "Add the recording's start, as in `--start 22:15:00`."
        )
    return floating.start if floating else None


def _length(seconds: float) -> str:
    return f"{abs(round(seconds, 2)):g} s" if abs(seconds) < 600 else hours_minutes_seconds(abs(seconds))


def _extent(scoring: Scoring) -> Interval | None:
    items: list[Timed] = [*scoring.epochs[:1], *scoring.epochs[-1:], *scoring.events]
    return Interval(min(item.onset for item in items), max(item.end for item in items)) if items else None


def _require_common_time(reference: Scoring, scorer: Scoring, shift: float) -> None:
    first, second = _extent(reference), _extent(scorer)
    both_staged = reference.epochs and scorer.epochs
    if first and second and overlap(first, second) <= 0 and (both_staged or abs(shift) > 12 * 3600):
        cause = f"their clocks start {_length(shift)} apart" if shift else "they cover different parts of the study"
        cure = " If they are, and both count from the same moment, add --ignore-clock." if shift else ""
        raise InputError(
            f"{reference.name} and {scorer.name} have no time in common: {cause}. "
            f"Check that they are of the same night.{cure}"
        )


def make_grid(scorings: Sequence[Scoring], epochs: tuple[int, int] | None) -> tuple[Grid, list[str]]:
    staged = next((scoring for scoring in scorings if scoring.epochs), None)
    onsets = tuple(epoch.onset for epoch in staged.epochs) if staged else ()
    if epochs is None:
        return Grid(onsets, None), []
    first, last = _checked_range(*epochs)
    origin = onsets[0] % EPOCH_SECONDS if onsets else 0.0
    chosen = Interval(origin + (first - 1) * EPOCH_SECONDS, origin + last * EPOCH_SECONDS)
    if staged is None:
        return Grid(tuple(origin + index * EPOCH_SECONDS for index in range(first - 1, last)), chosen), []
    inside = tuple(onset for onset in onsets if first <= epoch_number(onset, origin) <= last)
    held = f"{staged.name} has epochs {epoch_number(onsets[0], origin)}-{epoch_number(onsets[-1], origin)}"
    if not inside:
        raise InputError(f"--epochs was given {first}-{last}, but {held}. Choose a range within those.")
    short = len(inside) < last - first + 1
    return Grid(inside, chosen), [
        f"Epochs {first}-{last} were asked for, but {held}; {len(inside)} were compared."
    ] * short


def coverage_notes(reference: Scoring, scorer: Scoring) -> Iterator[str]:
    if not (reference.epochs and scorer.epochs):
        return
    lead, tail = scorer.epochs[0].onset - reference.epochs[0].onset, scorer.epochs[-1].end - reference.epochs[-1].end
    if (offset := abs(math.remainder(lead, EPOCH_SECONDS))) > _SLACK_SECONDS:
        yield (
            f"{scorer.name}'s epochs are {offset:g} s out of step with the reference's. "
            "Each was compared with the one that it overlaps most."
        )
    differences = [
        f"{verb} {count_of(abs(epochs), 'epoch')} {'later' if epochs > 0 else 'earlier'}"
        for verb, epochs in (("starts", round(lead / EPOCH_SECONDS)), ("ends", round(tail / EPOCH_SECONDS)))
        if epochs
    ]
    if differences:
        yield (
            f"{scorer.name} has {count_of(len(scorer.epochs), 'epoch')} against the reference's "
            f"{len(reference.epochs):,}, and {listed(differences)}. Only the time that both cover was compared."
        )


def common_time(reference: Scoring, scorer: Scoring) -> Interval:
    """Where an event without a partner counts: not before the later scorer began, nor after the earlier one stopped."""
    spans = [(each, span) for each in (reference, scorer) if (span := each.scored_span)]
    if len(spans) < 2:
        return Interval(-math.inf, math.inf)
    late, late_span = max(spans, key=lambda pair: pair[1].onset)
    early, early_span = min(spans, key=lambda pair: pair[1].end)
    same_start, same_end = (
        abs(getattr(spans[0][1], edge) - getattr(spans[1][1], edge)) < _SLACK_SECONDS for edge in ("onset", "end")
    )
    onset = min([late_span.onset, *(event.onset for event in late.events if event.family)])
    end = max([early_span.end, *(event.end for event in early.events if event.family)])
    return Interval(-math.inf if same_start else onset, math.inf if same_end else end)
