"""Compare a study's scorers with its reference, and keep what the program needs of each."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ...scoring import InputError, ScoreOptions, Scoring, Study
from ...scoring.model import EPOCH_SECONDS, Family
from ...scoring.model.labels import HYPOPNEAS
from ...scoring.phrases import count_of
from ..comparing import compare
from ..pairing_checks import are_identical
from ..results import Comparison, Pair
from .records import Cells, RuleTotal, Sample, Settings, StudySettings

REFERENCE = "the reference"  # so that what is said to one scorer names no colleague


@dataclass(frozen=True)
class Sampler:
    """`engine` is its work on the study's recording, if there is one."""

    settings: Settings
    own: StudySettings
    reference: Scoring
    engine: Study | None = None

    @property
    def options(self) -> ScoreOptions:
        return ScoreOptions(rule_book=self.settings.rules, age=self.own.age, study=self.own.study)

    @property
    def parameters(self) -> tuple[str, ...]:
        return ("stages", *(family.value for family in Family if family in self.reference.families))

    def samples(self, scorings: Mapping[str, Scoring]) -> tuple[dict[str, Sample], list[str]]:
        """Each scorer's, and the errors. One file that does not fit must not stop the others."""
        try:
            comparison = self._compared(scorings)
        except InputError as error:
            if len(scorings) == 1:
                problem = "the file does not cover the same time as the reference's"
                return {name: Sample(name, problem) for name in scorings}, [str(error)]
            alone = [self.samples({name: scoring}) for name, scoring in scorings.items()]
            return {name: each for found, _ in alone for name, each in found.items()}, [
                each for _, errors in alone for each in errors
            ]
        aligned = dict(zip(scorings, comparison.scorings[1:], strict=True))
        return {pair.scorer: self._sample(pair, comparison, aligned) for pair in comparison.pairs}, []

    def _compared(self, scorings: Mapping[str, Scoring]) -> Comparison:
        return compare(
            self.reference,
            list(scorings.values()),
            recording=self.engine,
            epochs=self.own.epochs,
            ignore_clock=self.own.ignore_clock,
            offsets=[self.own.offsets.get(name, 0.0) for name in scorings],
            counting=self.settings.counting,
            names=[REFERENCE, *scorings],
            options=self.options,
        )

    def _sample(self, pair: Pair, comparison: Comparison, aligned: Mapping[str, Scoring]) -> Sample:
        scoring = aligned[pair.scorer]
        tallies = {"stages": pair.concordance.staging, **pair.concordance.events}
        cells: dict[str, Cells] = {
            name: tuple(sorted((*key, count) for key, count in tallies[name].cells.items()))
            for name in self.parameters
            if tallies[name].epochs
        }
        is_copy = any(other is not scoring and are_identical(scoring, other) for other in aligned.values())
        warnings = (*pair.pairing.warnings, *["The file is identical to another scorer's."] * is_copy)
        return Sample(
            pair.scorer,
            self._problem(scoring, comparison),
            tallies=cells,
            respiratory=_respiratory_counts(pair),
            rules=tuple(
                RuleTotal(each.rule, each.errors, each.chances, each.inferred, each.advice, each.epochs)
                for each in pair.rules
            ),
            warnings=tuple(_in_the_programs_words(each, pair) for each in warnings),
            notes=(*scoring.notes, *([pair.better_fit.explanation] if pair.better_fit else [])),
        )

    def _problem(self, scoring: Scoring, comparison: Comparison) -> str:
        """An epoch that is marked unscored counts against the scorer. One that their file does not reach is owed."""
        span = comparison.span
        middles = [span.onset + (index + 0.5) * EPOCH_SECONDS for index in range(round(span.duration / EPOCH_SECONDS))]
        if not scoring.epochs:
            return "the file holds no stages"
        if lacking := sum(scoring.epoch_at(middle) is None for middle in middles):
            return f"the file lacks {lacking:,} of the {count_of(len(middles), 'epoch')}"
        return "the file holds stages only, and no events" if self.reference.families - scoring.families else ""


def _in_the_programs_words(warning: str, pair: Pair) -> str:
    if pair.pairing.offset is not None:
        cure = f'put offsets = {{ "{pair.scorer}" = {pair.pairing.offset:g} }} in the study\'s study.toml'
        warning = warning.replace(f"add `--offset {pair.pairing.offset:g}`", cure)
    return warning


def _respiratory_counts(pair: Pair) -> dict[str, tuple[int, int]]:
    counts: tuple[Counter[str], Counter[str]] = Counter(), Counter()
    for label, count in pair.events[Family.RESPIRATORY].by_type.items():
        for side, number in zip(counts, (count.reference, count.scorer), strict=True):
            side["hypopnea" if label in HYPOPNEAS else label] += number
    return {label: (counts[0][label], counts[1][label]) for label in counts[0]}
