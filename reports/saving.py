"""Write a result in the format that the file's suffix names."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ..scoring import Study, write_scoring
from ..scoring.formats.files import PathLike
from ..scoring.formats.writing import SCORING_SUFFIXES

if TYPE_CHECKING:
    from ..qa import Exercise
    from .result_files import Result

PAPERS = ("letter", "a4")
REPORT_SUFFIXES = (".pdf", ".html", ".json", ".csv")
CI_SUFFIXES = (".xml", ".md", ".json", ".csv")
STUDY_SUFFIXES = (*SCORING_SUFFIXES, ".pdf", ".html")


@dataclass(frozen=True)
class Saved:
    """`path` is an HTML file, and `note` says why, where a PDF was asked for and could not be made."""

    path: Path
    note: str | None = None


def save(result: "Result | Exercise", path: PathLike, *, paper: str | None = None) -> Saved:
    """Write `.pdf`, `.html`, `.json` or `.csv`, or `.edf` for a study; for a regression check or a
    conformance run, `.xml` (JUnit) and `.md` in place of the first two. Files are written whole or not at all.

    The `paper` is `letter`, or a program's own, unless given. An exercise takes `.html` alone, and an exam's key goes
    beside it. With signals, a comparison's `.html` is a page to review them in.
    """
    if isinstance(result, Study) and Path(path).suffix.lower() in (".csv", ".edf"):
        write_scoring(result.scoring, path)
        return Saved(Path(path))
    from .result_files import write_result  # it loads all of `qa`, which scoring a night has no use for

    return write_result(result, Path(path), paper)
