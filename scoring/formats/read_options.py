"""What a user can say about how scored files are read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from .files import PathLike


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read scored files, where they do not say it themselves.

    `coding` settles stage numbers. `labels` maps a lab's own labels to Epochal's, or to `ignore`; it may be a file
    of such pairs. `columns` maps a role, such as `onset`, to a table's column, by its title or its number from 1.
    `start` is the clock at the start of the recording, for files that state none.
    """

    coding: str | None = None
    labels: Mapping[str, str] | PathLike = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    start: str | None = None


def with_coding(options: ReadOptions | None, coding: str | None) -> ReadOptions:
    """The public functions take `coding` on its own too, as the one option that is often needed."""
    options = options or ReadOptions()
    return replace(options, coding=coding) if coding else options
