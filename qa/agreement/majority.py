"""A panel's majority stage, and each scorer against the majority of the rest (Guillot et al. 2020)."""

from dataclasses import dataclass

import numpy as np

from .classes import ABSENT, UNSCORED
from .kappa import Counts, Values, agreements, cohen_kappa, defined, specific_agreements

_LABELS = 7  # five stages, undivided NREM, and last, where UNSCORED indexes it, unscored


@dataclass(frozen=True)
class AgainstRest:
    """The `weighted_` figures count each epoch by the majority's share of the votes. F1 is averaged by support."""

    scorer: str
    epochs: int
    agreement: float | None
    kappa: float | None
    weighted_agreement: float | None
    weighted_kappa: float | None
    weighted_f1: float | None


def ballots(coded: Counts) -> Counts:
    """For each scorer and epoch, a 1 at the label. Unscored is a label; a file that has ended casts no vote."""
    return np.asarray(np.eye(_LABELS, dtype=np.int64)[coded] * (coded != ABSENT)[:, :, np.newaxis])


def ranked(coded: Counts) -> list[int]:
    """The scorers, best first: by the others' votes for their label, against the votes for the most popular one."""
    cast = ballots(coded)
    others = cast.sum(axis=0) - cast
    soft = (others * cast).sum(axis=2) / np.maximum(others.max(axis=2), 1)
    means = soft.sum(axis=1) / np.maximum((coded != ABSENT).sum(axis=1), 1)
    return [int(index) for index in np.argsort(-means.round(12), kind="stable")]


def majority(best_first: Counts) -> tuple[Counts, Values]:
    """Each epoch's most popular label, and its share of the votes. A tie goes to the best scorer among the tied."""
    cast = ballots(best_first)
    votes = cast.sum(axis=0)
    support = (cast * votes).sum(axis=2)
    epochs = np.arange(best_first.shape[1])
    return best_first[support.argmax(axis=0), epochs], support.max(axis=0) / np.maximum(votes.sum(axis=1), 1)


def against_rest(names: tuple[str, ...], coded: Counts) -> tuple[AgainstRest, ...]:
    """Over the span that all scored. An epoch is dropped if the rest left it unscored, and wrong if the scorer did."""
    whole = np.flatnonzero((coded >= 0).all(axis=0))
    if not whole.size:
        return ()
    coded = coded[:, whole[0] : whole[-1] + 1]
    order = ranked(coded)
    return tuple(
        _against(name, coded[index], *majority(coded[[other for other in order if other != index]]))
        for index, name in enumerate(names)
    )


def _against(name: str, own: Counts, rest: Counts, shares: Values) -> AgainstRest:
    kept = rest != UNSCORED
    cells = rest[kept] * _LABELS + own[kept] % _LABELS
    plain, weighted = (
        np.bincount(cells, weights, _LABELS**2).reshape(_LABELS, _LABELS) for weights in (None, shares[kept])
    )
    f1 = np.nan_to_num(specific_agreements(weighted)) @ weighted.sum(axis=1) / weighted.sum()
    figures = (defined(agreements(plain)), cohen_kappa(plain), defined(agreements(weighted)), cohen_kappa(weighted))
    return AgainstRest(name, int(kept.sum()), *figures, float(f1))
