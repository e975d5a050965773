"""The evidence that meets the waveform definitions: what a scorer sees on the page."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import TypeVar

from ..evidence import SleepEvidence
from ..model import EPOCH_SECONDS, Decision, Interval, Spans, Timeline
from ..model.spans import widened
from . import stages, waves
from .atonia import unrelaxed_r
from .checks import Check, all_of, fact, found, ruled_out
from .registry import Rule, RuleBook
from .unseen import unseen_r, waking_without_chin

T = TypeVar("T", bound=Interval)
_Judged = dict[str, list["Sign"]]
_STIR_SECONDS = 3.0


@dataclass(frozen=True, eq=False)
class Sign(Interval):
    """A waveform or an arousal, with the verdict that makes it one."""

    name: str
    verdict: Check

    def cited(self) -> Check:
        """The sign as a reason in another rule's verdict."""
        finding = found(f"epoch {int(self.onset // EPOCH_SECONDS) + 1} had {self.name} of {self.duration:.1f} s")
        return finding.doubting(f"{self.name} there is a close call" if self.verdict.borderline else None)


class Signs:
    """With `lean` 1, what barely misses a line counts too; with -1, what barely meets one does not.

    How far a wave stands out is left alone: the background always holds something that nearly does.
    """

    def __init__(self, evidence: SleepEvidence, book: RuleBook, lean: int = 0, judged: _Judged | None = None) -> None:
        self.evidence, self.book, self._lean = evidence, book, lean
        self._judged = {} if judged is None else judged
        count = int(evidence.duration / EPOCH_SECONDS + 1e-6)
        self.epochs = [Interval(index * EPOCH_SECONDS, (index + 1) * EPOCH_SECONDS) for index in range(count)]
        is_alpha = partial(waves.alpha.check, book, slowest=waves.slowest_alpha(book))
        self.alpha = Spans(self._meeting(is_alpha, evidence.rhythms, "alpha"))
        self.spindles = self._under(waves.spindle, evidence.spindles, "a spindle")
        self.k_complexes = self._under(waves.k_complex, evidence.k_complexes, "a K complex")
        self.sawtooth_waves = self._under(waves.sawtooth, evidence.sawtooth_waves, "sawtooth waves")
        self.twitches = self._under(waves.twitch, evidence.chin_bursts, "a twitch")
        self.rems = self._under(waves.rapid_eye_movement, evidence.eye_movements, "a rapid eye movement")
        self.slow_eyes = self._under(waves.slow_eye_movement, evidence.eye_movements, "a slow eye movement")
        self.drowsiness = Timeline(
            [
                *self._under(waves.vertex, evidence.vertex_waves, "a vertex wave"),
                *self.slow_eyes,
                *self._childrens_rhythms(),
            ]
        )
        self.background = Timeline(evidence.background)
        self.chin_tone = Timeline(evidence.chin_tone)
        self.slow_waves = Spans(self._under(waves.slow_wave, evidence.slow_waves, "a slow wave")) - evidence.artifact
        self.movements = Spans(epoch for epoch in self.epochs if self.counts(self.movement(epoch)))
        trains = Spans(
            [
                *self._under(waves.blink, evidence.blinks, "blinking"),
                *self._under(waves.reading, evidence.reading, "reading"),
            ]
        )
        low = book.limits(waves.low_chin)["tone"]
        raised = Spans(reading for reading in evidence.chin_tone if not low.admits(reading.value))
        self.unrelaxed = self._unrelaxed(raised, trains)
        self.raised_chin = raised - self.unrelaxed
        waves_of_n2 = Timeline[Interval]([*self.spindles, *self.k_complexes])
        self.unseen_r = unseen_r(evidence, self.epochs, waves_of_n2, self.alpha, raised, book)
        self.sleep_rems, self._waking_rems = self._sort_eye_movements(trains, waves_of_n2)
        self._trains = trains
        self.waking_eyes = self._joined([*trains, *self._waking_rems])
        self._open_eyes = self.waking_eyes | self._eyes_open()
        self.wake = self.alpha | self._open_eyes
        self._not_lamf = self.alpha | self.slow_waves | evidence.artifact

    def leaning(self, lean: int) -> "Signs":
        return Signs(self.evidence, self.book, lean, self._judged)

    def counts(self, verdict: Check) -> bool:
        if not (self._lean and verdict.borderline):
            return verdict.held
        close = [each for each in verdict.criteria if each.borderline and each.unit != "×"]
        if self._lean > 0 and not verdict.held:
            return bool(close) and all(each.held or each in close for each in verdict.criteria)
        return verdict.held and not (self._lean < 0 and close)

    def _under(self, rule: "Rule[[T]]", candidates: Iterable[T], name: str) -> Timeline[Sign]:
        return self._meeting(partial(rule.check, self.book), candidates, name)

    def _meeting(self, check: Callable[[T], Check], candidates: Iterable[T], name: str) -> Timeline[Sign]:
        if name not in self._judged:
            self._judged[name] = [Sign(each.onset, each.end, name, check(each)) for each in candidates]
        return Timeline(sign for sign in self._judged[name] if self.counts(sign.verdict))

    def _childrens_rhythms(self) -> list[Sign]:
        if not self.book.minor:
            return []
        limits, evidence = self.book.limits(stages.n1_no_alpha), self.evidence
        return [
            *self._meeting(
                partial(stages.hypersynchrony, limits), evidence.hypersynchrony, "hypnagogic hypersynchrony"
            ),
            *self._meeting(partial(stages.anterior_theta, limits), evidence.anterior_theta, "rhythmic frontal theta"),
        ]

    def _unrelaxed(self, raised: Spans, trains: Spans) -> Spans:
        tense, relaxed = _split(self.rems, lambda rem: raised.percent_of(rem) > 50)
        waking = self.alpha | self.evidence.fast_activity
        stirs = (waking | self.evidence.shifts).lasting(_STIR_SECONDS)
        wake = waking.lasting(EPOCH_SECONDS / 2) | trains | self.movements | self.evidence.no_eeg
        # A few eye movements on a low chin do not show sleep: a relaxed waking chin has them too.
        sleep = [*self.spindles, *self.k_complexes, *(relaxed if self.spindles or self.k_complexes else ())]
        return unrelaxed_r(tense, (each for each in sleep if not wake.overlapping(each)), stirs, wake, self.book)

    def _sort_eye_movements(
        self, trains: Spans, waves_of_n2: Timeline[Interval]
    ) -> tuple[Timeline[Sign], Timeline[Sign]]:
        """Rapid eye movements on a low chin speak for R. On a raised one they speak for W, as blinks and reading do."""
        waking = trains | waking_without_chin(self.evidence, self.rems, self.alpha, trains, waves_of_n2)
        awake, asleep = _split(
            self.rems, lambda rem: bool(waking.overlapping(rem)) or self.raised_chin.percent_of(rem) > 50
        )
        return Timeline(asleep), Timeline(awake)

    def _joined(self, movements: Iterable[Interval]) -> Spans:
        spans, pause = list(Spans(movements)), self.book.limits(stages.w_eyes)["pause"]
        gaps = (Interval(first.end, second.onset) for first, second in pairwise(spans))
        return Spans([*spans, *(gap for gap in gaps if pause.admits(gap.duration))])

    def _eyes_open(self) -> Spans:
        """Waking beta and muscle show how long the eyes were open. Without an EOG, they stand in for the eyes."""
        fast = self.evidence.fast_activity - self.unseen_r
        return (fast & self.evidence.no_eog) | (span for span in fast if self.waking_eyes.overlapping(span))

    def movement(self, epoch: Interval) -> Check:
        return waves.body_movement.check(self.book, self.evidence.artifact.percent_of(epoch))

    def lamf(self, epoch: Interval) -> Check:
        return waves.lamf.check(self.book, 100 - self._not_lamf.percent_of(epoch))

    def awake(self, epoch: Interval) -> Decision:
        """The verdict of the W rule that fits the epoch best."""
        by_alpha = stages.w_alpha(self.book, self.alpha.percent_of(epoch))
        if by_alpha.held or not self._open_eyes.overlapping(epoch):
            return by_alpha
        rems, trains = self._waking_rems.overlapping(epoch), self._trains.overlapping(epoch)
        seen = fact(bool(rems or trains), "there were waking eye movements", "there was no waking eye movement")
        seen = seen.doubting("it rests on a single eye movement" if len(rems) == 1 and not trains else None)
        shares = (spans.percent_of(epoch) for spans in (self.wake, self._open_eyes))
        check = stages.w_eyes.check(self.book, next(shares), next(shares), seen, bool(self.alpha.overlapping(epoch)))
        unseen = self.evidence.no_eog.overlapping(epoch)
        doubt = "with no EOG, fast EEG and muscle activity stood in for eye movements" if unseen else None
        toneless = rems and not trains and self.evidence.no_chin.overlapping(epoch)
        return stages.w_eyes.decision(check.doubting(doubt, "chin tone could not be checked" if toneless else None))

    def n3(self, epoch: Interval) -> Decision:
        percent = self.slow_waves.percent_of(epoch)
        check = stages.n3.check(self.book, percent)
        beyond_doubt = not percent or (check.held and self.evidence.slow_waves_understated)
        return stages.n3.decision(check.doubting(None if beyond_doubt else self.evidence.amplitude_doubt))

    def n2_waves(self, arousals: Timeline[Sign]) -> Timeline[Sign]:
        """Spindles, and the K complexes that belong to no arousal."""
        wait = self.book.limits(waves.k_complex)["arousal"]
        free = []
        for wave in self.k_complexes:
            nearby = arousals.overlapping(widened(wave, 0, 2 * wait.value))
            unaroused = all_of(*(ruled_out(wait(arousal.onset - wave.end)) for arousal in nearby))
            if unaroused.held if not (self._lean and unaroused.borderline) else self._lean > 0:
                free.append(replace(wave, verdict=all_of(wave.verdict, unaroused)) if nearby else wave)
        return Timeline([*self.spindles, *free])


def _split(signs: Iterable[Sign], test: Callable[[Sign], bool]) -> tuple[list[Sign], list[Sign]]:
    """Those that pass the test, and the rest."""
    parts: tuple[list[Sign], list[Sign]] = [], []
    for sign in signs:
        parts[not test(sign)].append(sign)
    return parts
