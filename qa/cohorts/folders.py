"""Find the studies: one folder for each scorer, in which a study goes by the name of its file or subfolder."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ...scoring import InputError
from ...scoring.formats import is_recording
from ...scoring.formats.edf_header import is_edf
from ...scoring.formats.reading import may_be_scoring
from ...scoring.phrases import listed

_RECORDING_SUFFIXES = (".edf", ".bdf", ".rec")


@dataclass(frozen=True)
class StudyFiles:
    """`scorers` holds, by name, those who have this study. `problem` says why it cannot run.

    `scoring` and `reading` hold the options that a manifest gives to this study alone.
    """

    name: str
    reference: Path | None
    scorers: Mapping[str, Path] = field(default_factory=dict)
    problem: str | None = None
    scoring: Mapping[str, Any] = field(default_factory=dict)
    reading: Mapping[str, Any] = field(default_factory=dict)


def scorer_names(folders: Sequence[Path]) -> list[str]:
    names = [folder.resolve().name for folder in folders]
    return [name if names.count(name) == 1 else f"{name} ({place})" for place, name in enumerate(names, start=1)]


def entries_of(folder: Path) -> dict[str, list[Path]]:
    """By each one's name without its suffix, in any letter case."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name one that holds a file for each study.")
    entries: dict[str, list[Path]] = {}
    for path in sorted(each for each in folder.iterdir() if may_be_scoring(each) and each.suffix.lower() != ".hea"):
        entries.setdefault((path.name if path.is_dir() else path.stem).casefold(), []).append(path)
    return entries


def find_recordings(folder: Path) -> list[StudyFiles]:
    """In its subfolders too. A study goes by its path within the folder, and the recording is its `reference`."""
    found = (
        each for each in sorted(folder.rglob("*")) if each.suffix.lower() in _RECORDING_SUFFIXES and each.is_file()
    )
    paths = [each for each in found if all(map(may_be_scoring, (each, *each.relative_to(folder).parents[:-1])))]
    names = {
        each: " ".join(each.relative_to(folder).with_suffix("").parts) for each in paths if _may_hold_signals(each)
    }
    if not names:
        raise InputError(f"{folder} holds no EDF or BDF recording. Name a folder of them, or a manifest.")
    counts = Counter(name.casefold() for name in names.values())
    return [StudyFiles(name + path.suffix * (counts[name.casefold()] > 1), path) for path, name in names.items()]


def _may_hold_signals(path: Path) -> bool:
    """A damaged file is kept, so that it is reported."""
    try:
        return not is_edf(path) or is_recording(path)
    except InputError:
        return True


def find_studies(folders: Sequence[Path]) -> list[StudyFiles]:
    """The first folder is the reference's."""
    (_, *names), (first, *others) = scorer_names(folders), map(entries_of, folders)
    keys = sorted({key for entries in (first, *others) for key in entries})
    if not any(key in entries for key in first for entries in others):
        raise InputError(
            f"No file in {folders[0]} has the name of one in {folders[1]}. Give a study one name in every folder."
        )
    studies = []
    for key in keys:
        found = [entries.get(key, []) for entries in (first, *others)]
        scorers = {name: paths[0] for name, paths in zip(names, found[1:], strict=True) if paths}
        path = next(paths[0] for paths in found if paths)
        studies.append(
            StudyFiles(path.name if path.is_dir() else path.stem, next(iter(found[0]), None), scorers, _problem(found))
        )
    return studies


def _problem(found: Sequence[Sequence[Path]]) -> str | None:
    if several := next((paths for paths in found if len(paths) > 1), None):
        return f"{listed(map(str, several))} have one name. If they are one scorer's, put them in a subfolder."
    if not found[0]:
        return "The reference has no file of this name."
    return None if any(found[1:]) else "No scorer has a file of this name."
