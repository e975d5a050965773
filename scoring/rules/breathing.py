"""Sensors, apneas, hypopneas and desaturations in adults (VIII.A to VIII.D.1, II.F)."""

from ..evidence import Desaturation, FlowDip
from ..model import Interval, Spans, Stage
from ..montage import Role
from .checks import Check, Choice, Limit, all_of, at_least, at_most, below, fact, found, missing, one_of
from .registry import Limits, RuleBook, rule

DROP_TOLERANCE = 2
TIME_TOLERANCE = 0.75
FALL_TOLERANCE = 0.25
_SHARE_2007 = at_least("the share of it at that drop", 90, "%", tolerance=4, only="2007")
_BELT_FLOW = (Role.RIP_SUM, Role.RIP_FLOW)


def _flow_sensors(book: RuleBook, first: Role, second: Role) -> tuple[Role, ...]:
    return (Role.PAP_FLOW, Role.NASAL_PRESSURE, Role.THERMAL) if book.study == "pap" else (first, second, Role.PAP_FLOW)


def apnea_sensors(book: RuleBook) -> tuple[Role, ...]:
    """In order of preference, as are the other sensors."""
    exhaled = () if book.study == "pap" else (Role.CAPNOGRAM, Role.END_TIDAL_CO2)
    last = exhaled if book.child else (Role.PVDF_SUM,)
    return (*_flow_sensors(book, Role.THERMAL, Role.NASAL_PRESSURE), *_BELT_FLOW, *last)


def hypopnea_sensors(book: RuleBook) -> tuple[Role, ...]:
    last = () if book.child else (Role.PVDF_SUM,)
    return (*_flow_sensors(book, Role.NASAL_PRESSURE, Role.THERMAL), *_BELT_FLOW, Role.CHEST, Role.ABDOMEN, *last)


def effort_sensors(book: RuleBook) -> tuple[tuple[Role, ...], ...]:
    films = () if book.child else ((Role.PVDF_CHEST, Role.PVDF_ABDOMEN),)
    return ((Role.ESOPHAGEAL,), (Role.CHEST, Role.ABDOMEN), *films)


def co2_sensors(book: RuleBook) -> tuple[Role, ...]:
    exhaled = () if book.study == "pap" else (Role.CAPNOGRAM, Role.END_TIDAL_CO2)
    return (Role.ARTERIAL_CO2, Role.TRANSCUTANEOUS_CO2, *exhaled)


SNORE_SENSORS = (Role.SNORE, Role.NASAL_PRESSURE)


@rule(
    "resp.sensor.apnea",
    "VIII.A.1–2, 5",
    "Apneas are read from the oronasal thermal sensor; failing that, from nasal pressure, the sum of the RIP belts, "
    "their flow, then the sum of PVDF belts (adults) or exhaled CO₂ (children). On PAP they are read from the "
    "device's flow. A sensor must show a breath again in {silence}, or it is out of order.",
    silence=below("the time without a breath", 120, "s", source="choice"),
)
def apnea_sensor(limits: Limits, channel: str | None, silent_seconds: float = 0) -> Check:
    if not (alive := limits["silence"](silent_seconds)).held:
        return alive
    return fact(channel is not None, f"the sensor was '{channel}'", "no airflow sensor was working")


@rule(
    "resp.sensor.hypopnea",
    "VIII.A.3–5",
    "Hypopneas are read from nasal pressure, {transform}; failing that, from the thermal sensor, the sum of the RIP "
    "belts, their flow, the belts themselves, then the sum of PVDF belts (adults). On PAP they are read from the "
    "device's flow.",
    transform=one_of("how nasal pressure is read", none="as recorded", square_root="after a square root"),
)
def hypopnea_sensor(limits: Limits, channel: str | None) -> Check:
    return fact(channel is not None, f"the sensor was '{channel}'", "no airflow sensor was working")


@rule(
    "resp.sensor.other",
    "VIII.A.6–10",
    "Effort is read from esophageal pressure, the RIP belts, or PVDF belts (adults); it is absent during a drop of "
    "{absent} on all of them, and without one an apnea has no type. Snoring is read from its own sensor or from nasal "
    "pressure. PCO₂ is arterial, transcutaneous, or end-tidal where the breath has a plateau and there is no PAP.",
    absent=at_least("the drop in effort", 90, "%", tolerance=DROP_TOLERANCE, source="choice"),
)
def effort_sensor(limits: Limits, dip: FlowDip) -> Check:
    return fact(dip.effort_drop is not None, "effort was recorded", "no effort sensor was working to show its type")


