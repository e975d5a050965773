"""TOML that people edit, with errors that name the key."""

import math
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ..errors import InputError, require_choice
from ..phrases import listed, quoted
from .files import require_version
from .source import Source


def read_toml(path: Path, cure: str, may_be_empty: bool = False) -> dict[str, Any]:
    """`cure` says where a good file comes from."""
    source = Source(path)
    if not (source.text.strip() or may_be_empty):
        raise source.error("it is empty", cure)
    try:
        return tomllib.loads(source.text.replace("\N{NO-BREAK SPACE}", " "))
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        line = next((text for number, text in source.lines if f"at line {number}," in str(error)), None)
        key = f" at {quoted(line.partition('=')[0].strip())}" if line else ""
        how = 'Put text in straight quotes, as in edition = "2.1", and write numbers with a point and no unit.'
        raise source.error(f"it is not TOML{key} ({error})", f"{how} {cure}") from None


@dataclass(frozen=True)
class Keys:
    """One table of a settings file. `prefix` is how messages name it, as in `pass_levels.`."""

    path: Path
    values: Mapping[str, Any]
    prefix: str = ""

    def error(self, key: str, cause: str, cure: str) -> InputError:
        return InputError(f"{self.path}: {self.prefix}{key} {cause}. {cure}")

    def only(self, known: Collection[str]) -> "Keys":
        for key in (key for key in self.values if key not in known):
            close = get_close_matches(key.lower(), known, n=1)
            cure = f"Did you mean {close[0]}?" if close else f"The keys here are {listed(known)}."
            raise self.error(quoted(key)[1:-1], "is not a known key", cure)
        return self

    def require_version(self, newest: int) -> None:
        require_version(self.values.get("format_version"), newest, self.path)

    def table(self, key: str, known: Collection[str] | None = None) -> "Keys":
        if not isinstance(values := self.values.get(key, {}), dict):
            raise self.error(key, "is a single value", f"Write [{key}] on a line of its own, with its keys below.")
        keys = Keys(self.path, values, f"{self.prefix}{key}.")
        return keys if known is None else keys.only(known)

    def tables(self, key: str, known: Collection[str]) -> list["Keys"]:
        values = self.values.get(key, [])
        if not (isinstance(values, list) and all(isinstance(each, dict) for each in values)):
            raise self.error(key, "is not a list of tables", f"Write [[{key}]], with two brackets, above each one.")
        return [Keys(self.path, each, f"{key}[{number}].").only(known) for number, each in enumerate(values, start=1)]

    def text(self, key: str, default: str | None = "") -> str:
        """With no `default`, it must be given."""
        value = self.values.get(key, "")
        if isinstance(value, bool | list | dict):
            raise self.error(key, "is not text", f'Write it as {key} = "…".')
        if not str(value).strip() and default is None:
            raise self.error(key, "is missing", f'Fill it in, as {key} = "…".')
        return " ".join(str(value).split()) or default or ""

    def choice(self, key: str, allowed: Collection[str], default: str = "") -> str:
        return (
            require_choice(f"{self.path}: {self.prefix}{key}", given, allowed) if (given := self.text(key)) else default
        )

    def number(self, key: str, default: float, low: float, high: float, example: str) -> float:
        value = self.values.get(key, default)
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or not (math.isfinite(value) and low <= value <= high)
        ):
            raise self.error(
                key, f"is {quoted(str(value))}", f"Give {example}, from {low:g} to {high:g}, without quotes."
            )
        return value

    def count(self, key: str, default: int, high: int) -> int:
        if (value := self.number(key, default, 1, high, "a whole number")) % 1:
            raise self.error(key, f"is {value:g}", "Give a whole number.")
        return int(value)

    def switch(self, key: str) -> bool | None:
        if not isinstance(value := self.values.get(key), bool | None):
            raise self.error(key, f"is {quoted(str(value))}", "Write true or false, without quotes.")
        return value
