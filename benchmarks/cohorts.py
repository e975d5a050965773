"""`epochal batch score`: its memory from 10 to 100 studies, and two cores against one. For Linux."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from epochal.fixtures import synthesize, typical_night

HOURS = 2


def cost(nights: Path, cores: int) -> tuple[float, float]:
    """Seconds, and the most MiB that all its processes held together."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    command = [
        sys.executable,
        "-m",
        "epochal.cli",
        "batch",
        "score",
        nights,
        "-o",
        f"{nights}-out",
        "--fresh",
        "--strict",
    ]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    started, most = time.perf_counter(), 0
    process = psutil.Popen(command, preexec_fn=lambda: os.sched_setaffinity(0, allowed), **quiet)
    while process.poll() is None:
        with suppress(psutil.Error):
            most = max(most, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        time.sleep(0.1)
    if process.returncode:
        sys.exit(f"{command} failed")
    return time.perf_counter() - started, most / 2**20


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for seed in range(10):
            synthesize(typical_night(seed, HOURS)).write_edf(Path(scratch, "10", f"{seed}.edf"))
        Path(scratch, "100").mkdir()
        for number in range(100):
            Path(scratch, "100", f"{number}.edf").hardlink_to(Path(scratch, "10", f"{number % 10}.edf"))
        few, many, alone = cost(Path(scratch, "10"), 2), cost(Path(scratch, "100"), 2), cost(Path(scratch, "100"), 1)
    print(f"10 studies of {HOURS} h: {few[1]:.0f} MiB; 100: {many[1]:.0f} MiB, {many[1] / few[1]:.2f} times as much")
    print(f"100 studies: {alone[0]:.0f} s on one core, {many[0]:.0f} s on two: {alone[0] / many[0]:.2f} times as fast")


if __name__ == "__main__":
    main()
