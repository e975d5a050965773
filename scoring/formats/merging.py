"""Several files or sheets as one scorer's scoring of one study."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from ..model import EPOCH_SECONDS, Event, Scoring, Stage, Start, Timeline
from ..phrases import count_of
from .building import build_scoring
from .read_options import ReadOptions
from .rows import Row, Table
from .source import Source


def merge(parts: Mapping[str, Scoring], source: Source, noun: str) -> Scoring:
    """`parts` goes by the names that errors show. Notes number them instead, since a name can be a patient's."""
    start = _common_start(parts, source)
    placed = {name: part.on_clock_of(start) for name, part in parts.items()}
    _refuse_two_scorers(placed, source)
    rows = _without_repeats([row for name, part in placed.items() for row in _rows_of(part, name)])
    merged = build_scoring(Table("folder", rows, start, series_seconds=None), Source(source.path, ReadOptions()))
    floating = all(part.floating for part in parts.values() if part.start) and start is not None
    return replace(
        merged,
        ignored=dict(sum((Counter(part.ignored) for part in parts.values()), Counter[str]())),
        notes=(*_notes(list(parts.values()), noun, floating), *merged.notes),
        overrides=next((part.overrides for part in parts.values() if part.overrides), None),
        floating=floating,
        series=tuple(each for part in placed.values() for each in part.series),
    )


def _common_start(parts: Mapping[str, Scoring], source: Source) -> Start | None:
    starts = [part.start for part in parts.values() if part.start and not part.floating]
    if not starts and (floating := {name: part.start for name, part in parts.items() if part.start}):
        starts = list(floating.values())
        if unclocked := [name for name, part in parts.items() if not part.start and (part.epochs or part.events)]:
            cause = (
                f"{next(iter(floating))} gives clock times, {unclocked[0]} counts from the start, and neither states it"
            )
            raise source.error(cause, "Add the recording's start, as in `--start 22:15:00`.")
    return min(starts, key=lambda start: start.seconds_after(starts[0]), default=None)


def _notes(parts: Sequence[Scoring], noun: str, floating: bool) -> Iterator[str]:
    for number, part in enumerate(parts, start=1):
        notes = (note for note in part.notes if floating or not (part.floating and "`--start`" in note))
        yield from (f"{noun.capitalize()} {number} of {len(parts)}: {note}" for note in notes)
    staged = [part for part in parts if part.epochs or part.events]
    if any(part.start for part in parts) and (unclocked := sum(part.start is None for part in staged)):
        yield f"{count_of(unclocked, noun)} without a start time, taken to start with the others."


def _refuse_two_scorers(parts: Mapping[str, Scoring], source: Source) -> None:
    """One scorer does not mark the same event twice, a little differently."""
    for (first_name, first), (second_name, second) in combinations(parts.items(), 2):
        mine, theirs = _by_kind(first), _by_kind(second)
        for kind in mine.keys() & theirs.keys():
            same, found = {_key(event) for event in mine[kind]}, Timeline(mine[kind])
            clashes = sum(_key(event) not in same and bool(found.overlapping(event)) for event in theirs[kind])
            if clashes > min(len(mine[kind]), len(theirs[kind])) / 5:
                cause = f"{first_name} and {second_name} mark the same events differently, as two scorers would"
                raise source.error(cause, "Keep each scorer's marks apart.")


def _key(event: Event) -> tuple[float, float, str]:
    return round(event.onset, 3), round(event.duration, 3), event.label


def _by_kind(scoring: Scoring) -> dict[tuple[str, str | None], list[Event]]:
    kinds = defaultdict(list)
    for event in scoring.events:
        kinds[event.family or event.label, event.channel].append(event)
    return kinds


def _rows_of(part: Scoring, name: str) -> list[Row]:
    epochs = [Row(name, epoch.onset, EPOCH_SECONDS, epoch.stage, None, epoch.decision) for epoch in part.epochs]
    return epochs + [
        Row(name, round(event.onset, 6), event.duration, event.label, event.channel, event.decision)
        for event in part.events
    ]


def _without_repeats(rows: Sequence[Row]) -> list[Row]:
    """Files of one scorer often repeat each other's rows, or leave unscored what another one stages."""
    staged = {round(row.onset) for row in rows if isinstance(row.text, Stage) and row.text is not Stage.UNSCORED}
    first_file: dict[tuple[float, float, str, str | None], str] = {}
    return [
        row
        for row in rows
        if not (row.text is Stage.UNSCORED and round(row.onset) in staged)
        and first_file.setdefault((round(row.onset, 3), round(row.duration, 3), row.text, row.channel), row.place)
        == row.place
    ]
