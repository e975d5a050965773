"""Leg movements and periodic series (VII.A). `leg_movements` applies these rules."""

from dataclasses import replace

from ..evidence import Burst
from ..model import Event, Interval
from ..model.spans import overlap
from .checks import Check, at_least, at_most, below, fact, one_of
from .registry import Limits, rule

_TIME_TOLERANCE = 0.075


@rule(
    "lm.amplitude",
    "VII.A.1c–d",
    "A leg movement starts where the tibialis EMG rises {height} above its resting level, which should be {rest}. "
    "ECG pickup is no movement.",
    height=at_least("the EMG's rise above rest", 8, "µV", tolerance=0.4),
    rest=at_most("the resting EMG, rectified", 5, "µV", tolerance=0.25),
)
def amplitude(limits: Limits, burst: Burst) -> Check:
    noisy = None if limits["rest"].admits(burst.rest) else "the resting leg EMG is too high"
    return limits["height"](burst.height).doubting(*burst.doubts, noisy)


@rule(
    "lm.end",
    "VII.A.1e",
    "A leg movement ends where the EMG begins to stay {level} above rest for {quiet}.",
    level=at_most("the EMG's level above rest", 2, "µV", tolerance=0.1),
    quiet=at_least("the quiet after it", 0.5, "s", tolerance=_TIME_TOLERANCE),
)
def end(limits: Limits, quiet_seconds: float) -> Check:
    return limits["quiet"](quiet_seconds)


@rule(
    "lm.duration",
    "VII.A.1a–b",
    "A leg movement lasts {shortest} and {longest}.",
    shortest=at_least("the movement's length", 0.5, "s", tolerance=_TIME_TOLERANCE),
    longest=at_most("the movement's length", 10, "s", tolerance=_TIME_TOLERANCE),
)
def duration(limits: Limits, burst: Interval) -> Check:
    shortest, longest = limits["shortest"](burst.duration), limits["longest"](burst.duration)
    return longest if longest.borderline or not longest.held else shortest


@rule(
    "lm.bilateral",
    "VII.A.2d",
    "Movements of the two legs count as one when their onsets are {apart} apart.",
    apart=below("the time between the two legs' onsets", 5, "s", tolerance=_TIME_TOLERANCE),
)
def bilateral(limits: Limits, first: Event, second: Event) -> Check:
    return limits["apart"](abs(second.onset - first.onset))


@rule(
    "lm.respiratory",
    "VII.A note 1",
    {
        "": "A leg movement is not scored when {extent} lies {window} from an apnea, a hypopnea, a RERA or a pause of "
        "periodic breathing.",
        "2007": "A leg movement is not scored when {extent} lies {window} from an apnea or a hypopnea.",
    },
    extent=one_of("what must lie in the window", overlap="any part of it", onset="its onset"),
    # The tolerance is that of the respiratory event's edges.
    window=at_most("its distance from a respiratory event", 0.5, "s", tolerance=0.5),
)
def respiratory(limits: Limits, movement: Event, event: Event) -> Check:
    if limits.chose("extent", "onset"):
        movement = replace(movement, duration=0.0)
    distance = -overlap(movement, event)
    if distance <= 0 and event.onset + 1 < movement.end and movement.onset < event.end - 1:
        return fact(True, "it lay in a respiratory event")
    return limits["window"](max(distance, 0))


@rule(
    "plm.series",
    "VII.A.2a–c",
    "Leg movements are periodic when {count} follow one another, {shortest} and {longest} from onset to onset. "
    "One that comes sooner {too_soon}. A series {wake}; only movements in sleep count in the index.",
    too_soon=one_of("a movement that comes too soon", skip="is skipped", restart="starts a new series"),
    wake=one_of("a series that meets W", span="may span W", end="ends at W"),
    count=at_least("the number of movements in its series", 4),
    shortest=at_least("the time from the movement before", 5, "s", tolerance=_TIME_TOLERANCE),
    longest=at_most("the time from the movement before", 90, "s", tolerance=_TIME_TOLERANCE),
)
def series(limits: Limits, count: int) -> Check:
    return limits["count"](count)


@rule(
    "plm.arousal",
    "VII.A note 5",
    "A periodic leg movement and an arousal go together when they overlap, or lie {gap} apart in either order.",
    gap=below("the gap between movement and arousal", 0.5, "s", tolerance=0.4),
)
def with_arousal(limits: Limits, movement: Event, arousal: Event) -> Check:
    return limits["gap"](-overlap(movement, arousal))


@rule(
    "plm.second_arousal",
    "VII.A note 6",
    "When two periodic leg movements start {apart} apart and each has an arousal, both movements count, "
    "but only the first arousal.",
    since="2.0",
    apart=below("the time between the two movements", 10, "s", tolerance=_TIME_TOLERANCE),
)
def second_arousal(limits: Limits, first: Event, second: Event) -> Check:
    return limits["apart"](second.onset - first.onset)
