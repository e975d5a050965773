"""Keep each finished study's rows, so that an interrupted run can go on."""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import msgspec

from ...scoring.formats.files import make_folder, split_choices, write_text
from ..workers import Failure, Workers, run_all
from .jobs import StudyJob
from .rows import StudyRow


def run_studies(
    work: Callable[[StudyJob], list[StudyRow]], jobs: Sequence[StudyJob], workers: Workers | None, kept: Path | None
) -> tuple[list[StudyRow], int]:
    """All rows in the jobs' order, and how many studies were found done. One that failed is tried again."""
    folder, release = kept and make_folder(kept), version("epochal")
    places = [folder / f"{_digest(job.name)}.json" for job in jobs] if folder else []
    stamps = [_digest((release, job, [_state(each) for each in job.inputs])) for job in jobs] if folder else []
    found = {index: _kept(place, stamps[index]) for index, place in enumerate(places) if jobs[index].is_output_whole}
    rows = {index: each for index, each in found.items() if each}
    left = [index for index in range(len(jobs)) if index not in rows]
    for number, result in run_all(work, [jobs[index] for index in left], workers, len(rows)):
        index = left[number]
        rows[index] = [StudyRow(jobs[index].name, error=result.reason)] if isinstance(result, Failure) else result
        if places:
            is_whole = not any(row.error for row in rows[index])
            write_text(places[index], msgspec.json.encode((stamps[index], rows[index] * is_whole)).decode())
    return [row for index in sorted(rows) for row in rows[index]], len(jobs) - len(left)


def _kept(place: Path, stamp: str) -> list[StudyRow]:
    with suppress(OSError, msgspec.MsgspecError):
        own, rows = msgspec.json.decode(place.read_bytes(), type=tuple[str, list[StudyRow]])
        return rows if own == stamp else []
    return []


def _state(path: Path) -> list[tuple[str, int, int]]:
    """The size and the time of a file, or of each in a folder."""
    path = split_choices(path)[0]
    with suppress(OSError):
        files = sorted(path.rglob("*")) if path.is_dir() else [path]
        return [(each.name, each.stat().st_size, each.stat().st_mtime_ns) for each in files]
    return []


def _digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode(errors="replace")).hexdigest()[:32]
