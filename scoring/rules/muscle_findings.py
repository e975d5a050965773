"""From bursts of EMG to bruxism, fragmentary myoclonus, and tonic and phasic activity in R."""

from collections.abc import Iterator, Sequence
from statistics import median

from ..evidence import Breath, Contraction, MuscleEvidence, Profile, Reading
from ..model import EPOCH_SECONDS, Candidate, Epoch, Event, Interval, Scoring, Spans, Stage, Timeline
from ..model.spans import overlap, widened
from ..montage import Role
from ..montage.roles import LIMB_ROLES
from . import movements
from .checks import Check, all_of, fact
from .registry import RuleBook
from .sequences import Counts, holds, possibly, tallied

_PARTS = 10
_QUIET_NREM = 0.05  # the share of NREM epochs that sets the minimum; the very lowest may be a fault


def bruxism(
    muscles: MuscleEvidence, hypnogram: Scoring, arousals: Spans, breaths: Timeline[Breath], book: RuleBook
) -> Iterator[Candidate]:
    """From the masseter; and from the chin, where the masseter shows nothing."""
    taken = Spans()
    for role in (Role.MASSETER, Role.CHIN):
        found = []
        for episode, near_next in _episodes(muscles.contractions.get(role, ()), book):
            extent = Interval(episode[0].onset, episode[-1].end)
            if taken.overlapping(extent):
                continue
            lengths = [each.duration for each in breaths.overlapping(widened(extent, 10, 10))]
            aroused = role is Role.CHIN and bool(arousals.overlapping(widened(extent, 1, 0)))
            check = movements.bruxism.check(book, episode, aroused, median(lengths) if lengths else None)
            if possibly(check) or len(episode) > 1:
                check = all_of(check, _asleep(extent, hypnogram, role)).doubting(near_next)
                found.append(
                    Candidate(extent.onset, extent.duration, "bruxism", decision=movements.bruxism.decision(check))
                )
        taken = Spans(each for each in found if each.decision.held)
        yield from found


def _episodes(bursts: Sequence[Contraction], book: RuleBook) -> Iterator[tuple[list[Contraction], str | None]]:
    limits = book.limits(movements.bruxism)
    episodes: list[list[Contraction]] = []
    unsure: set[int] = set()
    for burst in (each for each in bursts if possibly(limits["height"](each.ratio))):
        apart = limits["quiet"](burst.onset - episodes[-1][-1].end if episodes else float("inf"))
        episodes += [[]] if apart.held else []
        episodes[-1].append(burst)
        unsure |= {len(episodes) - 1, len(episodes) - 1 - apart.held} if apart.borderline else set()
    doubt = "a pause is close to the one that parts two episodes"
    return ((episode, doubt if index in unsure else None) for index, episode in enumerate(episodes))


def _asleep(event: Interval, hypnogram: Scoring, role: Role) -> Check:
    if not hypnogram.epochs:
        return Check(True).doubting("without a hypnogram, sleep cannot be confirmed")
    stage = hypnogram.stage_at(event.onset)
    doubt = (
        "in R, the chin alone cannot tell it from a loss of atonia" if stage is Stage.R and role is Role.CHIN else None
    )
    return fact(stage.is_sleep, "it began in sleep", "it did not begin in sleep").doubting(doubt)


def heard_bruxism(remarks: Sequence[Event], seen: Spans, book: RuleBook) -> Iterator[Candidate]:
    heard = [each for each in remarks if each.label == "grinding"]
    epilepsy = any(each.label == "epilepsy" for each in remarks)
    decision = movements.bruxism.decision(
        movements.heard_grinding(book.limits(movements.bruxism), len(heard), epilepsy)
    )
    for each in (each for each in heard if not seen.overlapping(widened(each, 1, 1))):
        yield Candidate(each.onset, each.duration, "bruxism", decision=decision, kind="heard")


def _bursts(muscles: MuscleEvidence, roles: Sequence[Role]) -> list[Contraction]:
    return [burst for role in roles for burst in muscles.contractions.get(role, ())]


