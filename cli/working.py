"""Long runs on the terminal: who works, and a progress bar."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from ..qa import Workers


@contextmanager
def at_work(title: str, count: int, scheduler: str | None = None) -> Iterator[Workers]:
    """Where there is no terminal, as in CI, a line is printed for each tenth."""
    tenths: set[int] = set()
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(
        *columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty(), redirect_stdout=False
    ) as bar:
        task = bar.add_task(title)

        def show(done: int, total: int) -> None:
            bar.update(task, completed=done, total=total)
            if bar.disable and (tenth := 10 * done // max(total, 1)) not in tenths:
                tenths.add(tenth)
                print(f"{title}: {done} of {total}", file=sys.stderr, flush=True)

        yield Workers(count=count, scheduler=scheduler, progress=show)
