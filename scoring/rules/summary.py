"""The study's summary, between lights out and lights on."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..model import Candidate, Interval, Spans, Stage, Timeline
from ..model.labels import APNEAS, HYPOPNEAS, label_name
from ..model.spans import Timed, overlap
from ..montage import Role
from ..montage.roles import LEG_ROLES, LIMB_ROLES
from . import breathing, cardiac, causes, muscle_findings, patterns
from .night import Night, held

_SLEEP_STAGES = (Stage.N1, Stage.N2, Stage.N3, Stage.R)
_MOST_UNTYPED = 0.1  # of the events; with more, the obstructive and central indices would mislead
_OFF = "switched off"


@dataclass(frozen=True)
class Figure:
    """One line of the summary. A value that is undefined or not assessed is None, with its `reason`.

    A finding has the unit `count`: 0 says that it was looked for, and is absent.
    """

    title: str
    unit: str
    value: float | None
    reason: str | None = None
    group: str = ""


_Line = tuple[str, Figure]


def summarise(night: Night) -> dict[str, Figure]:
    summary = _Summary(night)
    groups = {
        "Sleep": summary.sleep(),
        "Arousals": summary.arousals(),
        "Breathing": (*summary.breathing(), *summary.breathing_patterns()),
        "Oxygen": summary.oxygen(),
        "Movements": (*summary.legs(), *summary.movements()),
        "Heart": (*summary.heart_rate(), *summary.rhythms()),
    }
    return {key: replace(figure, group=group) for group, lines in groups.items() for key, figure in lines}


def _figure(title: str, unit: str, value: float, reason: str | None) -> Figure:
    return Figure(title, unit, None if reason else value, reason)


def _not_assessed(missing: str | None) -> str | None:
    return missing and f"not assessed: {missing}"


def _unless(present: object, missing: str) -> str | None:
    return None if present else missing


class _Summary:
    def __init__(self, night: Night) -> None:
        self.night, self.evidence, self.book, self.hypnogram = night, night.evidence, night.book, night.hypnogram
        self.window = self.hypnogram.lights_out or Interval(0, self.evidence.duration)
        self.epochs = [
            each for each in self.hypnogram.epochs if self.hypnogram.lights_out and overlap(each, self.window) > 0
        ]
        self.seconds = {
            stage: sum(overlap(each, self.window) for each in self.epochs if each.stage is stage) for stage in Stage
        }
        self.asleep = sum(seconds for stage, seconds in self.seconds.items() if stage.is_sleep)
        self.no_stages = _unless(self.epochs, "no stages")
        self.unstaged = _not_assessed(self.no_stages)
        self.no_sleep = self.unstaged or _unless(self.asleep, "undefined: no sleep")
        self.events = [event for event in held(night.candidates) if self._in_window(event)]
        self.no_eeg, self.no_flow = (
            _unless(self.evidence.sleep, "no EEG"),
            _unless(self.evidence.breathing, "no airflow"),
        )
        self.no_legs = _unless(self.evidence.legs, "no leg EMG")

    def _in_window(self, event: Timed) -> bool:
        return event.end >= self.window.onset and event.onset < self.window.end

    def _in_sleep(self, event: Timed) -> bool:
        return self.hypnogram.stage_at(event.onset).is_sleep

    def _index(self, title: str, count: int, missing: str | None = None) -> Figure:
        return _figure(title, "/h", 3600 * count / (self.asleep or 1), _not_assessed(missing) or self.no_sleep)

    def _of(self, *labels: str) -> list[Candidate]:
        return [event for event in self.events if event.label in labels]

    def _finding(self, label: str, missing: str | None) -> _Line:
        title = label_name(label)
        missing = missing if self.book.scores(label) else _OFF
        return label, _figure(title[0].upper() + title[1:], "count", len(self._of(label)), _not_assessed(missing))

    def sleep(self) -> Iterator[_Line]:
        window, recorded = self.window, self.window.duration
        onset = next((max(each.onset, window.onset) for each in self.epochs if each.stage.is_sleep), window.end)
        first_r = next((max(each.onset, window.onset) for each in self.epochs if each.stage is Stage.R), None)
        awake = recorded - (onset - window.onset) - self.asleep
        no_r = self._r_unseen() or self.no_sleep or ("undefined: no R" if first_r is None else None)
        yield "recording_time", _figure("Recording time", "min", recorded / 60, self.unstaged)
        yield "total_sleep_time", _figure("Total sleep time", "min", self.asleep / 60, self.unstaged)
        yield "sleep_efficiency", _figure("Sleep efficiency", "share", self.asleep / (recorded or 1), self.unstaged)
        yield "sleep_latency", _figure("Sleep latency", "min", (onset - window.onset) / 60, self.no_sleep)
        yield "r_latency", _figure("R latency", "min", ((first_r or 0) - onset) / 60, no_r)
        yield "wake_after_sleep_onset", _figure("Wake after sleep onset", "min", awake / 60, self.no_sleep)
        for stage in _SLEEP_STAGES:
            seconds = self.seconds[stage]
            unseen = self._r_unseen() if stage is Stage.R and not seconds else None  # R may have been missed
            yield f"{stage.lower()}_time", _figure(f"Time in {stage}", "min", seconds / 60, self.unstaged or unseen)
            share = seconds / (self.asleep or 1)
            yield f"{stage.lower()}_share", _figure(f"{stage}, of sleep", "share", share, self.no_sleep or unseen)

    def _r_unseen(self) -> str | None:
        sleep = self.evidence.sleep
        blind = self.night.staged_by_engine and sleep and sleep.no_eog.seconds >= sleep.duration
        return "not assessed: no EOG" if blind else None

    def arousals(self) -> Iterator[_Line]:
        kinds, no_eeg = Counter(arousal.kind for arousal in self._of("arousal")), self.no_eeg
        yield "arousal_index", self._index("Arousal index", kinds.total(), no_eeg)
        yield "respiratory_arousal_index", self._index("Respiratory", kinds["respiratory"], no_eeg or self.no_flow)
        yield "plm_arousal_index", self._index("With a PLM", kinds["plm"], no_eeg or self.no_legs)
        yield "spontaneous_arousal_index", self._index("Spontaneous", kinds["spontaneous"], no_eeg)

    def breathing(self) -> Iterator[_Line]:
        sensors = self.evidence.breathing
        no_apneas = _unless(sensors and sensors.apnea_sensors, "no airflow")
        no_hypopneas = no_apneas or _unless(sensors and sensors.hypopnea_sensors, "no hypopnea sensor")
        no_hypopneas = no_hypopneas or _unless(self.evidence.oximetry, "no SpO₂")
        apneas, hypopneas, reras = len(self._of(*APNEAS)), len(self._of(*HYPOPNEAS)), len(self._of("rera"))
        rule = "children's rules" if self.book.child else f"rule {self.book.hypopnea or self.book.edition}"
        at_4_percent = sum(map(self._in_window, self.night.under_4_percent_rule()))
        yield "ahi", self._index(f"AHI ({rule})", apneas + hypopneas, no_hypopneas)
        yield "ahi_4_percent", self._index("AHI (4 % rule)", at_4_percent, no_hypopneas)
        yield "apnea_index", self._index("Apnea index", apneas, no_apneas)
        no_effort = _unless(sensors and sensors.effort_sensors, "no effort sensor")
        untyped = no_apneas or no_effort or self._untyped("apnea", apneas)
        for kind in ("obstructive", "central", "mixed"):
            yield (
                f"{kind}_apnea_index",
                self._index(f"{kind.capitalize()} apneas", len(self._of(f"{kind}_apnea")), untyped),
            )
        yield "hypopnea_index", self._index("Hypopnea index", hypopneas, no_hypopneas)
        no_subtypes = no_hypopneas or untyped or self._no_subtypes() or self._untyped("hypopnea", hypopneas)
        obstructive = self._of("obstructive_apnea", "mixed_apnea", "obstructive_hypopnea")
        yield "oahi", self._index("Obstructive AHI", len(obstructive), no_subtypes)
        yield "cahi", self._index("Central AHI", len(self._of("central_apnea", "central_hypopnea")), no_subtypes)
        no_reras = _unless(self.book.scores("rera"), _OFF) or self.no_flow or self.no_eeg
        no_reras = no_reras or _unless(self.night.scores_reras, "no pressure or effort sensor")
        yield "rera_index", self._index("RERA index", reras, no_reras)
        yield "rdi", self._index("RDI", apneas + hypopneas + reras, no_hypopneas or no_reras)

    def _untyped(self, label: str, total: int) -> str | None:
        return f"untyped {label}s" if len(self._of(label)) > _MOST_UNTYPED * total else None

    def _no_subtypes(self) -> str | None:
        if not self.book.has(patterns.central_hypopnea):
            return f"no subtypes in {self.book.edition}"
        return _unless(self.book.scores("hypopnea_subtypes"), "subtypes switched off")

    def breathing_patterns(self) -> Iterator[_Line]:
        sensors = self.evidence.breathing
        no_effort = self.no_flow or _unless(sensors and sensors.effort_sensors, "no effort sensor")
        yield self._finding("hypoventilation", _unless(self.evidence.carbon_dioxide, "no PCO₂") or self.no_stages)
        monitoring = self.book.limits(patterns.cheyne_stokes)["monitoring"]
        too_short = _unless(monitoring.admits(self.night.monitored_seconds / 3600), f"needs {monitoring}")
        yield self._finding("cheyne_stokes", "children's rules" if self.book.child else no_effort or too_short)
        yield self._finding("periodic_breathing", no_effort if self.book.child else "adult rules")
        snores = sensors.snores if sensors else None
        count = sum(self._in_window(each) and (not self.epochs or self._in_sleep(each)) for each in snores or ())
        yield "snoring", _figure("Snores", "count", count, _not_assessed("no snore sensor" if snores is None else None))

    def oxygen(self) -> Iterator[_Line]:
        oximetry = self.evidence.oximetry
        missing, limits = _unless(oximetry, "no SpO₂"), self.book.limits(breathing.desaturation)
        desaturations = oximetry.desaturations if oximetry else ()
        falls = [each.fall for each in desaturations if self._in_window(each) and self._in_sleep(each)]
        for key, limit in (("odi", limits["fall"]), ("odi_4_percent", limits["deep"])):
            yield key, self._index(f"Desaturation index ({limit})", sum(map(limit.admits, falls)), missing)
        readings = oximetry.levels if oximetry else ()
        levels = [(each.value, seconds) for each in readings if (seconds := overlap(each, self.window)) > 0]
        reason = _unless(levels, "not assessed: no SpO₂")
        yield "mean_spo2", _figure("Mean SpO₂", "%", _mean(levels), reason)
        yield "lowest_spo2", _figure("Lowest SpO₂", "%", min((value for value, _ in levels), default=0), reason)

    def legs(self) -> Iterator[_Line]:
        periodic = [movement for movement in self._of("plm") if self._in_sleep(movement)]
        aroused = Timeline(self._of("arousal"))
        with_arousal = sum(causes.with_movement(movement, aroused, self.book).held for movement in periodic)
        yield "plms_index", self._index("PLMS index", len(periodic), self.no_legs)
        yield "plms_arousal_index", self._index("PLMS arousal index", with_arousal, self.no_legs or self.no_eeg)

    def movements(self) -> Iterator[_Line]:
        muscles = self.evidence.muscles
        recorded = set(muscles.contractions if muscles else ())
        no_limbs = _unless(recorded & set(LIMB_ROLES), "no limb EMG")
        yield self._finding("alma", _unless(recorded >= {Role.LEG_LEFT, Role.LEG_RIGHT}, "needs each leg's EMG"))
        yield self._finding("hft", _unless(recorded & set(LEG_ROLES), "no leg EMG"))
        yield self._finding("efm", no_limbs or self.no_stages)
        yield self._finding(
            "bruxism", _unless(recorded & {Role.CHIN, Role.MASSETER} or self._of("bruxism"), "no chin EMG")
        )
        yield self._finding("rhythmic", _unless(recorded, "no EMG"))
        no_r = self.no_stages or _unless(self.seconds[Stage.R], "no R")
        no_minimum = _unless(muscles and muscle_findings.nrem_minimum(muscles, self.hypnogram), "no chin EMG in NREM")
        yield self._finding("rem_tonic", no_r or no_minimum)
        yield self._finding("rem_phasic", no_r or _unless(Role.CHIN in recorded or not no_limbs, "no chin or limb EMG"))

    def heart_rate(self) -> Iterator[_Line]:
        """In sleep, or over the whole recording where there are no stages."""
        heart, where = self.night.heart, " in sleep" if self.epochs else ""
        time = (
            Spans([self.window]) & self.hypnogram.spans_of(lambda stage: stage.is_sleep)
            if self.epochs
            else Spans([self.window])
        )
        rates = (
            [(each.value, each.duration) for span in time for each in heart.rates.starting_in(span)] if heart else []
        )
        steady = [each.value for each in (heart.steady_rates if heart else ()) if time.overlapping(each)]
        reason = _unless(heart, "not assessed: no ECG") or _unless(
            rates, self.no_sleep or "not assessed: no ECG in sleep"
        )
        yield "mean_heart_rate", _figure(f"Mean rate{where}", "/min", _mean(rates), reason)
        yield "lowest_heart_rate", _figure(f"Lowest rate{where}", "/min", min(steady, default=0), reason)
        yield "highest_heart_rate", _figure(f"Highest rate{where}", "/min", max(steady, default=0), reason)

    def rhythms(self) -> Iterator[_Line]:
        no_ecg = _unless(self.night.heart, "no ECG")
        yield self._finding("sinus_tachycardia", no_ecg or _unless(not self.book.minor, "not scored in children"))
        for rule in (cardiac.bradycardia, cardiac.asystole):
            age = self.book.limits(rule)["age"]
            yield self._finding(rule.label, no_ecg or _unless(age.admits(self.book.years), f"needs an age {age}"))
        for label in ("wide_tachycardia", "narrow_tachycardia", "atrial_fibrillation"):
            yield self._finding(label, no_ecg)
        kinds = Counter(each.kind for each in self._of("other"))
        yield "ectopic_beats", _figure("Ectopic beats", "count", kinds["ectopic beat"], _not_assessed(no_ecg))
        blocks = kinds["suspected heart block"]
        yield "heart_block", _figure("Suspected heart block", "count", blocks, _not_assessed(no_ecg))


def _mean(weighted: list[tuple[float, float]]) -> float:
    return sum(value * weight for value, weight in weighted) / (sum(weight for _, weight in weighted) or 1)
