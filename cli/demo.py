"""`epochal demo`: the whole product on a synthetic lab."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Option

from . import options as shared


def demo(
    output: Annotated[Path, Option("--output", "-o", metavar="DIR", help="The folder to write to.")] = Path(
        "epochal-demo"
    ),
    paper: shared.Paper = "letter",
    as_json: shared.Json = False,
) -> None:
    """Build a synthetic lab, and write its reports."""
    from .. import qa, reports, scoring
    from ..fixtures.lab import NIGHT_SEEDS, write_night
    from . import findings, printing

    printing.check_outputs([], (), paper, [])
    saved: list[reports.Saved] = []
    checks = []
    for number, seed in enumerate(NIGHT_SEEDS, start=1):
        printing.progress(
            f"Night {number} of {len(NIGHT_SEEDS)}: making the signals, scoring them, writing the reports…"
        )
        folder = output / f"night{number}"
        night = write_night(folder, seed)
        study = scoring.score(night.recording)
        scoring.write_scoring(study.scoring, folder / "Engine.csv")
        panel = qa.compare(night.reference, night.technologists, recording=study)
        results: dict[str, qa.Comparison | scoring.Study] = {
            "panel.pdf": panel,
            "panel.html": panel,
            "technologist.pdf": qa.compare(study, night.technologists[-1]),
            "study.pdf": study,
        }
        saved += [reports.save(result, folder / name, paper=paper) for name, result in results.items()]
        checks.append(check := qa.compare(night.reference, study.scoring))
        if not as_json:
            findings.agreement(replace(panel, pairs=(*panel.pairs, *check.pairs)))
    printing.warn(dict.fromkeys(each.note for each in saved if each.note))
    paths = list(dict.fromkeys(each.path.resolve() for each in saved))
    if as_json:
        printing.document(
            {"reports": list(map(str, paths)), "engine_against_truth": [each.to_dict() for each in checks]}
        )
    else:
        print("The reference is each night's true scoring.")
        printing.wrote(paths)
        print(f"Start with {paths[0]}")
