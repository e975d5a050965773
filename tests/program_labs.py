"""Small programs whose right figures can be counted by hand."""

from epochal.qa import Program

QUARTER = "2026-Q1"
STAGES = ("W " * 20 + "N1 " * 20 + "N2 " * 100 + "N3 " * 30 + "R " * 30).split()
APNEAS = [(30 * epoch + 5, 15, "obstructive_apnea") for epoch in range(50, 70)]
OTHERS = [(30 * epoch + 5, 4, label) for epoch in range(80, 90) for label in ("arousal", "limb_movement")]


def scored(wrong=0, label="N1", events=(*APNEAS, *OTHERS), epochs=200):
    """The reference's scoring, with that many epochs of N2 given as `label`."""
    stages = [label if 100 <= index < 100 + wrong else stage for index, stage in enumerate(STAGES[:epochs])]
    rows = [*((30 * index, 30, stage) for index, stage in enumerate(stages)), *events]
    return "onset,duration,label\n" + "".join(f"{onset},{duration},{label}\n" for onset, duration, label in rows)


def fill(folder, files, quarter=QUARTER, studies=("study1", "study2", "study3")):
    for study in studies:
        (place := folder / quarter / study).mkdir(parents=True, exist_ok=True)
        for name, text in {"reference": scored(), **files}.items():
            (place / f"{name}.csv").write_text(text, encoding="utf-8")


def lab(folder, files):
    program = Program(folder)
    program.create(facility="North Lab", director="Dana Ruiz", scorers=list(files), quarter=QUARTER)
    fill(folder, files)
    return program
