"""Where an EEG electrode fails, another lead stands in for that stretch."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..model import Channel, Floats, Spans
from ..model.spans import samples_in
from .leads import Lead, alike

_SHORTEST_SECONDS = 3
_STEADY_SECONDS = 11
_WILD_MICROVOLTS = 300.0
_OVER_BACKUP = 3.0


def with_backups(lead: Lead, same_site: Iterable[Lead], other_sites: Iterable[Lead]) -> tuple[Lead, list[str]]:
    """The mended lead, and a note on each backup that it took. The backups are opened only as far as needed."""
    notes, broken = [], (lead.flat | _wild(lead)).lasting(_SHORTEST_SECONDS)
    backups = _tagged(same_site, other_sites)
    while broken and (tagged := next(backups, None)):
        backup, elsewhere = tagged
        if not alike(lead.channel, backup.channel):
            continue
        taken = (broken & (lead.flat | _wild(lead, backup))) - backup.flat
        if taken := taken.lasting(_SHORTEST_SECONDS):
            channel = replace(lead.channel, samples=partial(_spliced, lead.channel, backup.channel, taken))
            borrowed = lead.borrowed | (taken if elsewhere else ())
            lead, broken = replace(lead, channel=channel, flat=lead.flat - taken, borrowed=borrowed), broken - taken
            time = f"{taken.seconds / 60:.1f} min" if taken.seconds >= 60 else f"{taken.seconds:.0f} s"
            notes.append(f"Channel '{channel.label}' failed for {time}; '{backup.channel.label}' stood in there.")
    return lead, notes


def _tagged(same_site: Iterable[Lead], other_sites: Iterable[Lead]) -> Iterator[tuple[Lead, bool]]:
    yield from ((each, False) for each in same_site)
    yield from ((each, True) for each in other_sites)


def _wild(lead: Lead, backup: Lead | None = None) -> Spans:
    """Where the trace swings widely second after second, as a loose electrode does, and the backup does not."""
    if not lead.in_microvolts or not lead.swings.size:
        return Spans()
    limit = np.maximum(_WILD_MICROVOLTS, _OVER_BACKUP * _steady(backup.swings)) if backup else _WILD_MICROVOLTS
    return Spans.where(_steady(lead.swings) > limit, lead.channel.rate / round(lead.channel.rate)).widened(1)


def _steady(swings: Floats) -> Floats:
    padded = np.pad(swings, _STEADY_SECONDS // 2, mode="edge")
    return np.sort(sliding_window_view(padded, _STEADY_SECONDS))[:, _STEADY_SECONDS // 2]


def _spliced(channel: Channel, backup: Channel, spans: Spans) -> Floats:
    """Each lead has its own offset, which would make a step at each seam."""
    samples, spare = channel.samples().copy(), backup.samples()
    kept = samples[~spans.widened(1).mask(channel.rate, samples.size)]
    level = float(kept.mean()) if kept.size else 0.0
    for window in (samples_in(span, channel.rate) for span in spans.widened(1) if span.end > 0):
        samples[window] = spare[window] - spare[window].mean() + level
    return samples
