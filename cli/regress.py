"""`epochal regress`: guard a scoring engine, ours or anyone's."""

from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Exit, Option, Typer

from . import options as shared

if TYPE_CHECKING:
    from ..qa import Command, Conformance, Regression
    from ..scoring import ReadOptions, ScoreOptions
    from ..scoring.specimen import Specimen

app = Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Guard a scoring engine in CI. Start with: epochal regress record baseline.json --nights 1",
)
BaselineFile = Annotated[Path, Argument(metavar="BASELINE", help="The baseline's file, such as baseline.json.")]
Rules = Annotated[
    list[str] | None,
    Option(metavar="ID", help="The boundary cases of a rule, a group such as resp, or all. Repeat as needed."),
]
Lead = Annotated[
    int, Option(metavar="MINUTES", min=0, max=120, help="Quiet sleep before each case of events, for a long baseline.")
]
Outputs = Annotated[
    list[Path] | None,
    Option("--output", "-o", metavar="FILE", help="Write .xml (JUnit), .md, .json or .csv. Repeat for several."),
]


def _engine(
    command: Annotated[
        str | None,
        Option(metavar="TEMPLATE", help='Another scorer, such as "my-scorer {recording} {output}". No shell runs it.'),
    ] = None,
    function: Annotated[
        str | None,
        Option(metavar="MODULE:NAME", help="Another scorer: a Python function of an EDF's path and the options."),
    ] = None,
    time_limit: Annotated[float, Option(metavar="SECONDS", help="For that scorer, on each recording.")] = 300,
    coding: shared.Coding = None,
    label: shared.Labels = None,
    labels: shared.LabelFile = None,
    column: shared.Columns = None,
) -> "tuple[Command | None, ReadOptions]":
    from dataclasses import replace

    from ..qa.regression.engines import Command, function_command

    reading = shared.reading(coding, label, labels, column)
    if command is not None and function is not None:
        raise BadParameter("Give --command or --function, not both.")
    if function is not None:
        return replace(function_command(function, time_limit), reading=reading), reading
    return None if command is None else Command(command, time_limit, reading), reading


def _tolerances(
    tolerate_epochs: Annotated[
        float | None, Option(metavar="SHARE", help="Of a study's epochs that may change: 0.")
    ] = None,
    tolerate_events: Annotated[float | None, Option(metavar="SHARE", help="Of its events that may change: 0.")] = None,
    tolerate_edges: Annotated[
        float | None, Option(metavar="SECONDS", help="By which an event's edge may move: 0.5.")
    ] = None,
    tolerate_indices: Annotated[
        float | None, Option(metavar="SHARE", help="By which an index may move: 0.005.")
    ] = None,
) -> dict[str, float]:
    given = {"epochs": tolerate_epochs, "events": tolerate_events, "edges": tolerate_edges, "indices": tolerate_indices}
    return {name: value for name, value in given.items() if value is not None}


def _cases(
    rules: list[str] | None, edition: str | None, hypopnea: str | None, lead: int = 0, adults: bool = False
) -> "list[Specimen]":
    from ..fixtures import kit_cases
    from ..scoring import ScoreOptions
    from ..scoring.rules import choose_book

    book = choose_book(ScoreOptions(edition=edition, hypopnea=hypopnea))
    cases = kit_cases(rules or (), edition=book.edition, hypopnea=book.hypopnea, lead_minutes=lead)
    return [each for each in cases if not (adults and each.options.age is not None)]


@app.command()
@shared.grouped(scorer=_engine, tolerances=_tolerances, options=shared.scoring)
def record(
    baseline: BaselineFile,
    recordings: Annotated[list[Path] | None, Argument(help="Recordings, or folders of them.")] = None,
    *,
    nights: Annotated[int, Option(metavar="COUNT", min=0, max=999, help="Add synthetic nights of 3 h.")] = 0,
    rule: Rules = None,
    scorer: "tuple[Command | None, ReadOptions]",
    tolerances: dict[str, float],
    workers: shared.WorkerCount = 0,
    as_json: shared.Json = False,
    options: "ScoreOptions",
) -> None:
    """Score a corpus, and store the result as a baseline. It keeps the options and tolerances too."""
    from .. import fixtures, qa
    from ..scoring.phrases import count_of
    from . import printing, working

    cases = _cases(rule, options.edition, options.hypopnea) if rule else []
    corpus: list[Path | Specimen] = [*shared.expanded(recordings or ()), *fixtures.kit_nights(nights), *cases]
    allowed = qa.Tolerances(**tolerances)
    with working.at_work("Scoring", workers) as team:
        count = qa.record_baseline(baseline, corpus, scorer[0], options=options, tolerances=allowed, workers=team)
    summary = f"Wrote {baseline}, with {count_of(count, 'study')}. Next: epochal regress check {baseline}"
    printing.document({"output": str(baseline), "studies": count}) if as_json else print(summary)


