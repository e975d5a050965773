"""The evidence that meets the waveform definitions: what a scorer sees on the page."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeVar

from ..evidence import SleepEvidence
from ..model import EPOCH_SECONDS, Decision, Interval, Spans, Timeline
from ..model.spans import widened
from . import stages, waves
from .checks import Check, all_of, found, ruled_out
from .registry import Rule, RuleBook

T = TypeVar("T", bound=Interval)
ON_THE_LINE = "it turns on slow waves that are close to the amplitude line"


@dataclass(frozen=True)
class Sign(Interval):
    """A waveform or an arousal, with the verdict that makes it one."""

    name: str
    verdict: Check

    def cited(self) -> Check:
        """The sign as a reason in another rule's verdict."""
        finding = found(f"epoch {int(self.onset // EPOCH_SECONDS) + 1} had {self.name} of {self.duration:.1f} s")
        return finding.doubting(f"{self.name} there is a close call" if self.verdict.borderline else None)


class Signs:
    def __init__(self, evidence: SleepEvidence, book: RuleBook) -> None:
        self.evidence, self.book = evidence, book
        count = int(evidence.duration / EPOCH_SECONDS + 1e-6)
        self.epochs = [Interval(index * EPOCH_SECONDS, (index + 1) * EPOCH_SECONDS) for index in range(count)]
        self.alpha = Spans(self._meeting(waves.alpha, evidence.rhythms, "alpha"))
        self.spindles = self._meeting(waves.spindle, evidence.spindles, "a spindle")
        self.k_complexes = self._meeting(waves.k_complex, evidence.k_complexes, "a K complex")
        self.vertex_waves = self._meeting(waves.vertex, evidence.vertex_waves, "a vertex wave")
        self.sawtooth_waves = self._meeting(waves.sawtooth, evidence.sawtooth_waves, "sawtooth waves")
        self.twitches = self._meeting(waves.twitch, evidence.chin_bursts, "a twitch")
        self.rems = self._meeting(waves.rapid_eye_movement, evidence.eye_movements, "a rapid eye movement")
        self.slow_eyes = self._meeting(waves.slow_eye_movement, evidence.eye_movements, "a slow eye movement")
        self.background = Timeline(evidence.background)
        self.chin_tone = Timeline(evidence.chin_tone)
        low = book.limits(waves.low_chin)["tone"]
        self.raised_chin = Spans(reading for reading in evidence.chin_tone if not low.admits(reading.value))
        verdicts = [(wave, waves.slow_wave.check(book, wave)) for wave in evidence.slow_waves]
        self.slow_waves = Spans(wave for wave, verdict in verdicts if verdict.held) - evidence.artifact
        self._barely_slow = Spans(wave for wave, verdict in verdicts if verdict.borderline) - evidence.artifact
        self.movements = Spans(epoch for epoch in self.epochs if self.movement(epoch).held)
        self.sleep_rems, self.waking_eyes = self._sort_eye_movements()
        self.wake = self.alpha | self.waking_eyes | self._eyes_open()
        self._not_lamf = self.alpha | self.slow_waves | evidence.artifact

    def _meeting(self, rule: "Rule[[T]]", candidates: Iterable[T], name: str) -> Timeline[Sign]:
        verdicts = ((candidate, rule.check(self.book, candidate)) for candidate in candidates)
        return Timeline(Sign(each.onset, each.end, name, verdict) for each, verdict in verdicts if verdict.held)

    def _sort_eye_movements(self) -> tuple[Timeline[Sign], Spans]:
        """Rapid eye movements on a low chin speak for R. On a raised one they speak for W, as blinks and reading do."""
        blinks = self._meeting(waves.blink, self.evidence.blinks, "blinking")
        trains = Spans([*blinks, *self._meeting(waves.reading, self.evidence.reading, "reading")])
        awake = [rem for rem in self.rems if trains.overlapping(rem) or self.raised_chin.percent_of(rem) > 50]
        pause = self.book.limits(stages.w_eyes)["pause"].value
        return Timeline(set(self.rems) - set(awake)), Spans([*trains, *awake], bridge=pause)

    def _eyes_open(self) -> Spans:
        """Waking beta and muscle show how long the eyes were open. Without an EOG, they stand in for the eyes."""
        fast = self.evidence.fast_activity
        return (fast & self.evidence.no_eog) | (span for span in fast if self.waking_eyes.overlapping(span))

    def movement(self, epoch: Interval) -> Check:
        return waves.body_movement.check(self.book, self.evidence.artifact.percent_of(epoch))

    def lamf(self, epoch: Interval) -> Check:
        return waves.lamf.check(self.book, 100 - self._not_lamf.percent_of(epoch))

    def awake(self, epoch: Interval) -> Decision:
        """The verdict of the W rule that fits the epoch best."""
        by_alpha = stages.w_alpha(self.book, self.alpha.percent_of(epoch))
        percent = self.wake.percent_of(epoch)
        if by_alpha.held or percent == self.alpha.percent_of(epoch):
            return by_alpha
        unseen = self.evidence.no_eog.overlapping(epoch)
        doubt = "with no EOG, fast EEG and muscle activity stood in for eye movements" if unseen else None
        return stages.w_eyes.decision(stages.w_eyes.check(self.book, percent).doubting(doubt))

    def n3(self, epoch: Interval) -> Decision:
        slow, barely = Spans(self.slow_waves.within(epoch)), Spans(self._barely_slow.within(epoch))
        check, fewest, most = (
            stages.n3.check(self.book, each.percent_of(epoch)) for each in (slow, slow - barely, slow | barely)
        )
        on_the_line = ON_THE_LINE if fewest.held != most.held else None
        return stages.n3.decision(check.doubting(on_the_line, self.evidence.amplitude_doubt if slow else None))

    def n2_waves(self, arousals: Timeline[Sign]) -> Timeline[Sign]:
        """Spindles, and the K complexes that belong to no arousal."""
        wait = self.book.limits(waves.k_complex)["arousal"]
        free = []
        for wave in self.k_complexes:
            nearby = arousals.overlapping(widened(wave, 0, 2 * wait.value))
            unaroused = all_of(*(ruled_out(wait(arousal.onset - wave.end)) for arousal in nearby))
            if unaroused.held:
                free.append(replace(wave, verdict=all_of(wave.verdict, unaroused)))
        return Timeline([*self.spindles, *free])
