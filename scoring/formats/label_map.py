"""A lab's own labels, and what each means."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..errors import InputError
from ..model import Stage
from ..phrases import quoted
from .decoding import decode
from .files import PathLike, read_bytes
from .spelling import plain
from .vocabulary import understand

IGNORE = "ignore"
_VERSION = "1"
_LARGEST_BYTES = 1_000_000


def load_labels(given: Mapping[str, str] | PathLike) -> dict[str, Stage | str]:
    """By each label's plain spelling: a stage, a native event label, or `ignore`."""
    pairs = (("--label", *pair) for pair in given.items()) if isinstance(given, Mapping) else _pairs(Path(given))
    labels: dict[str, Stage | str] = {}
    for place, theirs, ours in pairs:
        if (meaning := IGNORE if plain(str(ours)) == IGNORE else understand(str(ours))) is None:
            raise InputError(
                f"{place}: {quoted(str(ours))} is no stage or event that Epochal knows. "
                "Use one such as W, N2, ?, hypopnea, arousal or limb_movement, or `ignore`."
            )
        if labels.setdefault(plain(str(theirs)), meaning) != meaning:
            raise InputError(f"{place}: {quoted(str(theirs))} is given two meanings. Keep one.")
    return labels


def _pairs(path: Path) -> Iterator[tuple[str, str, str]]:
    if len(content := read_bytes(path, _LARGEST_BYTES + 1)) > _LARGEST_BYTES:
        raise InputError(f"{path} is over 1 MB, too large for a list of labels. Name the right file after --labels.")
    for number, line in enumerate(decode(content, lambda _: False)[0].split("\n"), start=1):
        if not (line := line.strip().rstrip(",;\t ")) or line.startswith("#"):
            continue
        place = f"{path}, line {number}"
        if (match := re.fullmatch(r"(.+)[=,;\t]([^=,;\t]+)", line[:1000])) is None:
            raise InputError(f"{place}: {quoted(line)} is not a pair of labels. Write it as `Unsure = hypopnea`.")
        theirs, ours = (part.strip().strip('"') for part in match.groups())
        if theirs == "format_version" and ours != _VERSION:
            raise InputError(f"{place}: this Epochal reads lists of labels up to version {_VERSION}. Upgrade Epochal.")
        if theirs != "format_version":
            yield place, theirs, ours
