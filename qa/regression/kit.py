"""The conformance kit: export the boundary cases, and put any scorer to them."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ...scoring import InputError, ReadOptions, Scoring, read_scoring, score
from ...scoring.formats import is_recording
from ...scoring.formats.edf_writing import write_recording
from ...scoring.formats.files import PathLike, json_text, write_text
from ...scoring.model import EPOCH_SECONDS, Interval
from ...scoring.model.labels import is_kind_of, label_name
from ...scoring.model.spans import overlap
from ...scoring.phrases import count_of, listed
from ...scoring.rules import REGISTRY
from ...scoring.specimen import ExpectedEvents, Specimen
from ..workers import Failure, Workers, run_all, run_in_order
from .engines import Engine, options_document, scoring_by, with_stages_in_a_file

if TYPE_CHECKING:
    import pandas as pd

VERSION = 1
FOLLOWS, CHOOSES, NEAR, BREAKS = "follows", "differs_on_a_choice", "breaks_near_the_line", "breaks"
_SLACK_SECONDS = 4.0  # a breath


@dataclass(frozen=True)
class CaseResult:
    """`crashed` says that the scorer gave no scoring. With `by_choice`, the manual leaves the answer open."""

    name: str
    rule: str
    about: str
    near: bool
    faults: tuple[str, ...]
    crashed: bool = False
    by_choice: bool = False

    @property
    def breaks(self) -> bool:
        return self.crashed or bool(self.faults and not self.by_choice)


@dataclass(frozen=True)
class RuleResult:
    """`verdict` is `follows`, `differs_on_a_choice`, `breaks_near_the_line` or `breaks`."""

    rule: str
    verdict: str
    cases: int
    passed: int
    crashed: int
    example: str | None


@dataclass(frozen=True)
class Conformance:
    cases: tuple[CaseResult, ...]

    @property
    def passed(self) -> bool:
        return not any(each.breaks for each in self.cases)

    @property
    def rules(self) -> list[RuleResult]:
        names = dict.fromkeys(each.rule for each in self.cases)
        return [_rule_result(name, [each for each in self.cases if each.rule == name]) for name in names]

    def table(self) -> tuple[list[str], list[list[object]]]:
        rows = [asdict(each) for each in self.rules]
        return list(rows[0]), [list(row.values()) for row in rows]

    def to_frame(self) -> "pd.DataFrame":
        """One row for each rule."""
        import pandas as pd

        return pd.DataFrame(map(asdict, self.rules))

    def to_dict(self) -> dict[str, object]:
        """The content of `epochal regress conform --json`."""
        return {"passed": self.passed, "rules": list(map(asdict, self.rules)), "cases": list(map(asdict, self.cases))}


def _rule_result(rule: str, cases: Sequence[CaseResult]) -> RuleResult:
    failed = sorted((each for each in cases if each.faults), key=lambda each: (not each.breaks, each.near))
    broken = [each for each in failed if each.breaks]
    is_near = all(each.near and not each.crashed for each in broken)
    verdict = FOLLOWS if not failed else CHOOSES if not broken else NEAR if is_near else BREAKS
    example = f"Where {failed[0].about}: {failed[0].faults[0]}" if failed else None
    return RuleResult(rule, verdict, len(cases), len(cases) - len(failed), sum(each.crashed for each in cases), example)


def export_kit(cases: Sequence[Specimen], folder: PathLike, *, workers: Workers | None = None) -> Path:
    """For each case: its EDF, what is expected of it, and any stages to score it on. Returns the path of their list."""
    for _, result in run_all(partial(_export, Path(folder)), cases, workers):
        if isinstance(result, Failure):
            raise InputError(result.reason)
    index = [{"name": each.name, "rule": each.rule, "about": each.about, "near": each.near} for each in cases]
    write_text(path := Path(folder) / "kit.json", json_text({"format_version": VERSION, "cases": index}))
    return path


def _export(folder: Path, case: Specimen) -> None:
    write_recording(case.recording(), folder / f"{case.name}.edf")
    options = with_stages_in_a_file(case.options, folder / f"{case.name}.stages.csv")
    expected = {
        "format_version": VERSION,
        "rule": case.rule,
        "about": case.about,
        "by_choice": _is_by_choice(case),
        "options": options_document(replace(options, stages=options.stages and f"{case.name}.stages.csv")),
        "stages": case.stages or None,
        "events": list(map(asdict, case.events)),
    }
    write_text(folder / f"{case.name}.expected.json", json_text(expected))


def conform(
    cases: Sequence[Specimen],
    engine: Engine | PathLike = None,
    *,
    reading: ReadOptions | None = None,
    workers: Workers | None = None,
) -> Conformance:
    """Put `epochal.fixtures.kit_cases()` to a `Command`, a function, or Epochal's engine. A crash fails only its case.

    `engine` may also be a folder of scorings of the exported kit, each under its case's name, to read by `reading`.
    """
    if not cases:
        raise InputError("There is no case to run. Choose more rules.")
    if isinstance(engine, str | os.PathLike) and not Path(engine).is_dir():
        raise InputError(f"{engine} is not a folder. Name one that holds a scored file for each case.")
    results = run_in_order(partial(_faults, engine, reading), cases, workers)
    return Conformance(tuple(map(_case_result, cases, results)))


def _case_result(case: Specimen, found: list[str] | Failure) -> CaseResult:
    faults = (found.reason,) if isinstance(found, Failure) else tuple(found)
    rule, crashed = case.rule or case.name, isinstance(found, Failure)
    return CaseResult(case.name, rule, case.about, case.near, faults, crashed, _is_by_choice(case))


def _is_by_choice(case: Specimen) -> bool:
    limit = REGISTRY[case.rule].limits.get(case.threshold or "") if case.rule in REGISTRY else None
    return case.by_choice or bool(limit and limit.source == "choice")


def _faults(engine: Engine | PathLike, reading: ReadOptions | None, case: Specimen) -> list[str]:
    if engine is None:
        scoring = score(case.recording(), case.options).scoring
    elif isinstance(engine, str | os.PathLike):
        scoring = read_scoring(_scored_file(Path(engine), case.name), reading=reading)
    else:
        scoring = scoring_by(engine, case.recording(), case.options)
    stages = [scoring.stage_at((index + 0.5) * EPOCH_SECONDS) for index in range(len(case.stages))]
    wrong = [f"the stages are {' '.join(stages)}, not {' '.join(case.stages)}."] * (stages != list(case.stages))
    return [*wrong, *(fault for expected in case.events for fault in _event_faults(expected, scoring))]


def _scored_file(folder: Path, name: str) -> Path:
    found = [each for each in folder.iterdir() if name in (each.name, each.stem) and not is_recording(each)]
    if len(found) != 1:
        raise InputError(f"The folder holds {count_of(len(found), 'scored file')} called {name}, and needs one.")
    return found[0]


def _event_faults(expected: ExpectedEvents, scoring: Scoring) -> Iterator[str]:
    found, name = (
        [each for each in scoring.events if is_kind_of(each.label, expected.label)],
        label_name(expected.label),
    )
    if len(found) != expected.count:
        others = sorted({label_name(each.label) for each in scoring.events if each.family and each not in found})
        yield f"{len(found)} × {name}, not {expected.count}{f'; it scored {listed(others)}' * bool(others)}."
    elif astray := [each for each in found if overlap(each, Interval(*expected.within)) < 0]:
        yield f"the {name} is at {astray[0].onset:g} s, not within {expected.within[0]:g}–{expected.within[1]:g} s."
    elif found and expected.lasting and abs(found[0].duration - expected.lasting) > _SLACK_SECONDS:
        yield f"the {name} lasts {found[0].duration:.1f} s, not {expected.lasting:g} s."
