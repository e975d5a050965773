"""A panel's consensus scoring, of stages and of events."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

import numpy as np

from ..scoring import InputError, ReadOptions, Scoring
from ..scoring.formats.read_options import with_coding
from ..scoring.model import EPOCH_SECONDS, Epoch, Event, Family, Stage
from ..scoring.model.labels import MARKERS, same_type
from ..scoring.phrases import count_of
from .agreement.classes import Classes
from .agreement.majority import ballots, majority, ranked
from .alignment import Grid, on_one_clock
from .discrepancies.disputes import kind_of
from .matching import MatchRule, match
from .sources import Scored, named, read_scorer, reading_notes, with_offsets

_STAGES = {code: stage or Stage.UNSCORED for stage, code in Classes().codes.items()}


def consensus(
    scorers: Sequence[Scored],
    *,
    coding: str | None = None,
    reading: ReadOptions | None = None,
    offsets: float | Sequence[float] = 0.0,
    ignore_clock: bool = False,
) -> Scoring:
    """Each epoch's most popular stage, and the events that more than half of the scorers marked.

    A tie goes to the scorer who agrees best with the others. The epochs lie on the first scorer's grid.
    `offsets` moves the files after the first, in seconds.
    """
    if isinstance(scorers, str) or not isinstance(scorers, Sequence) or len(scorers) < 2:
        raise InputError("A consensus needs two or more scorers, and three or more to mean much. Name more files.")
    scorings = named([read_scorer(each, with_coding(reading, coding)) for each in scorers], scorers, None)
    scorings, start, notes = on_one_clock(scorings, None, with_offsets(offsets, len(scorings) - 1), ignore_clock)
    grid = _grid(scorings)
    coded = Classes().coded(*map(grid.stages, scorings))
    order = ranked(coded)
    best_first = [scorings[index] for index in order]
    stages = majority(coded[order])[0].tolist() if grid.onsets else []
    votes = np.sort(ballots(coded).sum(axis=0), axis=1)
    if ties := int(((votes[:, -1] == votes[:, -2]) & (votes[:, -1] > 0)).sum()):
        notes.append(
            f"In {count_of(ties, 'epoch')} the vote was tied, and went to the scorer who agrees best with the rest."
        )
    events = [*_voted_events(best_first), *_markers(scorings)]
    return Scoring(
        epochs=tuple(Epoch(onset, _STAGES[code]) for onset, code in zip(grid.onsets, stages, strict=True)),
        events=tuple(sorted(events, key=lambda event: event.onset)),
        start=start,
        name="Consensus",
        notes=(*notes, *reading_notes(scorings)),
    )


def _grid(scorings: Sequence[Scoring]) -> Grid:
    """The time that at least half of those who staged have covered."""
    if not (staged := [each for each in scorings if each.epochs]):
        return Grid((), None)
    origin, half = staged[0].epochs[0].onset, (len(staged) - 1) // 2
    onset = sorted(each.epochs[0].onset for each in staged)[half]
    end = sorted((each.epochs[-1].end for each in staged), reverse=True)[half]
    steps = range(round((onset - origin) / EPOCH_SECONDS), round((end - origin) / EPOCH_SECONDS))
    return Grid(tuple(round(origin + step * EPOCH_SECONDS, 6) for step in steps), None)


def _voted_events(best_first: Sequence[Scoring]) -> Iterator[Event]:
    """A staging alone has no vote, nor has a file past its end. Only those who mark desaturations vote on them."""
    ballots_by_kind = [
        *([(each, each.events_of(family)) for each in best_first if family in each.families] for family in Family),
        [
            (each, falls)
            for each in best_first
            if (falls := tuple(one for one in each.events if one.label == "desaturation"))
        ],
    ]
    for cast in ballots_by_kind:
        for cluster in _clusters([events for _, events in cast]):
            event = _middle(cluster)
            voters = sum(not each.epochs or each.epoch_at(event.onset) is not None for each, _ in cast)
            if 2 * len(cluster) > voters:
                yield replace(event, label=_label(cluster))


def _clusters(marks: Sequence[Sequence[Event]]) -> list[list[Event]]:
    """Each scorer's events are matched one to one with the middles of the clusters so far."""
    clusters: list[list[Event]] = []
    for events in marks:
        middles = list(map(_middle, clusters))
        by_middle = {id(middle): cluster for middle, cluster in zip(middles, clusters, strict=True)}
        matching = match(middles, events, MatchRule())
        for middle, event in matching.pairs:
            by_middle[id(middle)].append(event)
        clusters += [[event] for event in matching.extra]
    return clusters


def _middle(cluster: Sequence[Event]) -> Event:
    """A mark without a length says nothing of the edges."""
    lasting = [each for each in cluster if each.duration] or cluster
    onset, end = median(each.onset for each in lasting), median(each.end for each in lasting)
    return Event(round(onset, 6), round(end - onset, 6), cluster[0].label)


def _label(cluster: Sequence[Event]) -> str:
    """The kind first, so that three types of apnea outvote two hypopneas; then the type, among those who gave one."""
    labels = [each.label for each in cluster]
    kind = Counter(map(kind_of, labels)).most_common(1)[0][0]
    alike = [label for label in labels if kind_of(label) == kind]
    typed = [label for label in alike if label != kind or not all(same_type(label, other) for other in alike)]
    return Counter(typed or alike).most_common(1)[0][0]


def _markers(scorings: Sequence[Scoring]) -> Iterator[Event]:
    for label, pick in zip(MARKERS, (min, max), strict=True):
        marked = ([event.onset for event in each.events if event.label == label] for each in scorings)
        if onsets := [pick(each) for each in marked if each]:
            yield Event(median(onsets), 0.0, label)
