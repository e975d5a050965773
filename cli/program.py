"""`epochal program`: a lab's quarterly inter-scorer reliability program."""

import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from . import options as shared

app = Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help="Run a lab's quarterly accreditation program. Start with: epochal program init",
)
Folder = Annotated[Path, Argument(metavar="DIR", help="The program's folder; by default, the current one.")]
QuarterName = Annotated[
    str | None, Option(metavar="NAME", help="Such as 2026-Q4. By default, the latest that has files or results.")
]


@app.command()
def init(
    folder: Folder = Path(),
    facility: Annotated[str, Option(metavar="NAME", help="The lab's name.")] = "",
    director: Annotated[str, Option(metavar="NAME", help="Who signs or attests to the report.")] = "",
    reference: Annotated[str, Option(metavar="NAME", help="The reference scorer, if not the director.")] = "",
    scorer: Annotated[list[str] | None, Option(metavar="NAME", help="Repeat for each scorer.")] = None,
    quarter: Annotated[str | None, Option(metavar="NAME", help="Such as 2026-Q4. By default, today's.")] = None,
    as_json: shared.Json = False,
) -> None:
    """Start a program, or add a quarter's folders to one."""
    from ..qa import Program
    from . import printing

    people = {"facility": facility, "director": director, "reference": reference}
    made = Program(folder).create(**people, scorers=scorer or (), quarter=quarter)
    if as_json:
        return printing.document({"made": list(map(str, made))})
    printing.wrote(made) if made else print("All of that exists already, and was left alone.")
    return print(
        f"Check {folder / 'program.toml'}, then put each study's files in its folder, named after their scorers."
    )


@app.command()
def choose(
    folder: Folder = Path(),
    quarter: QuarterName = None,
    study: Annotated[str | None, Option("--only", metavar="NAME", help="One study's folder, such as study2.")] = None,
    epochs: Annotated[str | None, Option(metavar="FIRST-LAST", help="Your own range for it, such as 201-400.")] = None,
    as_json: shared.Json = False,
) -> None:
    """Choose each study's consecutive epochs, to tell the scorers."""
    from ..qa import Program
    from . import printing, program_printing

    choice = Program(folder).choose(quarter, study=study, epochs=shared.epoch_range(epochs))
    printing.warn(choice.messages, "Warning")
    printing.document(choice.to_dict()) if as_json else program_printing.choice(choice)


@app.command()
def status(folder: Folder = Path(), quarter: QuarterName = None, as_json: shared.Json = False) -> None:
    """Show who still owes what."""
    from ..qa import Program
    from . import printing, program_printing

    result = Program(folder).status(quarter)
    printing.warn(result.messages, "Warning")
    printing.document(result.to_dict()) if as_json else program_printing.status(result)


@app.command()
def run(
    folder: Folder = Path(),
    quarter: QuarterName = None,
    correction: Annotated[
        str | None, Option(metavar="REASON", help="Why a closed quarter must change. It gets a new revision.")
    ] = None,
    as_json: shared.Json = False,
) -> None:
    """Compute a quarter, record it, and write its reports."""
    from ..qa import Program
    from . import program_printing

    program = Program(folder)
    program_printing.publish(program, program.run(quarter, correction=correction), as_json)


@app.command()
def action(
    scorer: Annotated[str, Argument(help="The scorer's name or id.")],
    text: Annotated[str, Argument(help="What was done, in quotes. Name no patient.")],
    folder: Folder = Path(),
    quarter: QuarterName = None,
    parameter: Annotated[
        str | None, Option(metavar="NAME", help="Only for stages, respiratory, limb_movement or arousal.")
    ] = None,
    date: Annotated[
        datetime.datetime | None, Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help="By default, today.")
    ] = None,
    as_json: shared.Json = False,
) -> None:
    """Record a corrective action beside a scorer's result."""
    from ..qa import Program
    from . import program_printing

    program = Program(folder)
    result = program.add_action(scorer, text, quarter=quarter, parameter=parameter, date=date.date() if date else None)
    program_printing.publish(program, result, as_json)


@app.command()
def close(folder: Folder = Path(), quarter: QuarterName = None, as_json: shared.Json = False) -> None:
    """Make a quarter final, and write the report to sign."""
    from ..qa import Program
    from . import program_printing

    program = Program(folder)
    program_printing.publish(program, program.close(quarter), as_json)


@app.command()
def report(
    folder: Folder = Path(),
    quarter: QuarterName = None,
    revision: Annotated[int | None, Option(metavar="NUMBER", help="An earlier revision.")] = None,
    scorer: Annotated[str | None, Option(metavar="NAME", help="Only this scorer's private report.")] = None,
    year: Annotated[int | None, Option(metavar="YYYY", help="The annual summary, in place of a quarter.")] = None,
    output: shared.Reports = None,
    as_json: shared.Json = False,
) -> None:
    """Write a quarter's reports again, from the ledger alone."""
    from ..qa import Program
    from ..reports.quarter_files import private_paths
    from ..reports.saving import REPORT_SUFFIXES
    from . import printing, program_printing

    program = Program(folder)
    printing.check_outputs(output, REPORT_SUFFIXES, "letter", folder.glob("[0-9]*/**/*.*") if output else ())
    if year is not None:
        annual = output or [folder / "reports" / f"{year}-annual.pdf"]
        return program_printing.write(program.year(year), annual, as_json)
    result = program.quarter(quarter, revision=revision)
    if scorer:
        own = result.for_scorer(scorer)
        usual = private_paths(result, folder / "reports")[own.scorers[0].person.name]
        return program_printing.write(own, output or [usual], as_json)
    if output:
        return program_printing.write(result, output, as_json)
    return program_printing.publish(program, result, as_json)


@app.command()
def verify(folder: Folder = Path(), quarter: QuarterName = None, as_json: shared.Json = False) -> None:
    """Compute a recorded quarter again. Exit with 1 if an input or a figure has changed."""
    from ..qa import Program
    from . import printing, program_printing

    result = Program(folder).verify(quarter)
    printing.document(result.to_dict()) if as_json else program_printing.verification(result)
    if result.differences:
        raise Exit(1)
