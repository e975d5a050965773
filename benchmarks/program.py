"""How long `epochal program run` takes for a large lab: reading, computing, and all its PDFs."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from epochal.fixtures import habits, typical_night
from epochal.fixtures.technologists import Technologist
from epochal.qa import Program
from epochal.scoring import write_scoring

NAMES = ("Zoë Å", "María-José de la Concepción Fernández-Villaverde y Ruiz de Alarcón", "Nguyễn Thị Minh Khai")


def seconds(folder: Path, count: int) -> float:
    names = [f"{NAMES[number % 3]} {number + 1}" for number in range(count)]
    Program(folder).create(facility="A large lab", director="Dana Ruiz", scorers=names, quarter="2026-Q1")
    own = [habit for habit, _ in habits.RULES.values()]
    for seed in (1, 2, 3):
        night, study = typical_night(seed, 8), folder / "2026-Q1" / f"study{seed}"
        write_scoring(truth := night.truth(), study / "reference.csv")
        for number, name in enumerate(names):
            scorer = Technologist(name, [habits.late_at_changes, own[number % len(own)]])
            write_scoring(scorer.score(night, truth), study / f"{name}.csv")
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", "epochal.cli", "program", "run", folder], check=True, capture_output=True)
    return time.perf_counter() - started


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        few, many = (seconds(Path(sys.argv[1] if sys.argv[1:] else scratch) / str(each), each) for each in (3, 30))
    print(f"3 studies of 8 h: 3 scorers {few:.1f} s, 30 scorers {many:.1f} s; {many / few:.1f}× the time")
