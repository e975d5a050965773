"""The study's summary, between lights out and lights on."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..model import Event, Family, Interval, Scoring, Stage, Timeline
from ..model.labels import APNEAS, HYPOPNEAS
from ..model.spans import Timed, overlap, widened
from . import arousals, breathing, legs
from .night import Night, held

_SLEEP_STAGES = (Stage.N1, Stage.N2, Stage.N3, Stage.R)
_NEARBY_SECONDS = 30


@dataclass(frozen=True)
class Figure:
    """One line of the summary. A value that is undefined or not assessed is None, with its `reason`."""

    title: str
    unit: str
    value: float | None
    reason: str | None = None


_Line = tuple[str, Figure]


def summarise(scoring: Scoring, night: Night) -> dict[str, Figure]:
    summary = _Summary(scoring, night)
    return dict([*summary.sleep(), *summary.arousals(), *summary.breathing(), *summary.oxygen(), *summary.legs()])


def _figure(title: str, unit: str, value: float, reason: str | None) -> Figure:
    return Figure(title, unit, None if reason else value, reason)


class _Summary:
    def __init__(self, scoring: Scoring, night: Night) -> None:
        self.scoring, self.night, self.book = scoring, night, night.book
        self.window = scoring.lights_out or Interval(0, 0)
        self.epochs = [epoch for epoch in scoring.epochs if overlap(epoch, self.window) > 0]
        self.seconds = {
            stage: sum(overlap(each, self.window) for each in self.epochs if each.stage is stage) for stage in Stage
        }
        self.asleep = sum(seconds for stage, seconds in self.seconds.items() if stage.is_sleep)
        self.unstaged = None if self.epochs else "not assessed: no stages"
        self.no_sleep = self.unstaged or (None if self.asleep else "undefined: no sleep")
        self.events = [event for event in scoring.events if self._in_window(event)]

    def _in_window(self, event: Timed) -> bool:
        return event.end > self.window.onset and event.onset < self.window.end

    def _in_sleep(self, event: Timed) -> bool:
        return self.scoring.stage_at(event.onset).is_sleep

    def _index(self, title: str, count: int, missing: str | None = None) -> Figure:
        reason = f"not assessed: {missing}" if missing else self.no_sleep
        return _figure(title, "/h", 3600 * count / (self.asleep or 1), reason)

    def _of(self, *labels: str) -> list[Event]:
        return [event for event in self.events if event.label in labels]

    def sleep(self) -> Iterator[_Line]:
        window, recorded = self.window, self.window.duration
        onset = next((max(each.onset, window.onset) for each in self.epochs if each.stage.is_sleep), window.end)
        first_r = next((max(each.onset, window.onset) for each in self.epochs if each.stage is Stage.R), None)
        awake = recorded - (onset - window.onset) - self.asleep
        no_r = self.no_sleep or ("undefined: no R" if first_r is None else None)
        yield "recording_time", _figure("Recording time", "min", recorded / 60, self.unstaged)
        yield "total_sleep_time", _figure("Total sleep time", "min", self.asleep / 60, self.unstaged)
        yield "sleep_efficiency", _figure("Sleep efficiency", "share", self.asleep / (recorded or 1), self.unstaged)
        yield "sleep_latency", _figure("Sleep latency", "min", (onset - window.onset) / 60, self.no_sleep)
        yield "r_latency", _figure("R latency", "min", ((first_r or 0) - onset) / 60, no_r or self._r_unseen())
        yield "wake_after_sleep_onset", _figure("Wake after sleep onset", "min", awake / 60, self.no_sleep)
        for stage in _SLEEP_STAGES:
            seconds, unseen = self.seconds[stage], self._r_unseen() if stage is Stage.R else None
            yield f"{stage.lower()}_time", _figure(f"Time in {stage}", "min", seconds / 60, self.unstaged or unseen)
            share = seconds / (self.asleep or 1)
            yield f"{stage.lower()}_share", _figure(f"{stage}, of sleep", "share", share, self.no_sleep or unseen)

    def _r_unseen(self) -> str | None:
        sleep = self.night.evidence.sleep
        blind = self.night.staged_by_engine and sleep and sleep.no_eog.seconds >= sleep.duration
        return "not assessed: no EOG" if blind else None

    def arousals(self) -> Iterator[_Line]:
        evidence = self.night.evidence
        no_eeg = None if evidence.sleep else "no EEG"
        respiratory, periodic = Timeline(self.scoring.events_of(Family.RESPIRATORY)), Timeline(self._of("plm"))
        causes = Counter(self._cause(arousal, respiratory, periodic) for arousal in self._of("arousal"))
        no_flow, no_legs = None if evidence.breathing else "no airflow", None if evidence.legs else "no leg EMG"
        yield "arousal_index", self._index("Arousal index", causes.total(), no_eeg)
        yield "respiratory_arousal_index", self._index("Respiratory arousals", causes["respiratory"], no_eeg or no_flow)
        yield "plm_arousal_index", self._index("PLM arousals", causes["plm"], no_eeg or no_legs)
        yield "spontaneous_arousal_index", self._index("Spontaneous arousals", causes["spontaneous"], no_eeg)

    def _cause(self, arousal: Event, respiratory: Timeline[Event], periodic: Timeline[Event]) -> str:
        nearby = widened(arousal, _NEARBY_SECONDS, _NEARBY_SECONDS)
        if any(
            arousals.respiratory_cause.check(self.book, event, arousal).held
            for event in respiratory.overlapping(nearby)
        ):
            return "respiratory"
        tied = any(
            legs.with_arousal.check(self.book, movement, arousal).held for movement in periodic.overlapping(nearby)
        )
        return "plm" if tied else "spontaneous"

    def breathing(self) -> Iterator[_Line]:
        evidence = self.night.evidence
        no_apneas = None if evidence.breathing and evidence.breathing.apnea_sensors else "no airflow"
        no_hypopneas = no_apneas or (None if evidence.oximetry else "no SpO₂")
        untyped = no_apneas or ("no effort belt" if self._of("apnea") else None)
        apneas, hypopneas = len(self._of(*APNEAS)), len(self._of(*HYPOPNEAS))
        yield "ahi", self._index(f"AHI (rule {self.book.hypopnea})", apneas + hypopneas, no_hypopneas)
        yield "ahi_4_percent", self._index("AHI (4 % rule)", len(self._under_4_percent_rule()), no_hypopneas)
        yield "apnea_index", self._index("Apnea index", apneas, no_apneas)
        for kind in ("obstructive", "central", "mixed"):
            yield (
                f"{kind}_apnea_index",
                self._index(f"{kind.capitalize()} apneas", len(self._of(f"{kind}_apnea")), untyped),
            )
        yield "hypopnea_index", self._index("Hypopnea index", hypopneas, no_hypopneas)

    def _under_4_percent_rule(self) -> Sequence[Event]:
        judge = self.night.breathing_under(replace(self.book, hypopnea="1B"))
        return [event for event in held(judge.candidates()) if self._in_window(event)] if judge else []

    def oxygen(self) -> Iterator[_Line]:
        oximetry = self.night.evidence.oximetry
        missing = None if oximetry else "no SpO₂"
        limits = self.book.limits(breathing.desaturation)
        falls = [
            each.fall
            for each in (oximetry.desaturations if oximetry else ())
            if self._in_window(each) and self._in_sleep(each)
        ]
        for key, limit in (("odi", limits["fall"]), ("odi_4_percent", limits["deep"])):
            yield key, self._index(f"Desaturation index ({limit})", sum(map(limit.admits, falls)), missing)
        window = self.window if self.epochs else Interval(0, self.night.evidence.duration)
        levels = [
            (each.value, seconds)
            for each in (oximetry.levels if oximetry else ())
            if (seconds := overlap(each, window)) > 0
        ]
        reason = None if levels else "not assessed: no SpO₂"
        mean = sum(value * seconds for value, seconds in levels) / (sum(seconds for _, seconds in levels) or 1)
        yield "mean_spo2", _figure("Mean SpO₂", "%", mean, reason)
        yield "lowest_spo2", _figure("Lowest SpO₂", "%", min((value for value, _ in levels), default=0), reason)

    def legs(self) -> Iterator[_Line]:
        no_legs = None if self.night.evidence.legs else "no leg EMG"
        periodic = [movement for movement in self._of("plm") if self._in_sleep(movement)]
        aroused = Timeline(self._of("arousal"))
        with_arousal = sum(
            any(
                legs.with_arousal.check(self.book, movement, each).held
                for each in aroused.overlapping(widened(movement, _NEARBY_SECONDS, _NEARBY_SECONDS))
            )
            for movement in periodic
        )
        yield "plms_index", self._index("PLMS index", len(periodic), no_legs)
        no_eeg = None if self.night.evidence.sleep else "no EEG"
        yield "plms_arousal_index", self._index("PLMS arousal index", with_arousal, no_legs or no_eeg)
