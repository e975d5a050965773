"""The commands that check scorers: against each other, against the rules, and as a panel."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from . import options as shared

if TYPE_CHECKING:
    from ..scoring import ReadOptions, ScoreOptions


@shared.grouped(options=shared.scoring, reading=shared.reading)
def compare(
    files: Annotated[
        list[Path],
        Argument(
            metavar="REF SCORER...",
            help="The reference (a scored file, or a recording for the engine to score), then each scorer's file. "
            "FILE#NAME picks one scorer or sheet out of a file.",
        ),
    ],
    *,
    output: shared.Reports = None,
    recording: Annotated[
        Path | None, Option(metavar="FILE", help="Judge each disagreement between people by these signals.")
    ] = None,
    epochs: Annotated[
        str | None, Option(metavar="FIRST-LAST", help="Compare only these, such as 201-400. From 1, inclusive.")
    ] = None,
    classes: shared.ClassCount = 5,
    counting: Annotated[
        str, Option(metavar="WAY", help="For concordance: count an event where it starts, or touch each of its epochs.")
    ] = "count",
    min_overlap: Annotated[
        float,
        Option(metavar="SHARE", help="The share of their union that two events must have in common. 0 is any overlap."),
    ] = 0.0,
    point_tolerance: Annotated[
        float, Option(metavar="SECONDS", help="How near an event of zero length must lie to match.")
    ] = 1.0,
    ignore_clock: shared.IgnoreClock = False,
    offset: shared.Offsets = None,
    name: Annotated[
        list[str] | None,
        Option(metavar="TEXT", help="A name to show instead of the file's. Give one for each file, in order."),
    ] = None,
    reading: "ReadOptions",
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
    options: "ScoreOptions",
) -> None:
    """Compare scorers with a reference, by epoch and by event."""
    from .. import qa
    from ..reports.saving import REPORT_SUFFIXES
    from . import findings, printing

    reference, *scorers = shared.expanded(files)
    inputs = [reference, *scorers, recording, *shared.named_files(options, reading)]
    printing.check_outputs(output, REPORT_SUFFIXES, paper, inputs)
    result = qa.compare(
        reference,
        scorers,
        recording=recording,
        epochs=shared.epoch_range(epochs),
        reading=reading,
        min_overlap=min_overlap,
        point_tolerance=point_tolerance,
        ignore_clock=ignore_clock,
        offsets=offset or (),
        classes=classes,
        counting=counting,
        names=name,
        options=options,
    )
    printing.warn(result.all_notes)
    printing.warn(result.warnings, "Warning")
    written = printing.save_all(result, output, paper)
    printing.document(result.to_dict()) if as_json else findings.comparison(result, written)


@shared.grouped(options=shared.scoring, reading=shared.reading)
def audit(
    file: Annotated[Path, Argument(help="A scored file, or a folder of one scorer's files.")],
    *,
    output: shared.Reports = None,
    recording: Annotated[
        Path | None, Option(metavar="FILE", help="Also report what these signals clearly contradict.")
    ] = None,
    strict: Annotated[bool, Option("--strict", help="Exit with 1 if there is a clear finding.")] = False,
    name: Annotated[str | None, Option(metavar="TEXT", help="A name to show instead of the file's.")] = None,
    reading: "ReadOptions",
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
    options: "ScoreOptions",
) -> None:
    """Check one scoring against the rules. It needs no signals."""
    from .. import qa
    from ..reports.saving import REPORT_SUFFIXES
    from . import findings, printing

    printing.check_outputs(output, REPORT_SUFFIXES, paper, [file, recording, *shared.named_files(options, reading)])
    result = qa.audit(file, recording=recording, options=options, reading=reading, name=name)
    printing.warn(result.notes)
    written = printing.save_all(result, output, paper)
    printing.document(result.to_dict()) if as_json else findings.audit(result, written)
    if strict and result.clear:
        raise Exit(1)


@shared.grouped(reading=shared.reading)
def consensus(
    files: Annotated[list[Path], Argument(metavar="SCORER...", help="Each scorer's file for the same study.")],
    *,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Write .csv, .json or .edf.")],
    ignore_clock: shared.IgnoreClock = False,
    offset: shared.Offsets = None,
    reading: "ReadOptions",
    as_json: shared.Json = False,
) -> None:
    """Write a panel's majority scoring, to use as a reference."""
    from .. import qa, scoring
    from ..scoring.formats.writing import SCORING_SUFFIXES
    from . import printing

    scorers = shared.expanded(files)
    printing.check_outputs([output], SCORING_SUFFIXES, "letter", [*scorers, *shared.named_files(reading)])
    result = qa.consensus(scorers, reading=reading, offsets=offset or (), ignore_clock=ignore_clock)
    scoring.write_scoring(result, output)
    printing.warn(result.notes)
    printing.written_scoring(result, output, as_json)
