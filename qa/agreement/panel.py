"""Agreement of three or more scorers on the stages."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from .bootstrap import FEWEST_FOR_INTERVAL, Bounds, interval, resampled_sums
from .classes import Classes, Hypnogram, scored_by_all
from .kappa import (
    Counts,
    agreements,
    cohen_kappa,
    confusion,
    defined,
    fleiss_kappa,
    fleiss_kappas,
    krippendorff_alpha,
    share,
    vote_sums,
)
from .majority import AgainstRest, against_rest
from .stages import ONE_STAGE

_MOST_DISPUTED = 20
_PlaceOf = Callable[[int], tuple[int, float, str]]
_Matrix = tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True)
class DisputedEpoch:
    """`agreement` is the share of pairs of scorers who gave it the same stage."""

    epoch: int
    onset: float
    time: str
    agreement: float
    votes: Mapping[str, int]


@dataclass(frozen=True)
class Panel:
    """Fleiss' κ is over the `epochs` that everyone scored, α over all that two did, and each pair's over its own."""

    scorers: tuple[str, ...]
    epochs: int
    fleiss_kappa: float | None
    fleiss_kappa_interval: Bounds | None
    krippendorff_alpha: float | None
    mean_pairwise_kappa: float | None
    mean_pairwise_agreement: float | None
    pairwise_kappa: _Matrix
    pairwise_agreement: _Matrix
    against_rest: tuple[AgainstRest, ...]
    disputed: tuple[DisputedEpoch, ...]
    reasons: Mapping[str, str]


def panel_agreement(
    names: Sequence[str], hypnograms: Sequence[Hypnogram], place_of: _PlaceOf, classes: Classes
) -> Panel:
    """`place_of` gives an epoch's number, onset and time, from its index."""
    coded = classes.coded(*hypnograms)
    labels = classes.labels(coded)
    votes = (coded[:, :, np.newaxis] == np.arange(len(labels))).sum(axis=0)
    whole = votes[votes.sum(axis=1) == len(names)]
    tables = {pair: _table(coded[list(pair)], len(labels)) for pair in combinations(range(len(names)), 2)}
    kappas = {pair: cohen_kappa(table) for pair, table in tables.items()}
    shares = {pair: defined(agreements(table)) for pair, table in tables.items()}
    figures = {
        "fleiss_kappa": fleiss_kappa(whole),
        "krippendorff_alpha": krippendorff_alpha(votes),
        "mean_pairwise_kappa": _mean(kappas),
        "mean_pairwise_agreement": _mean(shares),
    }
    reason = ONE_STAGE if whole.size else "no epoch was staged by everyone"
    reasons = {name: reason for name, value in figures.items() if value is None}
    if (bounds := interval(fleiss_kappas(resampled_sums(vote_sums(whole))))) is None:
        reasons["fleiss_kappa_interval"] = reasons.get(
            "fleiss_kappa", f"an interval needs {FEWEST_FOR_INTERVAL} epochs"
        )
    return Panel(
        scorers=tuple(names),
        epochs=len(whole),
        fleiss_kappa_interval=bounds,
        pairwise_kappa=_matrix(kappas, len(names)),
        pairwise_agreement=_matrix(shares, len(names)),
        against_rest=against_rest(tuple(names), coded),
        disputed=_disputed(votes, labels, place_of),
        reasons=reasons,
        **figures,
    )


def _table(coded: Counts, classes: int) -> Counts:
    first, second = scored_by_all(coded)
    return confusion(first, second, classes)


def _matrix(figures: Mapping[tuple[int, int], float | None], size: int) -> _Matrix:
    return tuple(
        tuple(figures.get((min(row, column), max(row, column))) for column in range(size)) for row in range(size)
    )


def _mean(figures: Mapping[tuple[int, int], float | None]) -> float | None:
    """Over the pairs for which the figure is defined."""
    values = [value for value in figures.values() if value is not None]
    return share(sum(values), len(values))


def _disputed(votes: Counts, labels: Sequence[str], place_of: _PlaceOf) -> tuple[DisputedEpoch, ...]:
    """Among the epochs that most of the panel staged, so that two lone votes do not head the list."""
    staged = np.flatnonzero(votes.sum(axis=1) > max(votes.sum(axis=1).max(initial=0) / 2, 2))
    agreeing = vote_sums(votes[staged])[:, 0]
    worst = [place for place in np.argsort(agreeing, kind="stable")[:_MOST_DISPUTED] if agreeing[place] < 1]
    return tuple(
        DisputedEpoch(
            *place_of(int(staged[place])),
            float(agreeing[place]),
            {label: int(count) for label, count in zip(labels, votes[staged[place]], strict=True) if count},
        )
        for place in worst
    )
