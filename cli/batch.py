"""`epochal batch`: many studies at once."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Typer

from . import options as shared

if TYPE_CHECKING:
    from ..scoring import ReadOptions, ScoreOptions

app = Typer(no_args_is_help=True, rich_markup_mode=None, help="Work through many studies at once.")


@app.command()
@shared.grouped(options=shared.scoring, reading=shared.reading)
def compare(
    folders: Annotated[
        list[Path],
        Argument(
            metavar="REF SCORER...",
            help="A folder for the reference, then one for each scorer. A study has the same file name in each.",
        ),
    ],
    *,
    output: shared.Reports = None,
    classes: shared.ClassCount = 5,
    reading: "ReadOptions",
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
    options: "ScoreOptions",
) -> None:
    """Compare scorers across studies: pooled κ, ICC, Bland–Altman and OSA severity."""
    from .. import qa
    from ..reports.saving import REPORT_SUFFIXES
    from . import findings, printing

    reference, *scorers = shared.expanded(folders)
    printing.check_outputs(output, REPORT_SUFFIXES, paper, shared.named_files(options, reading))
    result = qa.compare_cohort(reference, scorers, options=options, reading=reading, classes=classes)
    printing.warn(result.warnings, "Warning")
    written = printing.save_all(result, output, paper)
    printing.document(result.to_dict()) if as_json else findings.cohort(result, written)