@rule(
    "resp.duration",
    "VIII.B",
    "An event runs from the last full breath to the first one near baseline. Failing that, it ends at a clear rise "
    "in amplitude, or where SpO₂ has risen again by {resaturation}. The baseline is the stable breathing of the "
    "{baseline} before; where breathing is unstable, the mean of the {largest} largest breaths in that time.",
    resaturation=at_least("the rise in SpO₂", 2, "%", tolerance=FALL_TOLERANCE),
    baseline=Choice("the time that the baseline looks back", 120, "s"),
    largest=Choice("the breaths that make an unstable baseline", 3),
)
def duration(limits: Limits, counted: Interval) -> Check:
    return missing(f"it is part of one event of {counted.duration:.0f} s, which counts once")


def sustained_drop(dip: FlowDip, drop: Limit, lasting: Limit) -> Check:
    """The drop that holds for long enough or, failing that, the deepest one and how long it held."""
    unit = dip.breath_seconds if lasting.unit == "breaths" else 1.0
    needed = lasting.value * unit
    sustained = dip.drop.held_for(needed) if dip.duration >= needed - 1e-6 else 0.0
    level = sustained if drop.admits(sustained) or drop.is_near(sustained) else None
    if level is None:
        level = dip.drop.held_for(min(needed, dip.duration) / 2)
    # Were the drop too small by a little, its length is that of the drop that was found.
    seconds = dip.drop.seconds_at(min(drop.value, level)) if drop.admits(level) or drop.is_near(level) else dip.duration
    check = all_of(drop(level), lasting(seconds / unit))
    nearly = lasting(dip.drop.seconds_at(drop.value - drop.margin) / unit)
    hovering = not check.held and not check.borderline and drop.is_near(level) and (nearly.held or nearly.borderline)
    return check.doubting(*dip.doubts, "the drop hovers about its line" if hovering else None)


def reduced_flow(limits: Limits, dip: FlowDip) -> Check:
    """The airflow half of an apnea's or a hypopnea's rule."""
    drop = limits["drop"]
    if "share" not in limits:
        return sustained_drop(dip, drop, limits["duration"])
    level = dip.drop.level_over(dip.duration / 2)
    at_drop = sum(each.duration for each in dip.drop.stretches_at(min(drop.value, level)))
    share = limits["share"](100 * at_drop / max(dip.duration, 1e-9))
    hovering = "the drop hovers about its line" if drop.is_near(level) and not share.held else None
    return all_of(drop(level), limits["duration"](dip.duration), share.doubting(hovering)).doubting(*dip.doubts)


@rule(
    "resp.apnea",
    "VIII.C.1",
    {
        "": "An apnea is a drop in airflow of {drop} that lasts {duration}. It needs no desaturation.",
        "2007": "An apnea is an event of {duration}, {share} of which shows a drop in airflow of {drop}. "
        "It needs no desaturation.",
    },
    drop=at_least("the drop in airflow", 90, "%", tolerance=DROP_TOLERANCE),
    duration=at_least("its length", 10, "s", tolerance=TIME_TOLERANCE),
    share=_SHARE_2007,
)
def apnea(limits: Limits, dip: FlowDip) -> Check:
    return reduced_flow(limits, dip)


def effort_seconds(pause: Interval, no_effort: Spans) -> float:
    return round(pause.duration - no_effort.seconds_in(pause), 6)


def _still_at_first(pause: Interval, no_effort: Spans) -> bool:
    return bool(no_effort.overlapping(Interval(pause.onset, pause.onset + min(TIME_TOLERANCE, pause.duration / 4))))


@rule("resp.apnea.obstructive", "VIII.C.2", "An apnea is obstructive when effort goes on, or grows, through it.")
def obstructive(limits: Limits, pause: Interval, no_effort: Spans) -> Check:
    seconds = effort_seconds(pause, no_effort)
    through = f"from the start, for {seconds:.0f} s" if no_effort.overlapping(pause) else "throughout"
    check = fact(not _still_at_first(pause, no_effort), f"effort showed {through}", "no effort showed at first")
    gaps = (each for each in no_effort.within(pause) if pause.onset < each.onset and each.end < pause.end)
    resumes = check.held and any(each.duration > pause.duration / 4 for each in gaps)
    return check.doubting("effort stops and returns, so a later start would make it mixed" if resumes else None)


