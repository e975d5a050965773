"""Which file each kind of result makes, for each suffix."""

from pathlib import Path

from ..qa import Audit, Cohort, Comparison, Conformance, Exercise, Feedback, Quarter, Regression, Year
from ..qa.auditing.results import FINDING_COLUMNS
from ..qa.discrepancies.model import DISCREPANCY_COLUMNS
from ..qa.practice.key_files import key_path, require_replaceable, write_key
from ..qa.review import review_of
from ..scoring import Study
from ..scoring.errors import require_choice
from ..scoring.formats.files import check_output, csv_text, json_text, write_text
from . import for_ci
from .pdf import PANGO_HELP, PangoMissingError, write_pdf
from .saving import CI_SUFFIXES, PAPERS, REPORT_SUFFIXES, STUDY_SUFFIXES, Saved

_Paged = Comparison | Study | Audit | Cohort | Quarter | Year | Feedback
Result = _Paged | Regression | Conformance
_EXCEL_UTF8_MARK = "\ufeff"
_OUR_MARK = b'<meta name="generator" content="Epochal'


def write_result(result: Result | Exercise, path: Path, paper: str | None) -> Saved:
    if isinstance(result, Exercise):
        return _save_exercise(result, path)
    latest = result.quarters[-1] if isinstance(result, Year) else result
    paper = paper or (latest.run.settings.paper if isinstance(latest, Quarter) else "letter")
    paper = require_choice("--paper", paper, PAPERS)
    suffix = check_output(path, _suffixes(result))
    if isinstance(result, Regression | Conformance):
        if suffix in (".xml", ".md"):
            write_text(path, for_ci.junit(result) if suffix == ".xml" else for_ci.markdown(result))
            return Saved(path)
    elif suffix in (".pdf", ".html"):
        return _save_report(result, path, paper)
    if suffix == ".json":
        write_text(path, json_text(result.to_dict()))
    elif not isinstance(result, Study):
        write_text(path, _EXCEL_UTF8_MARK + _table(result))
    return Saved(path)


def _save_exercise(exercise: Exercise, path: Path) -> Saved:
    from .scoring_page import exercise_page

    check_output(path, [".html"])
    html = exercise_page(exercise)
    require_replaceable(path, exercise)
    if exercise.exam:
        write_key(exercise, key_path(path))
    write_text(path, html)
    return Saved(path)


def _suffixes(result: Result) -> tuple[str, ...]:
    if isinstance(result, Regression | Conformance):
        return CI_SUFFIXES
    if isinstance(result, Cohort) and result.reference is None:
        return ".json", ".csv"
    return STUDY_SUFFIXES if isinstance(result, Study) else REPORT_SUFFIXES


def _table(result: Comparison | Audit | Cohort | Quarter | Year | Feedback | Regression | Conformance) -> str:
    if isinstance(result, Comparison):
        return _discrepancy_table(result)
    if isinstance(result, Audit):
        return csv_text(FINDING_COLUMNS, (each.row() for each in result.findings))
    return csv_text(*result.table())


def _discrepancy_table(result: Comparison) -> str:
    overrides = list(filter(None, (result.book.departures, *(each.overrides for each in result.scorings))))[:1]
    rows = ((pair.scorer, *each.row(), *overrides) for pair in result.pairs for each in pair.discrepancies)
    return csv_text(("scorer_name", *DISCREPANCY_COLUMNS, *["rule_book_overrides"] * len(overrides)), rows)


def _with_signals(comparison: Comparison, report: str) -> str:
    from .scoring_page import review_page

    review = review_of(comparison)
    return review_page(comparison, review, report) if review and review.traces else report


def _save_report(result: _Paged, path: Path, paper: str) -> Saved:
    from .pages import render

    html = render(result, paper)
    if path.suffix.lower() == ".html":
        write_text(path, _with_signals(result, html) if isinstance(result, Comparison) else html)
        return Saved(path)
    try:
        write_pdf(html, path, archival=isinstance(result, Quarter | Year))
    except PangoMissingError:
        instead = path.with_suffix(".html")
        if instead.is_file() and _OUR_MARK not in instead.read_bytes():
            instead = path.with_name(f"{path.name}.html")
        write_text(instead, html)
        return Saved(instead, PANGO_HELP)
    return Saved(path)
