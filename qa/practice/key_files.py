"""Where a key is kept: in a practice page, or beside an exam in a file of its own."""

import re
from pathlib import Path

import msgspec

from ...scoring import InputError
from ...scoring.formats.files import read_bytes, require_version, write_text
from .key import ID_PATTERN, VERSION, Key
from .parts import Exercise, contents

KEY_SUFFIX = ".key.json"
_EMBEDDED = re.compile(rb'<script type="application/json" id="key">(.*?)</script>', re.DOTALL)
_IDENTITY = re.compile(rb'<meta name="exercise" content="([\w-]+)">')


class _Versioned(msgspec.Struct):
    format_version: int


def key_path(page: Path) -> Path:
    return page.with_suffix(KEY_SUFFIX)


def write_key(exercise: Exercise, path: Path) -> None:
    write_text(path, msgspec.json.encode(contents(exercise)[0]).decode() + "\n")


def require_replaceable(page: Path, exercise: Exercise) -> None:
    """Without its page or its key, answers to an earlier exercise could never be graded."""
    own = contents(exercise)[0].id.encode()
    for path in (each for each in (page, key_path(page)) if each.is_file()):
        if (found := re.search(ID_PATTERN.encode(), read_bytes(path, 2000))) and found[0] != own:
            raise InputError(
                f"{path} is another exercise's, and grading that needs it. Choose another name, or delete it."
            )


def read_key(path: Path) -> Key:
    """`path` is an exercise's page, or an exam's key file."""
    content = read_bytes(path)
    if found := _EMBEDDED.search(content):
        return _decoded(found[1], path)
    if (identity := _IDENTITY.search(content)) is None:
        return _decoded(content, path)
    if not (beside := key_path(path)).is_file():
        raise InputError(f"{path} is an exam, and holds no key. Name its key file, {beside.name}, in its place.")
    if (key := _decoded(read_bytes(beside), beside)).id != identity[1].decode():
        raise InputError(f"{beside} is the key of another exam than {path}. Name the key that was written with it.")
    return key


def _decoded(content: bytes, path: Path) -> Key:
    content = content.removeprefix(b"\xef\xbb\xbf")
    try:
        require_version(msgspec.json.decode(content, type=_Versioned).format_version, VERSION, path)
        return msgspec.json.decode(content, type=Key)
    except (msgspec.MsgspecError, UnicodeError, RecursionError):
        cure = f"Name the exercise first, as `epochal practice new` wrote it: its .html, or an exam's {KEY_SUFFIX}."
        raise InputError(f"{path} is no exercise, or is damaged. {cure}") from None
