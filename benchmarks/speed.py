"""Time and memory of whole processes, ours and the peers', on the same files in one run. For Linux."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median

HERE = Path(__file__).parent
# An installed package has its bytecode, as the peers do.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}


@dataclass(frozen=True)
class Cost:
    seconds: float
    mebibytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.mebibytes:.0f} MiB"


def run(*arguments: object) -> Cost:
    started = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=log, stderr=log, env=ENVIRONMENT)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            sys.exit(f"{arguments} failed:\n{log.read().decode(errors='replace')}")
    return Cost(time.perf_counter() - started, usage.ru_maxrss / 1024)


def measure(folder: Path, rounds: int) -> dict[str, Cost]:
    """The commands take turns, so that a busy machine slows them alike. Each gets its median."""

    def ours(name: str, *options: object) -> tuple[object, ...]:
        return "-m", "epochal.cli", "score", folder / f"{name}.edf", "-o", folder / "scored.csv", *options

    commands = {
        "Epochal, 8 h": ours("8h"),
        "YASA, 8 h": (HERE / "peers.py", "yasa", folder / "8h.edf"),
        "Epochal, breathing": ours("breathing", "--stages", folder / "breathing.txt"),
        "psgscoring, breathing": (HERE / "peers.py", "psgscoring", folder / "breathing.edf"),
        "Epochal, 2.4 h": ours("2.4h"),
        "Epochal, 24 h": ours("24h"),
    }
    turns = [[run(*command) for command in commands.values()] for _ in range(rounds)]
    return {
        name: Cost(median(each.seconds for each in costs), max(each.mebibytes for each in costs))
        for name, costs in zip(commands, zip(*turns, strict=True), strict=True)
    }


def report(costs: dict[str, Cost]) -> None:
    for name, cost in costs.items():
        print(f"{name}: {cost}")
    night, yasa, breathing, psgscoring, short, long = costs.values()
    print(f"Every rule family takes {night.seconds / yasa.seconds:.2f} of the time of YASA's staging")
    print(f"Breathing is {psgscoring.seconds / breathing.seconds:.1f} times as fast as psgscoring")
    times, memory = long.seconds / short.seconds, long.mebibytes / short.mebibytes
    print(f"Ten times the hours take {times:.1f} times the time and {memory:.1f} times the memory")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="how often to run each command")
    with tempfile.TemporaryDirectory() as scratch:
        rounds = parser.parse_args().rounds
        run(HERE / "long_nights.py", scratch)  # apart, since a child's peak memory starts from its parent's
        report(measure(Path(scratch), rounds))
