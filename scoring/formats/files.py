"""Opening and writing files, with errors that a user can act on."""

import csv
import hashlib
import io
import json
import os
import re
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError
from ..phrases import listed, quoted

PathLike = str | os.PathLike[str]
SCHEMA_VERSION = 1
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def read_bytes(path: Path, limit: int = -1) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(limit)
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        cure = "Name a file in it." if path.is_dir() else "Close any program that has it open, and check your access."
        raise InputError(f"{path} cannot be read: {error.strerror}. {cure}") from None


def file_digest(path: Path) -> str:
    """Its SHA-256."""
    read_bytes(path, 0)  # which says why a file cannot be opened
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def split_choices(given: PathLike) -> tuple[Path, tuple[str, ...]]:
    """`night.xlsx#Ann` is a file and a choice within it, unless a file has that very name."""
    name, choices = os.fspath(given), list[str]()
    while "#" in name and not os.path.exists(name):  # noqa: PTH110  Path.exists raises on a name that is too long
        name, _, choice = name.rpartition("#")
        choices.insert(0, choice)
    return (Path(name), tuple(choices)) if name and os.path.exists(name) else (Path(given), ())  # noqa: PTH110


def check_output(path: Path, suffixes: Sequence[str], inputs: Iterable[PathLike] = ()) -> str:
    """The output's suffix, once it is known to be allowed and to overwrite no input."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the suffix picks the format. End the name in {listed(suffixes, 'or')}.")
    sources = (split_choices(source)[0] for source in inputs)
    if path.exists() and any(source.exists() and path.samefile(source) for source in sources):
        raise InputError(f"{path} is also an input, and would be overwritten. Choose another name for the output.")
    return path.suffix.lower()


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """Yield a scratch file that takes the place of `path` only if the block succeeds."""
    scratch = path.with_name(f".epochal-{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        cure = "Close any program that has it open, or choose another place."
        raise InputError(f"{path} cannot be written: {error.strerror or error}. {cure}") from None


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be made: {error.strerror or error}. Choose another place.") from None
    return path


def write_text(path: Path, text: str) -> None:
    with written_whole(path) as scratch:
        scratch.write_bytes(text.encode(errors="replace"))


def require_version(given: object, newest: int, where: object, key: str = "format_version") -> None:
    """A file that states no version is in the first."""
    if given not in (None, "") and not any(
        re.fullmatch(rf"{each}([.,]0*)?", str(given)) for each in range(1, newest + 1)
    ):
        cause = f"{key} is {quoted(str(given))}, and this Epochal reads up to version {newest}"
        raise InputError(f"{where}: {cause}. Upgrade Epochal.")


def json_text(document: Mapping[str, object]) -> str:
    return json.dumps({"schema_version": SCHEMA_VERSION, **document}, indent=2, allow_nan=False) + "\n"


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def _cell(value: object) -> object:
    """Numbers without float noise; text that a spreadsheet would run as a formula behind an apostrophe."""
    if isinstance(value, float):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    return f"'{value}" if isinstance(value, str) and _is_formula(value) else value


def _is_formula(text: str) -> bool:
    return text.lstrip("' \n").startswith(_FORMULA_STARTS)


def unguarded(cell: str) -> str:
    """Undo the apostrophe that `csv_text` puts before a would-be formula."""
    return cell[1:] if cell.startswith("'") and _is_formula(cell) else cell
