"""The waveforms that stages are built from (IV.E to IV.J)."""

from ..evidence import EyeMovement, EyeTrain, Wave
from ..model import Interval
from .checks import Check, Limit, above, all_of, at_least, at_most, below
from .registry import Limits, RuleBook, rule


@rule(
    "wave.alpha",
    "IV.E.1",
    "Alpha is a sinusoidal train at {slowest} and {fastest}, best seen at the back of the head. In children the "
    "posterior rhythm stands for it: {child}; {toddler} at an age of {toddler_age}; {infant} at {infant_age}.",
    slowest=at_least("the train's frequency", 8, "Hz", tolerance=0.1),
    fastest=at_most("the train's frequency", 13, "Hz", tolerance=0.1),
    child=at_least("the train's frequency", 7.5, "Hz", tolerance=0.1, source="choice"),
    toddler=at_least("the train's frequency", 5, "Hz", tolerance=0.1, source="choice"),
    infant=at_least("the train's frequency", 3.5, "Hz", tolerance=0.1, source="choice"),
    toddler_age=below("the age", 3, "years", source="choice"),
    infant_age=below("the age", 0.5, "years", source="choice"),
)
def alpha(limits: Limits, train: Wave, slowest: Limit) -> Check:
    return all_of(slowest(train.frequency), limits["fastest"](train.frequency))


def slowest_alpha(book: RuleBook) -> Limit:
    limits = book.limits(alpha)
    young = (limits[name] for name in ("infant", "toddler") if limits[f"{name}_age"].admits(book.years))
    return next(young, limits["child" if book.minor else "slowest"])


@rule(
    "wave.blink",
    "IV.E.1",
    "Blinks are brief conjugate eye movements that come at {slowest} and {fastest}; {count} make a run.",
    slowest=at_least("the blink rate", 0.5, "Hz", tolerance=0.02),
    fastest=at_most("the blink rate", 2, "Hz", tolerance=0.05),
    count=at_least("the number of blinks", 4, source="choice"),
)
def blink(limits: Limits, train: EyeTrain) -> Check:
    return all_of(limits["slowest"](train.frequency), limits["fastest"](train.frequency), limits["count"](train.count))


@rule(
    "wave.reading",
    "IV.E.1",
    "Reading shows as a train of {count} conjugate eye movements, each a slow sweep and then a quick return.",
    count=at_least("the number of sweeps", 5, source="choice"),
)
def reading(limits: Limits, train: EyeTrain) -> Check:
    return limits["count"](train.count)


@rule(
    "wave.rem",
    "IV.I.1",
    "A rapid eye movement is conjugate and sharp: its first deflection takes {deflection}.",
    deflection=below("the eye movement's first deflection", 500, "ms", tolerance=50),
)
def rapid_eye_movement(limits: Limits, movement: EyeMovement) -> Check:
    return limits["deflection"](1000 * movement.first_deflection)


@rule(
    "wave.sem",
    "IV.F.1",
    "A slow eye movement is conjugate and rolling: its first deflection takes {deflection}.",
    deflection=above("the eye movement's first deflection", 500, "ms", tolerance=50),
)
def slow_eye_movement(limits: Limits, movement: EyeMovement) -> Check:
    return limits["deflection"](1000 * movement.first_deflection)


@rule(
    "wave.lamf",
    "IV.F.1",
    "Low-amplitude mixed-frequency EEG (LAMF) is what is left without alpha, slow waves or artifact. "
    "An epoch is mostly LAMF when that fills {share} of it.",
    share=above("the share of low-amplitude mixed-frequency EEG", 50, "%", tolerance=5),
)
def lamf(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "wave.vertex",
    "IV.F.1",
    "A vertex wave is a sharp central wave of {duration} that stands out: {prominence} the background.",
    duration=below("the vertex wave's length", 0.5, "s", tolerance=0.025),
    prominence=at_least("its height over the background", 3, "×", tolerance=0.25, source="choice"),
)
def vertex(limits: Limits, wave: Wave) -> Check:
    return all_of(limits["duration"](wave.duration), limits["prominence"](wave.prominence))


