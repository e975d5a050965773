"""From bursts of leg EMG to movements and periodic series."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..evidence import Burst, LegEvidence
from ..model import Candidate, Decision, Event, Interval, Scoring, Stage, Timeline
from ..model.spans import overlap, widened
from .checks import Check, all_of, missing
from .legs import amplitude, bilateral, duration, end, respiratory, series
from .registry import RuleBook, as_check, doubted


class LegJudge:
    """Applies the leg rules, given the scored respiratory events."""

    def __init__(
        self, evidence: LegEvidence, respiratory_events: Sequence[Candidate], hypnogram: Scoring, book: RuleBook
    ) -> None:
        self.evidence, self.book = evidence, book
        self._awake = hypnogram.spans_of(lambda stage: stage is Stage.W)
        self._respiratory = Timeline(respiratory_events)

    def candidates(self) -> list[Candidate]:
        """Every burst as an event. Those whose decision did not hold are not scored."""
        singles = [self._single(burst) for burst in self._with_unsure_ends(self._joined_bursts())]
        movements = [
            self._apart_from_breathing(each)
            for each in self._both_legs([each for each in singles if each.decision.held])
        ]
        periodic = self.in_series([each for each in movements if each.decision.held])
        failed = [each for each in (*singles, *movements) if not each.decision.held]
        return sorted([*periodic, *failed], key=lambda event: event.onset)

    def judge(self, event: Event) -> Decision:
        """The rules' verdict on a movement that someone else marked, measured at their interval."""
        burst = self.evidence.measure(Interval(event.onset, event.end))
        if burst is None:
            return doubted(amplitude.decision(missing("no leg EMG was working")), "there is no signal to judge by")
        return self._apart_from_breathing(self._single(burst)).decision

    def _joined_bursts(self) -> list[Burst]:
        """A pause too short for `lm.end` ends no movement, and activity too low for `lm.amplitude` starts none."""
        high, quiet = self.book.limits(amplitude)["height"], self.book.limits(end)["level"]
        active = (burst for burst in self.evidence.bursts if not quiet.admits(burst.height))
        joined: list[Burst] = []
        for burst in sorted(active, key=lambda burst: (burst.channel, burst.onset)):
            last = joined[-1] if joined and joined[-1].channel == burst.channel else None
            ended = end.check(self.book, burst.onset - last.end) if last else None
            if not (last and ended) or (ended.held and not ended.borderline):
                joined.append(burst)
            elif high.admits(burst.height) and not high.admits(last.height):
                joined[-1:] = [last, burst] if ended.held else [burst]
            else:
                joined[-1:] = _carried_on(last, burst, ended)
        return sorted(joined, key=lambda burst: burst.onset)

    def _with_unsure_ends(self, bursts: Sequence[Burst]) -> Iterator[Burst]:
        """EMG that hovers at the level of `lm.end`, in a movement or next to it, may or may not be part of it."""
        limits = self.book.limits(end)
        reach = limits["quiet"].value
        hovering = Timeline(
            [each for each in self.evidence.bursts if limits["level"].is_near(each.height) and each.duration >= reach]
        )
        for burst in bursts:
            if any(each.channel == burst.channel for each in hovering.overlapping(widened(burst, reach, reach))):
                yield replace(burst, doubts=(*burst.doubts, "the EMG stays close to the level that ends a movement"))
            else:
                yield burst

    def _single(self, burst: Burst) -> Candidate:
        high, long = amplitude.check(self.book, burst), duration.check(self.book, burst)
        named = duration if high.held else amplitude
        return Candidate(
            burst.onset, burst.duration, "limb_movement", burst.channel, decision=named.decision(all_of(high, long))
        )

    def _both_legs(self, movements: Sequence[Candidate]) -> list[Candidate]:
        merged: list[Candidate] = []
        legs: set[str | None] = set()
        for movement in movements:
            together = bilateral(self.book, merged[-1], movement) if legs - {movement.channel} else None
            if together and together.borderline:
                doubt = "the other leg moves close to the limit for counting as one"
                merged[-1], movement = (
                    replace(each, decision=doubted(each.decision, doubt)) for each in (merged[-1], movement)
                )
            if together and together.held:
                first = merged[-1]
                decision = replace(first.decision, related=(together,))
                merged[-1] = replace(
                    first, duration=max(first.end, movement.end) - first.onset, channel=None, decision=decision
                )
                legs.add(movement.channel)
            else:
                merged.append(movement)
                legs = {movement.channel}
        return merged

    def _apart_from_breathing(self, movement: Candidate) -> Candidate:
        window = self.book.limits(respiratory)["window"]
        reach = window.value + window.margin
        nearby = self._respiratory.overlapping(widened(movement, reach, reach))
        if not nearby or not movement.decision.held:
            return movement
        event = max(nearby, key=lambda event: overlap(movement, event))
        tied = respiratory.check(self.book, movement, event)
        if not tied.held:
            doubt = "a respiratory event is close by" if tied.borderline else None
            return replace(movement, decision=doubted(movement.decision, doubt))
        unsure = "the respiratory event is a close call" if event.decision.borderline else None
        distance = -overlap(movement, event)
        where = f"it lay only {distance:.1f} s from" if distance > 0 else "it overlapped"
        apart = replace(missing(f"{where} a respiratory event"), borderline=tied.borderline)
        check = all_of(as_check(movement.decision), apart.doubting(unsure))
        return replace(movement, decision=respiratory.decision(check, movement.decision))

    def in_series(self, movements: Sequence[Candidate]) -> list[Candidate]:
        """The movements, each labelled `plm` where it belongs to a series."""
        limits = self.book.limits(series)
        runs: list[list[Candidate]] = []
        skipped: list[Candidate] = []
        close_calls: set[int] = set()  # the runs that an interval near a line made or broke
        for movement in movements:
            interval = movement.onset - runs[-1][-1].onset if runs else float("inf")
            previous = len(runs) - 1
            too_soon = not limits["shortest"].admits(interval)
            woke = limits.chose("wake", "end") and self._awake.overlapping(widened(movement, interval, 0))
            if too_soon and limits.chose("too_soon", "skip"):
                skipped.append(self._labelled(movement, limits["shortest"](interval)))
            elif limits["longest"].admits(interval) and not too_soon and not woke:
                runs[-1].append(movement)
            else:
                runs.append([movement])
            if any(limits[key](interval).borderline for key in ("shortest", "longest")):
                close_calls |= {previous, len(runs) - 1}
        verdicts = [self._series_verdict(run, index in close_calls) for index, run in enumerate(runs)]
        return [
            *skipped,
            *(self._labelled(each, verdict) for run, verdict in zip(runs, verdicts, strict=True) for each in run),
        ]

    def _series_verdict(self, run: Sequence[Candidate], close_call: bool) -> Check:
        check = series.check(self.book, len(run))
        sure = sum(not movement.decision.borderline for movement in run)
        fragile = check.held and not series.check(self.book, sure).held
        return check.doubting(
            "some movements of the series are close calls" if fragile else None,
            "an interval in the series is close to its limit" if close_call else None,
        )

    def _labelled(self, movement: Candidate, periodic: Check) -> Candidate:
        own = movement.decision
        if not periodic.held:
            return replace(movement, decision=replace(own, related=(*own.related, series.decision(periodic))))
        decision = series.decision(all_of(as_check(own), periodic), replace(own, related=()), *own.related)
        return replace(movement, label="plm", decision=decision)


def _carried_on(last: Burst, burst: Burst, ended: Check) -> list[Burst]:
    if ended.borderline:
        doubt = "the pause next to it is close to the one that ends a movement"
        last, burst = (replace(each, doubts=(*each.doubts, doubt)) for each in (last, burst))
    return [last, burst] if ended.held else [replace(last, end=burst.end, height=max(last.height, burst.height))]
