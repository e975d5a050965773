"""Read and write `program.toml`."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...scoring import InputError, ScoreOptions
from ...scoring.formats.codings import CODINGS
from ...scoring.formats.files import read_bytes
from ...scoring.formats.label_map import load_labels
from ...scoring.formats.settings_files import Keys, read_toml
from ...scoring.formats.spelling import squeezed
from ...scoring.formats.tables.columns import ROLES
from ...scoring.rules import choose_book
from ...scoring.rules.lab_book import PRINT_ONE, read_lab_book
from ...scoring.rules.registry import EDITIONS
from ..agreement.concordance import COUNTINGS
from .quarters import require_quarter
from .records import PARAMETERS, Person, Settings

VERSION = 1
FILE_NAME = "program.toml"
_TABLES = ("facility", "director", "reference", "scorers", "pass_levels", "sample", "rules", "reading", "report")
_SWITCHES = ("rera", "hypopnea_subtypes")
_LARGEST_LOGO_BYTES = 5_000_000
_CUSTOMARY_LEVEL = 85


def settings_text(facility: str, director: str, reference: str, scorers: Sequence[str]) -> str:
    def literal(text: str) -> str:
        return json.dumps(" ".join(text.split()), ensure_ascii=False)

    blocks = "".join(f'\n[[scorers]]\nname = {literal(name)}\ncredentials = ""\n' for name in scorers or [""])
    people = {"facility": facility, "director": director, "reference": reference or director}
    template = Path(__file__).with_name(FILE_NAME).read_text(encoding="utf-8")
    return template.format(scorers=blocks, **{key: literal(name) for key, name in people.items()})


def read_settings(folder: Path) -> tuple[Settings, dict[str, bytes]]:
    """The settings, and the logo by its key."""
    if not (path := folder / FILE_NAME).exists():
        raise InputError(
            f"{path} does not exist. Go to the program's folder, or start one with `epochal program init`."
        )
    keys = Keys(path, read_toml(path, "`epochal program init` writes a file to edit."))
    keys.require_version(VERSION)
    keys.only(("format_version", *_TABLES))
    facility, levels = keys.table("facility", ("name", "logo")), keys.table("pass_levels", (*PARAMETERS, "flag_below"))
    sample, reading = (
        keys.table("sample", ("studies", "epochs", "counting")),
        keys.table("reading", ("coding", "labels", "columns")),
    )
    name, logo = facility.text("name", None), _logo(facility, folder)
    director, reference, scorers = _people(keys)
    settings = Settings(
        facility=name,
        director=director,
        reference=reference,
        scorers=scorers,
        levels={key: _level(levels, key, _CUSTOMARY_LEVEL) for key in PARAMETERS},
        flag_below=_level(levels, "flag_below", 50),
        studies=sample.count("studies", 3, 100),
        epochs=sample.count("epochs", 200, 2880),
        counting=sample.choice("counting", COUNTINGS, "count"),
        rules=_rules(keys.table("rules", ("edition", "hypopnea", "rule_book", *_SWITCHES)), folder),
        coding=reading.choice("coding", CODINGS),
        labels=_labels(reading.table("labels")),
        columns={role: columns.text(role) for columns in [reading.table("columns", ROLES)] for role in columns.values},
        paper=keys.table("report", ("paper",)).choice("paper", ("letter", "a4"), "letter"),
        logo=next(iter(logo), ""),
    )
    return settings, logo


def studies_a_quarter(folder: Path) -> int:
    """The customary three, until the settings have been filled in."""
    try:
        return read_settings(folder)[0].studies
    except InputError:
        return 3


def in_quarter(settings: Settings, quarter: str) -> Settings:
    """With only those who scored in it."""
    scorers = (each for each in settings.scorers if each.first <= quarter <= (each.last or quarter))
    return replace(settings, scorers=tuple(replace(each, first="", last="") for each in scorers))


def _level(keys: Keys, key: str, default: float) -> float:
    if 0 < (level := keys.number(key, default, 0, 100, "a percentage, such as 85")) <= 1:
        raise keys.error(key, f"is {level:g}, which looks like a share", f"Give a percentage, such as {100 * level:g}.")
    return level


def _people(keys: Keys) -> tuple[Person, Person, tuple[Person, ...]]:
    director = _person(keys.table("director", ("name", "credentials", "id")))
    own = keys.table("reference", ("name", "credentials", "id", "coding"))
    reference = _person(own) if own.text("name") else replace(director, coding=own.choice("coding", CODINGS))
    if squeezed(reference.name) == squeezed(director.name):
        credentials = director.credentials or reference.credentials
        director = reference = replace(reference, credentials=credentials, id=reference.id or director.id)
    tables = keys.tables("scorers", ("name", "credentials", "id", "coding", "from", "until"))
    if not tables:
        raise keys.error("scorers", "is missing", 'Add [[scorers]], and below it name = "…", for each.')
    taken = {squeezed(each) for each in ("reference", reference.name, reference.id)}
    for table in tables:
        for key, word in {key: squeezed(table.text(key)) for key in ("id", "name")}.items():
            if word and word in taken:
                raise table.error(key, "is also another scorer's, or the reference's", "Give each person their own.")
        taken |= {squeezed(table.text(key)) for key in ("id", "name")}
    return director, reference, tuple(map(_person, tables))


def _person(keys: Keys) -> Person:
    first, last = (
        require_quarter(text, f"{keys.path}: {keys.prefix}{key}") if (text := keys.text(key)) else ""
        for key in ("from", "until")
    )
    if not squeezed(name := keys.text("name", None)):
        raise keys.error("name", "has no letters", "Write the person's name.")
    if last and first > last:
        raise keys.error("until", "comes before `from`", "Swap them.")
    return Person(name, keys.text("credentials"), keys.text("id"), keys.choice("coding", CODINGS), first, last)


def _rules(keys: Keys, folder: Path) -> dict[str, Any]:
    """As the content of a rule book, so that the ledger holds it whole."""
    rules: dict[str, Any] = {}
    if name := keys.text("rule_book"):
        if not (folder / name).is_file():
            raise keys.error("rule_book", f"names {folder / name}, which does not exist", PRINT_ONE)
        lab = read_lab_book(folder / name)
        rules = {"edition": lab.edition, "hypopnea": lab.hypopnea, **lab.overrides}
        rules |= {f"optional.{key}": value for key, value in lab.optional.items()}
    edition = keys.choice("edition", EDITIONS, rules.get("edition") or "2.1")
    hypopnea = keys.choice("hypopnea", EDITIONS[edition] or ("1A",), rules.get("hypopnea") or "")
    rules |= {"edition": edition, "hypopnea": hypopnea or None}
    rules |= {f"optional.{key}": keys.switch(key) for key in _SWITCHES if key in keys.values}
    rules = {key: value for key, value in rules.items() if value is not None}
    try:
        choose_book(ScoreOptions(rule_book=rules))
    except InputError as error:
        raise keys.error("rule_book", "does not fit the other rules", str(error)) from None
    return rules


def _labels(keys: Keys) -> dict[str, str]:
    labels = {theirs: keys.text(theirs, None) for theirs in keys.values}
    try:
        load_labels(labels)
    except InputError as error:
        raise InputError(f"{keys.path}: reading.labels{str(error).removeprefix('--label')}") from None
    return labels


def _logo(keys: Keys, folder: Path) -> dict[str, bytes]:
    if not (name := keys.text("logo")):
        return {}
    from PIL import Image

    try:
        content = read_bytes(folder / name, _LARGEST_LOGO_BYTES + 1)
        with Image.open(folder / name, formats=("PNG", "JPEG")) as image:
            image.load()
    except (InputError, OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise keys.error(
            "logo", f"names {folder / name}, which is no PNG or JPEG that can be read", "Check the name."
        ) from None
    if len(content) > _LARGEST_LOGO_BYTES:
        raise keys.error("logo", "is over 5 MB", "Use a smaller picture.")
    return {hashlib.sha256(content).hexdigest(): content}
