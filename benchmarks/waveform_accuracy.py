"""Spindles and K complexes against the experts' marks in the DREAMS databases."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from real_data import RECORDINGS, f1, marks, touched

from epochal.scoring import score
from epochal.scoring.model import Interval, Spans, Timeline
from epochal.scoring.rules.signs import Signs

_MARKED_SECONDS = 1000  # the first expert stopped here
Finder = Callable[[Path], list[Interval]]


def signs_in(path: Path) -> Signs:
    night = score(path)._night
    return Signs(night.evidence.sleep, night.book)


def spindle_counts(path: Path, found: list[Interval]) -> np.ndarray:
    """Matched one to one, marked, and found."""
    files = (RECORDINGS / "waveforms").glob(f"{path.stem}.spindles.*")
    marked = [each for each in Spans(mark for file in files for mark in marks(file)) if each.onset < _MARKED_SECONDS]
    ours, taken = Timeline(each for each in found if each.onset < _MARKED_SECONDS), set()
    for mark in marked:
        taken.update([each for each in ours.overlapping(mark) if each not in taken][:1])
    return np.array([len(taken), len(marked), len(ours)])


def report_spindles(name: str, find: Finder) -> None:
    paths = sorted((RECORDINGS / "staged").glob("dreams*.edf"))
    counts = {path.stem: spindle_counts(path, find(path)) for path in paths}
    matched, marked, found = sum(counts.values())
    each = ", ".join(f"{stem} {f1(*values):.2f}" for stem, values in counts.items())
    print(
        f"Spindles, {name}: F1 {f1(matched, marked, found):.2f}; {matched} of {marked}, {found - matched} extra ({each})"
    )


def report_k_complexes() -> None:
    matched = marked = extra = 0
    for path in sorted((RECORDINGS / "waveforms").glob("k_complexes_*.edf")):
        theirs, ours = marks(path.with_suffix(".csv")), list(signs_in(path).k_complexes)
        matched, marked = matched + touched(theirs, Spans(ours)), marked + len(theirs)
        extra += len(ours) - touched(ours, Spans(theirs))
    print(f"K complexes: {matched} of {marked}, and {extra} extra")


def own_spindles(path: Path) -> list[Interval]:
    return list(Spans(signs_in(path).spindles))
