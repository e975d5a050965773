"""From segments to epochs: one stage each, with the rule that decided it."""

from collections import defaultdict
from dataclasses import replace

from ..model import Decision, Epoch, Interval, Spans, Stage, Timeline
from ..model.spans import overlap, widened
from . import stages, waves
from .checks import Check, all_of, fact, found, ruled_out
from .registry import REGISTRY, as_check, doubted
from .segments import Segment, Walk
from .signs import Sign, Signs

_MAJORITY_RULES = (stages.majority.id, stages.n2_majority.id, stages.r_majority.id, stages.r_mixed.id)


def stage_epochs(signs: Signs, arousals: Timeline[Sign], explained: bool = True) -> tuple[Epoch, ...]:
    """Reasons take most of the time, so a draft that is not `explained` may lack them."""
    return _Stager(signs, arousals, explained).epochs() if signs.epochs else ()


class _Stager:
    def __init__(self, signs: Signs, arousals: Timeline[Sign], explained: bool) -> None:
        self.signs, self.arousals, self.book, self.explained = signs, arousals, signs.book, explained
        self.waves = signs.n2_waves(arousals)
        self.settled = self._with_movements_next_to_w([self._on_own_content(epoch) for epoch in signs.epochs])
        awake, deep = (
            Spans(each for each in self.settled if each and each.stage is stage) for stage in (Stage.W, Stage.N3)
        )
        self.awake = awake
        self.segments = Walk(signs, arousals, self.waves, awake, deep).segments()

    def epochs(self) -> tuple[Epoch, ...]:
        epochs = [own or self._by_segments(window) for own, window in zip(self.settled, self.signs.epochs, strict=True)]
        moving = {index for index, own in enumerate(self.settled) if not own and self._moving(index)}
        staged = (index for index, epoch in enumerate(epochs) if epoch.stage is not Stage.UNSCORED)
        usable = [index for index in staged if index not in moving]
        for index in moving:
            epochs[index] = self._movement_epoch(index, epochs, usable)
        return tuple(epochs)

    def _moving(self, index: int) -> bool:
        return bool(self.signs.movements.overlapping(self.signs.epochs[index]))

    def _on_own_content(self, window: Interval) -> Epoch | None:
        """The stage of an epoch that needs no context: off the equipment, unreadable, W or N3."""
        signs = self.signs
        if (off := stages.w_disconnected(self.book, signs.evidence.disconnected.percent_of(window))).held:
            return Epoch(window.onset, Stage.W, off)
        if signs.evidence.no_eeg.percent_of(window) > 50:
            unreadable = fact(False, "", "the EEG was flat or missing for most of the epoch").doubting(
                "there is no signal"
            )
            return Epoch(window.onset, Stage.UNSCORED, stages.majority.decision(unreadable))
        awake = signs.awake(window)
        if signs.movements.overlapping(window):
            movement = replace(signs.movement(window), held=True)
            with_alpha = stages.movement_alpha(self.book, movement, signs.alpha.seconds_in(window))
            return Epoch(window.onset, Stage.W, with_alpha) if with_alpha.held else None
        if awake.held:
            return Epoch(window.onset, Stage.W, awake)
        if (deep := signs.n3(window)).held:
            return Epoch(window.onset, Stage.N3, self._in_context(deep, window, awake))
        for bout in signs.unseen_r.overlapping(window):
            unseen = stages.r_continue.decision(stages.r_unseen(self.book.limits(stages.r_continue), bout))
            return Epoch(window.onset, Stage.R, self._in_context(unseen, window, awake, deep))
        return None

    def _with_movements_next_to_w(self, settled: list[Epoch | None]) -> list[Epoch | None]:
        """W spreads through a run of movement epochs, from either end."""
        indices = range(len(settled))
        for index, neighbour in [
            *zip(indices[1:], indices, strict=False),
            *zip(indices[-2::-1], indices[::-1], strict=False),
        ]:
            window, beside = self.signs.epochs[index], settled[neighbour]
            if settled[index] is None and self._moving(index):
                decision = stages.movement_next_to_w(
                    self.book, self.signs.movement(window), bool(beside and beside.stage is Stage.W)
                )
                settled[index] = Epoch(window.onset, Stage.W, decision) if decision.held else None
        return settled

    def _movement_epoch(self, index: int, epochs: list[Epoch], usable: list[int]) -> Epoch:
        window = self.signs.epochs[index]
        source = next((later for later in usable if later > index), usable[-1] if usable else None)
        if source is None or (source < index and self.book.limits(stages.movement_following).chose("at_end", "wake")):
            decision = stages.movement_following(self.book, self.signs.movement(window), None, False)
            return Epoch(window.onset, Stage.W, doubted(decision, "the manual does not say what stage it takes"))
        stage, borrowed = epochs[source].stage, epochs[source].decision
        decision = stages.movement_following(self.book, self.signs.movement(window), stage, source > index)
        sure = borrowed is not None and not borrowed.borderline
        return Epoch(
            window.onset, stage, doubted(decision, None if sure else "the stage that it takes is itself unsure")
        )

    def _by_segments(self, window: Interval) -> Epoch:
        segments = self.segments.overlapping(window)
        seconds: dict[Stage, float] = defaultdict(float)
        for segment in segments:
            seconds[segment.stage] += overlap(segment, window)
        in_order = seconds if self.book.limits(stages.majority).chose("tie", "earlier") else reversed(seconds)
        stage = max(in_order, key=lambda each: round(seconds[each], 6))
        most = seconds.pop(stage)
        interrupted = self.book.has(stages.r_majority) and self.arousals.overlapping(window)
        may_be_r = (stage is Stage.R or not interrupted) and self.signs.sleep_rems.starting_in(window)
        if may_be_r and (definite := self._definite_r(window)).held:
            return Epoch(window.onset, Stage.R, self._in_context(definite, window, *self._rivals(window)))
        if not self.explained:
            return Epoch(window.onset, stage)
        next_most = max(seconds.values(), default=0.0)
        majority = stages.majority(self.book, stage, most, next_most)
        longest = max((each for each in segments if each.stage is stage), key=lambda each: overlap(each, window))
        decision = self._reason(longest, window, 100 * most / window.duration, majority)
        if next_most and decision.rule not in _MAJORITY_RULES:
            decision = _joined(decision, as_check(majority))
        decision = doubted(decision, *self._doubts(stage, decision, window))
        return Epoch(window.onset, stage, self._in_context(decision, window, *self._rivals(window)))

    def _rivals(self, window: Interval) -> tuple[Decision, Decision]:
        return self.signs.awake(window), self.signs.n3(window)

    def _in_context(self, decision: Decision, window: Interval, *rivals: Decision) -> Decision:
        """Keep the verdicts of the rules that would have taken precedence. A near miss among them is a doubt."""
        if not self.explained:
            return decision
        near = [rival for rival in rivals if _is_near_miss(rival)]
        decision = _joined(decision, *(ruled_out(as_check(rival)) for rival in near))
        obscured = self.signs.evidence.artifact.percent_of(window) + self.signs.evidence.partial_eeg.percent_of(window)
        return replace(
            doubted(decision, "artifact or a poor lead hides part of the EEG" if obscured > 20 else None),
            related=rivals,
        )

    def _definite_r(self, window: Interval) -> Decision:
        signs = self.signs
        rems = signs.sleep_rems.starting_in(window)
        seen = fact(bool(rems), f"there were rapid eye movements ({len(rems)})", "there was no rapid eye movement")
        if rems and all(rem.verdict.borderline for rem in rems):
            seen = seen.doubting("the eye movements are barely rapid")
        if len(signs.sleep_rems.starting_in(widened(window, 2 * window.duration, 2 * window.duration))) == 1:
            seen = seen.doubting("it rests on a single eye movement")
        low_percent = 100 - signs.raised_chin.percent_of(window)
        n2_waves = len(self.waves.starting_in(window)) if self.book.has(stages.r_mixed) else None
        decision = stages.r_definite(self.book, signs.lamf(window), seen, n2_waves, low_percent)
        if not decision.held:
            return decision
        support = [sign for kind in (signs.sawtooth_waves, signs.twitches) for sign in kind.starting_in(window)[:1]]
        return doubted(
            _joined(decision, *(found(f"{sign.name} showed") for sign in support)), *self._chin_doubts(window)
        )

    def _reason(self, segment: Segment, window: Interval, percent: float, majority: Decision) -> Decision:
        """The most specific rule behind the stage that fills most of the epoch."""
        if segment.stage in (Stage.N2, Stage.R) and self._is_mixed(window):
            return stages.r_mixed(self.book, as_check(majority))
        if segment.stage is Stage.N2:
            return self._reason_for_n2(segment, window, percent) or majority
        if (
            segment.stage is Stage.R
            and self.book.has(stages.r_majority)
            and self.waves.starting_in(window)
            and (won := stages.r_majority(self.book, percent)).held
        ):
            begun = stages.r_continue(self.book, segment.sign.cited()) if segment.sign else segment.decision
            return _joined(won, *([as_check(begun)] if begun else []))
        if segment.decision:
            return segment.decision
        if segment.stage is Stage.R and segment.sign:
            return stages.r_continue(self.book, segment.sign.cited())
        lamf = self.signs.lamf(window)
        if self.awake.overlapping(widened(window, 1, 0)):
            return stages.n1_alpha_loss(self.book, lamf)
        context = None if self.awake.overlapping(widened(segment, 1, 0)) else "nothing shows which stage came before"
        return doubted(stages.n1_continue(self.book, lamf), context)

    def _is_mixed(self, window: Interval) -> bool:
        stages_in = {segment.stage for segment in self.segments.overlapping(window)}
        return (
            self.book.has(stages.r_mixed)
            and Stage.R in stages_in
            and bool(self.waves.starting_in(window) and self.signs.sleep_rems.starting_in(window))
        )

    def _reason_for_n2(self, segment: Segment, window: Interval, percent: float) -> Decision | None:
        if self.arousals.starting_in(window):
            if not self.book.has(stages.n2_majority):
                return None
            interrupted = stages.n2_majority(self.book, percent)
            return _joined(interrupted, *([segment.sign.cited()] if segment.sign else [])) if interrupted.held else None
        aroused = self.arousals.last_before(window.onset)
        nearby = [
            wave
            for wave in self.waves.overlapping(widened(window, window.duration, 0))
            if not aroused or wave.onset > aroused.onset
        ]
        starts = [stages.n2_start(self.book, wave.cited(), wave.onset - window.onset) for wave in nearby]
        if start := min((each for each in starts if each.held), key=lambda each: each.borderline, default=None):
            ends_r = any(each.stage is Stage.R for each in self.segments.overlapping(window))
            return stages.r_end_n2(self.book, as_check(start)) if ends_r else start
        if segment.sign:
            return stages.n2_continue(self.book, segment.sign.cited(), window.onset - segment.sign.end)
        return segment.decision

    def _doubts(self, stage: Stage, decision: Decision, window: Interval) -> list[str | None]:
        """What the leads could not show. A clear spindle or K complex settles N2 without the eyes and the chin."""
        if stage is Stage.R or decision.rule == stages.r_end_tone.id:
            half = stages.r_end_tone.check(self.book, self.signs.raised_chin.percent_of(window)).borderline
            return [*self._chin_doubts(window), "chin tone is raised for about half of the epoch" if half else None]
        if decision.rule == stages.n2_start.id:
            return []
        plain = stage is Stage.N2 and any(not wave.verdict.borderline for wave in self.waves.starting_in(window))
        blind = self.signs.evidence.no_eog.overlapping(window) and not plain
        return [
            "with no EOG, R and eyes-open W cannot be ruled out" if blind else None,
            "the epoch also has rapid eye movements" if self.signs.rems.overlapping(window) else None,
        ]

    def _chin_doubts(self, window: Interval) -> list[str | None]:
        if self.signs.evidence.no_chin.overlapping(window):
            return ["chin tone could not be checked"]
        if self.signs.unrelaxed.overlapping(window):
            return ["the chin is not relaxed, but the eye movements came out of sleep with no sign of wake"]
        tones = sorted(reading.value for reading in self.signs.chin_tone.overlapping(window))
        near = tones and waves.low_chin.check(self.book, tones[len(tones) // 2]).borderline
        return ["chin tone is close to its level in R" if near else None]


def _is_near_miss(decision: Decision) -> bool:
    return any(criterion.borderline for criterion in decision.criteria)


def _joined(decision: Decision, *checks: Check) -> Decision:
    """The decision with more criteria, and no surer than any of them."""
    joined = all_of(as_check(decision), *checks)
    doubts = [doubt for check in (as_check(decision), *checks) for doubt in check.doubts]
    borderline = decision.borderline or any(check.borderline for check in checks)
    return REGISTRY[decision.rule].decision(
        Check(decision.held, borderline, joined.criteria).doubting(*doubts), *decision.related
    )
