"""Rules about several things in a row, or a level that lasts. A close call in one part may or may not decide them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from itertools import groupby

from ..evidence import Reading
from ..model import Interval
from .checks import Check, Limit, all_of

Counts = Callable[[Check], bool]
_PARTS_DOUBT = "it turns on parts that are close calls"


def holds(check: Check) -> bool:
    return check.held


def surely(check: Check) -> bool:
    return check.held and not check.borderline


def possibly(check: Check) -> bool:
    return check.held or check.borderline


def tallied(judge: Callable[[Counts], Check]) -> Check:
    """The verdict on the parts that hold. It is borderline if it changes when the close calls go either way."""
    return judge(holds).doubting(None if judge(surely).held == judge(possibly).held else _PARTS_DOUBT)


def _ranges(checks: Sequence[Check], within: range, counts: Counts) -> list[range]:
    groups = (list(group) for counted, group in groupby(within, lambda index: counts(checks[index])) if counted)
    return [range(group[0], group[-1] + 1) for group in groups]


def possible_rows(checks: Sequence[Check]) -> list[range]:
    return _ranges(checks, range(len(checks)), possibly)


def rows(checks: Sequence[Check], enough: Callable[[range], Check]) -> Iterator[tuple[range, Check]]:
    """Each unbroken row of parts that hold, with its verdict; or, where none is long enough, the near miss."""
    for wide in possible_rows(checks):
        found = _ranges(checks, wide, holds)
        long = [row for row in found if enough(row).held]
        if long:  # what parts them is a close call, so they are one
            row = range(long[0].start, long[-1].stop)
            sure = [each for each in _ranges(checks, row, surely) if enough(each).held]
            typical = (
                max(sure, key=len) if sure else [index for index in long[0] if checks[index].borderline] or long[0]
            )
            yield row, all_of(checks[typical[len(typical) // 2]], enough(row))
        else:
            failed = [index for index in wide if not checks[index].held] or wide
            yield wide, all_of(checks[failed[len(failed) // 2]], enough(wide))


def spells(
    readings: Sequence[Reading], level: Callable[[float], Check], lasting: Callable[[Interval], Check]
) -> Iterator[tuple[Interval, Check]]:
    """Each stretch in which the readings meet `level` without a break, judged by `lasting`."""
    level = cache(level)
    for stretch in _unbroken(readings):

        def extent(row: range, stretch: Sequence[Reading] = stretch) -> Interval:
            return Interval(stretch[row[0]].onset, stretch[row[-1]].end)

        for row, check in rows([level(each.value) for each in stretch], lambda row: lasting(extent(row))):
            yield extent(row), check


def _unbroken(readings: Sequence[Reading]) -> list[list[Reading]]:
    stretches: list[list[Reading]] = []
    for reading in readings:
        if not stretches or reading.onset - stretches[-1][-1].end > 1e-6:
            stretches.append([])
        stretches[-1].append(reading)
    return stretches


def reached_by(count: Limit, values: Sequence[float]) -> float:
    """The highest value that as many as `count` asks for reach; with fewer, the lowest."""
    return sorted(values, reverse=True)[min(round(count.value), len(values)) - 1]
