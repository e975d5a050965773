"""Choose the consecutive epochs of a study that everyone scores."""

import numpy as np

from ...scoring.model import EPOCH_SECONDS, Family, Floats, Scoring, Stage
from ..alignment import epoch_number

_ENOUGH_SLEEP = 0.8  # of the stretch
_ENOUGH_EVENTS = 0.15  # epochs with a family's events, of the stretch
_ENOUGH_OF_A_STAGE = 0.05


def choose_epochs(scoring: Scoring, count: int) -> tuple[int, int] | None:
    """The first and the last; None if the scoring has too few. The same scoring always gives the same stretch.

    Of those with the fewest unscored epochs, it is the earliest with the best mix of sleep, events and stages.
    """
    if len(scoring.epochs) < count:
        return None

    def share(marked: list[bool]) -> Floats:
        running = np.cumsum([0, *marked])
        return np.asarray((running[count:] - running[:-count]) / count)

    stages, origin = scoring.stages, scoring.epochs[0].onset
    merit = 3 * np.minimum(share([each.is_sleep for each in stages]) / _ENOUGH_SLEEP, 1)
    for family in Family:
        holding = {int((each.onset - origin) // EPOCH_SECONDS) for each in scoring.events_of(family)}
        merit += np.sqrt(np.minimum(share([index in holding for index in range(len(stages))]) / _ENOUGH_EVENTS, 1))
    for stage in (Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R):
        merit += 0.2 * np.minimum(share([each is stage for each in stages]) / _ENOUGH_OF_A_STAGE, 1)
    unscored = share([each.stage is Stage.UNSCORED or each.onset < 0 for each in scoring.epochs])
    best = int(np.argmax(np.where(unscored == unscored.min(), merit.round(9), -1)))
    first = max(epoch_number(scoring.epochs[best].onset, origin), 1)
    return first, first + count - 1
