"""Each command is a thin call of a public function."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options as shared


def score(
    recording: Annotated[Path, Argument(help="An EDF, EDF+ or BDF recording.")],
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help="Write .csv, .json, .edf, .pdf or .html. Repeat for several."),
    ] = None,
    edition: shared.Edition = None,
    hypopnea: shared.Hypopnea = None,
    rule_book: shared.RuleBook = None,
    skip: shared.Skip = None,
    age: shared.Age = None,
    adult_rules: shared.AdultRules = False,
    awake_pco2: shared.AwakePco2 = None,
    oxygen: shared.Oxygen = False,
    study: shared.StudyKind = "diagnostic",
    channel: shared.Channels = None,
    stages: shared.Stages = None,
    second_opinion: shared.SecondOpinion = None,
    coding: shared.Coding = None,
    label: shared.Labels = None,
    labels: shared.LabelFile = None,
    column: shared.Columns = None,
    start: shared.StartTime = None,
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
) -> None:
    """Score a recording by the manual's rules."""
    from .. import scoring
    from ..reports.saving import STUDY_SUFFIXES
    from . import printing

    printing.check_outputs(output, STUDY_SUFFIXES, paper, [recording, stages, labels])
    options = scoring.ScoreOptions(
        edition=edition,
        hypopnea=hypopnea,
        rule_book=rule_book,
        skip=tuple(skip or ()),
        age=age,
        adult_rules=adult_rules,
        awake_pco2=awake_pco2,
        oxygen=oxygen,
        study=study,
        channels=shared.channel_roles(channel),
        stages=stages,
        second_opinion=second_opinion,
    )
    result = scoring.score(recording, options, reading=shared.reading(coding, label, labels, column, start))
    printing.warn(result.notes)
    written = printing.save_all(result, output, paper)
    printing.document(result.to_dict()) if as_json else printing.study(result, written)


def compare(
    files: Annotated[
        list[Path],
        Argument(
            metavar="REF SCORER...",
            help="The reference (a scored file, or a recording for the engine to score), then each scorer's file. "
            "FILE#NAME picks one scorer or sheet out of a file.",
        ),
    ],
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help="Write .pdf, .html, .json or .csv. Repeat for several."),
    ] = None,
    recording: Annotated[
        Path | None, Option(metavar="FILE", help="Add the engine's explanations to a human reference.")
    ] = None,
    epochs: Annotated[
        str | None, Option(metavar="FIRST-LAST", help="Compare only these, such as 201-400. From 1, inclusive.")
    ] = None,
    min_overlap: Annotated[
        float,
        Option(metavar="SHARE", help="The share of their union that two events must have in common. 0 is any overlap."),
    ] = 0.0,
    point_tolerance: Annotated[
        float, Option(metavar="SECONDS", help="How near an event of zero length must lie to match.")
    ] = 1.0,
    ignore_clock: Annotated[
        bool, Option("--ignore-clock", help="Take every file's time zero as the same moment.")
    ] = False,
    name: Annotated[
        list[str] | None,
        Option(metavar="TEXT", help="A name to show instead of the file's. Give one for each file, in order."),
    ] = None,
    coding: shared.Coding = None,
    label: shared.Labels = None,
    labels: shared.LabelFile = None,
    column: shared.Columns = None,
    start: shared.StartTime = None,
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
    edition: shared.Edition = None,
    hypopnea: shared.Hypopnea = None,
    rule_book: shared.RuleBook = None,
    skip: shared.Skip = None,
    age: shared.Age = None,
    adult_rules: shared.AdultRules = False,
    awake_pco2: shared.AwakePco2 = None,
    oxygen: shared.Oxygen = False,
    study: shared.StudyKind = "diagnostic",
    channel: shared.Channels = None,
    stages: shared.Stages = None,
    second_opinion: shared.SecondOpinion = None,
) -> None:
    """Compare scorers with a reference, by epoch and by event."""
    from .. import qa, scoring
    from ..reports.saving import COMPARISON_SUFFIXES
    from . import printing

    reference, *scorers = shared.expanded(files)
    printing.check_outputs(output, COMPARISON_SUFFIXES, paper, [reference, *scorers, recording, stages, labels])
    options = scoring.ScoreOptions(
        edition=edition,
        hypopnea=hypopnea,
        rule_book=rule_book,
        skip=tuple(skip or ()),
        age=age,
        adult_rules=adult_rules,
        awake_pco2=awake_pco2,
        oxygen=oxygen,
        study=study,
        channels=shared.channel_roles(channel),
        stages=stages,
        second_opinion=second_opinion,
    )
    result = qa.compare(
        reference,
        scorers,
        recording=recording,
        epochs=shared.epoch_range(epochs),
        reading=shared.reading(coding, label, labels, column, start),
        min_overlap=min_overlap,
        point_tolerance=point_tolerance,
        ignore_clock=ignore_clock,
        names=name,
        options=options,
    )
    printing.warn(result.all_notes)
    written = printing.save_all(result, output, paper)
    printing.document(result.to_dict()) if as_json else printing.comparison(result, written)


def inspect(
    file: Annotated[Path, Argument(help="A scored file, a folder of one scorer's files, or a recording.")],
    coding: shared.Coding = None,
    label: shared.Labels = None,
    labels: shared.LabelFile = None,
    column: shared.Columns = None,
    start: shared.StartTime = None,
    channel: shared.Channels = None,
    as_json: shared.Json = False,
) -> None:
    """Show how a file was read."""
    from .. import scoring
    from . import printing

    result = scoring.inspect(
        file, reading=shared.reading(coding, label, labels, column, start), channels=shared.channel_roles(channel)
    )
    printing.warn(result.notes)
    printing.document(asdict(result)) if as_json else printing.inspection(result)


def convert(
    source: Annotated[Path, Argument(metavar="IN", help="A scored file, or a folder of one scorer's files.")],
    target: Annotated[Path, Argument(metavar="OUT", help="A name that ends in .csv, .json or .edf.")],
    coding: shared.Coding = None,
    label: shared.Labels = None,
    labels: shared.LabelFile = None,
    column: shared.Columns = None,
    start: shared.StartTime = None,
    as_json: shared.Json = False,
) -> None:
    """Convert a scored file to CSV, JSON or EDF+."""
    from .. import scoring
    from ..scoring.formats.writing import SCORING_SUFFIXES
    from . import printing

    printing.check_outputs([target], SCORING_SUFFIXES, "letter", [labels])
    result = scoring.convert(source, target, reading=shared.reading(coding, label, labels, column, start))
    printing.warn(result.notes)
    counts = {"epochs": len(result.epochs), "events": len(result.events)}
    if as_json:
        printing.document({"output": str(target), **counts, "notes": result.notes})
    else:
        printing.wrote([target])


def rules(
    rule: Annotated[
        str | None, Argument(metavar="[ID]", help="One rule, such as resp.apnea, or a group, such as stage.r.")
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
