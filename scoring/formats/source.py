"""A scored file's content, decoded once for every reader."""

import codecs
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ..errors import InputError
from ..phrases import quoted
from .files import read_bytes

_LARGEST_BYTES = 200_000_000
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d{1,2})?")


@dataclass(frozen=True)
class Source:
    path: Path
    coding: str | None = None

    @cached_property
    def _content(self) -> tuple[str, bool]:
        content = read_bytes(self.path, _LARGEST_BYTES + 1)
        if len(content) > _LARGEST_BYTES:
            raise self.error("it is over 200 MB, too large for a scored file", "Export the scoring alone.")
        return _decoded(content)

    @cached_property
    def text(self) -> str:
        return re.sub(r"\r+\n|\r", "\n", self._content[0]).lstrip("\ufeff").rstrip("\x1a\0")

    @property
    def encoding_notes(self) -> tuple[str, ...]:
        note = "The file is not Unicode, and was read as Western European. Save it as UTF-8 if any text looks wrong."
        return () if self._content[1] else (note,)

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        """The lines that hold anything, trimmed, with their numbers from 1."""
        numbered = enumerate(self.text.split("\n"), start=1)
        return [(number, line.strip()) for number, line in numbered if line.strip().strip(',;"\t ')]

    def error(self, cause: str, cure: str, place: str | None = None) -> InputError:
        return InputError(f"{self.path}{f', {place}' if place else ''}: {cause}. {cure}")

    def seconds(self, cell: str, column: str, place: str) -> float:
        """A number with a decimal point or a decimal comma."""
        if not _NUMBER.fullmatch(cell):
            cure = "Give seconds from the start of the recording, such as 90 or 90.5."
            raise self.error(f"the {column} {quoted(cell)} is not a number", cure, place)
        return float(cell.replace(",", "."))


def is_comment(text: str) -> bool:
    """A line that starts with #, unless that is a spreadsheet's error, such as #N/A, in place of a value."""
    return text.startswith("#") and not re.match(r"#([A-Z/0]+[!?]|N/[AD]|NV|##)(?![A-Za-z])", text)


def _decoded(content: bytes) -> tuple[str, bool]:
    """The text, and whether its encoding is certain."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding, errors="replace"), True
    head = content[:200]
    for zeros, encoding in ((head[1::2], "utf-16-le"), (head[::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros):
            return content.decode(encoding, errors="replace"), True
    try:
        return content.decode(), True
    except UnicodeDecodeError:
        # Times and known labels are ASCII in every code page, so only free text depends on this choice.
        return content.decode("cp1252", errors="replace"), False
