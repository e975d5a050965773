"""Apply the whole rule book to one study's evidence, in the order in which the rules depend on each other."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from ..evidence import Evidence
from ..model import Candidate, Event, Family, Interval, Scoring, Spans, Timeline
from ..model.spans import overlap, widened
from . import breathing, causes, gases, muscle_findings, periodicity
from .arousals import ArousalJudge
from .heartbeats import Heartbeats, cardiac_findings
from .hypnogram import stage_night
from .leg_movements import LegJudge
from .pauses import PauseJudge
from .registry import EDITIONS, RuleBook
from .respiratory_events import BreathingJudge
from .signs import Signs
from .strain import Strain
from .trains import train_findings

_GASP_SECONDS = 5.0  # the chin works hard in the breaths that end a respiratory event


class Night:
    """The rules' verdicts on one study. Events are scored on `hypnogram` where one is given."""

    def __init__(
        self,
        evidence: Evidence,
        book: RuleBook,
        hypnogram: Scoring | None = None,
        markers: tuple[Event, ...] = (),
        awake_pco2: float | None = None,
    ) -> None:
        self.evidence, self.book = evidence, book
        self.signs = signs = Signs(evidence.sleep, book) if evidence.sleep else None
        self.hypnogram = Scoring(hypnogram.epochs if hypnogram else stage_night(signs) if signs else (), markers)
        self.staged_by_engine = hypnogram is None and signs is not None
        self.heart = Heartbeats(evidence.heart) if evidence.heart else None
        self.strain = Strain(evidence.breathing, evidence.carbon_dioxide, book) if evidence.breathing else None
        co2 = evidence.carbon_dioxide
        self.awake_pco2 = awake_pco2 or (gases.awake_pco2(co2, self.hypnogram) if co2 else None)
        self.arousal_judge = ArousalJudge(signs, self.hypnogram) if signs else None
        self._shifts = self.arousal_judge.candidates() if self.arousal_judge else None
        self.breathing_judge = self._breathing_under(book)
        dips = self.breathing_judge.candidates() if self.breathing_judge else []
        reras, cycles, pauses = list(self._reras(dips)), *self._cycles(held(dips))
        events = held([*dips, *reras])
        disturbed = held(dips) if book.edition == "2007" else [*events, *pauses]
        self.leg_judge = LegJudge(evidence.legs, disturbed, self.hypnogram, book) if evidence.legs else None
        bursts = self.leg_judge.candidates() if self.leg_judge else []
        periodic = [each for each in held(bursts) if each.label == "plm"]
        shifts = causes.without_second_arousals(self._shifts or (), periodic, book)
        shifts = causes.with_causes(shifts, events, periodic, book)
        self.candidates = Timeline(
            [*shifts, *dips, *reras, *cycles, *bursts, *self._gases(), *self._findings(shifts, events)]
        )

    @property
    def families(self) -> frozenset[Family]:
        judges = (self.breathing_judge, self.leg_judge, self.arousal_judge)
        return frozenset(family for family, judge in zip(Family, judges, strict=True) if judge)

    @property
    def scores_reras(self) -> bool:
        return bool(self.book.scores("rera") and self.arousal_judge and self.strain and self.strain.can_show_reras)

    @property
    def monitored_seconds(self) -> float:
        """How long breathing was watched while the lights were out."""
        window = self.hypnogram.lights_out or Interval(0, self.evidence.duration)
        return window.duration - self.evidence.breathing.no_flow.seconds_in(window) if self.evidence.breathing else 0.0

    def under_4_percent_rule(self) -> list[Candidate]:
        """The events that the edition's 4 % rule gives, whatever the lab has made of its own hypopnea rule."""
        name = next((each for each in EDITIONS[self.book.edition] if each in breathing.FOUR_PERCENT_RULES), "")
        kept = {key: value for key, value in self.book.overrides.items() if ".hypopnea." not in key}
        judge = self._breathing_under(replace(self.book, hypopnea=name, overrides=kept), four_percent=True)
        return held(judge.candidates()) if judge else []

    def _breathing_under(self, book: RuleBook, four_percent: bool = False) -> BreathingJudge | None:
        if self.evidence.breathing is None or self.strain is None:
            return None
        pauses = PauseJudge(book, self.heart)
        return BreathingJudge(
            self.evidence.breathing,
            self.evidence.oximetry,
            self.hypnogram,
            self._shifts,
            pauses,
            self.strain,
            four_percent,
        )

    def _reras(self, dips: Sequence[Candidate]) -> Iterator[Candidate]:
        """Each keeps the verdict on the dip that it holds, which says why that is no hypopnea."""
        if not (self.scores_reras and self.strain and self.breathing_judge):
            return
        failed = Timeline(each for each in dips if not each.decision.held)
        for rera in self.strain.reras(held(self._shifts or ()), held(dips)):
            dip = max(failed.overlapping(rera), key=lambda each: overlap(each, rera), default=None)
            decision = self.breathing_judge.counted(rera.decision, Interval(rera.onset, rera.end))
            related = (replace(dip.decision, related=()), *dip.decision.related) if dip else ()
            yield replace(rera, decision=replace(decision, related=(*decision.related, *related)))

    def _cycles(self, events: Sequence[Candidate]) -> tuple[list[Candidate], list[Candidate]]:
        """Cheyne-Stokes or periodic breathing, and the pauses that make up the latter."""
        if not (self.breathing_judge and self.strain):
            return [], []
        if not self.book.child:
            hypnogram, breaths = self.hypnogram, self.strain.breaths
            return list(periodicity.cheyne_stokes(events, breaths, hypnogram, self.monitored_seconds, self.book)), []
        pauses = periodicity.central_pauses(self.breathing_judge.evidence, self.breathing_judge.pauses, self.hypnogram)
        found = list(periodicity.periodic_breathing(pauses, self.book))
        inside = ((run, pause) for run in held(found) for pause in Timeline(pauses).overlapping(run))
        return found, [replace(run, onset=pause.onset, duration=pause.duration) for run, pause in inside]

    def _gases(self) -> Iterator[Candidate]:
        if self.evidence.oximetry:
            yield from gases.desaturations(self.evidence.oximetry, self.book)
        if self.evidence.carbon_dioxide and self.book.scores("hypoventilation"):
            yield from gases.hypoventilation(self.evidence.carbon_dioxide, self.hypnogram, self.awake_pco2, self.book)

    def _findings(self, shifts: Sequence[Candidate], events: Sequence[Candidate]) -> list[Candidate]:
        book, hypnogram = self.book, self.hypnogram
        found = cardiac_findings(self.heart, hypnogram, book) if self.heart else []
        if muscles := self.evidence.muscles:
            # Any shift will do here: a chin that rises with the EEG is stirring, whether or not that is scored.
            stirs = Spans(shifts) | (self.evidence.sleep.artifact if self.evidence.sleep else ())
            stirs |= (widened(each, 0, _GASP_SECONDS) for each in events)
            breaths = self.strain.breaths if self.strain else Timeline()
            found += muscle_findings.bruxism(muscles, hypnogram, stirs, breaths, book)
            found += muscle_findings.activity_in_r(muscles, hypnogram, Spans(held(shifts)), book)
            found += muscle_findings.myoclonus(muscles, hypnogram, book) if book.scores("efm") else ()
            found += train_findings(muscles, book)
        seen = Spans(each for each in held(found) if each.label == "bruxism")
        return [*found, *muscle_findings.heard_bruxism(self.evidence.remarks, seen, book)]


def held(candidates: Iterable[Candidate]) -> list[Candidate]:
    return [candidate for candidate in candidates if candidate.decision.held]
