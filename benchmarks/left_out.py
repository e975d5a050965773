"""Leave one recording out: each is scored with the settings that did best on all the others.

The settings are drawn at random from wide ranges. The shipped values are not among them, having seen every file.
"""

from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from unittest import mock

import numpy as np
from real_data import f1
from staging_accuracy import confusion, in_microvolts, staged_recordings
from waveform_accuracy import spindle_counts, spindles_of

from epochal.qa.agreement.kappa import cohen_kappa
from epochal.scoring import ScoreOptions, score
from epochal.scoring.detect import backdrop, rhythms

DRAWS = 60
_BACKDROP = {"WAKING_BALANCE": (2, 4.5), "BESIDE_A_SPINDLE": (1, 3), "R_SIGMA": (0.3, 0.6), "R_MUSCLE": (1.1, 2.2)}
_RHYTHMS = {"FAINTEST_SPINDLE": (0.3, 0.8)}
_CHOICES = {"wave.spindle.prominence": (2.2, 3.2), "wave.k_complex.prominence": (2.4, 4)}


def _trial(seed: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """Each recording's table of stages, and the spindle counts of those that have marks."""
    random = np.random.default_rng(seed)
    backdrops, rhythmic, choices = (
        {name: float(random.uniform(*span)) for name, span in ranges.items()}
        for ranges in (_BACKDROP, _RHYTHMS, _CHOICES)
    )
    with mock.patch.multiple(backdrop, **backdrops), mock.patch.multiple(rhythms, **rhythmic):
        studies = {path: score(path, ScoreOptions(rule_book=choices)) for path in staged_recordings()}
    return (
        [confusion(path, list(study.scoring.stages)) for path, study in studies.items()],
        [spindle_counts(path, spindles_of(study)) for path, study in studies.items() if "dreams" in path.stem],
    )


def _left_out(counts: np.ndarray, merit: Callable[[np.ndarray], float]) -> np.ndarray:
    """`counts` run by draw, and then by recording."""
    best = (max(counts, key=lambda draw: merit(draw.sum(axis=0) - draw[index])) for index in range(counts.shape[1]))
    return np.array([draw[index] for index, draw in enumerate(best)])


def report() -> None:
    with ProcessPoolExecutor(2) as pool:
        tables, spindles = map(np.array, zip(*pool.map(_trial, range(DRAWS)), strict=True))
    unseen, paths = _left_out(tables, cohen_kappa), staged_recordings()
    each = ", ".join(f"{path.stem} {cohen_kappa(table):.2f}" for path, table in zip(paths, unseen, strict=True))
    calibrated = unseen[[in_microvolts(path) for path in paths]].sum(axis=0)
    print(f"Left out: κ {cohen_kappa(unseen.sum(axis=0)):.3f} pooled, {cohen_kappa(calibrated):.3f} in µV ({each})")
    print(f"Left out: spindles F1 {f1(*_left_out(spindles, lambda counts: f1(*counts)).sum(axis=0)):.2f}")
    kappas = [cohen_kappa(draw.sum(axis=0)) for draw in tables]
    print(f"Over all {DRAWS} draws, pooled κ runs from {min(kappas):.2f} to {max(kappas):.2f}")
