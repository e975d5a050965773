"""The staging rules (IV.D to IV.J). `segments` and `staging` apply them in order."""

from ..model import Stage
from .checks import Check, above, all_of, any_of, at_least, at_most, below, fact, found
from .registry import Limits, rule

_MOST = 50
_SHARE_TOLERANCE = 7  # 2 s of an epoch


@rule(
    "stage.majority",
    "IV.D.2",
    "Each 30 s epoch gets one stage: the one that fills the largest part of it.",
    lead=at_least("its lead over the next stage", 0, "s", tolerance=3),
)
def majority(limits: Limits, stage: Stage, seconds: float, runner_up: float) -> Check:
    lead = limits["lead"](seconds - runner_up)
    filled = fact(lead.held, f"{stage} filled {seconds:.0f} s of the epoch", f"{stage} filled only {seconds:.0f} s")
    return filled.doubting(f"another stage filled {runner_up:.0f} s" if lead.borderline else None)


@rule(
    "stage.w.alpha",
    "IV.E.2a",
    "An epoch is W when alpha fills {share} of it.",
    share=above("the share of alpha", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def w_alpha(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "stage.w.eyes",
    "IV.E.2b",
    "An epoch is W when blinks, reading, or rapid eye movements with normal or high chin tone, added to any alpha, "
    "fill {share} of it. Eye movements {pause} apart count as one stretch.",
    share=above("the share of alpha and waking eye movements", _MOST, "%", tolerance=_SHARE_TOLERANCE),
    pause=at_most("the pause between eye movements", 5, "s", choice=True),
)
def w_eyes(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "stage.w.disconnected",
    "IV.E note 5",
    "Time off the equipment is W: every electrode is flat for {share} of the epoch.",
    share=above("the share with every electrode flat", _MOST, "%"),
)
def w_disconnected(limits: Limits, percent: float) -> Check:
    check = limits["share"](percent)
    return check.doubting("only the technologist's log can tell a disconnection from a fault") if check.held else check


@rule(
    "stage.n1.alpha_loss", "IV.F.2", "In someone with alpha, N1 starts when LAMF takes its place for most of an epoch."
)
def n1_alpha_loss(limits: Limits, lamf: Check) -> Check:
    return all_of(found("alpha had faded"), lamf)


@rule(
    "stage.n1.no_alpha",
    "IV.F.3",
    "In someone without alpha, N1 starts with the first of: activity at {theta} with the background {slowing} "
    "slower than awake; a vertex wave; a slow eye movement.",
    theta=below("the background frequency", 8, "Hz"),
    slowing=at_least("the slowing from wake", 1, "Hz", tolerance=0.5),
)
def n1_no_alpha(limits: Limits, frequency: float, slowing: float, vertex: bool, slow_eyes: bool) -> Check:
    return any_of(
        all_of(limits["theta"](frequency), limits["slowing"](slowing)),
        fact(vertex, "a vertex wave appeared", "no vertex wave had appeared"),
        fact(slow_eyes, "a slow eye movement appeared", "no slow eye movement had appeared"),
    )


@rule("stage.n1.continue", "IV.F.4", "Epochs that are mostly LAMF are N1 until there is a sign of another stage.")
def n1_continue(limits: Limits, lamf: Check) -> Check:
    return all_of(lamf, found("there was no sign of another stage"))


@rule(
    "stage.n2.start",
    "IV.G.2",
    "An epoch is N2 when a spindle, or a K complex that belongs to no arousal, starts in its first half "
    "({into} into it) or in the second half of the epoch before ({before} before it).",
    into=below("its time into this epoch", 15, "s", tolerance=0.5),
    before=at_most("its time before this epoch", 15, "s"),
)
def n2_start(limits: Limits, wave: Check, seconds_from_start: float) -> Check:
    return all_of(wave, limits["before" if seconds_from_start < 0 else "into"](abs(seconds_from_start)))


@rule(
    "stage.n2.majority",
    "IV.G.3",
    "The stretch from a spindle or K complex up to an arousal is N2. The epoch is N2 when N2 fills {share} of it.",
    share=above("the share of N2", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def n2_majority(limits: Limits, percent: float) -> Check:
    return all_of(found("an arousal interrupted N2"), limits["share"](percent))


@rule(
    "stage.n2.continue",
    "IV.G.4",
    "After a spindle or K complex, LAMF epochs without one stay N2 while no arousal comes between. "
    "The engine is sure of that for {reach}.",
    reach=at_most("the time since that wave", 180, "s", choice=True),
)
def n2_continue(limits: Limits, wave: Check, seconds_since: float) -> Check:
    stale = None if limits["reach"].admits(seconds_since) else f"that was {seconds_since:.0f} s earlier"
    return all_of(wave, found("no arousal had come since")).doubting(stale)


@rule("stage.n2.after_n3", "IV.G.5", "After N3, an epoch that is not N3, W or R is N2, unless an arousal came between.")
def n2_after_n3(limits: Limits) -> Check:
    return found("N3 came before with no arousal since")


@rule(
    "stage.n2.end_arousal", "IV.F.5, IV.G.6b", "After an arousal in N2, LAMF is N1 until the next spindle or K complex."
)
def n2_end_arousal(limits: Limits, arousal: Check) -> Check:
    return all_of(arousal, found("no spindle or K complex followed in time"))


@rule(
    "stage.n2.end_movement",
    "IV.G.6c",
    "A major body movement ends N2 when the next epoch has slow eye movements and no spindle or K complex; "
    "that epoch is N1. Without slow eye movements, N2 goes on.",
)
def n2_end_movement(limits: Limits, slow_eyes: Check) -> Check:
    return all_of(found("a major body movement interrupted N2"), slow_eyes)


@rule(
    "stage.n3",
    "IV.H.2",
    "An epoch is N3 when slow waves fill {share} of it.",
    share=at_least("the share of slow waves", 20, "%", tolerance=5),
)
def n3(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "stage.r.definite",
    "IV.I.2",
    "An epoch is R when it has LAMF without spindles or K complexes, rapid eye movements, and low chin tone "
    "during them and for {low_chin} of it.",
    low_chin=above("the share with low chin tone", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def r_definite(limits: Limits, lamf: Check, rems: Check, waves: int, low_chin_percent: float) -> Check:
    clean = fact(not waves, "there was no spindle or K complex", "there was a spindle or K complex")
    return all_of(rems, limits["low_chin"](low_chin_percent), lamf, clean)


@rule(
    "stage.r.lead_in",
    "IV.I.3",
    "A stretch without rapid eye movements that runs straight into R is R, if it has low chin tone and no spindle, "
    "K complex or arousal, nor slow eye movements that follow an arousal or W.",
)
def r_lead_in(limits: Limits, rem: Check) -> Check:
    return all_of(rem, found("a low chin led straight up to it with no spindle, K complex or arousal"))


@rule(
    "stage.r.majority",
    "IV.I.4",
    "An epoch is R when stretches of R fill {share} of it. R rules outrank N2 rules.",
    share=above("the share of R", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def r_majority(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "stage.r.continue",
    "IV.I.5",
    "R goes on without rapid eye movements while the EEG is LAMF without spindles or K complexes, "
    "and chin tone is low for most of the epoch.",
)
def r_continue(limits: Limits, rem: Check) -> Check:
    return all_of(rem, found("chin tone stayed low with no spindle or K complex"))


@rule(
    "stage.r.end_tone",
    "IV.I.6b",
    "R ends when chin tone is above its R level for {share} of an epoch; LAMF is then N1.",
    share=above("the share with raised chin tone after R", _MOST, "%", tolerance=_SHARE_TOLERANCE),
)
def r_end_tone(limits: Limits, raised_percent: float) -> Check:
    return limits["share"](raised_percent)


@rule(
    "stage.r.end_arousal",
    "IV.F.6, IV.I.6c",
    "An arousal ends R when slow eye movements follow it in {wait}; LAMF is then N1, even with a low chin. "
    "Without them, R goes on.",
    wait=at_most("the wait for slow eye movements", 30, "s", choice=True),
)
def r_end_arousal(limits: Limits, arousal: Check, slow_eyes: Check) -> Check:
    return all_of(arousal, slow_eyes)


@rule(
    "stage.r.end_movement",
    "IV.I.6d",
    "A major body movement ends R when the next epoch has slow eye movements and no spindle or K complex; "
    "that epoch is N1. Without slow eye movements, and with a low chin, R goes on.",
)
def r_end_movement(limits: Limits, slow_eyes: Check) -> Check:
    return all_of(found("a major body movement interrupted R"), slow_eyes)


@rule(
    "stage.r.end_n2",
    "IV.I.6e",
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
    "Any other epoch of major body movement takes the stage of the next epoch. "
    "At the end of the study it takes that of the one before (our choice).",
)
def movement_following(limits: Limits, movement: Check, stage: Stage, from_next: bool) -> Check:
    return all_of(movement, found(f"the epoch {'after' if from_next else 'before'} it was {stage}"))
