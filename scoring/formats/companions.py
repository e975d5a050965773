"""Files that lie beside a scored file and describe it."""

from contextlib import suppress
from pathlib import Path

from .source import Source


def files_in(folder: Path) -> list[Path]:
    with suppress(OSError):
        return sorted(file for file in folder.iterdir() if file.is_file())
    return []


def beside(source: Source, name: str) -> Source | None:
    """The neighbour of that name, in any letter case."""
    alike = (file for file in files_in(source.path.parent) if file.name.lower() == name.lower())
    return next((Source(file) for file in alike if file.name != source.path.name), None)
