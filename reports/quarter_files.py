"""All of a quarter's reports, in one folder."""

import re
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import TYPE_CHECKING

from ..scoring.formats.files import PathLike
from ..scoring.formats.spelling import unaccented
from .saving import Saved, save

if TYPE_CHECKING:
    from ..qa import Quarter, Year

_FEWEST_FOR_PROCESSES = 12


def save_quarter(
    quarter: "Quarter",
    folder: PathLike,
    year: "Year | None" = None,
    *,
    paper: str | None = None,
    parallel: bool = False,
) -> list[Saved]:
    """The report, its CSV and JSON, a private report for each scorer, and the year's summary if given.

    Each revision has a subfolder of its own. `parallel` uses other processes where there are many scorers, so a script
    that sets it needs the `__main__` guard.
    """
    from ..qa.workers import cores

    name = _name(quarter)
    jobs: list[tuple[Quarter | Year, Path]] = [
        (quarter, Path(folder) / name / f"{name}{suffix}") for suffix in (".pdf", ".csv", ".json")
    ]
    jobs += [(quarter.for_scorer(scorer), path) for scorer, path in private_paths(quarter, Path(folder)).items()]
    jobs += [(year, Path(folder) / f"{year.year}-annual.pdf")] if year else []
    if not parallel or len(jobs) < _FEWEST_FOR_PROCESSES or cores() < 2:
        return [save(*job, paper=paper) for job in jobs]
    with ProcessPoolExecutor(min(cores(), 4), get_context("spawn")) as pool:
        return list(pool.map(partial(save, paper=paper), *zip(*jobs, strict=True)))


def _name(quarter: "Quarter") -> str:
    return quarter.name + (f"-revision-{quarter.revision.number}" if quarter.revision.number > 1 else "")


def private_paths(quarter: "Quarter", folder: Path) -> dict[str, Path]:
    """File names that every system takes, and that differ in more than letter case."""
    stems: dict[str, str] = {}
    for name in (each.person.name for each in quarter.scorers):
        stem = f"{quarter.name}-{re.sub(r'[^0-9a-z]+', '-', unaccented(name)).strip('-')[:60] or 'scorer'}"
        stems[name] = stem if stem not in stems.values() else f"{stem}_{len(stems) + 1}"
    return {name: folder / _name(quarter) / "private" / f"{stem}.pdf" for name, stem in stems.items()}