@app.command()
@shared.grouped(scorer=_engine, tolerances=_tolerances, options=shared.scoring)
def check(
    baseline: BaselineFile,
    *,
    output: Outputs = None,
    accept: Annotated[
        bool, Option("--accept", help="Make the result the new baseline, with any options given here.")
    ] = False,
    scorer: "tuple[Command | None, ReadOptions]",
    tolerances: dict[str, float],
    workers: shared.WorkerCount = 0,
    as_json: shared.Json = False,
    options: "ScoreOptions",
) -> None:
    """Score the corpus again, and show what changed, by rule. Exit with 1 past the tolerances."""
    from .. import fixtures, qa
    from ..reports.saving import CI_SUFFIXES
    from . import printing, working

    printing.check_outputs(output, CI_SUFFIXES, "letter", [baseline])
    given = {each.name: getattr(options, each.name) for each in fields(options)}
    changed = {name: value for name, value in given.items() if value != getattr(type(options)(), name)}
    with working.at_work("Scoring", workers) as team:
        result = qa.check_baseline(
            baseline,
            scorer[0],
            synthetic=fixtures.find_specimens,
            options=changed,
            tolerances=tolerances,
            accept=accept,
            workers=team,
        )
    _show(result, output, as_json)
    if accept:
        printing.progress(f"Accepted: {baseline} now holds this result. Review its diff, and commit it.")
    elif not result.passed:
        printing.progress("If the change is meant, run the same command with --accept.")
        raise Exit(1)


@app.command()
def kit(
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write to.")] = Path(
        "epochal-kit"
    ),
    rule: Rules = None,
    edition: shared.Edition = None,
    hypopnea: shared.Hypopnea = None,
    lead: Lead = 0,
    workers: shared.WorkerCount = 0,
    as_json: shared.Json = False,
) -> None:
    """Export the boundary cases as EDF files. Each comes with what is expected of its scoring."""
    from .. import qa
    from . import printing, working

    cases = _cases(rule, edition, hypopnea, lead)
    with working.at_work("Writing", workers) as team:
        path = qa.export_kit(cases, output, workers=team)
    summary = f"Wrote {len(cases)} cases, listed in {path}."
    printing.document({"output": str(path), "cases": len(cases)}) if as_json else print(summary)


@app.command()
@shared.grouped(scorer=_engine)
def conform(
    scored: Annotated[
        Path | None, Argument(metavar="DIR", help="Scorings of the exported kit, each under its case's name.")
    ] = None,
    *,
    output: Outputs = None,
    rule: Rules = None,
    edition: shared.Edition = None,
    hypopnea: shared.Hypopnea = None,
    lead: Lead = 0,
    adults: Annotated[bool, Option("--adults", help="Leave out the cases that give an age.")] = False,
    strict: Annotated[bool, Option("--strict", help="Exit with 1 if a rule is broken.")] = False,
    scorer: "tuple[Command | None, ReadOptions]",
    workers: shared.WorkerCount = 0,
    as_json: shared.Json = False,
) -> None:
    """Show which rules a scorer follows, on the boundary cases. By default, the scorer is Epochal."""
    from .. import qa
    from ..reports.saving import CI_SUFFIXES
    from . import printing, working

    if scored and scorer[0]:
        raise BadParameter("Name a folder of scorings, or a scorer to run, not both.")
    printing.check_outputs(output, CI_SUFFIXES, "letter", scored.glob("*") if scored else ())
    with working.at_work("Scoring", workers) as team:
        result = qa.conform(
            _cases(rule, edition, hypopnea, lead, adults), scored or scorer[0], reading=scorer[1], workers=team
        )
    _show(result, output, as_json)
    if strict and not result.passed:
        raise Exit(1)


def _show(result: "Regression | Conformance", outputs: list[Path] | None, as_json: bool) -> None:
    from ..reports import for_ci
    from . import printing

    written = printing.save_all(result, outputs, "letter")
    if as_json:
        return printing.document(result.to_dict())
    for title, header, rows in for_ci.tables(result):
        print(title)
        printing.table(header, rows, text_columns=len(header))
    print(for_ci.headline(result))
    return printing.wrote(written)
