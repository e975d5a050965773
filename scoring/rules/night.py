"""Apply the whole rule book to one study's evidence, in the order in which the rules depend on each other."""

from collections.abc import Iterable, Sequence

from ..evidence import Evidence, Shift
from ..model import Candidate, Criterion, Decision, Epoch, Event, Family, Interval, Scoring, Timeline
from ..model.labels import APNEAS
from ..model.spans import overlap, widened
from . import arousals, breathing, legs
from .arousals import ArousalJudge
from .leg_movements import LegJudge
from .registry import RuleBook, as_check, doubted
from .respiratory_events import BreathingJudge, desaturation_candidates
from .signs import Sign, Signs
from .staging import stage_epochs


class Night:
    """The rules' verdicts on one study. Events are scored on `hypnogram` where one is given."""

    def __init__(
        self, evidence: Evidence, book: RuleBook, hypnogram: Scoring | None = None, markers: tuple[Event, ...] = ()
    ) -> None:
        self.evidence, self.book = evidence, book
        signs = Signs(evidence.sleep, book) if evidence.sleep else None
        self.hypnogram = Scoring(hypnogram.epochs if hypnogram else _staged(signs) if signs else (), markers)
        self.staged_by_engine = hypnogram is None and signs is not None
        self._arousals = ArousalJudge(signs, self.hypnogram) if signs else None
        shifts = self._arousals.candidates() if self._arousals else []
        self._scored_arousals = held(shifts) if signs else None
        self._breathing = self.breathing_under(book)
        dips = self._breathing.candidates() if self._breathing else []
        self._legs = LegJudge(evidence.legs, held(dips), book) if evidence.legs else None
        bursts = self._legs.candidates() if self._legs else []
        falls = desaturation_candidates(evidence.oximetry, book) if evidence.oximetry else []
        self.candidates = Timeline([*shifts, *dips, *bursts, *falls])

    @property
    def families(self) -> frozenset[Family]:
        judges = {Family.AROUSAL: self._arousals, Family.RESPIRATORY: self._breathing, Family.LIMB_MOVEMENT: self._legs}
        return frozenset(family for family, judge in judges.items() if judge)

    def breathing_under(self, book: RuleBook) -> BreathingJudge | None:
        if self.evidence.breathing is None:
            return None
        return BreathingJudge(
            self.evidence.breathing, self.evidence.oximetry, self.hypnogram, self._scored_arousals, book
        )

    def judge(self, event: Event) -> Decision | None:
        """Why an event that someone marked has no partner among the scored ones. None for a family not assessed."""
        if event.family not in self.families or event.label == "rera":
            return None
        nearby = [
            each for each in self.candidates.overlapping(widened(event, 1e-3, 1e-3)) if each.family is event.family
        ]
        if scored := held(nearby):
            return self._already_counted(event, scored[0])
        if best := max(nearby, key=lambda each: overlap(each, event), default=None):
            as_apnea = best.decision.on(breathing.apnea.id) if event.label in APNEAS else None
            return as_apnea if as_apnea and not as_apnea.held else best.decision
        decision = self._measured(event)
        if decision and not (event.duration and 0 <= event.onset < self.evidence.duration):
            nothing = Criterion("the engine found nothing there", held=False)
            doubt = "a mark without a length, or outside the recording, cannot be measured"
            return doubted(Decision(decision.rule, held=False, criteria=(nothing,)), doubt)
        return (
            doubted(decision, "the engine found nothing there on its own") if decision and decision.held else decision
        )

    def _measured(self, event: Event) -> Decision | None:
        if self._arousals and event.family is Family.AROUSAL:
            return self._arousals.judge(Shift(event.onset, event.onset, strength=0))
        judge = self._breathing if event.family is Family.RESPIRATORY else self._legs
        return judge.judge(event) if judge else None

    def _already_counted(self, event: Event, scored: Candidate) -> Decision:
        """The scorer marked two events where the rules see one."""
        if event.family is Family.RESPIRATORY:
            decision = breathing.duration(self.book, Interval(scored.onset, scored.end))
        elif event.family is Family.AROUSAL:
            decision = arousals.stable_sleep(self.book, 0)
        elif together := scored.decision.on(legs.bilateral.id):
            return together
        else:
            decision = legs.end(self.book, 0)
        return doubted(decision, "where one event ends and the next begins is a matter of judgement")


def held(candidates: Iterable[Candidate]) -> list[Candidate]:
    return [candidate for candidate in candidates if candidate.decision.held]


def _staged(signs: Signs) -> tuple[Epoch, ...]:
    """Stages and arousals depend on each other. So stage first on the shifts that are arousals in any stage."""
    book, rises = signs.book, signs.evidence.chin_rises
    sure = [
        Sign(shift.onset, shift.end, "an arousal", verdict)
        for shift in signs.evidence.shifts
        if (verdict := arousals.shift.check(book, shift)).held
        and arousals.rem_emg.check(book, arousals.longest_chin_rise(rises, shift)).held
    ]
    draft = Scoring(stage_epochs(signs, Timeline(sure)))
    return stage_epochs(signs, _as_signs(held(ArousalJudge(signs, draft).candidates())))


def _as_signs(found: Sequence[Candidate]) -> Timeline[Sign]:
    return Timeline(Sign(each.onset, each.end, "an arousal", as_check(each.decision)) for each in found)
