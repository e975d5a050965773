"""Run a user's scoring function as a command: NAME RECORDING OPTIONS OUTPUT, or NAME alone to load it."""

import json
import runpy
import sys
from importlib import import_module
from pathlib import Path

from ...scoring import ScoreOptions
from .engines import write_result


def main(name: str, *files: str) -> None:
    place, _, attribute = name.rpartition(":")
    sys.path.insert(0, str(Path(place).parent if place.endswith(".py") else Path.cwd()))
    names = runpy.run_path(place) if place.endswith(".py") else vars(import_module(place))
    if not callable(function := names.get(attribute)):
        sys.exit(f"{place} has no function {attribute}")
    if files:
        recording, options, output = map(Path, files)
        given = json.loads(options.read_text(encoding="utf-8"))
        stages = given.pop("stages")
        write_result(function(recording, ScoreOptions(**given, stages=stages and Path(stages))), output)


if __name__ == "__main__":
    main(*sys.argv[1:])
