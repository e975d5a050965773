"""Arousals (V.A)."""

from ..evidence import Shift
from ..model import EPOCH_SECONDS, Candidate, Decision, Epoch, Event, Interval, Scoring, Spans, Stage
from ..model.spans import widened
from .checks import Check, all_of, at_least, at_most, fact, missing
from .registry import REGISTRY, Limits, RuleBook, as_check, rule
from .signs import Signs

_LOOK_BACK_SECONDS = 2 * EPOCH_SECONDS
_EDGE_SECONDS = 2.5  # signs of wake that begin this close before a shift are part of it


@rule(
    "arousal.shift",
    "V.A.1",
    "An arousal is an abrupt shift of the EEG to alpha, theta or frequencies over 16 Hz, spindles aside, that lasts "
    "{duration}. A shift shows as {strength} the power that the band had before. Artifact alone is none.",
    duration=at_least("the EEG shift", 3, "s", tolerance=0.4),
    strength=at_least("its power over the sleep before", 4, "×", tolerance=1, source="choice"),
)
def shift(limits: Limits, found: Shift) -> Check:
    if not found.duration:
        return limits["duration"](0)
    hidden = [missing("all that showed was muscle artifact").doubting("it may hide a shift")] * found.only_muscle
    return all_of(limits["duration"](found.duration), limits["strength"](found.strength), *hidden)


@rule(
    "arousal.stable_sleep",
    "V.A.1",
    "An arousal needs {sleep} of stable sleep before it.",
    sleep=at_least("the stable sleep before it", 10, "s", tolerance=0.5),
)
def stable_sleep(limits: Limits, seconds: float) -> Check:
    if seconds >= _LOOK_BACK_SECONDS:
        return fact(True, "over a minute of stable sleep came before")
    return limits["sleep"](seconds)


@rule(
    "arousal.rem_emg",
    "V.A.1",
    "In R, chin EMG must rise together with the EEG shift, for {rise}.",
    rise=at_least("the rise in chin EMG", 1, "s", tolerance=0.075),
)
def rem_emg(limits: Limits, seconds: float) -> Check:
    return limits["rise"](seconds)


@rule(
    "arousal.in_wake_epoch",
    "V.A note 3",
    "An arousal that meets the other rules is scored even in an epoch of W, between lights out and lights on.",
    since="2.0",
)
def in_wake_epoch(limits: Limits, lights_out: bool) -> Check:
    return fact(lights_out, "it lies in a W epoch while the lights were out", "it lies in a W epoch with the lights on")


@rule(
    "arousal.cause",
    "lab practice",
    "An arousal is respiratory if it starts during a respiratory event or {wait} after it. "
    "If not, it is a PLM arousal where it goes with a periodic leg movement, and otherwise spontaneous.",
    wait=at_most("the wait for an arousal", 5, "s", tolerance=1, source="choice"),
)
def respiratory_cause(limits: Limits, event: Interval | Event, arousal: Event) -> Check:
    if arousal.onset < event.onset:
        return missing("the arousal began before the event")
    if arousal.onset <= event.end:
        return fact(True, "an arousal began during it")
    return limits["wait"](arousal.onset - event.end)


def without_sleep(hypnogram: Scoring) -> list[Epoch]:
    """A W epoch may open with sleep left over from the one before, but not after another W epoch."""
    pairs = zip(hypnogram.epochs, (None, *hypnogram.epochs), strict=False)
    return [each for each, before in pairs if not each.stage.is_sleep and not (before and before.stage.is_sleep)]


def in_w(book: RuleBook, onset: float, lights_out: Interval | None) -> Decision:
    """The verdict on an arousal that starts in an epoch of W."""
    if not book.has(in_wake_epoch):
        return shift.decision(missing(f"it lay in a W epoch, where edition {book.edition} scores none"))
    return in_wake_epoch(book, bool(lights_out and lights_out.onset <= onset < lights_out.end))


class ArousalJudge:
    """Applies the arousal rules to shifts, on one hypnogram."""

    def __init__(self, signs: Signs, hypnogram: Scoring) -> None:
        self.signs, self.hypnogram, self.book = signs, hypnogram, signs.book
        shortest = self.book.limits(shift)["duration"].value
        shifts = [each for each in signs.evidence.shifts if shift.check(self.book, each).held]
        awake = without_sleep(hypnogram)
        self._unstable = signs.wake.lasting(shortest) | shifts | signs.movements | awake | signs.evidence.no_eeg
        self._lights_out = hypnogram.lights_out

    def candidates(self) -> list[Candidate]:
        """Every shift as an event. Those whose decision did not hold are no arousals."""
        shifts = (each for each in self.signs.evidence.shifts if self.signs.movements.percent_of(each) <= 50)
        return [Candidate(each.onset, each.duration, "arousal", decision=self.judge(each)) for each in shifts]

    def judge(self, found: Shift) -> Decision:
        """Named for the first rule that fails, or else for the most specific one that applies."""
        stage = self.hypnogram.stage_at(found.onset)
        decisions = [shift(self.book, found), stable_sleep(self.book, self._sleep_before(found))]
        if stage is Stage.R or (stage is Stage.W and self.hypnogram.stage_at(found.onset - EPOCH_SECONDS) is Stage.R):
            decisions.append(rem_emg.decision(self._chin_rise(found)))
        if stage is Stage.W:
            decisions.append(in_w(self.book, found.onset, self._lights_out))
        check = all_of(*map(as_check, decisions))
        if self.signs.evidence.no_eeg.overlapping(widened(found, 0, 1)):
            check = check.doubting("the EEG is flat or missing there")
        failed = sorted((each for each in decisions if not each.held), key=lambda each: each.borderline)
        named = failed[0] if failed else decisions[-1] if len(decisions) > 2 else decisions[0]
        return REGISTRY[named.rule].decision(check, *(each for each in decisions if each is not named))

    def _sleep_before(self, found: Shift) -> float:
        unstable = self._unstable.overlapping(Interval(found.onset - _LOOK_BACK_SECONDS, found.onset - _EDGE_SECONDS))
        since = max((span.end for span in unstable), default=0.0)
        return max(found.onset - since, 0.0)

    def _chin_rise(self, found: Shift) -> Check:
        if self.signs.evidence.no_chin.overlapping(found):
            return missing("no rise in chin EMG could be seen").doubting("chin tone could not be checked")
        return rem_emg.check(self.book, longest_chin_rise(self.signs.evidence.chin_rises, found))


def longest_chin_rise(rises: Spans, found: Shift) -> float:
    return max((rise.duration for rise in rises.overlapping(found)), default=0.0)
