"""The `epochal` command: parse, call, print. Commands import their work late, so that `--help` is quick."""

from .app import main

__all__ = ["main"]
