"""`epochal demo`: the whole product on a synthetic lab."""

import datetime
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from . import options as shared

if TYPE_CHECKING:
    from ..qa import Comparison, Quarter
    from ..reports import Saved

_YEAR = 2025


def demo(
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write to.")] = Path(
        "epochal-demo"
    ),
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
) -> None:
    """Build a synthetic lab, and write its reports."""
    from ..fixtures.lab import NIGHT_SEEDS
    from . import findings, printing, program_printing

    printing.check_outputs([], (), paper, [])
    saved: list[Saved] = []
    checks: list[Comparison] = []
    for number, seed in enumerate(NIGHT_SEEDS, start=1):
        printing.progress(
            f"Night {number} of {len(NIGHT_SEEDS)}: making the signals, scoring them, writing the reports…"
        )
        panel, check, written = _night(output / f"night{number}", seed, paper, in_full=number == 1)
        saved, checks = [*saved, *written], [*checks, check]
        if not as_json:
            findings.agreement(replace(panel, pairs=(*panel.pairs, *check.pairs)))
    printing.progress("An exercise for a trainee…")
    saved += _practice(output / "practice")
    printing.progress("The accreditation program: four quarters…")
    quarter, written = _program(output / "program", paper.lower())
    printing.warn(dict.fromkeys(each.note for each in (*saved, *written) if each.note))
    paths = list(dict.fromkeys(each.path.resolve() for each in (*saved, *written)))
    if as_json:
        printing.document(
            {"reports": list(map(str, paths)), "engine_against_truth": [each.to_dict() for each in checks]}
        )
        return
    print("The reference is each night's true scoring.\n")
    program_printing.results(quarter)
    printing.wrote(each for each in paths if each.suffix in (".pdf", ".html") and each.parent.name != "private")
    print(f"Start with {paths[0]}")


def _night(folder: Path, seed: int, paper: str, in_full: bool) -> tuple["Comparison", "Comparison", list["Saved"]]:
    """The panel, the engine against the true scoring, and the reports."""
    from .. import qa, reports, scoring
    from ..fixtures.lab import write_night

    night = write_night(folder, seed)
    study = scoring.score(night.recording)
    scoring.write_scoring(study.scoring, folder / "Engine.csv")
    panel = qa.compare(night.reference, night.technologists, recording=study)
    results: dict[str, qa.Comparison | qa.Audit | scoring.Study] = {"panel.pdf": panel}
    if in_full:
        results |= {"technologist.pdf": qa.compare(study, night.technologists[-1]), "review.html": panel}
        results |= {"audit.pdf": qa.audit(night.technologists[-1]), "study.pdf": study}
    saved = [reports.save(result, folder / name, paper=paper) for name, result in results.items()]
    return panel, qa.compare(night.reference, study.scoring), saved


def _practice(folder: Path) -> list["Saved"]:
    from .. import fixtures, qa, reports

    questions = fixtures.drill_questions(["stage.n3", "stage.r.lead_in", "resp.hypopnea", "arousal.shift"], seed=1)
    (folder / "drill.html").unlink(missing_ok=True)  # the demo's own, from another release
    return [reports.save(qa.make_drill(questions), folder / "drill.html")]


def _program(folder: Path, paper: str) -> tuple["Quarter", list["Saved"]]:
    """The quarter that shows every story, and the reports. A second demo in the same folder adds nothing."""
    from .. import qa, reports
    from ..fixtures import program_lab as lab

    program = qa.Program(folder)
    if not (folder / "program.toml").exists():
        people = {"facility": lab.FACILITY, "director": lab.DIRECTOR, "reference": lab.REFERENCE}
        program.create(**people, scorers=lab.SCORERS, quarter=f"{_YEAR}-Q1")
    for number in range(1, 5):
        lab.write_quarter(folder / (name := f"{_YEAR}-Q{number}"), number)
        program.run(name, correction="The demo was run again.")
        if number == lab.FAILING_QUARTER:
            program.add_action(lab.RECOVERS, lab.ACTION, quarter=name, date=datetime.date(_YEAR, 9, 12))
        if number < 4:
            program.close(name)
    year = program.year(_YEAR)
    shown = year.quarters[lab.FAILING_QUARTER - 1]
    saved = reports.save_quarter(shown, folder / "reports", year, paper=paper)
    others = (each for each in year.quarters if each is not shown)
    return shown, [
        *saved,
        *(reports.save(each, folder / "reports" / each.name / f"{each.name}.pdf", paper=paper) for each in others),
    ]
