"""`epochal batch`: many studies at once."""

import shutil
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option, Typer

from . import options as shared

if TYPE_CHECKING:
    from ..qa import Cohort
    from ..scoring import ReadOptions, ScoreOptions

app = Typer(no_args_is_help=True, rich_markup_mode=None, help="Score or compare many studies at once, on all cores.")
Scheduler = Annotated[
    str | None, Option(metavar="ADDRESS", help="Work on this Dask cluster, whose workers see the same files.")
]
Fresh = Annotated[bool, Option("--fresh", help="Do every study again, even those that an earlier run finished.")]
Strict = Annotated[bool, Option("--strict", help="Exit with 1 if a study had to be left out.")]


@app.command()
@shared.grouped(options=shared.scoring, reading=shared.reading)
def score(
    recordings: Annotated[
        Path, Argument(help="A folder of recordings, or a manifest: a table with a recording column.")
    ],
    *,
    output: Annotated[
        Path, Option("--output", "-o", metavar="DIR", help="Gets summary.csv, and each scoring in its folder `engine`.")
    ] = Path("epochal-scored"),
    workers: shared.WorkerCount = 0,
    scheduler: Scheduler = None,
    fresh: Fresh = False,
    strict: Strict = False,
    reading: "ReadOptions",
    as_json: shared.Json = False,
    options: "ScoreOptions",
) -> None:
    """Score every recording, and write one table of their summaries."""
    from .. import qa
    from . import printing, working

    table = output / "summary.csv"
    printing.check_outputs([table], [".csv"], "letter", [recordings, *shared.named_files(options, reading)])
    with working.at_work("Scoring", workers, scheduler) as team:
        kept = _progress_beside(table, fresh)
        result = qa.score_cohort(
            recordings, output / "engine", options=options, reading=reading, workers=team, resume=kept
        )
    _finish(result, [table], "letter", as_json, strict)


@app.command()
@shared.grouped(options=shared.scoring, reading=shared.reading)
def compare(
    folders: Annotated[
        list[Path],
        Argument(
            metavar="REF SCORER...",
            help="A folder for the reference, then one for each scorer; a study has the same name in each, and a "
            "recording stands for the engine's scoring. Or one manifest.",
        ),
    ],
    *,
    output: shared.Reports = None,
    classes: shared.ClassCount = 5,
    workers: shared.WorkerCount = 0,
    scheduler: Scheduler = None,
    fresh: Fresh = False,
    strict: Strict = False,
    reading: "ReadOptions",
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
    options: "ScoreOptions",
) -> None:
    """Compare scorers across studies: pooled κ, ICC, Bland–Altman."""
    from .. import qa
    from ..reports.saving import REPORT_SUFFIXES
    from . import printing, working

    first, *others = paths = shared.expanded(folders)
    inputs = [*paths, *(each for path in paths for each in path.glob("*")), *shared.named_files(options, reading)]
    printing.check_outputs(output, REPORT_SUFFIXES, paper, inputs)
    with working.at_work("Comparing", workers, scheduler) as team:
        kept = _progress_beside(output[0], fresh) if output else None
        result = qa.compare_cohort(
            first, others, options=options, reading=reading, classes=classes, workers=team, resume=kept
        )
    _finish(result, output, paper, as_json, strict)


def _progress_beside(output: Path, fresh: bool) -> Path:
    folder = output.with_name(f".{output.stem}.epochal-progress")
    if fresh:
        shutil.rmtree(folder, ignore_errors=True)
    return folder


def _finish(result: "Cohort", outputs: list[Path] | None, paper: str, as_json: bool, strict: bool) -> None:
    from . import findings, printing

    printing.warn(result.notes)
    printing.warn(result.warnings, "Warning")
    written = printing.save_all(result, outputs, paper)
    printing.document(result.to_dict()) if as_json else findings.cohort(result, written)
    if strict and result.failed:
        raise Exit(1)
