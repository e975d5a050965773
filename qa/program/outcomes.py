"""Whether each scorer met each pass level."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ...scoring.phrases import count_of
from ..agreement.concordance import Tally
from ..discrepancies.ranking import rank
from .records import PARAMETERS, Action, Person, RuleTotal, Run, Sample, Settings, StudyRecord

MET, NOT_MET, INCOMPLETE, NOT_ASSESSED = "met", "not_met", "incomplete", "not_assessed"
_Scored = Sequence[tuple[StudyRecord, Sample]]


@dataclass(frozen=True)
class Result:
    """One parameter, over one study or several together. `level` is per cent."""

    parameter: str
    tally: Tally
    level: float
    outcome: str
    on_empty_epochs: bool = False

    def to_dict(self) -> dict[str, object]:
        tally = self.tally
        return {
            "outcome": self.outcome,
            "pass_level": self.level / 100,
            "epochs": tally.epochs,
            "agreed": tally.agreed,
            "concordance": tally.share,
            "positive_agreement": None if self.parameter == "stages" else tally.positive_agreement,
            "kappa": tally.kappa,
            "on_empty_epochs": self.on_empty_epochs,
        }


@dataclass(frozen=True)
class StudyResult:
    study: StudyRecord
    sample: Sample
    results: Mapping[str, Result]


@dataclass(frozen=True)
class Standing:
    """One scorer's quarter. `results` pools the studies and `retest` the re-tests, which never change the `outcome`."""

    person: Person
    outcome: str
    results: Mapping[str, Result]
    retest: Mapping[str, Result]
    studies: tuple[StudyResult, ...]
    owed: tuple[str, ...]
    rules: tuple[RuleTotal, ...]
    actions: tuple[Action, ...]

    @property
    def failed(self) -> list[str]:
        return [name for name, each in self.results.items() if each.outcome == NOT_MET]

    @property
    def flagged(self) -> list[str]:
        return [name for name, each in self.results.items() if each.on_empty_epochs]

    @property
    def recovered(self) -> bool:
        return bool(self.failed and self.retest) and all(self.retest[name].outcome == MET for name in self.failed)

    @property
    def without_action(self) -> list[str]:
        covered = {each.parameter for each in self.actions}
        return [] if "" in covered else [name for name in self.failed if name not in covered]

    @property
    def needs_attention(self) -> bool:
        return bool(self.outcome != MET or self.flagged or self.actions)

    @property
    def studies_scored(self) -> int:
        return sum(not (each.study.is_retest or each.sample.problem) for each in self.studies)

    @property
    def notes(self) -> dict[str, list[str]]:
        """Each note once, with the studies that it concerns."""
        notes: dict[str, list[str]] = {}
        for each in self.studies:
            for note in each.sample.notes:
                notes.setdefault(note, []).append(each.study.title)
        return notes

    @property
    def warnings(self) -> list[str]:
        return [f"{each.study.title}: {warning}" for each in self.studies for warning in each.sample.warnings]


def reference_owes(run: Run) -> list[str]:
    """What leaves every scorer incomplete."""
    studies = [each for each in run.studies if not each.is_retest]
    owed = [f"{each.title}: {each.problem}" for each in studies if each.problem]
    assessed = assessed_in(run)
    owed += [
        f"{each.title}: the reference's file lacks events that the other studies have"
        for each in studies
        if not each.problem and set(assessed) - set(each.parameters)
    ]
    if len(studies) < run.settings.studies:
        owed.append(f"The quarter has {count_of(len(studies), 'study')} of the {run.settings.studies} needed")
    return owed


def assessed_in(run: Run) -> list[str]:
    """The parameters that the reference scored in any study. Before there is one, all are due."""
    scored = {name for each in run.studies if not each.is_retest for name in each.parameters}
    return [name for name in PARAMETERS if name in scored or not scored]


def standing(run: Run, person: Person, actions: Sequence[Action]) -> Standing:
    settings, assessed = run.settings, assessed_in(run)
    scored = [(study, each) for study in run.studies for each in study.samples if each.scorer == person.name]
    regular = [(study, each) for study, each in scored if not study.is_retest]
    retests = [(study, each) for study, each in scored if study.is_retest]
    owed = (*reference_owes(run), *(f"{study.title}: {each.problem}" for study, each in regular if each.problem))
    results = _results(regular, settings, assessed, not owed)
    outcomes = {each.outcome for each in results.values()}
    return Standing(
        person=person,
        outcome=INCOMPLETE if owed else NOT_MET if NOT_MET in outcomes else MET,
        results=results,
        retest=_results(retests, settings, assessed, not any(each.problem for _, each in retests)) if retests else {},
        studies=tuple(StudyResult(*each, _results([each], settings, assessed, not each[1].problem)) for each in scored),
        owed=owed,
        rules=tuple(sorted(_pooled_rules(regular), key=lambda each: -rank(each.errors, each.chances))),
        actions=tuple(each for each in actions if each.scorer == person.name),
    )


def _results(scored: _Scored, settings: Settings, assessed: Sequence[str], is_complete: bool) -> dict[str, Result]:
    results = {}
    for name in PARAMETERS:
        cells = (sample.tallies.get(name, ()) for _, sample in scored)
        tally = Tally.pooled(Tally({(first, second): count for first, second, count in each}) for each in cells)
        level = settings.levels[name]
        if name not in assessed or not (is_complete and tally.epochs):
            results[name] = Result(name, tally, level, INCOMPLETE if name in assessed else NOT_ASSESSED)
        else:
            results[name] = _judged(name, tally, level, settings.flag_below)
    return results


def _judged(name: str, tally: Tally, level: float, flag_below: float) -> Result:
    """In whole numbers, so that no rounding can turn a fail into a pass."""
    is_met = Fraction(100 * tally.agreed, tally.epochs) >= Fraction(str(level))
    is_thin = name != "stages" and (tally.positive_agreement or 0) < flag_below / 100
    return Result(name, tally, level, MET if is_met else NOT_MET, is_met and is_thin)


def _pooled_rules(scored: _Scored) -> Iterator[RuleTotal]:
    """The chances are those of the studies in which the scorer erred by that rule."""
    totals = [rule for _, sample in scored for rule in sample.rules]
    for name in Counter(each.rule for each in totals):
        alike = [each for each in totals if each.rule == name]
        errors, chances = sum(each.errors for each in alike), sum(each.chances for each in alike)
        worst = max(alike, key=lambda each: each.errors)
        yield replace(worst, errors=errors, chances=chances, inferred=all(each.inferred for each in alike), epochs=())
