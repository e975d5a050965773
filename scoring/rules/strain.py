"""Signs of a narrow airway, breath by breath: they give a hypopnea its subtype, and make a RERA."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile
from statistics import median

from ..evidence import Breath, BreathingEvidence, CarbonDioxideEvidence
from ..model import Candidate, Decision, Event, Interval, Spans, Timeline
from ..model.spans import overlap, widened
from . import breathing, children, patterns
from .arousals import respiratory_cause
from .checks import Check, all_of, any_of, fact, missing
from .registry import RuleBook
from .sequences import Counts, holds, possibly, tallied

_EDGE_SECONDS = 1.0  # the snort that ends an event is not in it
_BASELINE_LEAD_SECONDS = 30.0  # a RERA's baseline ends this long before its arousal
_LONGEST_RERA_SECONDS = 120.0
_BEFORE_AROUSAL_SECONDS = 0.3  # a breath that starts with the arousal does not lead to it


@dataclass(frozen=True)
class _Usual:
    """The middle values of some breaths. Each is None where none of them has it."""

    seconds: float | None
    size: float | None
    flatness: float | None
    effort: float | None
    asynchrony: float | None

    @classmethod
    def of(cls, breaths: Sequence[Breath]) -> "_Usual":
        names = ("duration", "size", "flatness", "effort", "asynchrony")
        return cls(*(_middle(getattr(breath, name) for breath in breaths) for name in names))


def _middle(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return median(known) if known else None


class Strain:
    def __init__(self, evidence: BreathingEvidence, gases: CarbonDioxideEvidence | None, book: RuleBook) -> None:
        self.evidence, self.book = evidence, book
        self.breaths = Timeline(evidence.breaths)
        self._end_tidal = Timeline(gases.end_tidal if gases else ())
        self._look_back = book.limits(breathing.duration).number("baseline")
        self._rule = children.rera if book.child else patterns.rera

    @property
    def can_show_reras(self) -> bool:
        by_sound = self.book.child and (self.evidence.snores is not None or len(self._end_tidal))
        return bool(by_sound) or any(each.flatness is not None or each.effort is not None for each in self.breaths)

    def _before(self, time: float) -> _Usual:
        """The fuller half of the breaths, since earlier events may fill much of the time."""
        breaths = self.breaths.starting_in(Interval(time - self._look_back, time - 1e-6))
        usual = _Usual.of(breaths)
        return _Usual.of([each for each in breaths if each.size >= 0.8 * (usual.size or 0)])

    def subtype(self, event: Interval) -> tuple[str | None, Decision | None]:
        """No subtype where obstruction did not show, and flattening or paradox could not have."""
        before = self._before(event.onset)
        during = _Usual.of(
            [each for each in self.breaths.overlapping(event) if overlap(each, event) > each.duration / 2]
        )
        snores = self.evidence.snores
        obstructed = patterns.obstructive_hypopnea.check(
            self.book,
            None if snores is None else bool(snores.overlapping(widened(event, -_EDGE_SECONDS, -_EDGE_SECONDS))),
            None if during.flatness is None or before.flatness is None else during.flatness - before.flatness,
            None if during.asynchrony is None or before.asynchrony is None else (during.asynchrony, before.asynchrony),
        )
        if obstructed.held:
            return "obstructive", patterns.obstructive_hypopnea.decision(obstructed)
        if before.flatness is None or before.asynchrony is None:
            return None, None
        return "central", patterns.central_hypopnea(self.book, obstructed)

    def reras(self, arousals: Iterable[Candidate], events: Sequence[Candidate]) -> Iterator[Candidate]:
        """A candidate for each arousal that strained breaths lead up to, and that no apnea or hypopnea does."""
        timeline, taken, reached = Timeline(events), Spans(events), 0.0
        wait = self.book.limits(respiratory_cause)["wait"]
        for arousal in arousals:
            nearby = timeline.overlapping(widened(arousal, 2 * wait.value, 0))
            if any(respiratory_cause.check(self.book, event, arousal).held for event in nearby):
                continue
            window = Interval(
                max(arousal.onset - _LONGEST_RERA_SECONDS, reached), arousal.onset - _BEFORE_AROUSAL_SECONDS
            )
            if candidate := self._rera(arousal, window, taken):
                reached = candidate.end - 1e-6 if candidate.decision.held else reached
                yield candidate

    def judge(self, event: Event, arousal: Check) -> Decision:
        """The verdict on a RERA that someone else marked, where the engine has no candidate."""
        usual = self._before(event.onset)
        breaths = self.breaths.overlapping(event)
        strained = sum(each.duration for each in breaths if self._strained(each, usual).held)
        blind = None if breaths and self.can_show_reras else "no sensor shows flattening or effort there"
        return self._rule.decision(all_of(self._long_enough(strained, usual), arousal).doubting(blind))

    def _rera(self, arousal: Candidate, window: Interval, taken: Spans) -> Candidate | None:
        usual = self._before(arousal.onset - _BASELINE_LEAD_SECONDS)
        usual = usual if usual.size else self._before(arousal.onset)
        latest_first = reversed(self.breaths.starting_in(window))
        free = takewhile(lambda breath: not taken.overlapping(breath), latest_first)
        breaths = [(breath, self._strained(breath, usual)) for breath in free]
        if not (run := self._run(breaths, arousal, holds) or self._run(breaths, arousal, possibly)):
            return None

        def verdict(counts: Counts) -> Check:
            counted = self._run(breaths, arousal, counts)
            return self._long_enough(counted[0][0].end - counted[-1][0].onset if counted else 0, usual)

        extent = Interval(run[-1][0].onset, run[0][0].end)
        sign = min((check for _, check in run), key=lambda check: check.borderline)
        tied = respiratory_cause.check(self.book, extent, arousal)
        unsure = "the arousal is a close call" if arousal.decision.borderline else None
        check = all_of(tallied(verdict), replace(sign, held=True), tied.doubting(unsure))
        return Candidate(extent.onset, extent.duration, "rera", decision=self._rule.decision(check))

    def _run(
        self, latest_first: Sequence[tuple[Breath, Check]], arousal: Candidate, counts: Counts
    ) -> list[tuple[Breath, Check]]:
        """The last unbroken run of strained breaths, if it ends soon enough before the arousal."""
        run: list[tuple[Breath, Check]] = []
        for breath, check in latest_first:
            if run and not (counts(check) and run[-1][0].onset - breath.end < breath.duration):
                break
            if counts(check) and (run or possibly(respiratory_cause.check(self.book, widened(breath, 60, 0), arousal))):
                run.append((breath, check))
        return run

    def _long_enough(self, seconds: float, usual: _Usual) -> Check:
        return self._rule.check(self.book, seconds / (usual.seconds or 4.0) if self.book.child else seconds)

    def _strained(self, breath: Breath, usual: _Usual) -> Check:
        signs = [missing("the breaths were not strained")] if usual.flatness is None and usual.effort is None else []
        if breath.flatness is not None and usual.flatness is not None:
            signs.append(
                self.book.limits(patterns.obstructive_hypopnea)["flattening"](breath.flatness - usual.flatness)
            )
        if breath.effort is not None and usual.effort and usual.size:
            # A bigger breath takes more effort without any strain.
            growth = 100 * (breath.effort / usual.effort / max(breath.size / usual.size, 1) - 1)
            grown = self.book.limits(patterns.rera)["effort"](growth)
            signs.append(grown.doubting(self.evidence.effort_doubt if grown.held else None))
        return any_of(*signs, *(self._childs_signs(breath) if self.book.child else ()))

    def _childs_signs(self, breath: Breath) -> Iterator[Check]:
        if (snores := self.evidence.snores) is not None:
            yield fact(snores.seconds_in(breath) > 0.25, "there was snoring", "there was no snoring")
        before = Interval(breath.onset - self._look_back, breath.onset)
        usual = _middle(
            each.value for each in self._end_tidal.overlapping(before) for _ in range(round(overlap(each, before)))
        )
        middle = breath.onset + breath.duration / 2
        for now in self._end_tidal.overlapping(Interval(middle, middle + 1e-6)) if usual else ():
            yield self.book.limits(children.rera)["rise"](now.value - (usual or 0))
