"""Stage rows → consecutive 30 s epochs. A row is placed by its time, never by its number."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..model import EPOCH_SECONDS, Epoch, Stage
from ..phrases import count_of
from .limits import MOST_ROWS
from .rows import Due, Row
from .source import Source

Staged = tuple[Row, Stage]
_GRID_SLACK_SECONDS = 0.51  # exports round their times to the second


def without_remarks(staged: Sequence[Staged]) -> tuple[Sequence[Staged], list[Row]]:
    """Among stages that have a length, a note such as `awake` has none, and lies off the grid or on a staged epoch."""
    lasting = [row for row, _ in staged if row.duration]
    if 2 * len(lasting) <= len(staged) or len(lasting) == len(staged):
        return staged, []
    first, onsets = min(row.onset for row in lasting), {round(row.onset) for row in lasting}

    def is_remark(row: Row) -> bool:
        off_grid = abs(math.remainder(row.onset - first, EPOCH_SECONDS)) > _GRID_SLACK_SECONDS
        return not row.duration and row.due is Due.ANYTHING and (off_grid or round(row.onset) in onsets)

    return [pair for pair in staged if not is_remark(pair[0])], [row for row, _ in staged if is_remark(row)]


def lists_only_changes(staged: Sequence[Staged]) -> bool:
    """No row has a length, none repeats the stage before it, and some lie more than an epoch apart."""
    if any(row.duration for row, _ in staged):
        return False
    pairs = list(pairwise(sorted(staged, key=lambda pair: pair[0].onset)))
    apart = any(later[0].onset - earlier[0].onset > 1.5 * EPOCH_SECONDS for earlier, later in pairs)
    return apart and all(earlier[0].text != later[0].text for earlier, later in pairs)


def held_until_next(staged: Sequence[Staged], end: float) -> list[Staged]:
    ordered = sorted(staged, key=lambda pair: pair[0].onset)
    ends = [*(row.onset for row, _ in ordered[1:]), end]
    return [
        (replace(row, duration=max(until - row.onset, 0.0)), stage)
        for (row, stage), until in zip(ordered, ends, strict=False)
    ]


def place_epochs(staged: Sequence[Staged], source: Source) -> tuple[tuple[Epoch, ...], list[str]]:
    """On a grid that starts at the first stage."""
    if not staged:
        return (), []
    if sum(row.duration for row, _ in staged) > MOST_ROWS * EPOCH_SECONDS:
        raise source.error("its stages cover the same time over and over", "Keep one study's stages in each file.")
    first = min(row.onset for row, _ in staged)
    last = max(row.onset for row, _ in staged)
    placed: dict[int, Epoch] = {}
    for row, stage in staged:
        for index in _indices(row, first, row.onset == last, source):
            onset = round(first + index * EPOCH_SECONDS, 6)
            if (other := placed.setdefault(index, Epoch(onset, stage, row.decision)).stage) is not stage:
                cause = f"the epoch at {onset:g} s is staged both {other} and {stage}"
                hint = " If the clocks went back that night, give the times in seconds." * bool(row.clock)
                raise source.error(cause, f"Keep one scorer's stages in each file.{hint}", row.place)
    count = max(placed) + 1
    epochs = tuple(
        placed.get(index) or Epoch(round(first + index * EPOCH_SECONDS, 6), Stage.UNSCORED) for index in range(count)
    )
    missing = count - len(placed)
    return epochs, [f"{count_of(missing, 'epoch')} without a stage row, read as unscored."] if missing else []


def _indices(row: Row, first: float, is_last: bool, source: Source) -> range:
    """The epochs that one row covers. The last row may stop short, where the recording did."""
    index = round((row.onset - first) / EPOCH_SECONDS)
    count = max(round(row.duration / EPOCH_SECONDS), 1)
    cure = "Epochal compares 30 s epochs: export the stages in those, with times in seconds."
    if abs(row.onset - first - index * EPOCH_SECONDS) > _GRID_SLACK_SECONDS:
        raise source.error(
            f"the stage at {row.onset:g} s is off the 30 s grid that starts at {first:g} s", cure, row.place
        )
    if row.duration and abs(row.duration - count * EPOCH_SECONDS) > 2 * _GRID_SLACK_SECONDS:
        if not is_last:
            raise source.error(f"a stage lasts {row.duration:g} s, which is no whole number of epochs", cure, row.place)
        count = math.ceil(row.duration / EPOCH_SECONDS)
    return range(index, index + count)
