"""Apneas in CPAP flow, against those that the device scored."""

from pathlib import Path

from real_data import RECORDINGS, marks, touched

from epochal.scoring import ScoreOptions, score
from epochal.scoring.model import Interval, Spans


def apneas(path: Path) -> tuple[list[Interval], list[Interval]]:
    """The device's, and the engine's."""
    events = score(path, ScoreOptions(study="pap")).scoring.events
    return (
        marks(path.with_suffix(".csv"), "central_apnea", "obstructive_apnea"),
        [Interval(each.onset, each.end) for each in events if each.label.endswith("apnea")],
    )


def report() -> None:
    for path in sorted((RECORDINGS / "pap").glob("*.edf")):
        theirs, ours = apneas(path)
        missed, extra = (
            [round(each.onset) for each in first if not Spans(second).overlapping(each)]
            for first, second in ((theirs, ours), (ours, theirs))
        )
        found = touched(theirs, Spans(ours))
        print(f"{path.stem}: {found} of the device's {len(theirs)} apneas; missed at {missed} s, extra at {extra} s")
