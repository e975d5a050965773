"""`epochal practice`: exercises to score in a browser, and their grading."""

from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, BadParameter, Option, Typer

from . import options as shared

if TYPE_CHECKING:
    from ..qa import Exercise
    from ..scoring import ReadOptions, ScoreOptions

app = Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Train scorers in the browser. Start with: epochal practice new --rule resp.hypopnea",
)
_WEAKEST_COUNT = 3


@app.command()
@shared.grouped(options=shared.scoring, reading=shared.reading)
def new(
    recording: Annotated[
        Path | None, Argument(help="A recording to take a stretch of. Leave it out for a drill.")
    ] = None,
    *,
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="The page. By default, the first free exerciseN.html."),
    ] = None,
    key: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="The recording's scoring; by default, the engine's. Repeat for a consensus."),
    ] = None,
    epochs: Annotated[
        str | None, Option(metavar="FIRST-LAST", help="Such as 201-400. By default, 200 that hold sleep and events.")
    ] = None,
    rule: Annotated[
        list[str] | None, Option(metavar="ID", help="A rule to drill, or a group such as stage.r. Repeat as needed.")
    ] = None,
    weakest: Annotated[
        Path | None,
        Option(metavar="FILE", help="Drill the weakest rules in a comparison's JSON, or a practice record."),
    ] = None,
    scorer: Annotated[str | None, Option(metavar="NAME", help="Whose, if that file holds several scorers.")] = None,
    cases: Annotated[
        int | None, Option(metavar="COUNT", help="In the drill. By default, 10 or two for each rule.")
    ] = None,
    difficulty: Annotated[
        int, Option(metavar="1-5", help="The higher, the nearer the drill's cases lie to the line.")
    ] = 2,
    seed: Annotated[int | None, Option(metavar="NUMBER", help="The same number gives the same drill.")] = None,
    exam: Annotated[bool, Option("--exam", help="Keep the key out of the page, in a file beside it.")] = False,
    reading: "ReadOptions",
    as_json: shared.Json = False,
    options: "ScoreOptions",
) -> None:
    """Make an exercise: a stretch of a recording, or a drill."""
    from .. import qa
    from . import practice_printing, printing

    if bool(recording) == bool(rule or weakest):
        raise BadParameter("Name either a recording, or what to drill: --rule resp.hypopnea, or --weakest FILE.")
    if (key or epochs) if recording is None else (cases or seed is not None or scorer):
        raise BadParameter("--key and --epochs are for a recording; --cases, --seed and --scorer are for a drill.")
    output = output or next(path for number in count(1) if not (path := Path(f"exercise{number}.html")).exists())
    printing.check_outputs([output], [".html"], "letter", [recording, *(key or ())])
    if recording:
        chosen = shared.epoch_range(epochs)
        result = qa.make_exercise(recording, key, epochs=chosen, exam=exam, options=options, reading=reading)
    else:
        rules = [*(rule or ()), *(_drillable(weakest, scorer) if weakest else ())]
        result = _drill(rules, cases, difficulty, seed, exam, options)
    practice_printing.exercise(result, output, as_json)


def _drillable(path: Path, scorer: str | None) -> list[str]:
    from .. import qa
    from ..fixtures.drills.making import DRILLS
    from ..scoring import InputError

    if not (found := [each for each in qa.weakest_rules(path, scorer) if each in DRILLS]):
        raise InputError(f"{path} shows no error under a rule that has a drill. Choose one with --rule.")
    return found[:_WEAKEST_COUNT]


def _drill(
    rules: list[str], cases: int | None, difficulty: int, seed: int | None, exam: bool, options: "ScoreOptions"
) -> "Exercise":
    from .. import fixtures, qa
    from ..scoring import ScoreOptions

    if options != ScoreOptions(hypopnea=options.hypopnea, edition=options.edition and "2.1"):
        raise BadParameter("A drill follows edition 2.1. Of the scoring options, it takes only --hypopnea.")
    hypopnea = options.hypopnea or "1A"
    questions = fixtures.drill_questions(rules, cases=cases, difficulty=difficulty, hypopnea=hypopnea, seed=seed)
    return qa.make_drill(questions, exam=exam)


@app.command()
@shared.grouped(reading=shared.reading)
def grade(
    exercise: Annotated[Path, Argument(help="The exercise's page, or an exam's key file.")],
    answers: Annotated[list[Path], Argument(help="The CSV that it saved. Several are attempts, the oldest first.")],
    *,
    output: shared.Reports = None,
    record: Annotated[
        Path | None, Option(metavar="FILE", help="One trainee's attempts, such as ann.json: made, or added to.")
    ] = None,
    name: Annotated[str | None, Option(metavar="TEXT", help="A name to show instead of the file's.")] = None,
    reading: "ReadOptions",
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
) -> None:
    """Grade saved answers, and show progress by rule."""
    from .. import qa
    from ..qa.practice.key_files import key_path
    from ..reports.saving import REPORT_SUFFIXES
    from . import practice_printing, printing

    files = shared.expanded(answers)
    if record and record.resolve() in [each.resolve() for each in output or ()]:
        raise BadParameter(f"{record} is given as both the record and an output. Choose another name for one.")
    inputs = [exercise, key_path(exercise), *files, *shared.named_files(reading)]
    printing.check_outputs(output, REPORT_SUFFIXES, paper, inputs)
    result = qa.grade(exercise, files, record=record, name=name, reading=reading)
    printing.warn(result.notes)
    written = printing.save_all(result, output, paper)
    printing.document(result.to_dict()) if as_json else practice_printing.feedback(result, written, record)


@app.command()
def drills(as_json: shared.Json = False) -> None:
    """List the rules that have a drill."""
    from ..fixtures.drills.making import DRILLS
    from . import printing

    printing.document({"rules": list(DRILLS)}) if as_json else print("\n".join(DRILLS))
