"""Without signals: the rule at issue, going by what the two scorings show around a disagreement."""

from ...scoring.model import EPOCH_SECONDS, Event, Family, Interval, Stage
from ...scoring.model.labels import APNEAS, HYPOPNEAS
from ...scoring.model.spans import widened
from ...scoring.rules import REGISTRY, legs
from ...scoring.rules.paper import PaperJudge
from .disputes import SIDES, STAGES, Dispute, Ruling, defining_rule, in_force, kind_of
from .model import INFERRED

_Guess = tuple[str, str]  # the rule, and what points to it
_W, _N1, _N2, _N3, _R = Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R
_AROUSED = "an arousal is marked just before"
_TURNS_ON = {
    "apnea": "how far airflow fell, and for how long",
    "hypopnea": "the drop in airflow, and what followed it",
    "rera": "strained breaths that end in an arousal",
    "arousal": "whether the EEG shifted for long enough",
    "limb_movement": "the burst's size and length",
}


class Inferred:
    def __init__(self, reference: PaperJudge, scorer: PaperJudge) -> None:
        self.papers, self.book = (reference, scorer), reference.book

    def ruling(self, dispute: Dispute) -> Ruling:
        """A mark that breaks a rule on the face of its own file settles the matter."""
        is_lone = dispute.kind in ("missed", "extra")
        if is_lone and (fault := next(self.papers[dispute.marker].faults(dispute.event), None)):
            supports = None if fault.borderline else SIDES[1 - dispute.marker]
            reasons = f"Inferred from the {SIDES[dispute.marker]}'s own marks. {fault.explanation}"
            return Ruling(fault.rule, INFERRED, supports, reasons, criteria=fault.criteria)
        rule, sign = (
            self._lone(dispute)
            if is_lone
            else self._stage(dispute)
            if dispute.parameter == STAGES
            else self._type(dispute)
        )
        return Ruling(in_force(rule, self.book), INFERRED, None, f"Inferred, not measured: {sign}.")

    def rule_on(self, dispute: Dispute) -> str | None:
        return self.ruling(dispute).rule

    def _stage(self, dispute: Dispute) -> _Guess:
        """The epochs of a run share the rule that its first one turns on."""
        labels, stage, hypnogram = dispute.labels, dispute.labels[0], self.papers[0].scoring
        before = hypnogram.stage_at(dispute.run.onset - EPOCH_SECONDS / 2)
        if _W in labels:
            if stage == _N1 and before is _W:
                return "stage.n1.alpha_loss", "this is where sleep begins"
            return "stage.w.alpha", "W turns on how much of the epoch has alpha or waking eyes"
        if Stage.N in labels:
            return "stage.majority", "one side did not divide NREM into stages"
        if _N3 in labels:
            return "stage.n3", "N3 turns on how much of the epoch has slow waves"
        first_epoch = Interval(dispute.run.onset - EPOCH_SECONDS, dispute.run.onset + EPOCH_SECONDS)
        aroused = any(paper.marks[Family.AROUSAL].starting_in(first_epoch) for paper in self.papers)
        if _R in labels:
            return self._edge_of_r(dispute, before, aroused)
        return self._n1_or_n2(stage, before, aroused)

    def _n1_or_n2(self, stage: str | None, before: Stage, aroused: bool) -> _Guess:
        if before is _R:
            return "stage.r.end_n2", "R has just ended"
        if before not in (_N2, _N3):
            return "stage.n2.start", "this is where N2 first begins, or begins again"
        if aroused or stage == _N1:
            return "stage.n2.end_arousal", _AROUSED if aroused else "N2 or N3 gives way to N1 here, as after an arousal"
        if before is _N3 and self.book.has(REGISTRY["stage.n2.after_n3"]):
            return "stage.n2.after_n3", "N3 has just ended"
        return "stage.n2.continue", "N2 came before, and no arousal is marked"

    def _edge_of_r(self, dispute: Dispute, before: Stage, aroused: bool) -> _Guess:
        stage = dispute.labels[0]
        if before is not _R:
            if self.papers[0].scoring.stage_at(dispute.run.end + EPOCH_SECONDS / 2) is _R:
                return "stage.r.lead_in", "this is where R begins"
            return "stage.r.definite", "only one side has a spell of R here"
        if aroused and _N1 in dispute.labels:
            return "stage.r.end_arousal", _AROUSED
        if stage == _R:
            return "stage.r.continue", "R came before, and only one side carries it on"
        return "stage.r.end_n2" if stage == _N2 else "stage.r.end_tone", f"R gives way to {stage} here"

    def _lone(self, dispute: Dispute) -> _Guess:
        event, other = dispute.event, self.papers[1 - dispute.marker]
        stages = other.scoring.stages_under(event)
        if event.family is Family.RESPIRATORY:
            if set(stages) == {_W}:
                return "resp.in_sleep", "the side that marked nothing has W there"
            if other.marks[event.family].overlapping(event):
                return "resp.duration", "one side has two events where the other has one"
        elif event.family is Family.AROUSAL:
            if stages[0] is _W and self.book.has(REGISTRY["arousal.in_wake_epoch"]):
                return "arousal.in_wake_epoch", "it lies in an epoch of W"
            if stages[0] is _R and dispute.kind == "extra":
                return "arousal.rem_emg", "it lies in R, where the chin must rise too"
        elif guess := self._movement(event, self.papers[dispute.marker], other):
            return guess
        return defining_rule(event.label, self.book), f"this turns on {_TURNS_ON[kind_of(event.label)]}"

    def _movement(self, event: Event, own: PaperJudge, other: PaperJudge) -> _Guess | None:
        reach = self.book.limits(legs.bilateral)["apart"].value
        breaths = other.marks[Family.RESPIRATORY].overlapping(widened(event, reach, reach))
        if any(legs.respiratory.check(self.book, event, each).held for each in breaths):
            return "lm.respiratory", "the side that marked nothing has a respiratory event there"
        onsets = Interval(event.onset - reach, event.onset + reach)
        if len(own.marks[Family.LIMB_MOVEMENT].starting_in(onsets)) > 1 and other.marks[
            Family.LIMB_MOVEMENT
        ].starting_in(onsets):
            return "lm.bilateral", "one side has two movements where the other has one"
        limits = self.book.limits(legs.duration)
        if 2 * limits["shortest"].value <= event.duration <= 0.9 * limits["longest"].value:
            return "lm.amplitude", "its length is well within the limits, so this turns on its size"
        return None

    def _type(self, dispute: Dispute) -> _Guess:
        labels = [label for label in dispute.labels if label]
        if dispute.parameter == Family.LIMB_MOVEMENT:
            return "plm.series", "only one side has it in a series"
        if all(label in APNEAS for label in labels):
            label = "mixed_apnea" if "mixed_apnea" in labels else labels[0]
            return f"resp.apnea.{label.removesuffix('_apnea')}", "an apnea's type turns on the effort in it"
        if all(label in HYPOPNEAS for label in labels):
            return f"resp.hypopnea.{labels[0].removesuffix('_hypopnea')}", "its type turns on signs of obstruction"
        kind = "apnea" if any(label in APNEAS for label in labels) else "hypopnea"
        return f"resp.{kind}", f"this turns on {_TURNS_ON[kind]}"