@rule(
    "resp.apnea.central",
    "VIII.C.3",
    "An apnea is central when there is no effort at any time in it. The heartbeat's ripple is not effort.",
)
def central(limits: Limits, pause: Interval, no_effort: Spans) -> Check:
    seconds = effort_seconds(pause, no_effort)
    return fact(not seconds, "no effort showed throughout", f"effort showed for {seconds:.0f} s")


@rule(
    "resp.apnea.mixed",
    "VIII.C.4",
    "An apnea is mixed when it starts without effort, and effort returns before it ends. "
    "One whose effort stops part-way is {reverse}.",
    reverse=one_of("an apnea whose effort stops part-way", obstructive="obstructive", mixed="mixed too"),
)
def mixed(limits: Limits, pause: Interval, no_effort: Spans) -> Check:
    still = no_effort.within(pause)
    if not still or not effort_seconds(pause, no_effort):
        return missing("it did not have one part with effort and one without")
    if _still_at_first(pause, no_effort):
        return found(f"no effort showed for the first {still[0].duration:.0f} s, then effort returned")
    return fact(limits.chose("reverse", "mixed"), "effort stopped part-way", "effort did not start late")


@rule(
    "resp.apnea.within_hypopnea",
    "VIII.C note 2",
    "When part of a hypopnea meets the apnea rule, the whole event is one apnea.",
    since="2.0",
)
def within_hypopnea(limits: Limits, apnea_part: Check, whole: Interval) -> Check:
    return all_of(apnea_part, found(f"it lay within {whole.duration:.0f} s of reduced breathing"))


@rule(
    "resp.in_sleep",
    "VIII.C note 3",
    {
        "": "A respiratory event counts when it starts or ends in an epoch of sleep. One wholly in W does not.",
        "2007": "This edition is silent on events in W. As in later ones, an event counts when it starts or ends in "
        "an epoch of sleep (our choice).",
    },
)
def in_sleep(limits: Limits, touched: tuple[Stage, ...]) -> Check:
    if any(stage.is_sleep for stage in touched):
        return found("it lay in sleep")
    if Stage.UNSCORED in touched:
        return missing("it lay in epochs without a stage").doubting("sleep cannot be confirmed")
    return missing("it lay wholly in W")


_LASTING = "A hypopnea is a drop in airflow of {drop} that lasts {duration}, with a desaturation of {desaturation}"
_EVENT = "A hypopnea is an event of {duration}, {share} of which shows a drop in airflow of {drop}, with a "
FOUR_PERCENT_RULES = ("1B", "recommended")


def arousal_counts(book: RuleBook) -> bool:
    """Whether an arousal is enough to make a hypopnea."""
    return book.child or book.hypopnea not in FOUR_PERCENT_RULES


@rule(
    "resp.hypopnea",
    "VIII.D.1",
    {
        "": _LASTING + " or an arousal.",
        "1B": _LASTING + ". An arousal is not enough.",
        "recommended": _EVENT + "desaturation of {desaturation}. An arousal is not enough.",
        "alternative": _EVENT + "desaturation of {desaturation} or an arousal.",
    },
    drop=at_least("the drop in airflow", 30, "%", tolerance=DROP_TOLERANCE, variants={"alternative": 50}),
    duration=at_least("its length", 10, "s", tolerance=TIME_TOLERANCE),
    share=_SHARE_2007,
    desaturation=at_least(
        "the fall in SpO₂", 3, "%", tolerance=FALL_TOLERANCE, variants=dict.fromkeys(FOUR_PERCENT_RULES, 4)
    ),
)
def hypopnea(limits: Limits, dip: FlowDip, consequence: Check) -> Check:
    return all_of(reduced_flow(limits, dip), consequence)


@rule(
    "resp.desaturation",
    "II.F",
    "A desaturation is a fall in SpO₂ of {fall} from the level before it; those of {deep} are also counted apart. "
    "It belongs to an event if it starts during it or {lag} after it, and it serves {serves}. "
    "A probe that is off is no desaturation.",
    fall=at_least("the fall in SpO₂", 3, "%", tolerance=FALL_TOLERANCE),
    deep=at_least("the fall in SpO₂ under the 4 % rule", 4, "%", tolerance=FALL_TOLERANCE),
    lag=at_most("the wait for a desaturation", 30, "s", tolerance=1.5, source="choice"),
    serves=one_of("the events that one desaturation serves", one="one event only", all="every such event"),
)
def desaturation(limits: Limits, found: Desaturation) -> Check:
    return limits["fall"](found.fall)
