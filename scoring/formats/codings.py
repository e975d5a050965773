"""Integer stage codings. The same digits mean different stages, so one is never picked where two fit."""

import re
from collections.abc import Set

from ..model import Stage
from ..phrases import listed
from .source import Source
from .spelling import narrow

_W, _N1, _N2, _N3, _R, _NONE = Stage.W, Stage.N1, Stage.N2, Stage.N3, Stage.R, Stage.UNSCORED
CODINGS: dict[str, dict[int, Stage]] = {
    "rk": {0: _W, 1: _N1, 2: _N2, 3: _N3, 4: _N3, 5: _R, **dict.fromkeys((-2, -1, 6, 7, 8, 9), _NONE)},
    "compact": {0: _W, 1: _N1, 2: _N2, 3: _N3, 4: _R, **dict.fromkeys((-2, -1, 8, 9), _NONE)},
    "ucddb": {0: _W, 1: _R, 2: _N1, 3: _N2, 4: _N3, 5: _N3, **dict.fromkeys((6, 7, 8), _NONE)},
    "deltamed": {1: _W, 2: _R, 3: _N1, 4: _N2, 5: _N3, **dict.fromkeys((6, 7, 8), _NONE)},
    "dreams": {5: _W, 4: _R, 3: _N1, 2: _N2, 1: _N3, 0: _N3, **dict.fromkeys((-3, -2, -1), _NONE)},
    "alice": {11: _W, 12: _R, 13: _N1, 14: _N2, 15: _N3},
}
_ALSO_READ_OTHERWISE = ("alice",)  # outside Alice's own CSV, 11 to 15 are also reported as W, N1, N2, N3, R


def stage_number(text: str) -> int | None:
    match = re.fullmatch(r"([+-]?\d{1,9})(?:[.,]0*)?|([+-]?\d\.0+e\+00)", narrow(text), re.ASCII)
    return int(match[1] or float(match[2])) if match else None


def choose_coding(numbers: Set[int], words: Set[Stage], source: Source, usual: str | None) -> str:
    """The user's coding, else the format's `usual` one, else the only one that fits.

    `words` are the stages that the same file spells out, as in W, 1, 2, 3, R.
    """
    if (_R in words and numbers <= {0, 1, 2, 3, 4}) or (_W in words and numbers <= {1, 2, 3}):
        usual = "rk"
    fitting = [name for name, coding in CODINGS.items() if numbers <= coding.keys()]
    shown = listed([*map(str, sorted(numbers)[:12]), *(["more"] if len(numbers) > 12 else [])])
    options = listed((f"`--coding {name}` ({describe(name, numbers)})" for name in fitting), "or")
    if not fitting:
        cure = "Write the stages as W, N1, N2, N3 and R, or say what each number means, as in `--label 10=W`."
        raise source.error(f"it holds the stage numbers {shown}, which fit no known coding", cure)
    if (asked := source.options.coding) and asked not in fitting:
        raise source.error(f"it holds the stage numbers {shown}, which `{asked}` lacks", f"Use {options}.")
    if asked:
        return asked
    if usual in fitting:
        return usual
    if len({describe(name, numbers) for name in fitting}) > 1 or fitting[0] in _ALSO_READ_OTHERWISE:
        raise source.error(f"it holds the stage numbers {shown}, which can be read in several ways", f"Add {options}.")
    return fitting[0]


def describe(name: str, numbers: Set[int]) -> str:
    return " ".join(f"{number}={CODINGS[name][number]}" for number in sorted(numbers))
