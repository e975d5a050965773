"""What each row's label means: by the user's own map, by the vocabulary, or by a coding of stage numbers."""

from collections import Counter
from collections.abc import Sequence

from ..model import Stage
from ..model.labels import MARKERS
from .codings import CODINGS, choose_coding, describe, stage_number
from .label_map import IGNORE
from .rows import Due, Row, Table
from .source import Source
from .spelling import is_blank, plain
from .vocabulary import means_no_stage

Meanings = dict[tuple[str, Due], Stage | str | None]


def meanings_of(rows: Sequence[Row], table: Table, source: Source) -> tuple[Meanings, list[str]]:
    counts = Counter((row.text, row.due) for row in rows)
    meanings = {key: _in_words(*key, source) for key in counts}
    numbers = _stage_numbers(counts, meanings, source)
    if table.coding:
        numbers = {key: number for key, number in numbers.items() if number in CODINGS[table.coding]}
    if not numbers:
        return meanings, []
    used, words = set(numbers.values()), {meaning for meaning in meanings.values() if isinstance(meaning, Stage)}
    name = table.coding or choose_coding(used, words, source, table.usual_coding)
    meanings.update({key: CODINGS[name][number] for key, number in numbers.items()})
    return meanings, [f"Stage numbers were read in the `{name}` coding: {describe(name, used)}."]


def _in_words(text: str, due: Due, source: Source) -> Stage | str | None:
    number = stage_number(text)
    meaning = source.understand(text if number is None else str(number))
    if due is Due.EVENT and isinstance(meaning, Stage) and plain(text) not in source.labels:
        return None  # such as REM, for one eye movement
    if due is Due.STAGE and (
        meaning in (IGNORE, *MARKERS) or (not meaning and (means_no_stage(text) or is_blank(text)))
    ):
        return Stage.UNSCORED
    return meaning


def _stage_numbers(counts: Counter[tuple[str, Due]], meanings: Meanings, source: Source) -> dict[tuple[str, Due], int]:
    """Bare numbers are stages where a stage is due. Among events they are too, unless most stages are in words."""
    numbers = {
        key: number
        for key in counts
        if key[1] is not Due.EVENT and not meanings[key] and (number := stage_number(key[0])) is not None
    }
    in_words = sum(counts[key] for key, meaning in meanings.items() if isinstance(meaning, Stage) and meaning != "?")
    numbered_in_words = any(meaning in (Stage.N1, Stage.N2, Stage.N3) for meaning in meanings.values())
    if numbered_in_words and in_words > sum(counts[key] for key in numbers) and not source.options.coding:
        return {key: number for key, number in numbers.items() if key[1] is Due.STAGE}
    return numbers
