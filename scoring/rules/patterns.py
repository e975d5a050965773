"""Hypopnea subtypes, RERAs, hypoventilation and Cheyne-Stokes breathing in adults (VIII.D.2 to VIII.G)."""

from .breathing import TIME_TOLERANCE
from .checks import Check, above, all_of, any_of, at_least, at_most, fact, found, missing, one_of, ruled_out
from .registry import Limits, rule

PCO2_TOLERANCE = 0.5


def paradox(limits: Limits, during: float, before: float) -> Check:
    if (earlier := limits["paradox"](before)).held:
        return Check(False, earlier.borderline, missing("chest and abdomen were out of step before it too").criteria)
    return limits["paradox"](during)


@rule(
    "resp.hypopnea.obstructive",
    "VIII.D.2",
    "A hypopnea is obstructive if it has any of: snoring; flatter inspirations than at baseline, whose share "
    "near the peak grows by {flattening}; chest and abdomen {paradox} out of step, when they were not before.",
    since="2.0",
    flattening=at_least("the added flattening", 12, "points", tolerance=4, source="choice"),
    paradox=at_least("the angle between chest and abdomen", 110, "°", tolerance=8, source="choice"),
)
def obstructive_hypopnea(
    limits: Limits, snoring: bool | None, flattening: float | None, angles: tuple[float, float] | None
) -> Check:
    """Each sign is None where it could not be looked for. `angles` are those during the event and before it."""
    return any_of(
        _unseen("snoring") if snoring is None else fact(snoring, "there was snoring in it", "there was no snoring"),
        _unseen("flattening") if flattening is None else limits["flattening"](flattening),
        _unseen("paradox") if angles is None else paradox(limits, *angles),
    )


def _unseen(sign: str) -> Check:
    return Check(False).doubting(f"{sign} could not be checked")


@rule(
    "resp.hypopnea.central",
    "VIII.D.3",
    "A hypopnea is central if it has no snoring, no added flattening and no new paradox.",
    since="2.0",
)
def central_hypopnea(limits: Limits, obstructive: Check) -> Check:
    check = ruled_out(obstructive)
    return Check(check.held, check.borderline, found("it had no sign of obstruction").criteria, check.doubts)


@rule(
    "resp.rera",
    "VIII.E.1",
    "A respiratory effort-related arousal (RERA) is {duration} of breaths with added flattening, or with effort "
    "{effort} over its baseline, that ends in an arousal and is neither an apnea nor a hypopnea.",
    duration=at_least("the run of strained breaths", 10, "s", tolerance=TIME_TOLERANCE),
    effort=at_least("the growth in effort", 15, "%", tolerance=4, source="choice"),
)
def rera(limits: Limits, seconds: float) -> Check:
    return limits["duration"](seconds)


@rule(
    "resp.hypoventilation",
    "VIII.F.1",
    "Hypoventilation is {duration} of sleep, {counting}, with a PCO₂ of {high}; or with one of {raised} that is "
    "{rise} above the awake supine value.",
    duration=at_least("its length in sleep", 10, "min", tolerance=0.15),
    high=above("the PCO₂", 55, "mmHg", tolerance=PCO2_TOLERANCE),
    raised=above("the PCO₂", 50, "mmHg", tolerance=PCO2_TOLERANCE),
    rise=at_least("its rise from the awake value", 10, "mmHg", tolerance=PCO2_TOLERANCE),
    counting=one_of("how the minutes are counted", unbroken="in one stretch", total="over the whole study"),
)
def hypoventilation(limits: Limits, pressure: float, awake: float | None) -> Check:
    """Whether one moment's PCO₂ is high enough."""
    rise = _unseen("the rise from an awake PCO₂") if awake is None else limits["rise"](pressure - awake)
    return any_of(limits["high"](pressure), all_of(limits["raised"](pressure), rise))


@rule(
    "resp.cheyne_stokes",
    "VIII.G.1",
    "Cheyne-Stokes breathing is {count} central apneas or central hypopneas in a row, {shortest} and {longest} from "
    "onset to onset, with breaths that wax and wane between them: each way takes {swell}. The study must have "
    "such events at {rate} of sleep, over {monitoring} of monitoring. The events are also scored singly.",
    count=at_least("the number of central events in a row", 3),
    shortest=at_least("the cycle", 40, "s", tolerance=1),
    longest=at_most("the cycle", 180, "s", source="choice"),
    swell=at_least("the waxing or waning", 1.5, "breaths", tolerance=0.1, source="choice"),
    rate=at_least("the rate of such events", 5, "an hour"),
    monitoring=at_least("the monitoring", 2, "h"),
)
def cheyne_stokes(limits: Limits, per_hour: float, hours: float) -> Check:
    """The half of the rule that is about the whole study."""
    return all_of(limits["rate"](per_hour), limits["monitoring"](hours))


def cycle(limits: Limits, seconds: float, swell: float) -> Check:
    length = limits["shortest" if limits["longest"].admits(seconds) else "longest"](seconds)
    return all_of(length, limits["swell"](swell))
