"""Write the recordings that `speed.py` times: one synthetic night, with all of its 14 channels at 256 Hz."""

import sys
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import edfio
import numpy as np
from scipy import signal

from epochal.fixtures import synthesize, typical_night
from epochal.scoring.model import MICROVOLTS, Channel

RATE = 256


def at_full_rate(channel: Channel, hours: float) -> edfio.EdfSignal:
    """Cut or repeated to that length."""
    samples = channel.samples()
    if channel.label == "SpO2":
        samples = np.repeat(samples, round(RATE / channel.rate))
    elif channel.rate != RATE:
        samples = signal.resample_poly(samples, RATE, round(channel.rate))
    unit = "uV" if channel.unit == MICROVOLTS else channel.unit
    return edfio.EdfSignal(
        np.resize(samples, round(hours * 3600) * RATE), RATE, label=channel.label, physical_dimension=unit
    )


def write(channels: Iterable[Channel], hours: float, path: Path) -> None:
    edfio.Edf([at_full_rate(each, hours) for each in channels]).write(path)


if __name__ == "__main__":
    folder, scenario = Path(sys.argv[1]), replace(typical_night(1, hours=8), rate=RATE)
    channels = synthesize(scenario).recording.channels
    for hours in (2.4, 8, 24):
        write(channels, hours, folder / f"{hours}h.edf")
    write((each for each in channels if each.unit != MICROVOLTS), 8, folder / "breathing.edf")
    (folder / "breathing.txt").write_text("\n".join(scenario.hypnogram))
