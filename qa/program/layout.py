"""A program's folders: one for each quarter, one in that for each study, and in those each person's files."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...scoring import InputError
from ...scoring.formats import is_recording
from ...scoring.formats.files import file_digest, write_text
from ...scoring.formats.reading import may_be_scoring
from ...scoring.formats.settings_files import Keys, read_toml
from ...scoring.formats.source import Source
from ...scoring.formats.spelling import squeezed, unaccented
from ...scoring.phrases import listed
from ...scoring.rules.registry import STUDIES
from ..alignment import parse_epochs
from .quarters import quarter_in
from .records import RECORDING, Input, Person, Settings, StudySettings

STUDY_FILE = "study.toml"


@dataclass(frozen=True)
class StudyFolder:
    """`files` is keyed by each person's name. `strays` say which files belong to no one."""

    title: str
    path: Path
    is_retest: bool
    files: Mapping[str, Sequence[Path]]
    recording: Path | None
    strays: Sequence[str]

    def inputs(self) -> Iterator[Input]:
        owned = {**self.files, RECORDING: [self.recording] if self.recording else []}
        for owner, paths in owned.items():
            for path in paths:
                yield Input(self.title, owner, path.relative_to(self.path.parent).as_posix(), _digest(path))


def _digest(path: Path) -> str:
    try:
        return file_digest(path)
    except InputError:
        return "unreadable"  # reading it as a scoring then says why


def _entries(folder: Path) -> list[Path]:
    """In the order of their names, with study2 before study10."""
    entries = (each for each in folder.iterdir() if may_be_scoring(each)) if folder.is_dir() else ()
    return sorted(entries, key=lambda each: re.sub(r"\d+", lambda found: found[0].zfill(20), each.name.casefold()))


def quarter_folders(program: Path) -> dict[str, Path]:
    folders: dict[str, Path] = {}
    for path in _entries(program):
        if path.is_dir() and (quarter := quarter_in(path.name)) and folders.setdefault(quarter, path) != path:
            raise InputError(f"{folders[quarter]} and {path} are both for {quarter}. Keep one folder for each quarter.")
    return dict(sorted(folders.items()))


def has_files(quarter: Path) -> bool:
    return any(_entries(study) for study in _entries(quarter))


def loose_files(quarter: Path) -> list[str]:
    return [f"{path} is in no study's folder, and was not used." for path in _entries(quarter) if path.is_file()]


def study_folders(quarter: Path, settings: Settings) -> list[StudyFolder]:
    """An empty folder is no study, but keeps its number."""
    folders = [each for each in _entries(quarter) if each.is_dir()]
    found = []
    for is_retest, noun in ((False, "Study"), (True, "Re-test")):
        alike = (each for each in folders if squeezed(each.name).startswith("retest") == is_retest)
        found += [_study(f"{noun} {number}", path, is_retest, settings) for number, path in enumerate(alike, start=1)]
    return [each for each in found if each.files or each.recording or each.strays]


def _study(title: str, folder: Path, is_retest: bool, settings: Settings) -> StudyFolder:
    files: dict[str, list[Path]] = {}
    recordings, strays = [], []
    for path in (each for each in _entries(folder) if each.name.lower() != STUDY_FILE):
        owners = _owners(path.name if path.is_dir() else path.stem, settings)
        if len(owners) == 1:
            files.setdefault(owners[0].name, []).extend(
                filter(Path.is_file, _entries(path)) if path.is_dir() else [path]
            )
        elif owners:
            strays.append(
                f"{path} could be {listed((f'{each.name}’s' for each in owners), 'or')}, and was not used. Rename it."
            )
        elif _is_recording(path):
            recordings.append(path)
        else:
            strays.append(
                f"{path} names no one in the program, and was not used. Put a scorer's name or id in its name."
            )
    if len(recordings) > 1:
        strays.append(f"{folder} holds {len(recordings)} recordings, and none was used. Keep one.")
    owned = {name: paths for name, paths in files.items() if paths}
    return StudyFolder(title, folder, is_retest, owned, recordings[0] if len(recordings) == 1 else None, strays)


def _is_recording(path: Path) -> bool:
    try:
        return is_recording(path)
    except InputError:
        return False


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", unaccented(text))


def _owners(stem: str, settings: Settings) -> list[Person]:
    """Those whose whole name or id it holds. `Ann Lee Wu` is not also Ann Lee's."""
    words = _words(stem)
    covered = {}
    for person in (settings.reference, *settings.scorers):
        names = (person.name, person.id, *(["reference"] if person is settings.reference else []))
        covered[person] = set[int]().union(*(_places(name, words) for name in names if name))
    found = [person for person, places in covered.items() if places]
    return [person for person in found if not any(covered[person] < covered[other] for other in found)]


def _places(name: str, words: Sequence[str]) -> set[int]:
    """Which of the words spell the name: run together or not, and with the surname last or first."""
    parts = _words(name)
    spellings = {"".join(parts[turn:] + parts[:turn]) for turn in range(len(parts))}
    stretches = (range(first, stop) for first in range(len(words)) for stop in range(first + 1, len(words) + 1))
    return next((set(each) for each in stretches if "".join(words[each.start : each.stop]) in spellings), set())


def read_study_settings(folder: Path, settings: Settings) -> StudySettings:
    if not (path := folder / STUDY_FILE).exists():
        return StudySettings()
    keys = Keys(path, read_toml(path, "Delete it to start again.", may_be_empty=True))
    keys.only(("format_version", "epochs", "age", "study", "start", "ignore_clock", "offsets")).require_version(1)
    offsets = keys.table("offsets", [each.name for each in settings.scorers])
    return StudySettings(
        epochs=parse_epochs(text, f"{path}: epochs") if (text := keys.text("epochs")) else None,
        age=keys.number("age", 0, 0, 130, "years") if "age" in keys.values else None,
        study=keys.choice("study", STUDIES, "diagnostic"),
        start=keys.text("start"),
        ignore_clock=bool(keys.switch("ignore_clock")),
        offsets={name: offsets.number(name, 0, -86_400, 86_400, "seconds") for name in offsets.values},
    )


def write_epochs(folder: Path, epochs: tuple[int, int]) -> None:
    """The rest of the study's file stays as it is."""
    path = folder / STUDY_FILE
    rest = Source(path).text if path.exists() else Path(__file__).with_name(STUDY_FILE).read_text(encoding="utf-8")
    write_text(path, f'epochs = "{epochs[0]}-{epochs[1]}"\n' + re.sub(r"(?m)^[ \t]*epochs[ \t]*=.*\n?", "", rest))
