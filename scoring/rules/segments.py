"""Walk through the night as a scorer does: each sign starts, continues or ends a stretch of one stage."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from statistics import median
from typing import TypeVar

from ..model import EPOCH_SECONDS, Decision, Interval, Spans, Stage, Timeline
from ..model.spans import widened
from . import stages
from .checks import Check, fact
from .registry import OLDER, RuleBook, doubted
from .signs import Sign, Signs

T = TypeVar("T", bound=Interval)
_Step = tuple[float, Callable[[], None]]


@dataclass(frozen=True)
class Segment(Interval):
    """A stretch of one stage. A `decision` or a `sign` started it, or else only the epoch's content can say why."""

    stage: Stage
    decision: Decision | None = None
    sign: Sign | None = None


class Walk:
    """The segments of one night, given its arousals and the epochs that are W or N3 on their own content."""

    def __init__(
        self, signs: Signs, arousals: Timeline[Sign], waves: Timeline[Sign], awake: Spans, deep: Spans
    ) -> None:
        self.signs, self.arousals, self.waves, self.awake, self.deep = signs, arousals, waves, awake, deep
        self.book: RuleBook = signs.book
        self._segments = [Segment(0.0, signs.evidence.duration, Stage.N1)]
        self._lead_in_from = 0.0  # R can reach back no further than this
        self._by_epoch = OLDER in self.book.tags  # before 2.1, R begins and ends with whole epochs
        self._woken = False  # an arousal or W came after the last N2 wave
        self._has_alpha = any(
            stages.w_alpha.check(self.book, signs.alpha.percent_of(each)).held for each in signs.epochs
        )
        self._waking_frequency = self._middle_frequency(awake)
        self._wake_bouts = Spans(filter(None, map(self._wake_bout, signs.epochs)))
        self._hidden = self._wake_bouts | signs.movements

    def segments(self) -> Timeline[Segment]:
        for _, step in sorted(self._steps(), key=lambda step: step[0]):
            step()
        return Timeline(segment for segment in self._segments if segment.duration > 0)

    def _steps(self) -> Iterator[_Step]:
        signs = self.signs
        for bout in self._wake_bouts:
            yield bout.onset, partial(self._wake, bout)
        for wave in self._asleep(self.waves):
            yield wave.onset, partial(self._n2_wave, wave)
        for arousal in self._asleep(self.arousals):
            yield arousal.onset, partial(self._arousal, arousal)
        for rem in self._asleep(signs.sleep_rems):
            yield rem.onset, partial(self._rapid_eye_movement, rem)
        for bout in signs.unseen_r:
            yield bout.end, partial(self._begin, bout.end, Stage.N1)
        for wave_span in self._asleep(signs.slow_waves & self.deep):
            yield wave_span.onset, partial(self._slow_wave, wave_span)
        for epoch in signs.epochs:
            yield from self._epoch_steps(epoch)
        if not self._has_alpha:
            for hint in self._asleep([*signs.drowsiness, *signs.background]):
                yield hint.onset, partial(self._drowsiness, hint)

    def _epoch_steps(self, epoch: Interval) -> Iterator[_Step]:
        if self.signs.movements.overlapping(epoch) and not self.awake.overlapping(epoch):
            yield epoch.end, partial(self._after_movement, epoch)
        raised = stages.r_end_tone(self.book, self.signs.raised_chin.percent_of(epoch))
        if raised.held and not self.signs.movements.overlapping(epoch):
            for span in self.signs.raised_chin.overlapping(epoch):
                yield max(span.onset, epoch.onset), partial(self._raised_tone, span, epoch, raised)
        if self.signs.evidence.no_eeg.percent_of(epoch) > 50:
            yield epoch.end, partial(self._lost_signal, epoch)

    def _asleep(self, items: Iterable[T]) -> Iterator[T]:
        return (item for item in items if not self._hidden.overlapping(Interval(item.onset, item.onset + 1e-6)))

    def _wake_bout(self, epoch: Interval) -> Interval | None:
        """In a W epoch, up to the last sign of wake. What follows that already speaks for the next epoch."""
        if not self.awake.overlapping(epoch):
            return None
        signs = self.signs.wake.within(epoch)
        return Interval(epoch.onset, signs[-1].end) if signs and not self.signs.movements.overlapping(epoch) else epoch

    @property
    def _stage(self) -> Stage:
        return self._segments[-1].stage

    def _begin(self, time: float, stage: Stage, decision: Decision | None = None, sign: Sign | None = None) -> None:
        while len(self._segments) > 1 and self._segments[-1].onset >= time:
            self._segments.pop()
        last = self._segments[-1]
        self._segments[-1] = Segment(last.onset, time, last.stage, last.decision, last.sign)
        self._segments.append(Segment(time, self.signs.evidence.duration, stage, decision, sign))

    def _block_lead_in(self, time: float, woken: bool) -> None:
        self._lead_in_from, self._woken = max(self._lead_in_from, time), woken

    def _wake(self, bout: Interval) -> None:
        self._begin(bout.onset, Stage.W)
        self._block_lead_in(bout.end, woken=True)
        if self._has_alpha:
            self._begin(bout.end, Stage.N1)
        else:
            self._begin(bout.end, Stage.W, self._sleep_onset(widened(Interval(bout.end, bout.end), 1, 0)))

    def _drowsiness(self, hint: Interval) -> None:
        if self._stage is Stage.W and (decision := self._sleep_onset(hint)).held:
            self._begin(hint.onset, Stage.N1, decision)

    def _sleep_onset(self, hint: Interval) -> Decision:
        now = Interval(hint.onset, hint.onset + 1e-6)
        frequency = self._middle_frequency(Spans([now])) or self._waking_frequency or 0.0
        slowing = (self._waking_frequency or frequency) - frequency
        decision = stages.n1_no_alpha(self.book, frequency, slowing, hint.name if isinstance(hint, Sign) else None)
        return doubted(decision, "sleep onset is hard to place in someone without alpha")

    def _middle_frequency(self, spans: Spans) -> float | None:
        values = [reading.value for span in spans for reading in self.signs.background.overlapping(span)]
        return median(values) if values else None

    def _n2_wave(self, wave: Sign) -> None:
        if not self._by_epoch:
            self._begin(wave.onset, Stage.N2, sign=wave)
            self._block_lead_in(wave.end, woken=False)
        elif not (self.signs.sleep_rems.starting_in(epoch := self._epoch_of(wave)) and self._may_be_r(epoch)):
            self._begin(wave.onset, Stage.N2, sign=wave)
            self._block_lead_in(epoch.end, woken=False)

    def _epoch_of(self, item: Interval) -> Interval:
        return self.signs.epochs[min(int(item.onset // EPOCH_SECONDS), len(self.signs.epochs) - 1)]

    def _may_be_r(self, epoch: Interval) -> bool:
        low_chin = self.book.limits(stages.r_definite)["low_chin"]
        return not self.deep.overlapping(epoch) and low_chin.admits(100 - self.signs.raised_chin.percent_of(epoch))

    def _slow_wave(self, wave: Interval) -> None:
        if self.book.has(stages.n2_after_n3):
            self._begin(wave.onset, Stage.N2, stages.n2_after_n3(self.book))
        elif self._stage is not Stage.N2:
            silent = doubted(stages.n1_continue(self.book, Check(True)), "this edition does not say what follows N3")
            self._begin(wave.onset, Stage.N1, silent)
        self._block_lead_in(wave.end, woken=False)

    def _arousal(self, arousal: Sign) -> None:
        self._block_lead_in(arousal.end, woken=True)
        if self._stage is Stage.N2:
            self._begin(arousal.onset, Stage.N1, stages.n2_end_arousal(self.book, arousal.cited()))
        elif self._stage is Stage.R:
            wait = self.book.limits(stages.r_end_arousal)["wait"]
            window = widened(arousal, 0, 2 * wait.value)
            next_rem = min(
                (rem.onset for rem in self.signs.sleep_rems.starting_in(Interval(arousal.end, window.end))),
                default=window.end,
            )
            followed = self._slow_eyes_in(
                Interval(arousal.onset, next_rem), lambda movement: wait.admits(movement.onset - arousal.end)
            )
            decision = stages.r_end_arousal(self.book, arousal.cited(), followed)
            self._begin(arousal.onset, Stage.N1 if decision.held else Stage.R, decision)

    def _after_movement(self, epoch: Interval) -> None:
        self._block_lead_in(epoch.end, woken=True)
        if self._stage in (Stage.N2, Stage.R):
            rule = stages.n2_end_movement if self._stage is Stage.N2 else stages.r_end_movement
            decision = rule(self.book, self._slow_eyes_in(Interval(epoch.end, epoch.end + EPOCH_SECONDS)))
            self._begin(epoch.end, Stage.N1 if decision.held else self._stage, decision)

    def _slow_eyes_in(self, window: Interval, in_time: Callable[[Sign], bool] = lambda movement: True) -> Check:
        seen = list(filter(in_time, self.signs.slow_eyes.starting_in(window)))
        check = fact(bool(seen), "slow eye movements followed", "no slow eye movement followed")
        already = seen and self.signs.slow_eyes.starting_in(
            Interval(window.onset - 2 * EPOCH_SECONDS, window.onset - EPOCH_SECONDS)
        )
        if seen and all(each.verdict.borderline for each in seen):
            check = check.doubting("the eye movements are barely slow")
        blind = self.signs.evidence.no_eog.overlapping(window)
        return check.doubting(
            "there is no EOG" if blind else None, "the eyes were rolling before as well" if already else None
        )

    def _raised_tone(self, span: Interval, epoch: Interval, decision: Decision) -> None:
        if self._stage is Stage.R:
            self._begin(max(span.onset, self._segments[-1].onset), Stage.N1, decision)
        self._block_lead_in(min(span.end, epoch.end + EPOCH_SECONDS), self._woken)

    def _rapid_eye_movement(self, rem: Sign) -> None:
        epoch = self._epoch_of(rem)
        if not self._may_be_r(epoch) or rem.onset < self._lead_in_from:
            return
        if self._stage is not Stage.R:
            self._begin(min(self._lead_in(rem, epoch), rem.onset), Stage.R, stages.r_lead_in(self.book, rem.cited()))
        self._begin(rem.onset, Stage.R, sign=rem)

    def _lead_in(self, rem: Sign, epoch: Interval) -> float:
        """How far R reaches back from its first rapid eye movement."""
        if self._by_epoch:
            return self._lead_in_from if self._stage is Stage.N2 else max(epoch.onset, self._lead_in_from)
        slow_eyes = self.signs.slow_eyes.starting_in(Interval(self._lead_in_from, rem.onset)) if self._woken else []
        return max([self._lead_in_from, *(movement.end for movement in slow_eyes)])

    def _lost_signal(self, epoch: Interval) -> None:
        self._block_lead_in(epoch.end, woken=False)
        if self._stage is not Stage.W:
            self._begin(epoch.end, Stage.N1)
