"""Other programs' JSON: a list of stages, a list of records, or an object that holds such lists."""

import json
from dataclasses import replace
from typing import Any

from .codings import stage_number
from .limits import MOST_CELLS, MOST_ROWS
from .rows import Row, Table, stage_row
from .scorers import distinct
from .source import Source
from .tables.general import tables_in
from .tables.sheet import Sheet, filled
from .tables.workbooks import cell_text
from .titles import title_role

_MOST_KEYS = 200


def parsed_json(source: Source) -> Any:
    """None for a file that is not JSON. One record on each line is a list too."""
    if not source.head.startswith(("{", "[")):
        return None
    if sum(map(source.text.count, ",[{")) > MOST_CELLS:
        raise source.error("it holds over 20 million values, more than Epochal reads", "Export the scoring alone.")
    try:
        return _loaded(source)
    except json.JSONDecodeError as error:
        if source.lines[0][1].rstrip(',;"\t').endswith("]") and len(source.lines) > 1:
            return None  # a title in brackets
        raise source.error(f"the JSON is broken ({error.msg})", "Export it again.", f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise source.error("the JSON is not a scoring", "Export it again.") from None


def _loaded(source: Source) -> Any:
    one_on_each_line = source.head.startswith("{") and source.head.partition("\n")[0].rstrip().endswith("}")
    if one_on_each_line and len(source.lines) > 1:
        return json.loads(f"[{','.join(line for _, line in source.lines)}]", parse_constant=str)
    return json.loads(source.text, parse_constant=str)


def read(source: Source) -> list[Table] | None:
    if (document := source.once(parsed_json)) is None:
        return None
    lists = {"": document} if isinstance(document, list) else document
    lists = {key: value for key, value in lists.items() if isinstance(value, list) and value}
    if sum(map(len, lists.values())) > MOST_ROWS:
        raise source.too_many_rows()
    sheets = [_sheet(key, items) for key, items in lists.items() if all(isinstance(item, dict) for item in items)]
    flat = {key: items for key, items in lists.items() if not any(isinstance(item, list | dict) for item in items)}
    if flat and (tables := _as_columns(flat, source) or _stage_lists(flat, source)):
        return [*tables, *tables_in(sheets, source, "json_list")]
    if tables := tables_in(sheets, source, "json_list"):
        return tables
    cure = "Give a list with a stage for each epoch, or records with an onset, a duration and a label."
    raise (
        source.error("the JSON is not a scoring", cure) if lists else source.no_scoring("JSON, but not a scoring", cure)
    )


def _sheet(name: str, records: list[dict[str, Any]]) -> Sheet:
    keys = list(dict.fromkeys(key for record in records for key in record))[:_MOST_KEYS]
    rows = ([_text(record.get(key)) for key in keys] for record in records)
    return Sheet(filled(enumerate([keys, *rows])), name or None, noun="item")


def _text(value: object) -> str:
    return "" if isinstance(value, list | dict) else cell_text(value)


def _as_columns(flat: dict[str, list[Any]], source: Source) -> list[Table]:
    """Lists of one length, one of which holds times."""
    timed = any((known := title_role(key)) and known.role in ("onset", "elapsed", "epoch") for key in flat)
    if not timed or len(set(map(len, flat.values()))) > 1:
        return []
    records = [dict(zip(flat, values, strict=True)) for values in zip(*flat.values(), strict=True)]
    return tables_in([_sheet("", records)], source, "json_list")


def _stage_lists(flat: dict[str, list[Any]], source: Source) -> list[Table]:
    """One stage for each epoch. A bare array is Dreem's format, whose numbers are the compact coding."""
    staged = {key: texts for key, items in flat.items() if _are_stages(texts := list(map(_text, items)), source)}
    rows: list[Row] = []
    for name, texts in zip(distinct(staged), staged.values(), strict=True):
        rows += (stage_row(f"item {index + 1}", index, text.strip(), name) for index, text in enumerate(texts))
    if "" in staged:
        return [Table("json_list", [replace(row, scorer=None) for row in rows], usual_coding="compact")]
    return [Table("json_list", rows)] if rows else []


def _are_stages(texts: list[str], source: Source) -> bool:
    return sum(not text or stage_number(text) is not None or source.is_stage(text) for text in texts) > len(texts) / 2
