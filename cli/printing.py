"""Results on the terminal. Users' text is never read as markup."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from ..reports import numbers, save
from ..reports.saving import PAPERS
from ..scoring import Scoring, Study
from ..scoring.catalogue import RuleEntry
from ..scoring.errors import require_choice
from ..scoring.formats.files import check_output, json_text
from ..scoring.inspection import Inspection
from ..scoring.phrases import count_of, quoted

if TYPE_CHECKING:
    from ..reports.result_files import Result

_MOST_LABELS = 30
_SOURCES = {"manual": "the manual", "choice": "our choice", "lab": "the lab"}


def _console() -> Console:
    return Console(markup=False, emoji=False, highlight=False, width=None if sys.stdout.isatty() else 120)


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> None:
    grid = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for index, title in enumerate(header):
        grid.add_column(title, justify="left" if index < text_columns else "right", overflow="fold")
    for row in rows:
        grid.add_row(*map(Text, row))
    _console().print(grid)


def warn(notes: Iterable[str], kind: str = "Note") -> None:
    for note in notes:
        print(f"{kind}: {note}", file=sys.stderr)


def progress(step: str) -> None:
    print(step, file=sys.stderr, flush=True)


def document(content: Mapping[str, object]) -> None:
    sys.stdout.write(json_text(content))


def check_outputs(
    outputs: Sequence[Path] | None, suffixes: Sequence[str], paper: str, inputs: Iterable[Path | None]
) -> None:
    """Refuse a bad output before the work is done, not after."""
    require_choice("--paper", paper, PAPERS)
    sources = list(filter(None, inputs))
    for output in outputs or ():
        check_output(output, suffixes, sources)


def save_all(result: "Result", outputs: Sequence[Path] | None, paper: str) -> list[Path]:
    saved = [save(result, output, paper=paper) for output in outputs or ()]
    warn(dict.fromkeys(each.note for each in saved if each.note))
    return [each.path for each in saved]


def wrote(paths: Iterable[Path]) -> None:
    for path in dict.fromkeys(paths):
        print(f"Wrote {path}")


def written_scoring(scoring: Scoring, path: Path, as_json: bool) -> None:
    counts = {"epochs": len(scoring.epochs), "events": len(scoring.events)}
    document({"output": str(path), **counts, "notes": scoring.notes}) if as_json else wrote([path])


def study(result: Study, written: Sequence[Path]) -> None:
    scoring = result.scoring
    print(f"{result.rule_book}: {count_of(len(scoring.epochs), 'epoch')}, {count_of(len(scoring.events), 'event')}.")
    rows = (
        (group if index == 0 else "", title, value)
        for group, lines in numbers.summary_groups(result.summary).items()
        for index, (title, value, _) in enumerate(lines)
    )
    table(("Summary", "", ""), rows, text_columns=2)
    wrote(written) if written else print("To keep the scoring, add -o scored.csv.")


def inspection(result: Inspection) -> None:
    print(f"Format: {result.format}\nStarts: {result.start or 'not stated'}")
    if result.duration is not None:
        print(f"Length: {result.duration:g} s")
        rows = ((each.label, each.role or "", each.unit, f"{each.rate:g}") for each in result.channels)
        table(("Channel", "Role", "Unit", "Hz"), rows, text_columns=3)
        recorded = {each.label for each in result.channels}
        for role, label in result.roles.items():
            if label not in recorded:
                print(f"Derived: {label} as {role}")
    print(f"Epochs: {result.epochs}")
    for title, counts in (("Stage", result.stages), ("Event", {**result.events, **result.markers})):
        if counts:
            table((title, "Count"), ((label, str(count)) for label, count in counts.items()))
    if unknown := sorted(result.not_understood.items(), key=lambda item: -item[1]):
        table(("Not understood", "Rows"), ((quoted(text), str(count)) for text, count in unknown[:_MOST_LABELS]))
        if len(unknown) > _MOST_LABELS:
            print(f"And {len(unknown) - _MOST_LABELS} more labels; --json lists them all.")


def rules(entries: Sequence[RuleEntry], with_thresholds: bool) -> None:
    console = _console()
    for entry in entries:
        console.print(Text.assemble((entry.id, "bold"), f"  {entry.cite}"))
        console.print(Padding(Text(entry.statement), (0, 0, 1, 2), expand=False))
        if with_thresholds and (rows := _parameter_rows(entry)):
            table(("Key", "Measured", "Needs", "From", "Borderline within"), rows, text_columns=4)


def _parameter_rows(entry: RuleEntry) -> list[tuple[str, ...]]:
    return [
        *(
            (
                each.key,
                each.name,
                f"{each.comparison} {each.value:g} {each.unit}",
                _SOURCES[each.source],
                f"± {each.margin:g}" if each.margin else "",
            )
            for each in entry.thresholds
        ),
        *((each.key, each.name, f"{each.value} {each.unit}", _SOURCES[each.source], "") for each in entry.choices),
    ]
