"""Spindles and K complexes against the experts' marks in the DREAMS databases."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from real_data import RECORDINGS, f1, marks, touched

from epochal.scoring import Study, read_recording, score
from epochal.scoring.detect.fourier import resampled
from epochal.scoring.model import Interval, Spans, Timeline
from epochal.scoring.montage import Role, assign_roles
from epochal.scoring.rules.signs import Signs

_MARKED_SECONDS = 1000  # the first expert stopped here
Finder = Callable[[Path], list[Interval]]


def signs_of(study: Study) -> Signs:
    return Signs(study._night.evidence.sleep, study._night.book)


def spindles_of(study: Study) -> list[Interval]:
    return list(Spans(signs_of(study).spindles))


def yasa_spindles(path: Path) -> list[Interval]:
    """With its defaults, on the central lead."""
    import yasa

    channel = assign_roles(read_recording(path)).first(Role.EEG_CENTRAL).channel
    found = yasa.spindles_detect(resampled(channel, 200).astype(float), 200, verbose="critical")
    return [Interval(*each) for each in found.summary()[["Start", "End"]].to_numpy()] if found else []


def spindle_counts(path: Path, found: list[Interval]) -> np.ndarray:
    """Matched one to one, marked, and found."""
    files = (RECORDINGS / "waveforms").glob(f"{path.stem}.spindles.*")
    marked = [each for each in Spans(mark for file in files for mark in marks(file)) if each.onset < _MARKED_SECONDS]
    ours, taken = Timeline(each for each in found if each.onset < _MARKED_SECONDS), set()
    for mark in marked:
        taken.update([each for each in ours.overlapping(mark) if each not in taken][:1])
    return np.array([len(taken), len(marked), len(ours)])


def spindle_totals(find: Finder) -> np.ndarray:
    return sum(spindle_counts(path, find(path)) for path in (RECORDINGS / "staged").glob("dreams*.edf"))


def k_complex_totals() -> tuple[int, int, int]:
    """Matched, marked, and extra."""
    matched = marked = extra = 0
    for path in (RECORDINGS / "waveforms").glob("k_complexes_*.edf"):
        theirs, ours = marks(path.with_suffix(".csv")), list(signs_of(score(path)).k_complexes)
        matched, marked = matched + touched(theirs, Spans(ours)), marked + len(theirs)
        extra += len(ours) - touched(ours, Spans(theirs))
    return matched, marked, extra


def report() -> None:
    for name, find in {"Epochal": lambda path: spindles_of(score(path)), "YASA": yasa_spindles}.items():
        matched, marked, found = spindle_totals(find)
        print(f"Spindles, {name}: F1 {f1(matched, marked, found):.2f}; {matched} of {marked}, {found - matched} extra")
    print("K complexes: {} of {}, and {} extra".format(*k_complex_totals()))
