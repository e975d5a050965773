"""A lab's own rule book: a TOML file that sets the edition, the optional events, and any threshold or choice."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

from ..errors import InputError, require_choice
from ..formats.files import PathLike, require_version
from ..formats.settings_files import read_toml
from ..phrases import listed, quoted
from .checks import Choice, Limit
from .registry import EDITIONS, OPTIONAL, REGISTRY

VERSION = 1
PRINT_ONE = "`epochal rules --toml` prints a book to edit."
_SETTINGS = ("format_version", "edition", "hypopnea")
_RANGES = (("slowest", "fastest"), ("shortest", "longest"), ("smallest", "largest"))


@dataclass(frozen=True)
class LabBook:
    source: str = "the rule book"
    edition: str | None = None
    hypopnea: str | None = None
    optional: Mapping[str, bool] = field(default_factory=dict)
    overrides: Mapping[str, float | str] = field(default_factory=dict)


def read_lab_book(given: PathLike | Mapping[str, object] | None) -> LabBook:
    if given is None:
        return LabBook()
    source = LabBook.source if isinstance(given, Mapping) else str(given)
    entries: dict[str, object] = {}
    for key, value in _flattened(given if isinstance(given, Mapping) else read_toml(Path(given), PRINT_ONE)):
        if key in entries:
            raise InputError(f"{source} sets {key} twice. Keep one.")
        entries[key] = value
    require_version(entries.get("format_version"), VERSION, source)
    _check_keys(entries, source)
    edition, hypopnea = (None if key not in entries else str(entries[key]) for key in ("edition", "hypopnea"))
    parameters = _parameters()
    return LabBook(
        source,
        edition and require_choice(f"{source}: edition", edition, EDITIONS),
        hypopnea,
        {name: _switch(entries[key], key, source) for name in OPTIONAL if (key := f"optional.{name}") in entries},
        {key: _value(value, key, parameters[key], source) for key, value in entries.items() if key in parameters},
    )


def _flattened(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Tables may be nested or dotted, and may stand under `rules`."""
    for key, value in table.items():
        path = f"{prefix}{key.strip().lower()}"
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{path}.")
        else:
            yield path.removeprefix("rules."), value


def _parameters() -> dict[str, Limit | Choice]:
    return {
        f"{rule.id}.{key}": parameter
        for rule in REGISTRY.values()
        for parameters in (rule.limits, rule.choices)
        for key, parameter in parameters.items()
    }


def _check_keys(entries: Mapping[str, object], source: str) -> None:
    known = [*_SETTINGS, *(f"optional.{name}" for name in OPTIONAL), *_parameters()]
    for key in (key for key in entries if key not in known):
        table, _, last = key.rpartition(".")
        siblings = [each.rpartition(".")[2] for each in known if table and each.rpartition(".")[0] == table]
        if last in _SETTINGS and table:
            cure = f"Move {last} to the top, above the first [table]."
        elif siblings:
            cure = f"[{table}] takes {listed(siblings, 'or')}."
        else:
            close = get_close_matches(key, known, n=2)
            cure = f"{f'Did you mean {close[0]}? ' if close else ''}`epochal rules --toml` lists every key."
        raise InputError(f"{source}: there is no setting {quoted(key, 60)}. {cure}")


def _switch(value: object, key: str, source: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{source}: {key} was given {quoted(str(value))}. Write true or false, without quotes.")
    return value


def _value(value: object, key: str, parameter: Limit | Choice, source: str) -> float | str:
    if isinstance(parameter, Choice) and parameter.phrases:
        return require_choice(f"{source}: {key}", str(value), parameter.phrases)
    unit = f" of {parameter.unit}" if parameter.unit else ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise InputError(f"{source}: {key} was given {quoted(str(value))}. Write a number{unit}, without quotes.")
    highest = 100 if parameter.unit == "%" and float(parameter.value) <= 100 else 100_000
    if not 0 <= value <= highest or (value == 0 and parameter.value != 0):
        raise InputError(f"{source}: {key} was given {value}. Write a number{unit} above 0 and up to {highest:,}.")
    if not parameter.unit and value != int(value):
        raise InputError(f"{source}: {key} was given {value}, and is a count. Write a whole number.")
    if parameter.unit == "%" and value < 1 and float(parameter.value) >= 10:
        raise InputError(
            f"{source}: {key} was given {value}, and is in per cent. Write {100 * value:g} if you mean it."
        )
    return float(value)


def check_ranges(values: Mapping[str, float], rule_id: str, source: str) -> None:
    """Refuse a lower bound above its upper one: the rule could never hold."""
    for low, high in _RANGES:
        if low in values and high in values and values[low] > values[high]:
            raise InputError(
                f"{source}: {rule_id}.{low} ({values[low]:g}) is above {high} ({values[high]:g}). Change one of them."
            )
