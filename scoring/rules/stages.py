"""The staging rules (IV.D to IV.J). `segments` and `staging` apply them in order."""

from ..evidence import Wave
from ..model import EPOCH_SECONDS, Interval, Stage
from .checks import Check, above, all_of, any_of, at_least, at_most, below, fact, found, one_of
from .registry import OLDER, Limits, rule

_MOST = 50
_N1_GOES_ON = "Epochs that are mostly LAMF are N1 until there is a sign of another stage."
_SHARE_TOLERANCE = 3.5  # 1 s of an epoch


@rule(
    "stage.majority",
    "IV.D.2",
    "Each 30 s epoch gets one stage: the one that fills the largest part of it. A tie goes to {tie}.",
    tie=one_of("the stage that takes a tie", earlier="the earlier stage", later="the later stage"),
)
def majority(limits: Limits, stage: Stage, seconds: float, runner_up: float) -> Check:
    close = seconds - runner_up < 4 * _SHARE_TOLERANCE / 100 * EPOCH_SECONDS
    filled = found(f"{stage} filled {seconds:.0f} s of the epoch")
    return filled.doubting(f"another stage filled {runner_up:.0f} s" if close else None)


@rule(
    "stage.w.alpha",
    {"": "IV.E.2a", "2.0": "IV.E.2"},
    "An epoch is W when alpha fills {share} of it.",
    share=above("the share of alpha", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def w_alpha(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "stage.w.eyes",
    {"": "IV.E.2b", "2.0": "IV.E.3"},
    {
        "": "An epoch is W when blinks, reading, or rapid eye movements with normal or high chin tone, added to any "
        "alpha, fill {share} of it. Eye movements {pause} apart count as one stretch.",
        OLDER: "An epoch without alpha is W when it has blinks, reading, or rapid eye movements with normal or high "
        "chin tone. With some alpha, they must fill {alone} of it. Eye movements {pause} apart count as one stretch.",
    },
    share=above("the share of alpha and waking eye movements", _MOST, "%", tolerance=_SHARE_TOLERANCE, only="2.1"),
    alone=above(
        "the share of waking eye movements", _MOST, "%", tolerance=_SHARE_TOLERANCE, source="choice", only=OLDER
    ),
    pause=at_most("the pause between eye movements", 5, "s", source="choice"),
)
def w_eyes(limits: Limits, together: float, eyes_alone: float, any_eyes: Check, has_alpha: bool) -> Check:
    if "share" in limits:
        return limits["share"](together)
    return any_of(
        all_of(any_eyes, fact(not has_alpha, "no alpha showed", "some alpha showed")), limits["alone"](eyes_alone)
    )


@rule(
    "stage.w.disconnected",
    "IV.E note 5",
    "Time off the equipment is W: every electrode is flat for {share} of the epoch.",
    share=above("the share with every electrode flat", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def w_disconnected(limits: Limits, percent: float) -> Check:
    check = limits["share"](percent)
    return check.doubting("only the technologist's log can tell a disconnection from a fault") if check.held else check


@rule(
    "stage.n1.alpha_loss", "IV.F.2", "In someone with alpha, N1 starts when LAMF takes its place for most of an epoch."
)
def n1_alpha_loss(limits: Limits, lamf: Check) -> Check:
    return all_of(found("alpha had faded"), lamf)


_ONSET = (
    "In someone without alpha, N1 starts with the first of: activity at {theta} with the background {slowing} "
    "slower than awake; a vertex wave; a slow eye movement; in children, hypnagogic hypersynchrony, a run at "
    "{slowest} and {fastest} that measures {smallest} and {largest}"
)


@rule(
    "stage.n1.no_alpha",
    "IV.F.3",
    {"": _ONSET + ".", OLDER: _ONSET + ", or rhythmic frontal theta at {slowest_theta} and {fastest_theta}."},
    theta=below("the background frequency", 8, "Hz"),
    slowing=at_least("the slowing from wake", 1, "Hz", tolerance=0.25),
    slowest=at_least("the run's frequency", 3, "Hz", tolerance=0.1),
    fastest=at_most("the run's frequency", 4.5, "Hz", tolerance=0.1),
    smallest=at_least("the run's height", 75, "µV", tolerance=3.75),
    largest=at_most("the run's height", 350, "µV", tolerance=17.5),
    slowest_theta=at_least("the frontal rhythm's frequency", 5, "Hz", tolerance=0.1, only=OLDER),
    fastest_theta=at_most("the frontal rhythm's frequency", 7, "Hz", tolerance=0.1, only=OLDER),
)
def n1_no_alpha(limits: Limits, frequency: float, slowing: float, sign: str | None) -> Check:
    return any_of(
        all_of(limits["theta"](frequency), limits["slowing"](slowing)),
        fact(sign is not None, f"{sign} appeared", "no vertex wave or slow eye movement had appeared"),
    )


def hypersynchrony(limits: Limits, run: Wave) -> Check:
    frequency = (limits[key](run.frequency) for key in ("slowest", "fastest"))
    return all_of(*frequency, *(limits[key](run.amplitude) for key in ("smallest", "largest")))


def anterior_theta(limits: Limits, run: Wave) -> Check:
    keys = ("slowest_theta", "fastest_theta")
    return all_of(*(limits[key](run.frequency) for key in keys)) if keys[0] in limits else Check(False)


@rule(
    "stage.n1.continue",
    "IV.F.4",
    {"": _N1_GOES_ON, OLDER: f"{_N1_GOES_ON} This edition only implies it."},
)
def n1_continue(limits: Limits, lamf: Check) -> Check:
    return all_of(lamf, found("there was no sign of another stage"))


@rule(
    "stage.n2.start",
    "IV.G.2",
    "An epoch is N2 when a spindle, or a K complex that belongs to no arousal, starts in its first half "
    "({into} into it) or in the second half of the epoch before ({before} before it).",
    into=below("its time into this epoch", 15, "s", tolerance=0.25),
    before=at_most("its time before this epoch", 15, "s"),
)
def n2_start(limits: Limits, wave: Check, seconds_from_start: float) -> Check:
    return all_of(wave, limits["before" if seconds_from_start < 0 else "into"](abs(seconds_from_start)))


@rule(
    "stage.n2.majority",
    "IV.G.3",
    "The stretch from a spindle or K complex up to an arousal is N2. The epoch is N2 when N2 fills {share} of it.",
    since="2.1",
    share=above("the share of N2", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def n2_majority(limits: Limits, percent: float) -> Check:
    return all_of(found("an arousal interrupted N2"), limits["share"](percent))


@rule(
    "stage.n2.continue",
    {"": "IV.G.4", "2.0": "IV.G.3"},
    "After a spindle or K complex, LAMF epochs without one stay N2 while no arousal comes between. "
    "The engine is sure of that for {reach}.",
    reach=at_most("the time since that wave", 180, "s", source="choice"),
)
def n2_continue(limits: Limits, wave: Check, seconds_since: float) -> Check:
    stale = None if limits["reach"].admits(seconds_since) else f"that was {seconds_since:.0f} s earlier"
    return all_of(wave, found("no arousal had come since")).doubting(stale)


@rule(
    "stage.n2.after_n3",
    "IV.G.5",
    "After N3, an epoch that is not N3, W or R is N2, unless an arousal came between.",
    since="2.1",
)
def n2_after_n3(limits: Limits) -> Check:
    return found("N3 came before with no arousal since")


@rule(
    "stage.n2.end_arousal",
    {"": "IV.F.5, IV.G.6b", "2.0": "IV.G.4b"},
    {
        "": "After an arousal in N2, LAMF is N1 until the next spindle or K complex, unless it leads into R.",
        OLDER: "After an arousal in N2, LAMF is N1 until the next spindle or K complex.",
    },
)
def n2_end_arousal(limits: Limits, arousal: Check) -> Check:
    return all_of(arousal, found("no spindle or K complex followed in time"))


@rule(
    "stage.n2.end_movement",
    {"": "IV.G.6c", "2.0": "IV.G.4c"},
    "A major body movement ends N2 when the next epoch has slow eye movements and no spindle or K complex; "
    "that epoch is N1. Without slow eye movements, N2 goes on.",
)
def n2_end_movement(limits: Limits, slow_eyes: Check) -> Check:
    return all_of(found("a major body movement interrupted N2"), slow_eyes)


@rule(
    "stage.n3",
    "IV.H.2",
    "An epoch is N3 when slow waves fill {share} of it.",
    share=at_least("the share of slow waves", 20, "%", tolerance=2.5),
)
def n3(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "stage.r.definite",
    "IV.I.2",
    {
        "": "An epoch is R when it has LAMF without spindles or K complexes, rapid eye movements, and low chin tone "
        "during them and for {low_chin} of it.",
        OLDER: "An epoch is R when it has LAMF, rapid eye movements, and low chin tone for {low_chin} of it, "
        "even with spindles or K complexes.",
    },
    low_chin=above("the share with low chin tone", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def r_definite(limits: Limits, lamf: Check, rems: Check, waves: int | None, low_chin_percent: float) -> Check:
    """`waves` counts spindles and K complexes; None in the editions that take no account of them."""
    clean = fact(not waves, "there was no spindle or K complex", "there was a spindle or K complex")
    return all_of(rems, limits["low_chin"](low_chin_percent), lamf, *([] if waves is None else [clean]))


@rule(
    "stage.r.lead_in",
    {"": "IV.I.3", "2.0": "IV.I.5"},
    {
        "": "A stretch without rapid eye movements that runs straight into R is R, if it has low chin tone and no "
        "spindle, K complex or arousal, nor slow eye movements that follow an arousal or W.",
        OLDER: "Between definite N2 and definite R, an epoch is R if chin tone is at its R level by the middle of "
        "it, and it has no spindle or K complex. From N1, R starts only with rapid eye movements.",
    },
)
def r_lead_in(limits: Limits, rem: Check) -> Check:
    return all_of(rem, found("a low chin led straight up to it with no spindle, K complex or arousal"))


@rule(
    "stage.r.majority",
    "IV.I.4",
    "An epoch is R when stretches of R fill {share} of it. R rules outrank N2 rules.",
    since="2.1",
    share=above("the share of R", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def r_majority(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "stage.r.continue",
    {"": "IV.I.5", "2.0": "IV.I.3"},
    "R goes on without rapid eye movements while the EEG is LAMF without spindles or K complexes, "
    "and chin tone is low for most of the epoch. With no EOG, a row of {unseen} epochs whose EEG or chin is as in R "
    "is a borderline R, if it starts {unseen_after} after a spindle, a K complex or R.",
    unseen=at_least("the number of epochs in a row that looked like R", 5, source="choice"),
    unseen_after=at_most("the time since sleep last showed", 180, "s", source="choice"),
)
def r_continue(limits: Limits, rem: Check) -> Check:
    return all_of(rem, found("chin tone stayed low with no spindle or K complex"))


def r_unseen(limits: Limits, bout: Interval) -> Check:
    count = limits["unseen"](bout.duration / EPOCH_SECONDS)
    alike = all_of(found("it came out of sleep, and looked unlike this person's N2"), count)
    return alike.doubting("with no EOG, rapid eye movements could not be checked")


@rule(
    "stage.r.end_tone",
    {"": "IV.I.6b", "2.0": "IV.I.4b"},
    "R ends when chin tone is above its R level for {share} of an epoch; LAMF is then N1.",
    share=above("the share with raised chin tone after R", _MOST, "%", tolerance=5),
)
def r_end_tone(limits: Limits, raised_percent: float) -> Check:
    return limits["share"](raised_percent)


@rule(
    "stage.r.end_arousal",
    {"": "IV.F.6, IV.I.6c", "2.0": "IV.I.4c"},
    "An arousal ends R when slow eye movements follow it in {wait}; LAMF is then N1, even with a low chin. "
    "Without them, R goes on.",
    wait=at_most("the wait for slow eye movements", 30, "s", source="choice"),
)
def r_end_arousal(limits: Limits, arousal: Check, slow_eyes: Check) -> Check:
    return all_of(arousal, slow_eyes)


@rule(
    "stage.r.end_movement",
    {"": "IV.I.6d", "2.0": "IV.I.4d"},
    "A major body movement ends R when the next epoch has slow eye movements and no spindle or K complex; "
    "that epoch is N1. Without slow eye movements, and with a low chin, R goes on.",
)
def r_end_movement(limits: Limits, slow_eyes: Check) -> Check:
    return all_of(found("a major body movement interrupted R"), slow_eyes)


@rule(
    "stage.r.end_n2",
    {"": "IV.I.6e", "2.0": "IV.I.4e"},
    "A spindle or K complex in the first half of an epoch without rapid eye movements ends R, even with a low chin: "
    "the epoch is N2.",
)
def r_end_n2(limits: Limits, n2_start: Check) -> Check:
    return all_of(n2_start, found("the epoch had no rapid eye movement"))


@rule(
    "stage.r.mixed",
    "IV.I.7",
    "With a low chin and both rapid eye movements and spindles or K complexes, a stretch between two such waves "
    "is R if it holds a rapid eye movement, and otherwise N2. The larger share takes the epoch.",
    since="2.1",
)
def r_mixed(limits: Limits, majority: Check) -> Check:
    return all_of(found("the epoch had both rapid eye movements and a spindle or K complex"), majority)


@rule("stage.movement.alpha", "IV.J.2", "An epoch of major body movement that shows any alpha is W.")
def movement_alpha(limits: Limits, movement: Check, alpha_seconds: float) -> Check:
    return all_of(movement, fact(alpha_seconds > 0, f"alpha showed for {alpha_seconds:.1f} s", "no alpha showed"))


@rule("stage.movement.next_to_w", "IV.J.3", "An epoch of major body movement without alpha is W if it is next to W.")
def movement_next_to_w(limits: Limits, movement: Check, next_to_w: bool) -> Check:
    return all_of(movement, fact(next_to_w, "an epoch next to it was W", "neither epoch next to it was W"))


@rule(
    "stage.movement.following",
    "IV.J.4",
    "Any other epoch of major body movement takes the stage of the next epoch. At the end of the study it {at_end}.",
    at_end=one_of("the stage of a movement that ends the study", previous="takes that of the one before", wake="is W"),
)
def movement_following(limits: Limits, movement: Check, stage: Stage | None, from_next: bool) -> Check:
    source = f"the epoch {'after' if from_next else 'before'} it was {stage}" if stage else "no epoch came after it"
    return all_of(movement, found(source))
