"""One pair's disagreements: judged, traced, put into words and ranked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...scoring.model import Family, Scoring, Stage
from ...scoring.model.labels import label_name
from ...scoring.rules import REGISTRY
from ...scoring.rules.paper import PaperJudge
from ..agreement.classes import Hypnogram
from ..matching import Matching
from ..setting import Setting
from .disputes import Dispute, Ruling, event_disputes, named, stage_disputes
from .inferred import Inferred
from .measured import Measured
from .model import TOO_CLOSE, BetterFit, Discrepancy, RuleErrors
from .other_books import fit_by_marks, fit_by_signals
from .ranking import Chances, ranked_rules
from .roots import Roots


@dataclass(frozen=True)
class Explained:
    discrepancies: tuple[Discrepancy, ...]
    rules: tuple[RuleErrors, ...]
    better_fit: BetterFit | None


def explain(
    setting: Setting, scorer: Scoring, hypnograms: tuple[Hypnogram, Hypnogram], matchings: Mapping[Family, Matching]
) -> Explained:
    on_events = list(event_disputes(matchings))
    disputes = sorted(
        [*stage_disputes(setting.grid.onsets, *hypnograms, setting.classes), *on_events], key=lambda each: each.onset
    )
    papers = setting.paper, PaperJudge(scorer, setting.book)
    inferred, measured = Inferred(*papers), None
    if engine := setting.engine_for(scorer):
        shared = engine.on_shared_stages(setting.reference, scorer) if on_events else engine
        measured = Measured(engine, shared, matchings, setting.book)
    rulings = [(measured and measured.ruling(each)) or inferred.ruling(each) for each in disputes]
    roots = Roots(disputes, rulings, papers).found()
    discrepancies = tuple(
        _described(setting, scorer.name, number, disputes, rulings[number], root) for number, root in enumerate(roots)
    )
    epochs = zip(setting.grid.onsets, *hypnograms, strict=True)
    compared = [(onset, first) for onset, first, second in epochs if first and second not in (None, Stage.UNSCORED)]
    chances = Chances(compared, matchings, setting.inferred_rule, measured, setting.span)
    if engine and engine.night:
        fit = fit_by_signals(scorer, engine, discrepancies, setting.span)
    else:
        fit = fit_by_marks(papers, matchings.get(Family.RESPIRATORY))
    return Explained(discrepancies, ranked_rules(discrepancies, chances, setting.book), fit)


def _described(
    setting: Setting, scorer: str, number: int, disputes: Sequence[Dispute], ruling: Ruling, root: int | None
) -> Discrepancy:
    dispute, reference = disputes[number], setting.reference.name
    epoch, time = setting.place(dispute.onset)
    first, second = dispute.labels
    reasons = ruling.reasons if root is None else f"{ruling.reasons} {_follows(setting, disputes[root])}".strip()
    cite = f" ({REGISTRY[ruling.rule].cite(setting.book)})" if ruling.rule in REGISTRY else ""
    sides = {
        "reference": f"The rules support {reference}. " if setting.has_human_reference else "",
        "scorer": f"The rules support {scorer}. ",
        "neither": "The rules support neither. ",
        TOO_CLOSE: "It is too close to call. ",
    }
    return Discrepancy(
        id=number + 1,
        onset=round(dispute.onset, 6),
        duration=round(dispute.end - dispute.onset, 6),
        reference=first,
        scorer=second,
        rule=ruling.rule,
        certainty=ruling.certainty,
        explanation=f"Epoch {epoch}, {time}. {scorer} scored {named(second)}; {reference} scored {named(first)}. "
        f"{reasons} {sides.get(ruling.supports or '', '')}Rule {ruling.rule}{cite}.".replace(".  ", ". "),
        parameter=dispute.parameter,
        kind=dispute.kind,
        epoch=epoch,
        time=time,
        reasons=reasons,
        supports=ruling.supports,
        root=None if root is None else root + 1,
        verdicts=ruling.verdicts,
        criteria=ruling.criteria,
    )


def _follows(setting: Setting, root: Dispute) -> str:
    epoch, time = setting.place(root.onset)
    if root.kind == "stage":
        return f"It follows from the stage of epoch {epoch}."
    return f"It follows from the {root.kind} {label_name(root.event.label)} at {time}."
