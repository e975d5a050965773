"""Movements other than periodic ones (VII.B to VII.G). `muscle_findings` applies these rules."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import mean, median, pstdev

from ..evidence import Contraction
from .checks import Check, Limit, above, all_of, any_of, at_least, at_most, fact, missing, one_of
from .registry import Limits, rule
from .sequences import possibly, reached_by

_TIME_TOLERANCE = 0.075
_BRIEF_TOLERANCE = 0.025
_FOUR = at_least("the number of bursts", 4)
_DOUBLE = at_least("the EMG over its background", 2, "×", tolerance=0.1)
_VISIBLE = at_least("the EMG over its background", 2, "×", tolerance=0.1, source="choice")


def _pace(comparison: str, hertz: float) -> Limit:
    return Limit(comparison, "the rate of the bursts", hertz, "Hz", tolerance=round(0.03 * hertz, 4))


def _train(limits: Limits, bursts: Sequence[Contraction]) -> Check:
    hertz = (len(bursts) - 1) / (bursts[-1].onset - bursts[0].onset)
    slowest, fastest = limits["slowest"](hertz), limits["fastest"](hertz)
    height = limits["height"](reached_by(limits["count"], [burst.ratio for burst in bursts]))
    check = all_of(
        limits["count"](len(bursts)), slowest if fastest.held and not fastest.borderline else fastest, height
    )
    if "shortest" not in limits or not check.held:
        return check
    seconds = median(burst.duration for burst in bursts)
    usual = limits["shortest"].admits(seconds) and limits["longest"].admits(seconds)
    return check.doubting(None if usual else f"bursts of {seconds:.2f} s are unusual for it")


@rule(
    "move.alma",
    "VII.B",
    "Alternating leg muscle activation (ALMA) is {count} bursts of {height} the background that pass from leg to leg "
    "at {slowest} and {fastest}. Bursts usually last {shortest} and {longest}; others make it borderline.",
    count=_FOUR,
    slowest=_pace("≥", 0.5),
    fastest=_pace("≤", 3),
    height=_VISIBLE,
    shortest=at_least("the usual burst", 0.1, "s"),
    longest=at_most("the usual burst", 0.5, "s"),
)
def alma(limits: Limits, bursts: Sequence[Contraction]) -> Check:
    return _train(limits, bursts)


@rule(
    "move.hft",
    "VII.C",
    "Hypnagogic foot tremor (HFT) is {count} bursts of {height} the background in one leg, at {slowest} and "
    "{fastest}. Bursts usually last {shortest} and {longest}; others make it borderline.",
    count=_FOUR,
    slowest=_pace("≥", 0.3),
    fastest=_pace("≤", 4),
    height=_VISIBLE,
    shortest=at_least("the usual burst", 0.25, "s"),
    longest=at_most("the usual burst", 1, "s"),
)
def hft(limits: Limits, bursts: Sequence[Contraction]) -> Check:
    return _train(limits, bursts)


@rule(
    "move.efm",
    "VII.D",
    "Excessive fragmentary myoclonus (EFM) is limb twitches of {longest} and {height} the background, {rate} to the "
    "minute, in {duration} minutes of NREM sleep.",
    longest=at_most("the twitch's length", 0.15, "s", tolerance=_BRIEF_TOLERANCE),
    height=_VISIBLE,
    rate=at_least("the number of twitches in a minute", 5),
    duration=at_least("the number of NREM minutes with that many twitches", 20),
)
def efm(limits: Limits, minutes: float) -> Check:
    return limits["duration"](minutes)


def twitch(limits: Limits, burst: Contraction) -> Check:
    return all_of(limits["longest"](burst.duration), limits["height"](burst.ratio))


@rule(
    "move.bruxism",
    "VII.E",
    "Bruxism is chin or masseter EMG of {height} its background in sleep: one burst of {sustained}, or {count} "
    "briefer ones of {shortest} whose pace varies by {irregularity} and is not that of the breathing. A new episode "
    "needs {quiet} of quiet first. A sustained burst of the chin with an arousal or a respiratory event is "
    "{in_arousal}. It is also {heard} "
    "episodes of grinding noted in the recording's annotations, unless epilepsy is noted too.",
    height=_DOUBLE,
    sustained=above("the longest burst", 2, "s", tolerance=_TIME_TOLERANCE),
    count=at_least("the number of brief bursts", 3),
    shortest=at_least("their length", 0.25, "s", tolerance=0.05),
    irregularity=at_most("the variation in their pace", 35, "%", tolerance=2.5, source="choice"),
    quiet=at_least("the quiet before it", 3, "s", tolerance=_TIME_TOLERANCE),
    heard=at_least("the number of grinding episodes noted", 2),
    in_arousal=one_of("a sustained chin burst in an arousal", ignore="left to that", score="scored too"),
)
def bruxism(limits: Limits, episode: Sequence[Contraction], aroused: bool, breath_seconds: float | None) -> Check:
    longest = max(episode, key=lambda burst: burst.duration)
    sustained = all_of(limits["sustained"](longest.duration), limits["height"](longest.ratio))
    if aroused and limits.chose("in_arousal", "ignore"):
        sustained = all_of(sustained, missing("it was the chin's part in an arousal or a respiratory event"))
    brief = [each for each in episode if not limits["sustained"].admits(each.duration)]
    brief = [each for each in brief if possibly(limits["shortest"](each.duration))]
    return any_of(sustained, _grinding(limits, brief, breath_seconds)) if len(brief) > 1 else sustained


def _grinding(limits: Limits, bursts: Sequence[Contraction], breath_seconds: float | None) -> Check:
    steps = [second.onset - first.onset for first, second in pairwise(bursts)]
    snoring = breath_seconds is not None and abs(median(steps) / breath_seconds - 1) < 0.15
    return all_of(
        limits["count"](len(bursts)),
        limits["shortest"](reached_by(limits["count"], [each.duration for each in bursts])),
        limits["height"](reached_by(limits["count"], [each.ratio for each in bursts])),
        limits["irregularity"](100 * pstdev(steps) / mean(steps)),
        *([missing("they kept time with the breathing, as snores do")] if snoring else []),
    )


def heard_grinding(limits: Limits, episodes: int, epilepsy: bool) -> Check:
    return all_of(limits["heard"](episodes), fact(not epilepsy, "no epilepsy was noted", "epilepsy was noted"))


@rule(
    "move.rem_tonic",
    "VII.F",
    "An epoch of R has tonic activity when chin tone is above its NREM minimum, by {margin}, for {share} of it. This "
    "is a feature, never a diagnosis. So that R is found without atonia, {rems} rapid eye movements on a raised "
    "chin, {pause} apart, are a borderline R if they come out of sleep with no arousal or sign of wake.",
    margin=above("chin tone over its NREM minimum", 1.25, "×", tolerance=0.06, source="choice"),
    share=at_least("the share with chin tone above its NREM minimum", 50, "%", tolerance=4),
    rems=at_least("the number of rapid eye movements", 8, source="choice"),
    pause=at_most("the pause between them", 180, "s", source="choice"),
)
def rem_tonic(limits: Limits, percent: float) -> Check:
    return limits["share"](percent)


@rule(
    "move.rem_phasic",
    "VII.F",
    "An epoch of R has phasic activity when {parts} of its ten 3 s parts hold a chin or limb burst of {shortest} and "
    "{longest}, at {height} the background. This is a feature, never a diagnosis.",
    parts=at_least("the number of 3 s parts with a burst", 5),
    shortest=at_least("the burst's length", 0.1, "s", tolerance=_BRIEF_TOLERANCE),
    longest=at_most("the burst's length", 5, "s", tolerance=_TIME_TOLERANCE),
    height=at_least("the EMG over its background", 4, "×", tolerance=0.2),
)
def rem_phasic(limits: Limits, parts: int) -> Check:
    return limits["parts"](parts)


def phasic_burst(limits: Limits, burst: Contraction) -> Check:
    return all_of(limits["shortest"](burst.duration), limits["longest"](burst.duration), limits["height"](burst.ratio))


@rule(
    "move.rhythmic",
    "VII.G",
    "Rhythmic movement is {count} bursts of {height} the background EMG, at {slowest} and {fastest}. "
    "This is a feature only: the diagnosis needs video.",
    count=_FOUR,
    slowest=_pace("≥", 0.5),
    fastest=_pace("≤", 2),
    height=_DOUBLE,
)
def rhythmic(limits: Limits, bursts: Sequence[Contraction]) -> Check:
    return _train(limits, bursts)
