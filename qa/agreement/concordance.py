"""Percent concordance, as accreditation counts it: the share of epochs in agreement on each parameter."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...scoring.model import Event, Family, Stage
from ...scoring.model.labels import HYPOPNEAS
from ..alignment import Grid, epoch_number
from .classes import Classes, Hypnogram
from .kappa import Counts, ac1s, cohen_kappa, defined, pabaks, share

COUNTINGS = {
    "count": "An event belongs to the epoch in which it starts, and an epoch agrees when both scorers have the same "
    "number there; for respiratory events, of each type, with hypopneas pooled.",
    "touch": "An event marks every epoch that it touches, and an epoch agrees when both scorers have the same types "
    "there, with hypopneas pooled.",
}
EMPTY = ""


@dataclass(frozen=True)
class Tally:
    """Epochs, counted by what the reference and the scorer have in each. Those of several studies add up."""

    cells: Mapping[tuple[str, str], int] = field(default_factory=dict)

    @classmethod
    def pooled(cls, tallies: Iterable["Tally"]) -> "Tally":
        return cls(dict(sum((Counter(each.cells) for each in tallies), Counter[tuple[str, str]]())))

    @property
    def epochs(self) -> int:
        return sum(self.cells.values())

    @property
    def agreed(self) -> int:
        return sum(count for (first, second), count in self.cells.items() if first == second)

    @property
    def share(self) -> float | None:
        """Most epochs hold no event, so a scorer who marks nothing gets a high share."""
        return share(self.agreed, self.epochs)

    @property
    def holding(self) -> Counts:
        """The same, by whether an epoch holds anything."""
        table = np.zeros((2, 2), dtype=np.int64)
        for (first, second), count in self.cells.items():
            table[int(first != EMPTY), int(second != EMPTY)] += count
        return table

    @property
    def positive_agreement(self) -> float | None:
        """It leaves the empty epochs out."""
        holding = self.holding
        return share(2 * (self.agreed - int(holding[0, 0])), int(holding[1].sum() + holding[:, 1].sum()))

    @property
    def kappa(self) -> float | None:
        codes = {name: code for code, name in enumerate({name for pair in self.cells for name in pair})}
        table = np.zeros((len(codes), len(codes)), dtype=np.int64)
        for (first, second), count in self.cells.items():
            table[codes[first], codes[second]] = count
        return cohen_kappa(table)

    @property
    def ac1(self) -> float | None:
        return defined(ac1s(self.holding))

    @property
    def pabak(self) -> float | None:
        return defined(pabaks(self.holding))


@dataclass(frozen=True)
class Concordance:
    """Over the epochs that the reference scored. One that the scorer left unscored counts against `staging`."""

    epochs: int
    staging: Tally
    events: Mapping[str, Tally]
    counting: str
    reasons: Mapping[str, str] = field(default_factory=dict)

    @property
    def stages(self) -> float | None:
        return self.staging.share

    def to_dict(self) -> dict[str, object]:
        further = ("positive_agreement", "kappa", "ac1", "pabak")
        return {
            "stages": self.stages,
            **{family: tally.share for family, tally in self.events.items()},
            "epochs": self.epochs,
            "counting": self.counting,
            **{name: {family: getattr(tally, name) for family, tally in self.events.items()} for name in further},
            "reasons": self.reasons,
        }


def concordance(
    grid: Grid,
    hypnograms: tuple[Hypnogram, Hypnogram],
    events: Mapping[Family, tuple[Sequence[Event], Sequence[Event]] | str],
    classes: Classes,
    counting: str,
) -> Concordance:
    """`events` holds the two scorers' events for each family, or the reason why it is not assessed."""
    staged = [any(stage is not None for stage in hypnogram) for hypnogram in hypnograms]
    counted = {
        epoch_number(onset, onset): (str(classes.codes[first]), str(classes.codes[second]))
        for onset, first, second in zip(grid.onsets, *hypnograms, strict=True)
        if first is not Stage.UNSCORED and (second is not None or grid.chosen or not staged[1])
    }
    staging = Tally(dict(Counter(counted.values())) if all(staged) else {})
    reasons = {} if staging.epochs else {"stages": "the two have no staged epoch in common"}
    tallies = {family.value: Tally() for family in events}
    for family, marked in events.items():
        if isinstance(marked, str) or not counted:
            reasons[family.value] = (
                marked if isinstance(marked, str) else "without stages, there are no epochs to count"
            )
            continue
        first, second = (_contents(side, grid.onsets[0], counting) for side in marked)
        tallies[family] = Tally(dict(Counter((first.get(each, EMPTY), second.get(each, EMPTY)) for each in counted)))
        if tallies[family].positive_agreement is None:
            reasons[f"positive_agreement.{family}"] = "neither marked any"
        if tallies[family].kappa is None:
            reasons[f"kappa.{family}"] = "every epoch was marked alike by both"
    return Concordance(len(counted), staging, tallies, counting, reasons)


def _contents(events: Sequence[Event], origin: float, counting: str) -> dict[int, str]:
    """What each epoch with an event holds, in words that are the same wherever two epochs agree."""
    kinds: dict[int, list[str]] = defaultdict(list)
    for event in events:
        kind = "hypopnea" if event.label in HYPOPNEAS else event.label.replace("plm", "limb_movement")
        first = epoch_number(event.onset, origin)
        last = max(epoch_number(event.end - 1e-6, origin), first) if counting == "touch" else first
        for number in range(first, last + 1):
            kinds[number].append(kind)
    return {number: " ".join(sorted(set(held) if counting == "touch" else held)) for number, held in kinds.items()}
