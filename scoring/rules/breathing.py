"""The respiratory rules for adults (VIII.A to VIII.D, II.F). `respiratory_events` applies them."""

from ..evidence import Desaturation, FlowDip
from ..model import Interval, Spans, Stage
from ..montage import Role
from .checks import Check, Limit, all_of, any_of, at_least, at_most, fact, found
from .registry import Limits, rule

_DROP_TOLERANCE = 3
_TIME_TOLERANCE = 1

# In order of preference, by kind of study.
APNEA_SENSORS = {
    "diagnostic": (Role.THERMAL, Role.NASAL_PRESSURE, Role.PAP_FLOW, Role.RIP_SUM),
    "pap": (Role.PAP_FLOW, Role.NASAL_PRESSURE, Role.THERMAL, Role.RIP_SUM),
}
HYPOPNEA_SENSORS = {
    "diagnostic": (Role.NASAL_PRESSURE, Role.THERMAL, Role.PAP_FLOW, Role.RIP_SUM, Role.CHEST, Role.ABDOMEN),
    "pap": (*APNEA_SENSORS["pap"], Role.CHEST, Role.ABDOMEN),
}


@rule(
    "resp.sensor.apnea",
    "VIII.A.1–2, 5",
    "Apneas are read from the oronasal thermal sensor; failing that, from nasal pressure, then the sum of the belts. "
    "On PAP they are read from the device's flow. A sensor that shows no breath for {silence} is out of order.",
    silence=at_least("the time without a breath", 120, "s", choice=True),
)
def apnea_sensor(limits: Limits, channel: str | None) -> Check:
    return fact(channel is not None, f"the sensor was '{channel}'", "no airflow sensor was working")


@rule(
    "resp.sensor.hypopnea",
    "VIII.A.3–5",
    "Hypopneas are read from nasal pressure; failing that, from the thermal sensor, the sum of the belts, "
    "then a single belt. On PAP they are read from the device's flow.",
)
def hypopnea_sensor(limits: Limits, channel: str | None) -> Check:
    return fact(channel is not None, f"the sensor was '{channel}'", "no airflow sensor was working")


@rule(
    "resp.sensor.other",
    "VIII.A.6–10",
    "Effort is read from the chest and abdomen belts. It is absent while both show a drop of {absent}. "
    "Without a belt, an apnea has no type.",
    absent=at_least("the drop in effort", 90, "%", tolerance=_DROP_TOLERANCE, choice=True),
)
def effort_sensor(limits: Limits, dip: FlowDip) -> Check:
    return fact(dip.effort_drop is not None, "the belts were working", "no belt was working to show its type")


@rule(
    "resp.duration",
    "VIII.B",
    "An event runs from the last full breath to the first one near baseline, or to a clear rise in amplitude. "
    "The baseline is the stable breathing of the {baseline} before; where breathing is unstable, "
    "the mean of the three largest breaths in that time.",
    baseline=at_most("the time that the baseline looks back", 120, "s", choice=True),
)
def duration(limits: Limits, counted: Interval) -> Check:
    return fact(False, "", f"it is part of one event of {counted.duration:.0f} s, which counts once")


def _sustained_drop(dip: FlowDip, drop: Limit, lasting: Limit) -> Check:
    """The drop that holds for long enough or, failing that, the deepest one and how long it held."""
    sustained = dip.drop.held_for(lasting.value) if lasting.admits(dip.duration) else 0.0
    if drop.admits(sustained + drop.tolerance):
        # Were the drop too small by a little, its length is that of the drop that was found.
        return all_of(drop(sustained), lasting(dip.drop.seconds_at(min(drop.value, sustained))))
    deepest = dip.drop.held_for(min(lasting.value, dip.duration) / 2)
    return all_of(drop(deepest), lasting(dip.drop.seconds_at(drop.value) if drop.admits(deepest) else dip.duration))


@rule(
    "resp.apnea",
    "VIII.C.1",
    "An apnea is a drop in airflow of {drop} that lasts {duration}. It needs no desaturation.",
    drop=at_least("the drop in airflow", 90, "%", tolerance=_DROP_TOLERANCE),
    duration=at_least("its length", 10, "s", tolerance=_TIME_TOLERANCE),
)
def apnea(limits: Limits, dip: FlowDip) -> Check:
    return _sustained_drop(dip, limits["drop"], limits["duration"]).doubting(*dip.doubts)