@rule(
    "wave.k_complex",
    "IV.G.1",
    "A K complex is a sharp negative wave and then a positive one, {duration} in all, that stands out: "
    "{prominence} the background. It belongs to an arousal that overlaps it or starts {arousal} after it.",
    duration=at_least("the K complex's length", 0.5, "s", tolerance=0.05),
    prominence=at_least("its height over the background", 3, "×", tolerance=0.25, source="choice"),
    arousal=at_most("the wait for an arousal", 1, "s", tolerance=0.25),
)
def k_complex(limits: Limits, wave: Wave) -> Check:
    return all_of(limits["duration"](wave.duration), limits["prominence"](wave.prominence))


@rule(
    "wave.spindle",
    "IV.G.1",
    "A spindle is a train at {slowest} and {fastest} that lasts {duration} and stands out: "
    "{prominence} the background in that band.",
    slowest=at_least("the spindle's frequency", 11, "Hz", tolerance=0.1),
    fastest=at_most("the spindle's frequency", 16, "Hz", tolerance=0.1),
    duration=at_least("the spindle's length", 0.5, "s", tolerance=0.075),
    prominence=at_least("its height over the background", 2.6, "×", tolerance=0.2, source="choice"),
)
def spindle(limits: Limits, wave: Wave) -> Check:
    return all_of(
        limits["duration"](wave.duration),
        limits["slowest"](wave.frequency),
        limits["fastest"](wave.frequency),
        limits["prominence"](wave.prominence),
    )


@rule(
    "wave.slow",
    "IV.H.1",
    "A slow wave has a frequency {slowest} and {fastest}, and measures {amplitude} from peak to peak in the "
    "frontal lead. (IV.D.3 would admit a wave exactly on that line; Epochal does not.)",
    slowest=at_least("the wave's frequency", 0.5, "Hz", tolerance=0.02),
    fastest=at_most("the wave's frequency", 2, "Hz", tolerance=0.06),
    amplitude=above("the wave's height", 75, "µV", tolerance=2.5),
)
def slow_wave(limits: Limits, wave: Wave) -> Check:
    return all_of(
        limits["slowest"](wave.frequency), limits["fastest"](wave.frequency), limits["amplitude"](wave.amplitude)
    )


@rule(
    "wave.low_chin",
    "IV.I.1",
    "Chin tone is low when its baseline is no higher than in any other sleep stage: {tone} the study's lowest.",
    tone=at_most("chin tone over the study's lowest", 1.5, "×", tolerance=0.075, source="choice"),
)
def low_chin(limits: Limits, tone: float) -> Check:
    return limits["tone"](tone)


@rule(
    "wave.sawtooth",
    "IV.I.1",
    "Sawtooth waves are sharp central trains at {slowest} and {fastest}. They support R, and are never required.",
    slowest=at_least("the train's frequency", 2, "Hz", tolerance=0.1),
    fastest=at_most("the train's frequency", 6, "Hz", tolerance=0.3),
)
def sawtooth(limits: Limits, train: Wave) -> Check:
    return all_of(limits["slowest"](train.frequency), limits["fastest"](train.frequency))


@rule(
    "wave.twitch",
    "IV.I.1",
    "A twitch is a burst of EMG of {duration} on low tone. It supports R, and does not count as raised tone.",
    duration=below("the burst's length", 0.25, "s", tolerance=0.025),
)
def twitch(limits: Limits, burst: Interval) -> Check:
    return limits["duration"](burst.duration)


@rule(
    "wave.body_movement",
    "IV.J.1",
    "A major body movement hides the EEG behind movement and muscle artifact for {share} of an epoch.",
    share=above("the share hidden by artifact", 50, "%", tolerance=2.5),
)
def body_movement(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)
