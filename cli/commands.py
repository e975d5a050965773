"""The commands on one file. Each is a thin call of a public function."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from . import options as shared

if TYPE_CHECKING:
    from ..scoring import ReadOptions, ScoreOptions


@shared.grouped(options=shared.scoring, reading=shared.reading)
def score(
    recording: Annotated[Path, Argument(help="An EDF, EDF+ or BDF recording.")],
    *,
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help="Write .csv, .json, .edf, .pdf or .html. Repeat for several."),
    ] = None,
    options: "ScoreOptions",
    reading: "ReadOptions",
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
) -> None:
    """Score a recording by the manual's rules."""
    from .. import scoring
    from ..reports.saving import STUDY_SUFFIXES
    from . import printing

    printing.check_outputs(output, STUDY_SUFFIXES, paper, [recording, *shared.named_files(options, reading)])
    result = scoring.score(recording, options, reading=reading)
    printing.warn(result.notes)
    written = printing.save_all(result, output, paper)
    printing.document(result.to_dict()) if as_json else printing.study(result, written)


@shared.grouped(reading=shared.reading)
def inspect(
    file: Annotated[Path, Argument(help="A scored file, a folder of one scorer's files, or a recording.")],
    *,
    reading: "ReadOptions",
    channel: shared.Channels = None,
    as_json: shared.Json = False,
) -> None:
    """Show how a file was read."""
    from .. import scoring
    from . import printing

    result = scoring.inspect(file, reading=reading, channels=shared.channel_roles(channel))
    printing.warn(result.notes)
    printing.document(asdict(result)) if as_json else printing.inspection(result)


@shared.grouped(reading=shared.reading)
def convert(
    source: Annotated[Path, Argument(metavar="IN", help="A scored file, or a folder of one scorer's files.")],
    target: Annotated[Path, Argument(metavar="OUT", help="A name that ends in .csv, .json or .edf.")],
    *,
    reading: "ReadOptions",
    as_json: shared.Json = False,
) -> None:
    """Convert a scored file to CSV, JSON or EDF+."""
    from .. import scoring
    from ..scoring.formats.writing import SCORING_SUFFIXES
    from . import printing

    printing.check_outputs([target], SCORING_SUFFIXES, "letter", shared.named_files(reading))
    result = scoring.convert(source, target, reading=reading)
    printing.warn(result.notes)
    printing.written_scoring(result, target, as_json)


def rules(
    rule: Annotated[
        str | None, Argument(metavar="ID", help="One rule, such as resp.apnea, or a group, such as stage.r.")
    ] = None,
    edition: shared.Edition = None,
    hypopnea: shared.Hypopnea = None,
    rule_book: shared.RuleBook = None,
    as_toml: Annotated[bool, Option("--toml", help="Print a rule book for the lab to edit.")] = False,
    as_json: shared.Json = False,
) -> None:
    """Show the rule book."""
    from ..scoring import ScoreOptions, catalogue
    from ..scoring.rules import choose_book
    from . import printing

    book = choose_book(ScoreOptions(edition=edition, hypopnea=hypopnea, rule_book=rule_book))
    entries = catalogue.entries(book, rule)
    if as_json:
        printing.document({"rule_book": str(book), "rules": [asdict(entry) for entry in entries]})
    elif as_toml:
        print(catalogue.lab_book_text(book, entries), end="")
    else:
        printing.warn([f"The lab's rule book overrides: {book.departures}."] if book.departures else [])
        printing.rules(entries, with_thresholds=rule is not None)
