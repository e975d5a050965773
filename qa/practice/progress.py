"""A trainee's record of attempts, and the rules that they are weakest in."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec

from ...scoring import InputError
from ...scoring.formats.files import PathLike, require_version, write_text
from ...scoring.formats.source import Source
from ...scoring.formats.spelling import squeezed
from ...scoring.phrases import listed, quoted
from ..discrepancies.ranking import rank

VERSION = 1
_FORMAT = "epochal practice record"
_RECENT_ATTEMPTS = 3


@dataclass(frozen=True)
class Score:
    right: int = 0
    wrong: int = 0
    close: int = 0

    @property
    def counted(self) -> int:
        return self.right + self.wrong

    @property
    def share(self) -> float | None:
        return self.right / self.counted if self.counted else None


@dataclass(frozen=True)
class Attempt:
    """`answers` is a digest of them. `date` is when it was graded."""

    exercise: str
    title: str
    answers: str
    date: str
    rules: Mapping[str, Score]

    @property
    def total(self) -> Score:
        return Score(
            *(sum(getattr(each, name) for each in self.rules.values()) for name in ("right", "wrong", "close"))
        )


def with_attempts(record: PathLike | None, new: Sequence[Attempt]) -> tuple[Attempt, ...]:
    """The record's attempts and the new ones, which are added to it. The same answers count once."""
    path = Path(record) if record else None
    old = _attempts(_document(path), path) if path and path.exists() else []
    known: dict[tuple[str, str], Attempt] = {}
    for each in (*old, *new):
        known.setdefault((each.exercise, each.answers), each)
    if path and len(known) > len(old):
        content = {"format": _FORMAT, "format_version": VERSION, "attempts": list(known.values())}
        write_text(path, msgspec.json.format(msgspec.json.encode(content)).decode() + "\n")
    return tuple(known.values())


def weakest_rules(path: PathLike, scorer: str | None = None) -> list[str]:
    """A scorer's rules with errors, the worst first: by a practice record, or the JSON of `compare` or `program`."""
    document = _document(path := Path(path))
    if "attempts" in document:
        return _weakest_in(_attempts({"format": _FORMAT, **document}, path))
    try:
        people = {
            each["scorer"]: [str(one["rule"]) for one in each["rules"]]
            for each in document.get("pairs") or document["scorers"]
        }
    except (KeyError, TypeError):
        cure = "Name a practice record, or the file from `epochal compare … -o last.json`."
        raise InputError(f"{path} ranks no one's rules. {cure}") from None
    found = [rules for name, rules in people.items() if scorer is None or squeezed(str(name)) == squeezed(scorer)]
    if len(found) != 1:
        cause = f"has no scorer {quoted(scorer)}" if scorer else "holds several scorers"
        raise InputError(f"{path} {cause}. Choose with --scorer: {listed(map(str, people), 'or')}.")
    return found[0]


def _weakest_in(attempts: Sequence[Attempt]) -> list[str]:
    """Going by each rule's last few attempts, so that a rule that has been learned drops out."""
    wrong, counted, seen = Counter[str](), Counter[str](), Counter[str]()
    for rule, score in (item for attempt in reversed(attempts) for item in attempt.rules.items()):
        seen[rule] += 1
        if seen[rule] <= _RECENT_ATTEMPTS:
            wrong[rule] += score.wrong
            counted[rule] += score.counted
    return sorted(+wrong, key=lambda rule: (-rank(wrong[rule], counted[rule]), rule))


def _document(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(Source(path).text)
    except (json.JSONDecodeError, RecursionError):
        document = None
    if not isinstance(document, dict):
        raise InputError(f"{path} is not a JSON file of Epochal's, or is damaged. Check the name, or restore it.")
    return document


def _attempts(document: Mapping[str, Any], path: Path) -> list[Attempt]:
    if document.get("format") != _FORMAT:
        raise InputError(f"{path} is not a practice record, and was left alone. Give --record another name.")
    require_version(document.get("format_version"), VERSION, path)
    try:
        return msgspec.convert(document.get("attempts"), list[Attempt])
    except msgspec.ValidationError as error:
        raise InputError(f"{path} is damaged ({error}). Restore it, or start a record under another name.") from None