def myoclonus(muscles: MuscleEvidence, hypnogram: Scoring, book: RuleBook) -> Iterator[Candidate]:
    """NREM sleep is cut into minutes, and each one with enough twitches counts, wherever in the night it lies."""
    limits = book.limits(movements.efm)
    twitches = [
        (burst, movements.twitch(limits, burst)) for burst in _bursts(muscles, LIMB_ROLES) if burst.duration < 1
    ]
    nrem = hypnogram.spans_of(lambda stage: stage.is_sleep and stage is not Stage.R)
    minutes = [
        Interval(span.onset + 60 * index, span.onset + 60 * (index + 1))
        for span in nrem
        for index in range(int(span.duration / 60 + 1e-6))
    ]

    def busy(counts: Counts) -> list[Interval]:
        together = Spans(burst for burst, check in twitches if counts(check))  # two limbs at once are one twitch
        return [minute for minute in minutes if limits["rate"].admits(len(together.starting_in(minute)))]

    decision = movements.efm.decision(tallied(lambda counts: movements.efm.check(book, len(busy(counts)))))
    shown = busy(holds) or busy(possibly)
    for span in Spans(shown, bridge=120) if len(shown) >= limits["duration"].value / 2 else ():
        yield Candidate(span.onset, span.duration, "efm", decision=decision)


def nrem_minimum(muscles: MuscleEvidence, hypnogram: Scoring) -> float | None:
    tone = Timeline(muscles.chin_tone)
    nrem = (each for each in hypnogram.epochs if each.stage.is_sleep and each.stage is not Stage.R)
    parts = ([Reading(0, overlap(each, epoch), each.value) for each in tone.overlapping(epoch)] for epoch in nrem)
    levels = sorted(filter(None, (Profile(tuple(part)).level_over(EPOCH_SECONDS / 2) for part in parts)))
    return levels[int(_QUIET_NREM * len(levels))] if levels else None


def activity_in_r(muscles: MuscleEvidence, hypnogram: Scoring, arousals: Spans, book: RuleBook) -> Iterator[Candidate]:
    tone, lowest = Timeline(muscles.chin_tone), nrem_minimum(muscles, hypnogram)
    bursts = Timeline(_bursts(muscles, (Role.CHIN, *LIMB_ROLES)))
    for epoch in (each for each in hypnogram.epochs if each.stage is Stage.R):
        doubt = "an arousal may account for it" if arousals.overlapping(epoch) else None
        checks = {movements.rem_phasic.id: _phasic(epoch, bursts, book)}
        if lowest:
            checks[movements.rem_tonic.id] = _tonic(epoch, tone, lowest, book)
        for rule in (movements.rem_tonic, movements.rem_phasic):
            if (check := checks.get(rule.id)) and possibly(check):
                yield Candidate(epoch.onset, EPOCH_SECONDS, rule.label, decision=rule.decision(check.doubting(doubt)))


def _tonic(epoch: Epoch, tone: Timeline[Reading], lowest: float, book: RuleBook) -> Check:
    margin = book.limits(movements.rem_tonic)["margin"]
    readings = [(each, margin(each.value / lowest)) for each in tone.overlapping(epoch)]
    return tallied(
        lambda counts: movements.rem_tonic.check(
            book, Spans(each for each, check in readings if counts(check)).percent_of(epoch)
        )
    )


def _phasic(epoch: Epoch, bursts: Timeline[Contraction], book: RuleBook) -> Check:
    limits, length = book.limits(movements.rem_phasic), EPOCH_SECONDS / _PARTS
    parts = (Interval(epoch.onset + index * length, epoch.onset + (index + 1) * length) for index in range(_PARTS))
    checks = [[movements.phasic_burst(limits, burst) for burst in bursts.overlapping(part)] for part in parts]
    return tallied(lambda counts: movements.rem_phasic.check(book, sum(any(map(counts, part)) for part in checks)))
