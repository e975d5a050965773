"""From a reader's rows of time and label to a Scoring. Every format shares this."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ..model import EPOCH_SECONDS, Epoch, Event, Family, Interval, Scoring, Stage, Start
from ..model.labels import FAMILY_OF
from ..phrases import count_of
from .clocks import parse_clock, start_at
from .epochs import held_until_next, lists_only_changes, place_epochs, without_remarks
from .label_map import IGNORE
from .limits import LONGEST_SECONDS, MOST_EVENTS, MOST_ROWS
from .meanings import meanings_of
from .placing import moments_of, zero_of
from .rows import Due, Row, Table
from .scorers import one_scorer
from .source import Source
from .vocabulary import side_of

_OVERRIDES = re.compile(r"([a-z0-9_.]+ = [a-z0-9_.+-]+(, |$))+")  # free text must not reach a report this way
_SERIES = "series"
_Known = tuple[Row, Stage | str]


@dataclass
class _Findings:
    """What the steps below have to report."""

    notes: list[str]
    ignored: Counter[str]
    start: Start | None = None
    floating: bool = False


def build_scoring(table: Table, source: Source) -> Scoring:
    if len(table.rows) > MOST_ROWS:
        raise source.too_many_rows()
    rows, scorer, scorer_notes = one_scorer(table.rows, source)
    findings = _Findings([*table.notes, *scorer_notes], Counter())
    known = _in_seconds(list(_understood(rows, table, source, findings)), table, source, findings)
    series = tuple(Interval(row.onset, row.onset + row.duration) for row, meaning in known if meaning == _SERIES)
    events = sorted(_events(known, source), key=lambda event: event.onset)
    epochs = _epochs(known, table, source, findings)
    if table.overrides and not _OVERRIDES.fullmatch(table.overrides):
        raise source.error("its list of rule-book overrides is damaged", "Score the recording again.")
    if table.overrides:
        findings.notes.append(f"It was scored with values overridden by a lab's rule book: {table.overrides}.")
    return Scoring(
        epochs=epochs,
        events=tuple(events),
        start=findings.start,
        name=scorer or source.path.stem,
        format=table.format,
        assessed=table.assessed,
        ignored=dict(findings.ignored),
        notes=(*findings.notes, *_event_notes(events), *_ignored_notes(findings.ignored)),
        overrides=table.overrides,
        floating=findings.floating,
        series=series,
    )


def _understood(rows: Sequence[Row], table: Table, source: Source, findings: _Findings) -> Iterator[_Known]:
    """A stage that is not understood keeps its epoch, unscored."""
    meanings, coding_notes = meanings_of(rows, table, source)
    findings.notes += coding_notes
    passed_over = series = 0
    for row in rows:
        meaning = meanings[row.text, row.due]
        if meaning is None:
            findings.ignored[row.text] += 1
            if row.due is Due.STAGE:
                yield row, Stage.UNSCORED
        elif meaning == IGNORE:
            passed_over += 1
        elif meaning == "plm" and table.series_seconds is not None and row.duration >= table.series_seconds:
            series += 1
            yield row, _SERIES
        else:
            yield row, meaning
    if passed_over:
        findings.notes.append(f"{count_of(passed_over, 'row')} left out, as your own labels ask.")
    if series:
        findings.notes.append(f"{count_of(series, 'PLM row')} taken for a whole series, not a movement, and left out.")


def _in_seconds(known: list[_Known], table: Table, source: Source, findings: _Findings) -> list[_Known]:
    """Time zero is the start that the file or the user gives, or else the first stage."""
    given = parse_clock(source.options.start) if source.options.start else None
    stated = table.stated_start or (None if table.start else given)
    findings.start = table.start or (stated.start if stated else None)
    if clocked := [(row.clock, isinstance(meaning, Stage)) for row, meaning in known if row.clock]:
        moments = moments_of([clock for clock, _ in clocked], source)
        staged = [second for second, (_, is_stage) in zip(moments.seconds, clocked, strict=True) if is_stage]
        if stated:
            zero, findings.start, notes = zero_of(moments, stated)
            findings.notes += notes
        elif len(clocked) < len(known):
            raise source.error("it mixes clock times with seconds, and states no start", "Add `--start 22:15:00`.")
        else:
            zero = min(staged) - table.lead if staged else min(moments.seconds)
            findings.start, findings.floating = start_at(zero, moments.date), not staged
        seconds = iter(moments.seconds)
        known = [(replace(row, onset=round(next(seconds) - zero, 6)) if row.clock else row, it) for row, it in known]
    if findings.floating:
        findings.notes.append("The file states no start, so times count from its first event. `--start` gives one.")
    for row, _ in known:
        _check_times(row, table, source)
    return known


def _check_times(row: Row, table: Table, source: Source) -> None:
    """Only a clock can put a row before time zero."""
    if not ((row.onset >= 0 or row.clock or table.format == "folder") and row.duration >= 0):
        cure = "Count seconds from the recording's start, and put each end after its onset."
        raise source.error("the onset or the duration is negative, or no number", cure, row.place)
    if max(abs(row.onset), row.onset + row.duration) > LONGEST_SECONDS:
        cure = "Check the dates." if row.clock else "Give times in seconds, not ms or samples."
        raise source.error("the row ends more than 14 days from the start", cure, row.place)


def _events(known: Sequence[_Known], source: Source) -> Iterator[Event]:
    marked = [(row, meaning) for row, meaning in known if not isinstance(meaning, Stage) and meaning != _SERIES]
    if len(marked) > MOST_EVENTS:
        raise source.too_many_rows()
    for row, label in marked:
        channel = row.channel or (side_of(row.text) if FAMILY_OF.get(label) is Family.LIMB_MOVEMENT else None)
        yield Event(row.onset, row.duration, label, channel, row.decision)


def _epochs(known: Sequence[_Known], table: Table, source: Source, findings: _Findings) -> tuple[Epoch, ...]:
    staged, remarks = without_remarks([(row, meaning) for row, meaning in known if isinstance(meaning, Stage)])
    findings.ignored.update(row.text for row in remarks)
    if staged and (table.changes_only or lists_only_changes(staged)):
        end = table.end or max(row.onset + row.duration for row, _ in known)
        if not end <= LONGEST_SECONDS:
            raise source.error("the recording is said to last more than 14 days", "Export one study to a file.")
        staged = held_until_next(staged, end)
        if table.end is None and any(row.duration > 1.5 * EPOCH_SECONDS for row, _ in staged):
            findings.notes.append("Each stage was taken to last until the next, and the last until the last row.")
    epochs, notes = place_epochs(staged, source)
    findings.notes += notes
    return epochs


def _event_notes(events: Sequence[Event]) -> Iterator[str]:
    unique = list({(event.onset, event.duration, event.label, event.channel): event for event in events}.values())
    if repeats := len(events) - len(unique):
        yield f"{count_of(repeats, 'event')} listed twice, and counted twice. Check the export."
    for family in (Family.RESPIRATORY, Family.AROUSAL):
        alike = [event for event in unique if event.family is family]
        overlaps = sum(later.onset < earlier.end for earlier, later in pairwise(alike))
        if overlaps > max(2, len(alike) / 5):
            yield f"{overlaps:,} {family.noun}s overlap the one before. Check that the file holds one scorer's marks."


def _ignored_notes(ignored: Counter[str]) -> Iterator[str]:
    """The texts stay out of notes, which reach reports: free text can name a patient."""
    if ignored:
        yield (
            f"{count_of(ignored.total(), 'row')} not understood as a stage or an event, and left out. "
            "`epochal inspect` lists them, and `--label` gives them a meaning."
        )
