"""Percent concordance, as accreditation counts it: the share of epochs in agreement on each parameter."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...scoring.model import Event, Family, Stage
from ...scoring.model.labels import HYPOPNEAS
from ..alignment import Grid, epoch_number
from .classes import Classes, Hypnogram
from .kappa import ac1s, cohen_kappa, confusion, defined, pabaks, share


@dataclass(frozen=True)
class EventConcordance:
    """Most epochs hold no event, so a scorer who marks nothing gets a high `share`. The next two figures show that.

    `ac1` and `pabak` ask only whether an epoch holds any event. Unlike κ, they stay high where events are rare.
    """

    share: float | None = None
    positive_agreement: float | None = None
    kappa: float | None = None
    ac1: float | None = None
    pabak: float | None = None


@dataclass(frozen=True)
class Concordance:
    """Over the epochs that the reference scored. One that the scorer left unscored counts against `stages`."""

    epochs: int
    stages: float | None
    events: Mapping[str, EventConcordance]
    reasons: Mapping[str, str] = field(default_factory=dict)


def concordance(
    grid: Grid,
    reference: Hypnogram,
    scorer: Hypnogram,
    events: Mapping[Family, tuple[Sequence[Event], Sequence[Event]] | str],
    classes: Classes,
) -> Concordance:
    """`events` holds the two scorers' events for each family, or the reason why it is not assessed."""
    staged = [any(stage is not None for stage in hypnogram) for hypnogram in (reference, scorer)]
    counted = [
        (onset, first, second)
        for onset, first, second in zip(grid.onsets, reference, scorer, strict=True)
        if first is not Stage.UNSCORED and (second is not None or grid.chosen or not staged[1])
    ]
    numbers = [epoch_number(onset, onset) for onset, _, _ in counted]
    stages = (
        share(sum(classes.alike(first, second) for _, first, second in counted), len(counted)) if all(staged) else None
    )
    reasons = {} if stages is not None else {"stages": "the two have no staged epoch in common"}
    figures = {}
    for family, marked in events.items():
        if isinstance(marked, str) or not counted:
            reasons[family.value] = (
                marked if isinstance(marked, str) else "without stages, the number of epochs is unknown"
            )
            figures[family.value] = EventConcordance()
        else:
            first, second = (_tallies(side, numbers, grid.onsets[0]) for side in marked)
            figures[family.value] = found = _event_concordance(first, second)
            if found.positive_agreement is None:
                reasons[f"positive_agreement.{family}"] = "neither marked any"
            if found.kappa is None:
                reasons[f"kappa.{family}"] = "every epoch was marked alike by both"
    return Concordance(len(counted), stages, figures, reasons)


def _tallies(events: Sequence[Event], numbers: Sequence[int], origin: float) -> list[Counter[str]]:
    """An event belongs to the epoch in which it starts. Respiratory types count apart, with hypopneas pooled."""
    tallies: dict[int, Counter[str]] = defaultdict(Counter)
    for event in events:
        kind = "hypopnea" if event.label in HYPOPNEAS else event.label if event.family is Family.RESPIRATORY else ""
        tallies[epoch_number(event.onset, origin)][kind] += 1
    return [tallies[number] for number in numbers]


def _event_concordance(reference: Sequence[Counter[str]], scorer: Sequence[Counter[str]]) -> EventConcordance:
    agreed = [first for first, second in zip(reference, scorer, strict=True) if first == second]
    marked = sum(map(bool, (*reference, *scorer)))
    classes: dict[frozenset[tuple[str, int]], int] = {}
    first, second = (
        np.array([classes.setdefault(frozenset(each.items()), len(classes)) for each in side])
        for side in (reference, scorer)
    )
    kappa = cohen_kappa(confusion(first, second, len(classes)))
    holding = confusion(np.array(list(map(bool, reference)), int), np.array(list(map(bool, scorer)), int), 2)
    positive = share(2 * sum(map(bool, agreed)), marked)
    return EventConcordance(
        len(agreed) / len(reference), positive, kappa, defined(ac1s(holding)), defined(pabaks(holding))
    )
