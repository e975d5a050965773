"""Comparisons, audits and cohorts on the terminal."""

from collections.abc import Sequence
from pathlib import Path

from ..qa import Audit, Cohort, Comparison
from ..qa.agreement.indices import INDEX_TITLES
from ..reports import numbers
from ..scoring.phrases import count_of
from .printing import table, wrote

_RULES_SHOWN = 3
_FINDINGS_SHOWN = 5


def _closing(written: Sequence[Path]) -> None:
    wrote(written) if written else print("For the full report, add -o report.pdf.")


def agreement(result: Comparison) -> None:
    print(f"Reference: {result.pairs[0].reference}")
    rows = (
        (
            pair.scorer,
            numbers.whole(pair.stages.epochs),
            numbers.percent(pair.stages.agreement),
            numbers.decimal(pair.stages.kappa),
            numbers.interval(pair.stages.kappa_interval),
            *(numbers.decimal(figures.f1) for figures in pair.events.values()),
        )
        for pair in result.pairs
    )
    table(("Scorer", "Epochs", "Agree", "κ", "95 % interval", "Resp. F1", "Legs F1", "Arousals F1"), rows)


def comparison(result: Comparison, written: Sequence[Path]) -> None:
    agreement(result)
    if panel := result.panel:
        fleiss, mean = (numbers.decimal(kappa, 4) for kappa in (panel.fleiss_kappa, panel.mean_pairwise_kappa))
        print(
            f"Panel of {len(panel.scorers)}: Fleiss' κ {fleiss} over {count_of(panel.epochs, 'epoch')}; "
            f"mean pairwise κ {mean}."
        )
    rows = [
        (pair.scorer, each.rule + " (inferred)" * each.inferred, each.advice, f"{each.errors} of {each.chances}")
        for pair in result.pairs
        for each in pair.rules[: _RULES_SHOWN if len(result.pairs) <= 4 else 1]
    ]
    if rows:
        table(("Scorer", "Rule to work on", "Advice", "Errors"), rows, text_columns=3)
    for pair in result.pairs:
        if pair.better_fit:
            print(pair.better_fit.explanation)
    _closing(written)


def audit(result: Audit, written: Sequence[Path]) -> None:
    print(f"{result.scoring.name}: {count_of(len(result.findings), 'finding')}, by {result.book}.")
    for rule, found in result.by_rule().items():
        print(f"\n{rule}: {len(found):,}")
        for each in found[:_FINDINGS_SHOWN]:
            print(f"  {each.explanation}")
        if len(found) > _FINDINGS_SHOWN:
            print(f"  And {len(found) - _FINDINGS_SHOWN:,} more.")
    if result.findings or written:
        print()
        _closing(written)


def cohort(result: Cohort, written: Sequence[Path]) -> None:
    if result.failed:
        print(f"{count_of(result.failed, 'study')} had to be left out, in whole or in part. The table says why.")
    if result.reference is None:
        print(f"Scored {count_of(len(result.rows) - result.failed, 'study')}, by {result.rule_book}.")
        wrote(written)
        return
    print(f"Reference: {result.reference}. ICC is ICC(2,1), and bias is the scorer's less the reference's.")
    rows = (
        (
            each.scorer,
            str(each.studies),
            numbers.percent(each.agreement),
            numbers.decimal(each.pooled_kappa),
            numbers.percent(each.severity.agreement if each.severity else None),
        )
        for each in result.scorers
    )
    table(("Scorer", "Studies", "Agree", "Pooled κ", "Same OSA severity"), rows)
    measures = [
        (
            each.scorer,
            " in ".join(INDEX_TITLES[key]).replace(" in /h", ""),
            numbers.decimal(measure.icc.absolute),
            numbers.interval(measure.icc.interval),
            numbers.signed(measure.bland_altman.bias),
            numbers.signed_interval(measure.bland_altman.limits),
        )
        for each in result.scorers
        for key, measure in each.measures.items()
    ]
    if measures:
        table(("Scorer", "Figure", "ICC", "95 % interval", "Bias", "Limits of agreement"), measures, text_columns=2)
    _closing(written)
