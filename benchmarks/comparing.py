"""How long a comparison takes once Epochal is imported, and how that grows with the number of events."""

import time
from collections.abc import Sequence
from statistics import median

from epochal.fixtures import habits, typical_night
from epochal.fixtures.technologists import Technologist
from epochal.qa import compare
from epochal.scoring import Scoring

ROUNDS = 5


def panel(hours: float) -> list[Scoring]:
    """Twelve scorers, each late at changes of stage and with one habit more."""
    scenario = typical_night(1, hours)
    truth, own = scenario.truth(), [habit for habit, _ in habits.RULES.values()][::2]
    return [
        truth,
        *(Technologist(str(n), [habits.late_at_changes, each]).score(scenario, truth) for n, each in enumerate(own)),
    ]


def seconds(scorings: Sequence[Scoring]) -> float:
    started = time.perf_counter()
    compare(scorings[0], scorings[1:])
    return time.perf_counter() - started


def main() -> None:
    panels = [panel(8), panel(80)]
    seconds(panels[0])
    rounds = [list(map(seconds, panels)) for _ in range(ROUNDS)]
    growth = len(panels[1][0].events) / len(panels[0][0].events)
    times = [median(each) for each in zip(*rounds, strict=True)]
    for scorings, taken in zip(panels, times, strict=True):
        print(f"{len(scorings[0].epochs)} epochs, {len(scorings[0].events)} events: {taken:.2f} s")
    print(f"{growth:.1f}× the events took {times[1] / times[0]:.1f}× the time")


if __name__ == "__main__":
    main()
