"""A program's results on the terminal."""

from collections.abc import Sequence
from pathlib import Path

from ..qa import Program, Quarter, Year
from ..qa.program.outcomes import NOT_ASSESSED, NOT_MET, Result
from ..qa.program.records import PARAMETERS
from ..qa.program.status import Choice, Status
from ..qa.program.verifying import Verification
from ..reports import Saved, save, save_quarter
from ..reports.program_pages import OUTCOMES, concordance, verdict
from ..scoring.phrases import count_of, listed
from .printing import document, table, warn, wrote

_NEXT_STEPS = {
    "new": "Not run yet. Next: epochal program run",
    "changed": "Its files or settings have changed since the last run. Next: epochal program run",
    "open": "The reports are up to date. When nothing more is to come: epochal program close",
    "closed": "It is closed.",
}


def choice(result: Choice) -> None:
    print(
        f"{result.quarter}: tell the scorers these epochs." if result.epochs else f"{result.quarter} has no files yet."
    )
    for study, epochs in result.epochs.items():
        lacking = "none yet. It needs the reference's file or the recording, long enough; or give --epochs."
        print(f"  {study}: {f'{epochs[0]}-{epochs[1]}' if epochs else lacking}")


def status(result: Status) -> None:
    print(f"{result.quarter}. {_NEXT_STEPS[result.state]}")
    for title, folder in result.folders.items():
        epochs = result.epochs[title]
        print(f"  {title} is {folder}: {f'epochs {epochs[0]}-{epochs[1]}' if epochs else 'no epochs chosen yet'}")
    rows = (
        (name, OUTCOMES.get(result.outcomes.get(name, ""), ""), "\n".join(owed) or "Nothing")
        for name, owed in result.owed.items()
    )
    table(("Who", "So far", "Owes"), rows, text_columns=3)


def _cell(result: Result) -> str:
    marks = " ▼" * (result.outcome == NOT_MET) + " †" * result.on_empty_epochs
    return "not assessed" if result.outcome == NOT_ASSESSED else concordance(result.tally) + marks


def publish(program: Program, quarter: Quarter, as_json: bool) -> None:
    warn(quarter.messages, "Warning")
    warn((f"{each.person.name}, {warning}" for each in quarter.scorers for warning in each.warnings), "Warning")
    saved = save_quarter(quarter, program.folder / "reports", program.year(int(quarter.name[:4])), parallel=True)
    warn(dict.fromkeys(each.note for each in saved if each.note))
    if as_json:
        return document({**quarter.to_dict(), "reports": [str(each.path) for each in saved]})
    results(quarter)
    private = [each.path for each in saved if each.path.parent.name == "private"]
    wrote(each.path for each in saved if each.path not in private)
    return print(f"Wrote {count_of(len(private), 'private report')} into {private[0].parent}" if private else "")


def results(quarter: Quarter) -> None:
    revision = quarter.revision
    print(f"{quarter.name}, revision {revision.number}: {'closed' if revision.closed else 'open'}.")
    rows = ((each.person.name, verdict(each), *map(_cell, each.results.values())) for each in quarter.scorers)
    table(("Scorer", "Result", *PARAMETERS.values()), rows, text_columns=2)
    if lacking := [each.person.name for each in quarter.scorers if each.without_action]:
        print(f"No corrective action is recorded for {listed(lacking)}. See: epochal program action --help")
    if any(each.owed for each in quarter.scorers):
        print("To see who owes what: epochal program status")


def write(result: Quarter | Year, outputs: Sequence[Path], as_json: bool) -> None:
    saved: list[Saved] = [save(result, each) for each in outputs]
    warn(dict.fromkeys(each.note for each in saved if each.note))
    document(result.to_dict()) if as_json else wrote(each.path for each in saved)


def verification(result: Verification) -> None:
    if not result.differences:
        print(f"{result.quarter}, revision {result.revision}: every input and every figure is as recorded.")
        return
    print(f"{result.quarter}, revision {result.revision}: {count_of(len(result.differences), 'difference')}.")
    for each in result.differences:
        print(f"  {each.explanation}")
