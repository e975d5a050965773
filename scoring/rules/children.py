"""The children's respiratory rules (VIII, part 2). Those of 2007 are not among them."""

from collections.abc import Sequence

from ..evidence import FlowDip, Reading
from ..model import Interval, Spans
from .breathing import DROP_TOLERANCE, FALL_TOLERANCE, TIME_TOLERANCE, effort_seconds, reduced_flow, sustained_drop
from .breathing import hypopnea as adult_hypopnea
from .checks import Check, above, all_of, any_of, at_least, at_most, below, fact, missing
from .patterns import PCO2_TOLERANCE
from .registry import Limits, Rule, RuleBook, rule
from .sequences import spells

_STOP = at_least("the drop in airflow", 90, "%", tolerance=DROP_TOLERANCE)
_TWO_BREATHS = at_least("its length", 2, "breaths", tolerance=0.25)
_FALL = at_least("the fall in SpO₂", 3, "%", tolerance=FALL_TOLERANCE)


@rule(
    "child.apnea.obstructive",
    "VIII part 2, D.1–2",
    "The children's rules apply at an age of {age}; at {teenager}, the adult ones may be chosen. An obstructive apnea "
    "is a drop in airflow of {drop} for the length of {duration} at baseline, with effort throughout.",
    since="2.0",
    age=below("the age", 18, "years"),
    teenager=at_least("the age", 13, "years"),
    drop=_STOP,
    duration=_TWO_BREATHS,
)
def obstructive(limits: Limits, dip: FlowDip) -> Check:
    return reduced_flow(limits, dip)


@rule(
    "child.apnea.central",
    "VIII part 2, D.3",
    "A central apnea is a drop in airflow of {drop} with no effort, and one of: a length of {alone}; a length of "
    "{duration} with an arousal or a desaturation of {desaturation}; at an age of {infant}, a heart rate of {slower} "
    "for {briefly} or of {slow} for {longer}.",
    since="2.0",
    drop=_STOP,
    alone=at_least("its length", 20, "s", tolerance=TIME_TOLERANCE),
    duration=_TWO_BREATHS,
    desaturation=_FALL,
    infant=below("the age", 1, "year"),
    slower=below("the heart rate", 50, "a minute", tolerance=0.5),
    briefly=at_least("the time at that rate", 5, "s", tolerance=0.6),
    slow=below("the heart rate", 60, "a minute", tolerance=0.5),
    longer=at_least("the time at that rate", 15, "s", tolerance=0.6),
)
def central(limits: Limits, dip: FlowDip, consequence: Check, slow_heart: Check | None) -> Check:
    """`slow_heart` is None past infancy."""
    ways = [all_of(reduced_flow(limits, dip), consequence), sustained_drop(dip, limits["drop"], limits["alone"])]
    stopped = limits["drop"](dip.drop.held_for(min(dip.duration / 2, dip.breath_seconds)))
    return any_of(*ways, *([all_of(stopped, slow_heart)] if slow_heart else []))


def slow_heart(limits: Limits, rates: Sequence[Reading] | None) -> Check:
    """`rates` are those of the pause and just after it; None without an ECG."""
    if rates is None:
        return missing("no slowing of the heart could be seen").doubting("there is no ECG")
    checks = [
        check
        for rate, time in ((limits["slower"], limits["briefly"]), (limits["slow"], limits["longer"]))
        for _, check in spells(rates, rate, lambda spell, time=time: time(spell.duration))  # type: ignore[misc]
    ]
    return any_of(*checks) if checks else missing("the heart did not slow")


@rule(
    "child.apnea.mixed",
    "VIII part 2, D.4",
    "A mixed apnea is a drop in airflow of {drop} for the length of {duration}, one part with effort and one without, "
    "in either order.",
    since="2.0",
    drop=_STOP,
    duration=_TWO_BREATHS,
)
def mixed(limits: Limits, dip: FlowDip) -> Check:
    return reduced_flow(limits, dip)


def effort(pause: Interval, no_effort: Spans) -> tuple[str, Check]:
    """The kind of apnea that the effort would make it."""
    seconds = effort_seconds(pause, no_effort)
    if not seconds:
        return "central", fact(True, "no effort showed throughout")
    if no_effort.overlapping(pause):
        return "mixed", fact(True, "effort showed in one part and not in another")
    return "obstructive", fact(True, "effort showed throughout")


@rule(
    "child.hypopnea",
    "VIII part 2, E.1",
    "A hypopnea is a drop in airflow of {drop} for the length of {duration}, with a desaturation of {desaturation} "
    "or an arousal.",
    since="2.0",
    drop=at_least("the drop in airflow", 30, "%", tolerance=DROP_TOLERANCE),
    duration=_TWO_BREATHS,
    desaturation=_FALL,
)
def hypopnea(limits: Limits, dip: FlowDip, consequence: Check) -> Check:
    return all_of(reduced_flow(limits, dip), consequence)


def hypopnea_rule(book: RuleBook) -> "Rule[[FlowDip, Check]]":
    """The one in force."""
    return hypopnea if book.child else adult_hypopnea


@rule(
    "child.rera",
    "VIII part 2, F.1",
    "A RERA is the length of {duration} with growing effort, added flattening, snoring, or an end-tidal PCO₂ {rise} "
    "over its baseline, that ends in an arousal and is neither an apnea nor a hypopnea.",
    since="2.0",
    duration=at_least("the run of strained breaths", 2, "breaths", tolerance=0.25),
    rise=at_least("the rise in end-tidal PCO₂", 3, "mmHg", tolerance=PCO2_TOLERANCE, source="choice"),
)
def rera(limits: Limits, breaths: float) -> Check:
    return limits["duration"](breaths)


@rule(
    "child.hypoventilation",
    "VIII part 2, G.1",
    "Hypoventilation is a PCO₂ of {high} for {share} of the total sleep time. "
    "(One AASM summary would admit a share exactly on that line; Epochal does not.)",
    since="2.0",
    high=above("the PCO₂", 50, "mmHg", tolerance=PCO2_TOLERANCE),
    share=above("the share of sleep at a high PCO₂", 25, "%", tolerance=0.5),
)
def hypoventilation(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "child.periodic_breathing",
    "VIII part 2, H.1",
    "Periodic breathing is {count} central pauses of {pause} each, with {between} of breathing between them. "
    "A pause that is a central apnea is also scored as one.",
    since="2.0",
    count=at_least("the number of pauses in a row", 3),
    pause=above("the pause", 3, "s", tolerance=0.5),
    between=at_most("the breathing between pauses", 20, "s", tolerance=TIME_TOLERANCE),
)
def periodic_breathing(limits: Limits, first: Interval, second: Interval) -> Check:
    """Whether one pause leads on to the next."""
    return all_of(limits["pause"](min(first.duration, second.duration)), limits["between"](second.onset - first.end))
