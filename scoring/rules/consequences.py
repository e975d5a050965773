"""What follows a dip in airflow: a desaturation, an arousal, and the rise in SpO₂ that may have to end it."""

from collections.abc import Sequence
from dataclasses import replace

from ..evidence import FlowDip, OximetryEvidence
from ..model import Candidate, Interval, Timeline
from ..model.spans import widened
from . import breathing
from .arousals import respiratory_cause
from .checks import Check, Limit, any_of, missing
from .registry import RuleBook

_SHORTEST_LAG_SECONDS = 5.0  # blood takes longer than this from lung to finger


class Consequences:
    """`arousals` is None without an EEG. `needed` is the fall in SpO₂ that makes a hypopnea."""

    def __init__(
        self, oximetry: OximetryEvidence | None, arousals: Sequence[Candidate] | None, book: RuleBook, needed: Limit
    ) -> None:
        self.oximetry, self.book, self.needed = oximetry, book, needed
        self.arousals = None if arousals is None else Timeline(arousals)
        self._limits = book.limits(breathing.desaturation)
        self._desaturations = Timeline(oximetry.desaturations if oximetry else ())
        self._levels = Timeline(oximetry.levels if oximetry else ())
        self._falls: dict[float, float] = {}  # by the onset of the event that each was given to
        self._claimed: set[float] = set()

    def share_among(self, events: Sequence[Interval]) -> None:
        """Give each fall in SpO₂ to one of the events."""
        timeline, lag = Timeline(events), self._limits["lag"]
        for fall in self._desaturations if self._limits.chose("serves", "one") else ():
            nearby = timeline.overlapping(Interval(fall.onset - 2 * lag.value, fall.onset + 1e-6))
            eligible = [event for event in nearby if lag.admits(fall.onset - event.end)]
            free = [event for event in eligible if not self.needed.admits(self._falls.get(event.onset, 0))]
            plausible = [event for event in free if fall.onset - event.onset >= _SHORTEST_LAG_SECONDS]
            for event in plausible[-1:] or free[:1] or eligible[-1:]:
                self._falls[event.onset] = max(self._falls.get(event.onset, 0), fall.fall)
                self._claimed.add(fall.onset)

    def either(self, event: Interval, needed: Limit, arousal_counts: bool) -> Check:
        """A desaturation of the `needed` depth or, where the rule in force allows it, an arousal."""
        return any_of(self._desaturated(event, needed), *([self.arousal_after(event)] if arousal_counts else []))

    def _desaturated(self, event: Interval, needed: Limit) -> Check:
        lag = self._limits["lag"]
        nearby = self._desaturations.starting_in(widened(event, 0, 2 * lag.value))
        free = (each.fall for each in nearby if lag.admits(each.onset - event.end) and each.onset not in self._claimed)
        fall = self._falls.get(event.onset) or max(free, default=0.0)
        if not needed.admits(fall) and (
            not self.oximetry or self.oximetry.no_spo2.overlapping(widened(event, 0, lag.value))
        ):
            return missing("no desaturation could be seen").doubting("there is no SpO₂ signal")
        check = needed(fall) if fall else missing("no desaturation of its own followed")
        first = next((each for each in nearby if needed.admits(each.fall)), None)
        late = first and lag.is_near(first.onset - event.end) and (check.held or first.onset not in self._claimed)
        return check.doubting("the desaturation starts about as late as it may" if late else None)

    def arousal_after(self, event: Interval) -> Check:
        if self.arousals is None:
            return missing("no arousal could be seen").doubting("there is no EEG")
        nearby = self.arousals.starting_in(widened(event, 0, 2 * self.book.limits(respiratory_cause)["wait"].value))
        checks = [self._tied(event, each) for each in nearby if each.decision.held or each.decision.borderline]
        return any_of(*checks) if checks else missing("no arousal followed")

    def _tied(self, event: Interval, arousal: Candidate) -> Check:
        tied = respiratory_cause.check(self.book, event, arousal)
        if arousal.decision.held:
            return tied.doubting("the arousal is a close call" if arousal.decision.borderline and tied.held else None)
        return missing("no arousal followed").doubting("an EEG shift there is nearly an arousal" if tied.held else None)

    def ended(self, dip: FlowDip) -> FlowDip | None:
        """A dip that never came back to its baseline ends where SpO₂ rises again. If it never falls, it is no event."""
        if not dip.open_ended:
            return dip
        rise = self.book.limits(breathing.duration)["resaturation"]
        for fall in self._desaturations.starting_in(Interval(dip.onset, dip.onset + 2 * self._limits["lag"].value))[:1]:
            after = self._levels.overlapping(Interval(fall.end, dip.end))
            lowest = float("inf")
            for level in after:
                lowest = min(lowest, level.value)
                if rise.admits(level.value - lowest):
                    doubt = "breathing never came back to its baseline, so the rise in SpO₂ ends it"
                    return replace(dip, end=level.onset, drop=dip.drop.until(level.onset), doubts=(*dip.doubts, doubt))
        return None
