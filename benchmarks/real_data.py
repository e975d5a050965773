"""Where the public recordings are, and how marks in them are matched."""

import csv
import os
from pathlib import Path

from epochal.scoring.model import Interval, Spans

RECORDINGS = Path(os.environ.get("EPOCHAL_DATA", Path(__file__).parents[2] / "shared" / "data")) / "recordings"


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def marks(path: Path, *labels: str) -> list[Interval]:
    """The rows of a CSV with one of those labels, or all of them."""
    wanted = (row for row in rows(path) if not labels or row["label"] in labels)
    return [Interval(float(row["onset"]), float(row["onset"]) + float(row["duration"])) for row in wanted]


def touched(items: list[Interval], others: Spans) -> int:
    return sum(bool(others.overlapping(each)) for each in items)


def f1(matched: float, first: float, second: float) -> float:
    return 2 * matched / ((first + second) or 1)
