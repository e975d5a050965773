"""A regression check or a conformance run, as JUnit XML and as Markdown."""

import re
from collections.abc import Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from ..qa import Conformance, Regression
from ..qa.regression.results import StudyCheck
from ..scoring.phrases import count_of, printable

VERDICTS = {
    "follows": "Follows",
    "differs_on_a_choice": "Differs where the manual is silent",
    "breaks_near_the_line": "Breaks near the line",
    "breaks": "Breaks",
}
_MOST_ROWS = 40
_MOST_LINES = 200
Table = tuple[str, Sequence[str], Sequence[Sequence[str]]]  # a title, the columns' titles, and the rows


def headline(result: Regression | Conformance) -> str:
    if isinstance(result, Conformance):
        broken = sum(each.verdict.startswith("breaks") for each in result.rules)
        passed = sum(not each.faults for each in result.cases)
        rules, cases = count_of(len(result.rules), "rule"), count_of(len(result.cases), "case")
        return f"It breaks {broken} of {rules}, and passes {passed} of {cases}."
    failed, changed = (sum(map(test, result.studies)) for test in (lambda each: bool(each.failures), _has_changed))
    studies = count_of(len(result.studies), "study")
    if failed:
        return f"Failed: {failed} of {studies} changed by more than the tolerances, or could not be scored."
    return (
        f"Passed: {changed} of {studies} changed, within the tolerances."
        if changed
        else f"Passed: nothing changed in {studies}."
    )


def _has_changed(study: StudyCheck) -> bool:
    return bool(study.changes or study.indices)


def tables(result: Regression | Conformance) -> Iterator[Table]:
    """For the terminal too."""
    if isinstance(result, Conformance):
        rules = [
            (each.rule, VERDICTS[each.verdict], f"{each.passed} of {each.cases}", each.example or "")
            for each in result.rules
        ]
        yield "Rules", ("Rule", "Verdict", "Passed", "First failure"), rules
        return
    thresholds = [(name, before or "–", now or "–") for name, (before, now) in result.thresholds.items()]
    changes = [
        (each.rule, ", ".join(f"{count} {kind}" for kind, count in each.kinds.items()), str(each.studies), each.example)
        for each in result.rules
    ]
    # Rates such as the AHI come before counts and means.
    moved = sorted(
        ((study.name, each) for study in result.studies for each in study.indices),
        key=lambda item: not re.search(r"hi$|index$|^total", item[1].index),
    )
    indices = [(name, each.index, _figure(each.before), _figure(each.now)) for name, each in moved]
    studies = [
        (each.name, " ".join((*each.failures, *each.notes))) for each in result.studies if each.failures or each.notes
    ]
    for title, header, rows in (
        ("Thresholds that changed", ("Threshold", "Was", "Is"), thresholds),
        ("Changes by rule", ("Rule", "Changes", "Studies", "Example"), changes),
        ("Indices that moved", ("Study", "Index", "Was", "Is"), indices),
        ("Studies", ("Study", "Finding"), studies),
    ):
        if rows:
            yield (
                title + f" (the first {_MOST_ROWS} of {len(rows)})" * (len(rows) > _MOST_ROWS),
                header,
                rows[:_MOST_ROWS],
            )


def _figure(value: float | None) -> str:
    return "–" if value is None else f"{value:g}"


def markdown(result: Regression | Conformance) -> str:
    lines = [
        f"# Epochal {'conformance' if isinstance(result, Conformance) else 'regression check'}",
        "",
        headline(result),
    ]
    for title, header, rows in tables(result):
        lines += ["", f"## {title}", "", _row(header), "|---" * len(header) + "|", *map(_row, rows)]
    return "\n".join(lines) + "\n"


def _row(cells: Iterable[str]) -> str:
    """A scorer's messages stay text: no markup, link or mention."""
    marked = r"[\\`*\[\]<>|&~@$]|(?<!\w)_|_(?!\w)|:(?=//)|(?<=www)\."
    return (
        "| " + " | ".join(re.sub(marked, lambda found: f"&#{ord(found[0])};", printable(each)) for each in cells) + " |"
    )


def junit(result: Regression | Conformance) -> str:
    """A test for each study or case."""
    cases = list(_cases(result))
    counts = {kind: str(sum(each.find(kind) is not None for each in cases)) for kind in ("failure", "error")}
    suite = Element(
        "testsuite", name="epochal", tests=str(len(cases)), failures=counts["failure"], errors=counts["error"]
    )
    suite.extend(cases)
    (root := Element("testsuites", suite.attrib)).append(suite)
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _cases(result: Regression | Conformance) -> Iterator[Element]:
    if isinstance(result, Conformance):
        yield from (
            _case(each.rule, each.name, each.faults * each.breaks, [f"Where {each.about}."], each.crashed)
            for each in result.cases
        )
        return
    for study in result.studies:
        rules = ", ".join(dict.fromkeys(each.rule for each in study.changes))
        details = [
            *study.notes,
            *(f"{each.rule}, {each.onset:g} s. {each.explanation}" for each in study.changes[:_MOST_LINES]),
            *(f"{each.index}: {_figure(each.before)} → {_figure(each.now)}" for each in study.indices),
        ]
        faults = (*study.failures, *[f"Rules: {rules}."] * bool(rules and study.failures))
        yield _case("baseline", study.name, faults, details, study.crashed)


def _case(group: str, name: str, faults: Sequence[str], details: Sequence[str], crashed: bool) -> Element:
    case = Element("testcase", classname=group, name=printable(name))
    if faults:
        failure = SubElement(case, "error" if crashed else "failure", message=printable(" ".join(faults)))
        failure.text = "\n".join(map(printable, details))
    return case
