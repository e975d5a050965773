"""The command table, and the one place where errors become messages."""

import gc
import io
import os
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from . import batch, checking, commands, demo, practice, program, regress

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    *(demo.demo, commands.score, checking.compare, checking.audit, checking.consensus),
    *(commands.inspect, commands.convert, commands.rules),
):
    app.command()(command)
app.add_typer(program.app, name="program")
app.add_typer(practice.app, name="practice")
app.add_typer(regress.app, name="regress")
app.add_typer(batch.app, name="batch")


def _print_version(asked: bool) -> None:
    if asked:
        print(f"epochal {version('epochal')}")
        raise typer.Exit


@app.callback()
def _root(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Where sleep scorers disagree, by how much, and which AASM rule it is about. Start with: epochal demo"""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # a Windows code page has no κ
    # A night makes a million small objects and hardly a cycle, and its two threads pass the lock back and forth.
    gc.set_threshold(500_000)
    sys.setswitchinterval(0.0002)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin on the same cores
    try:
        app(prog_name="epochal")
    except Exception as error:
        from ..scoring.errors import InputError

        unforeseen = (
            f"Epochal failed, through a fault of its own ({type(error).__name__}: {error}). Please report this."
        )
        print(f"Error: {error if isinstance(error, InputError) else unforeseen}", file=sys.stderr)
        sys.exit(2)
    finally:
        gc.freeze()  # or the interpreter would search them all once more as it leaves
