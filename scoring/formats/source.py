"""A scored file's content, decoded once for every reader."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar, cast

from ..errors import InputError
from ..model import EPOCH_SECONDS, Stage
from ..phrases import quoted
from .clocks import Clock, parse_clock
from .decoding import decode
from .files import read_bytes
from .limits import LARGEST_BYTES, MOST_ROWS
from .numbers import parse_number
from .read_options import ReadOptions
from .spelling import LONGEST_LABEL, plain
from .titles import title_role
from .vocabulary import means_no_stage, understand

_HEAD_CHARACTERS = 20_000
_Parsed = TypeVar("_Parsed")


class NoScoringError(InputError):
    """A file that exports put beside a scoring, such as a signal. A folder passes over it."""


@dataclass(frozen=True)
class Source:
    """`choices` is what followed `#` in the file's name: a sheet, a scorer, or both."""

    path: Path
    options: ReadOptions = field(default_factory=ReadOptions)
    labels: Mapping[str, Stage | str] = field(default_factory=dict)
    choices: tuple[str, ...] = ()
    _parsed: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def once(self, parse: Callable[["Source"], _Parsed]) -> _Parsed:
        """Several readers look at the same XML or the same cells."""
        if parse not in self._parsed:
            self._parsed[parse] = parse(self)
        return cast(_Parsed, self._parsed[parse])

    @cached_property
    def content(self) -> bytes:
        read_bytes(self.path, 0)  # for its errors
        content = b"" if self.path.stat().st_size > LARGEST_BYTES else read_bytes(self.path, LARGEST_BYTES + 1)
        if max(self.path.stat().st_size, len(content)) > LARGEST_BYTES:
            raise self.too_large()
        return content

    @cached_property
    def _decoded(self) -> tuple[str, str | None]:
        return decode(self.content, lambda phrase: bool(self.understand(phrase) or title_role(phrase)))

    @property
    def text(self) -> str:
        return self._decoded[0]

    @cached_property
    def head(self) -> str:
        """The beginning, in lower case: enough to recognise a format by."""
        return self.text[:_HEAD_CHARACTERS].lstrip().lower()

    @property
    def encoding_notes(self) -> tuple[str, ...]:
        page = self._decoded[1] if "_decoded" in vars(self) else None
        note = f"The file's encoding is not certain; it was read as {page}. Save it as UTF-8 if any text looks wrong."
        return (note,) if page else ()

    @property
    def cut_notes(self) -> tuple[str, ...]:
        """Programs end every row with a line end, so its absence is the one sign of a file cut inside a row."""
        whole = self.text.rstrip(" \t").endswith("\n")
        return () if whole else ("The last line has no line end. If the file was cut short, export it again.",)

    def require_few_lines(self, most: int = MOST_ROWS) -> None:
        lines = self.text.count("\n")
        if lines > most and (lines > 3 * most or lines - self.text.count("\n\n") > most):
            raise self.too_many_rows()

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        return self.numbered_lines(MOST_ROWS)

    def numbered_lines(self, most: int) -> list[tuple[int, str]]:
        """The lines that hold anything, trimmed, with their numbers from 1."""
        self.require_few_lines(most + 1)
        numbered = enumerate(self.text.split("\n"), start=1)
        return [(number, line.strip()) for number, line in numbered if line.strip().strip(',;"\t ')]

    def understand(self, text: str) -> Stage | str | None:
        """By the user's own labels first."""
        own = self.labels.get(plain(text)) if self.labels and len(text) <= 10 * LONGEST_LABEL else None
        return own or understand(text)

    def is_stage(self, text: str) -> bool:
        """Whether the text is a stage in words, where a stage is due."""
        return isinstance(self.understand(text), Stage) or means_no_stage(text)

    def error(self, cause: str, cure: str, place: str | None = None) -> InputError:
        return InputError(f"{self.path}{f', {place}' if place else ''}: {cause}. {cure}")

    def no_scoring(self, what: str, cure: str = "Name the scored file.") -> InputError:
        return NoScoringError(f"{self.path}: it is {what}. {cure}")

    def too_large(self) -> InputError:
        return self.error("it is over 200 MB, too large for a scored file", "Export the scoring alone.")

    def too_many_rows(self) -> InputError:
        return self.error("it holds over a million rows, more than Epochal reads", "Export one study to a file.")

    def seconds(self, cell: str, column: str, place: str, thousands: str | None = None) -> float:
        if (number := parse_number(cell, thousands)) is None:
            cure = "Give it in seconds, such as 90 or 90.5."
            raise self.error(f"the {column} {quoted(cell)} is not a number", cure, place)
        return number

    def require_epoch_length(self, seconds: float | None, or_part: bool = False) -> None:
        """`or_part` allows steps that divide an epoch. The stage may still change only on an epoch's edge."""
        if seconds is None or seconds == EPOCH_SECONDS:
            return
        if not (or_part and 0 < seconds < EPOCH_SECONDS and abs(math.remainder(EPOCH_SECONDS, seconds)) < 1e-3):
            cure = "Epochal compares 30 s epochs: export the stages in those."
            raise self.error(f"its epochs last {seconds:g} s", cure)

    def doubtful_number(self, cell: str, place: str) -> InputError:
        cure = "Save the numbers without thousands separators; if these are decimals, add a 0 to one of them."
        return self.error(f"in {quoted(cell)} the '{cell[-4]}' may mark decimals or thousands", cure, place)

    def clock(self, cell: str, column: str, place: str) -> Clock:
        """Spreadsheets write the stroke of midnight as a bare date."""
        if (clock := parse_clock(cell) or (parse_clock(f"{cell} 00:00:00") if cell else None)) is None:
            cure = "Write it as 22:15:30, with or without a date before it."
            raise self.error(f"the {column} {quoted(cell)} is not a clock time", cure, place)
        return clock

    def mentions(self, pattern: str) -> bool:
        """Whether a line near the top starts so, in any letter case."""
        return re.search(rf"^[ \t\"]{{0,80}}(?:{pattern})", self.head, re.MULTILINE) is not None