@rule(
    "resp.apnea.obstructive",
    "VIII.C.2",
    "An apnea is obstructive when effort goes on through it. So is one whose effort stops part-way (our choice).",
)
def obstructive(limits: Limits, pause: Interval, no_effort: Spans) -> Check:
    seconds = pause.duration - no_effort.seconds_in(pause)
    at_first = not no_effort.overlapping(Interval(pause.onset, pause.onset + _TIME_TOLERANCE))
    through = "throughout" if seconds >= pause.duration else f"from the start, for {seconds:.0f} s"
    return fact(at_first, f"the belts showed effort {through}", "the belts showed no effort at first")


@rule("resp.apnea.central", "VIII.C.3", "An apnea is central when there is no effort at any time in it.")
def central(limits: Limits, pause: Interval, no_effort: Spans) -> Check:
    seconds = round(pause.duration - no_effort.seconds_in(pause), 6)
    return fact(not seconds, "the belts showed no effort throughout", f"the belts showed effort for {seconds:.0f} s")


@rule(
    "resp.apnea.mixed",
    "VIII.C.4",
    "An apnea is mixed when it starts without effort, and effort returns before it ends.",
)
def mixed(limits: Limits, pause: Interval, no_effort: Spans) -> Check:
    still = no_effort.within(pause)
    held = (
        bool(still)
        and still[0].onset < pause.onset + _TIME_TOLERANCE
        and no_effort.seconds_in(pause) < pause.duration - 1e-6
    )
    first = f"the belts showed no effort for the first {still[0].duration:.0f} s, then effort" if held else ""
    return fact(held, first, "effort did not start late")


@rule(
    "resp.apnea.within_hypopnea",
    "VIII.C note 2",
    "When part of a hypopnea meets the apnea rule, the whole event is one apnea.",
)
def within_hypopnea(limits: Limits, apnea_part: Check, whole: Interval) -> Check:
    return all_of(apnea_part, found(f"it lay within {whole.duration:.0f} s of reduced breathing"))


@rule(
    "resp.in_sleep",
    "VIII.C note 3",
    "A respiratory event counts when it starts or ends in an epoch of sleep. One wholly in W does not.",
)
def in_sleep(limits: Limits, touched: tuple[Stage, ...]) -> Check:
    if any(stage.is_sleep for stage in touched):
        return found("it lay in sleep")
    if Stage.UNSCORED in touched:
        return fact(False, "", "it lay in epochs without a stage").doubting("sleep cannot be confirmed")
    return fact(False, "", "it lay wholly in W")


@rule(
    "resp.hypopnea",
    "VIII.D.1",
    "A hypopnea is a drop in airflow of {drop} that lasts {duration}, with a desaturation of {desaturation}; "
    "under rule 1A an arousal will do instead. The desaturation must start during the event or {lag} after it, "
    "and serves one event only.",
    drop=at_least("the drop in airflow", 30, "%", tolerance=_DROP_TOLERANCE),
    duration=at_least("its length", 10, "s", tolerance=_TIME_TOLERANCE),
    desaturation=at_least("the fall in SpO₂", 3, "%", tolerance=0.5, variants={"1B": 4}),
    lag=at_most("the wait for a desaturation", 30, "s", choice=True),
)
def hypopnea(limits: Limits, dip: FlowDip, fall: float | None, arousal: Check | None) -> Check:
    """`fall` is None without SpO₂, and `arousal` is None where the rule in force takes no account of arousals."""
    if fall is None:
        desaturated = fact(False, "", "no desaturation could be seen").doubting("there is no SpO₂ signal")
    else:
        desaturated = limits["desaturation"](fall) if fall else fact(False, "", "no desaturation of its own followed")
    consequences = [desaturated, *([arousal] if arousal else [])]
    return all_of(reduced_flow(limits, dip), any_of(*consequences))


def reduced_flow(limits: Limits, dip: FlowDip) -> Check:
    """The airflow half of the hypopnea rule."""
    return _sustained_drop(dip, limits["drop"], limits["duration"]).doubting(*dip.doubts)


@rule(
    "resp.desaturation",
    "II.F",
    "A desaturation is a fall in SpO₂ of {fall} from the level before it. Falls of {deep} are also counted apart.",
    fall=at_least("the fall in SpO₂", 3, "%", tolerance=0.5),
    deep=at_least("the fall in SpO₂", 4, "%", tolerance=0.5),
)
def desaturation(limits: Limits, found: Desaturation) -> Check:
    return limits["fall"](found.fall)
