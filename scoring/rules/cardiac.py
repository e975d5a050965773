"""The heart (VI.B). `heartbeats` applies these rules."""

from .checks import Check, above, all_of, any_of, at_least, at_most, below
from .registry import Limits, rule

_RATE_TOLERANCE = 1
_QRS_TOLERANCE = 12
_FAST = above("the rate", 100, "a minute", tolerance=_RATE_TOLERANCE)
_THREE = at_least("the number of such beats in a row", 3)


@rule(
    "cardiac.sinus_tachycardia",
    "VI.B.1",
    "Sinus tachycardia is a sinus rate of {rate} that holds for {duration} of sleep. It is not scored in children.",
    rate=above("the rate", 90, "a minute", tolerance=_RATE_TOLERANCE),
    duration=above("its length in sleep", 30, "s", tolerance=1),
)
def sinus_tachycardia(limits: Limits, rate: float) -> Check:
    return limits["rate"](rate)


@rule(
    "cardiac.bradycardia",
    "VI.B.2",
    "Bradycardia is a rate of {rate} that holds for {duration} of sleep, at an age of {age}.",
    rate=below("the rate", 40, "a minute", tolerance=0.5),
    duration=above("its length in sleep", 30, "s", tolerance=1),
    age=at_least("the age", 6, "years"),
)
def bradycardia(limits: Limits, rate: float) -> Check:
    return limits["rate"](rate)


@rule(
    "cardiac.asystole",
    "VI.B.3",
    "Asystole is a pause between beats of {pause}, at an age of {age}. A lead that is off is no pause, "
    "and beats must return in {longest}.",
    pause=above("the pause", 3, "s", tolerance=0.025),
    longest=at_most("the pause", 30, "s", source="choice"),
    age=at_least("the age", 6, "years"),
)
def asystole(limits: Limits, seconds: float) -> Check:
    if not (returned := limits["longest"](seconds)).held:
        return returned.doubting("it is taken for a lead that is off")
    return limits["pause"](seconds)


@rule(
    "cardiac.wide_tachycardia",
    "VI.B.4",
    "Wide-complex tachycardia is {count} beats in a row at {rate}, with a QRS of {width}.",
    count=_THREE,
    rate=_FAST,
    width=at_least("the QRS", 120, "ms", tolerance=_QRS_TOLERANCE),
)
def wide_tachycardia(limits: Limits, rate: float, milliseconds: float) -> Check:
    return all_of(limits["rate"](rate), limits["width"](milliseconds))


@rule(
    "cardiac.narrow_tachycardia",
    "VI.B.5",
    "Narrow-complex tachycardia is {count} beats in a row at {rate}, with a QRS of {width}. It starts abruptly, "
    "{jump} faster than the beats before, so a gradual sinus rise is not one.",
    count=_THREE,
    rate=_FAST,
    width=below("the QRS", 120, "ms", tolerance=_QRS_TOLERANCE),
    jump=at_least("the jump in rate", 25, "%", tolerance=2, source="choice"),
)
def narrow_tachycardia(limits: Limits, rate: float, milliseconds: float) -> Check:
    return all_of(limits["rate"](rate), limits["width"](milliseconds))


@rule(
    "cardiac.atrial_fibrillation",
    "VI.B.6",
    "Atrial fibrillation is an irregularly irregular rhythm without steady P waves, for {duration}: intervals differ "
    "by {irregularity} with no pattern that repeats, and the trace before each beat is {p_waves} like the others.",
    irregularity=at_least("the irregularity", 5, "%", tolerance=0.5, source="choice"),
    p_waves=below("the likeness of the P waves", 60, "%", tolerance=4, source="choice"),
    duration=at_least("its length", 15, "s", tolerance=2.5, source="choice"),
)
def atrial_fibrillation(limits: Limits, irregularity: float, p_waves: float) -> Check:
    return all_of(limits["irregularity"](irregularity), limits["p_waves"](p_waves))


@rule(
    "cardiac.other",
    "VI.B notes 1–2",
    "Where the lead is good, ectopic beats and suspected heart block are reported. A beat is ectopic if its interval "
    "is {early} of those around it, or its QRS is wide and {wider} longer than theirs. An interval of {late} of "
    "those around it suggests a blocked beat.",
    early=at_most("its interval, against its neighbours'", 82, "%", tolerance=1.5, source="choice"),
    wider=at_least("the added width of its QRS", 40, "ms", tolerance=_QRS_TOLERANCE / 2, source="choice"),
    late=at_least("the interval, against its neighbours'", 160, "%", tolerance=2.5, source="choice"),
)
def ectopic_beat(limits: Limits, percent: float, wide: Check, added_milliseconds: float) -> Check:
    return any_of(limits["early"](percent), all_of(wide, limits["wider"](added_milliseconds)))


def blocked_beat(limits: Limits, percent: float) -> Check:
    return limits["late"](percent).doubting("one lead can only suggest a block")
