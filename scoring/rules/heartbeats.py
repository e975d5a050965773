"""From heartbeats to the cardiac findings."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..evidence import HeartEvidence, Reading
from ..model import Candidate, Floats, Interval, Scoring, Spans, Timeline
from ..model.spans import runs, widened
from . import cardiac
from .checks import Check, all_of
from .registry import Rule, RuleBook
from .sequences import possible_rows, possibly, rows, spells

_STEADY_BEATS = 5  # a rate holds through one odd beat among these
_RHYTHM_BEATS = 31
_LONGEST_PATTERN = 4  # bigeminy, trigeminy and quadrigeminy repeat within this many beats
_NEARBY_BEATS = 21
_EARLY = 1.15  # times the rate of the beat after
_FAR_OFF = Check(False)


class Heartbeats:
    """`rates` holds one reading for each interval between two beats, in beats a minute."""

    def __init__(self, evidence: HeartEvidence) -> None:
        self.no_ecg = evidence.no_ecg
        times = np.array([beat.time for beat in evidence.beats])
        whole = np.ones(max(times.size - 1, 0), dtype=bool)
        for span in self.no_ecg:
            whole[max(np.searchsorted(times, span.onset, "right") - 1, 0) : np.searchsorted(times, span.end)] = False
        self.stretches = [_Stretch(evidence, first, stop + 1) for first, stop in runs(whole)] if whole.size else []
        self.rates = Timeline(rate for stretch in self.stretches for rate in stretch.readings(stretch.rates))
        self.steady_rates = [rate for each in self.stretches for rate in each.readings(each.steady_rates)]


class _Stretch:
    """Beats with no gap in the signal between them. Interval `i` runs from beat `i` to the next."""

    def __init__(self, evidence: HeartEvidence, first: int, stop: int) -> None:
        beats = evidence.beats[first:stop]
        self.times: Floats = np.array([beat.time for beat in beats])
        self.widths: Floats = np.array([beat.qrs_milliseconds for beat in beats])
        self.p_waves: Floats = np.array([beat.p_wave for beat in beats])
        self.intervals = np.diff(self.times)
        self.rates = 60 / self.intervals
        self.steady_rates = _moving_median(self.rates, _STEADY_BEATS)

    def readings(self, values: Floats) -> list[Reading]:
        return list(map(Reading, self.times[:-1].tolist(), self.times[1:].tolist(), values.round(2).tolist()))

    def extent(self, row: range) -> Interval:
        return Interval(float(self.times[row[0]]), float(self.times[row[-1] + 1]))

    def rate_before(self, index: int) -> float:
        """Over the three beats before, passing over a lone early one."""
        rates = self.rates[max(index - 5, 0) : index]
        steady = rates[np.append(rates[:-1] < _EARLY * rates[1:], True)]
        return float(np.median(steady[-3:]))

    def irregularity(self) -> Floats:
        """In per cent: how much an interval differs from the one a few beats before, at the lag that fits best."""
        logs = np.log(self.intervals)
        lags = range(1, min(_LONGEST_PATTERN, logs.size - 1) + 1)
        changes = [np.pad(np.abs(logs[lag:] - logs[:-lag]), (lag // 2, lag - lag // 2), mode="edge") for lag in lags]
        return np.asarray(100 * np.expm1(np.min([_moving_median(each, _RHYTHM_BEATS) for each in changes], axis=0)))


def _moving_median(values: Floats, width: int) -> Floats:
    return np.asarray(np.sort(sliding_window_view(np.pad(values, width // 2, mode="symmetric"), width))[:, width // 2])


def cardiac_findings(heart: Heartbeats, hypnogram: Scoring, book: RuleBook) -> list[Candidate]:
    found = [each for stretch in heart.stretches for each in _Judge(stretch, book).findings()]
    not_sinus = Spans(
        each for each in found if each.decision.held and each.label.endswith(("tachycardia", "fibrillation"))
    )
    if not book.minor:
        sinus = [rate for rate in heart.steady_rates if not (not_sinus and not_sinus.overlapping(rate))]
        found += _in_sleep(cardiac.sinus_tachycardia, sinus, hypnogram, book)
    if book.limits(cardiac.bradycardia)["age"].admits(book.years):
        found += _in_sleep(cardiac.bradycardia, heart.steady_rates, hypnogram, book)
    return found


def _candidate(rule: "Rule[Any]", extent: Interval, check: Check, kind: str | None = None) -> Candidate:
    return Candidate(extent.onset, extent.duration, rule.label, decision=rule.decision(check), kind=kind)


def _in_sleep(
    rule: "Rule[[float]]", rates: Sequence[Reading], hypnogram: Scoring, book: RuleBook
) -> Iterator[Candidate]:
    lasting, sleep = book.limits(rule)["duration"], hypnogram.spans_of(lambda stage: stage.is_sleep)
    doubt = None if hypnogram.epochs else "without a hypnogram, sleep cannot be confirmed"
    for spell, check in spells(
        rates, partial(rule.check, book), lambda each: lasting(each.duration if doubt else sleep.seconds_in(each))
    ):
        if spell.duration >= lasting.value / 2:
            yield _candidate(rule, spell, check.doubting(doubt))


class _Judge:
    def __init__(self, beats: _Stretch, book: RuleBook) -> None:
        self.beats, self.book = beats, book
        # Beats that straddle the line between narrow and wide go with their neighbours, or the run would be neither.
        line, around = book.limits(cardiac.wide_tachycardia)["width"], _moving_median(beats.widths, _NEARBY_BEATS // 3)
        close = (np.abs(beats.widths - line.value) < line.margin) & (np.abs(around - line.value) < line.margin)
        self._widths = np.where(close, around, beats.widths)

    def findings(self) -> list[Candidate]:
        found = [*self._fibrillation(), *self._wide(), *self._pauses()]
        fibrillating = Spans(each for each in found if each.decision.held and each.label == "atrial_fibrillation")
        found += (each for each in self._narrow() if not fibrillating.overlapping(widened(each, 1, 1)))
        scored = Spans(each for each in found if each.decision.held and each.label.endswith("tachycardia"))
        found += (each for each in self._mixed(fibrillating) if not scored.overlapping(each))
        explained = Spans(widened(each, 0.01, 0.01) for each in found if each.decision.held)
        return [*found, *(each for each in self._others() if not explained.overlapping(each))]

    def _fibrillation(self) -> Iterator[Candidate]:
        beats, rule = self.beats, cardiac.atrial_fibrillation
        if beats.intervals.size <= _LONGEST_PATTERN:
            return
        lasting, check = self.book.limits(rule)["duration"], cache(partial(rule.check, self.book))
        likeness = _moving_median(_moving_median(beats.p_waves, _RHYTHM_BEATS), _RHYTHM_BEATS)[1:]
        steady = self.book.limits(rule)["p_waves"]
        pairs = zip(beats.irregularity().round(3).clip(1, 99).tolist(), likeness.round(2).tolist(), strict=True)
        checks = [check(*pair) if pair[1] <= steady.value + steady.margin else _FAR_OFF for pair in pairs]
        for row, verdict in rows(checks, lambda row: lasting(beats.extent(row).duration)):
            if possibly(verdict):
                yield _candidate(rule, beats.extent(row), verdict)

    def _fast(self, rule: "Rule[[float, float]]", widths: Floats) -> list[Check]:
        fast = self.book.limits(rule)["rate"]
        pairs = zip(self.beats.rates.tolist(), widths.tolist(), strict=True)
        return [rule.check(self.book, *pair) if pair[0] > fast.value - 2 * fast.margin else _FAR_OFF for pair in pairs]

    def _wide(self) -> Iterator[Candidate]:
        """The rate is that between the wide beats themselves."""
        rule, widths = cardiac.wide_tachycardia, self._widths
        checks = self._fast(rule, np.minimum(widths[:-1], widths[1:]))
        for row, verdict in rows(checks, lambda row: self.book.limits(rule)["count"](len(row) + 1)):
            yield _candidate(rule, self.beats.extent(row), verdict)

    def _narrow(self) -> Iterator[Candidate]:
        """Narrow beats look like any other, so each counts by the interval that leads to it."""
        rule, rates = cardiac.narrow_tachycardia, self.beats.rates
        limits, checks = self.book.limits(rule), self._fast(rule, self._widths[1:])
        for row in possible_rows(checks):
            reached = 0
            for start in (index for index in row if index and rates[index] > 1.1 * rates[index - 1]):
                before = self.beats.rate_before(start)
                jump = limits["jump"](100 * (float(rates[start : start + 2].min()) / before - 1))
                if start >= reached and possibly(jump):
                    slow = (index for index in range(start, row.stop) if rates[index] < 1.1 * before)
                    reached = next(slow, row.stop)
                    yield from self._bout(checks, range(start, reached), jump)

    def _bout(self, checks: Sequence[Check], bout: range, jump: Check) -> Iterator[Candidate]:
        count = self.book.limits(cardiac.narrow_tachycardia)["count"]
        for row, verdict in rows(checks[bout.start : bout.stop], lambda row: count(len(row))):
            if len(row) > 1:
                extent = self.beats.extent(bout[row.start : row.stop])
                yield _candidate(cardiac.narrow_tachycardia, extent, all_of(verdict, jump))

    def _mixed(self, fibrillating: Spans) -> Iterator[Candidate]:
        """A sudden run of both wide and narrow beats goes by the width of most."""
        beats, wide, narrow = self.beats, cardiac.wide_tachycardia, cardiac.narrow_tachycardia
        limits, line = self.book.limits(narrow), self.book.limits(wide)["width"]
        for first, stop in runs(beats.rates > limits["rate"].value):
            widths, extent = self._widths[first + 1 : stop + 1], beats.extent(range(first, stop))
            if not (first and limits["count"].admits(stop - first)) or len(set(map(line.admits, widths))) == 1:
                continue
            rate, width = float(beats.rates[first:stop].min()), float(np.median(widths))
            jump = limits["jump"](100 * (float(beats.rates[first : first + 2].min()) / beats.rate_before(first) - 1))
            rule = wide if line.admits(width) else narrow
            if jump.held and (rule is wide or not fibrillating.overlapping(extent)):
                check = all_of(rule.check(self.book, rate, width), self.book.limits(rule)["count"](stop - first))
                yield _candidate(rule, extent, check.doubting("some of its beats are wide, and some narrow"))

    def _pauses(self) -> Iterator[Candidate]:
        limits = self.book.limits(cardiac.asystole)
        if limits["age"].admits(self.book.years):
            for index in np.flatnonzero(self.beats.intervals > 0.8 * limits["pause"].value).tolist():
                pause = self.beats.extent(range(index, index + 1))
                yield _candidate(cardiac.asystole, pause, cardiac.asystole.check(self.book, pause.duration))

    def _others(self) -> Iterator[Candidate]:
        """Beat `i + 1` is judged by interval `i`, against the one before and the one after."""
        beats, rule = self.beats, cardiac.ectopic_beat
        if beats.intervals.size < 3:
            return
        limits, wide = self.book.limits(rule), self.book.limits(cardiac.wide_tachycardia)["width"]
        own, sides = beats.intervals[1:-1], (beats.intervals[:-2], beats.intervals[2:])
        # Between two early beats, as in bigeminy, an ordinary interval would look long.
        usual = _moving_median(np.maximum(beats.intervals[:-1], beats.intervals[1:]), _NEARBY_BEATS)[1:]
        early, late = 100 * own / np.minimum(*sides), 100 * own / np.maximum.reduce([*sides, usual])
        added = (beats.widths - _moving_median(beats.widths, _NEARBY_BEATS))[2:-1]
        odd = (early < limits["early"].value + 5) | (added > limits["wider"].value / 2)
        for index in np.flatnonzero(odd).tolist():
            time, width = float(beats.times[index + 2]), float(beats.widths[index + 2])
            check = rule.check(self.book, float(early[index]), wide(width), float(added[index]))
            if possibly(check):
                yield _candidate(rule, Interval(time - width / 2000, time + width / 2000), check, "ectopic beat")
        for index in np.flatnonzero(late > limits["late"].value - limits["late"].margin).tolist():
            gap = widened(beats.extent(range(index + 1, index + 2)), -0.05, -0.05)
            yield _candidate(rule, gap, cardiac.blocked_beat(limits, float(late[index])), "suspected heart block")
