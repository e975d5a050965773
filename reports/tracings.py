"""A page of signals, with both scorings above it and the evidence marked on it."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..qa.exhibits import Exhibit
from ..scoring.highlights import Highlight
from ..scoring.model import Family, Interval, Scoring, Start
from ..scoring.model.labels import label_name
from ..scoring.model.spans import overlap
from ..scoring.montage import Role
from ..scoring.montage.roles import EEG_ROLES
from ..scoring.phrases import hours_minutes_seconds
from ..scoring.traces import SLOW_WAVE_MICROVOLTS, Trace
from .figures import FAINT, INK, MARK, STYLE, WIDTH_INCHES, embedded

_LANE_INCHES = 0.36
_SCORING_LANE = 0.72
_EVIDENCE, _ASKED = "#ffe9a8", "#f2b8aa"
_BEHIND = {Family.LIMB_MOVEMENT.value: Family.RESPIRATORY}
_SHORT_NAMES = {"plm": "PLM", "limb_movement": "LM", "obstructive_hypopnea": "obstr. hypopnea"}


def tracing(exhibit: Exhibit, start: Start | None) -> str:
    window, lanes = exhibit.window, len(exhibit.traces)
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        height = _LANE_INCHES * (lanes + 2 * _SCORING_LANE + 0.3) + 0.2
        figure = Figure(figsize=(WIDTH_INCHES, height))
        axes = figure.add_axes((0.085, 0.18 / height, 0.85, 1 - 0.2 / height))
        ticks = {-float(lane): trace.name for lane, trace in enumerate(exhibit.traces)}
        for lane, trace in enumerate(exhibit.traces):
            _draw_trace(axes, -lane, trace, window)
        _draw_evidence(axes, exhibit.highlights, [each.role for each in exhibit.traces], window)
        for place, (name, scoring) in enumerate(zip(("Reference", "Scorer"), exhibit.scorings, strict=True)):
            ticks[level := 0.7 + (1.5 - place) * _SCORING_LANE] = name
            _draw_scoring(axes, level, scoring, exhibit)
        axes.set_yticks(list(ticks), list(ticks.values()))
        axes.set(xlim=(window.onset, window.end), ylim=(0.4 - lanes, 0.7 + 2 * _SCORING_LANE))
        _dress(axes, window, exhibit.shift, start)
        return embedded(figure, "png")


def _draw_trace(axes: Axes, level: float, trace: Trace, window: Interval) -> None:
    times = trace.onset + np.arange(trace.samples.size) / trace.rate
    heights = (trace.samples - trace.centre) / trace.height * (-1 if trace.negative_up else 1)
    axes.plot(times, level + np.clip(heights, -0.9, 0.9), color=INK, linewidth=0.3 if trace.rate > 40 else 0.6)
    if trace.in_microvolts:
        axes.text(window.end, level, f" {trace.height:g} µV", fontsize=5.5, va="center", color=INK)
    if trace.in_microvolts and trace.role is EEG_ROLES[0]:
        guide = SLOW_WAVE_MICROVOLTS / 2 / trace.height
        axes.hlines([level - guide, level + guide], window.onset, window.end, MARK, "dotted", linewidth=0.4)
    if trace.role is Role.SPO2:
        for index in range(round(5 * trace.rate), trace.samples.size, max(round(10 * trace.rate), 1)):
            if np.isfinite(value := trace.samples[index]):
                axes.text(
                    times[index], level + heights[index] - 0.1, f"{value:.0f}", fontsize=5.5, ha="center", va="top"
                )


def _draw_evidence(axes: Axes, highlights: Sequence[Highlight], roles: Sequence[Role], window: Interval) -> None:
    """A label is left out where it would run into the one before."""
    free_from: dict[int, float] = {}
    for each in sorted(highlights, key=lambda each: each.onset):
        if (lane := next((roles.index(role) for role in each.roles if role in roles), None)) is None:
            continue
        axes.broken_barh([(each.onset, each.duration)], (-lane - 0.45, 0.9), facecolor=_EVIDENCE, zorder=0)
        width = 0.0085 * window.duration * len(each.text)
        onset = min(max(each.onset, window.onset), window.end - width)
        if onset >= free_from.get(lane, window.onset):
            box = {"facecolor": _EVIDENCE, "linewidth": 0, "pad": 0.5}
            axes.text(onset, 0.45 - lane, each.text, fontsize=5.8, va="center", color=MARK, bbox=box)
            free_from[lane] = onset + width


def _draw_scoring(axes: Axes, level: float, scoring: Scoring, exhibit: Exhibit) -> None:
    """The stages, and as bars the events: those in question in colour, and those that bear on them in grey."""
    window, parameter = exhibit.window, exhibit.discrepancy.parameter
    axes.axhline(level - _SCORING_LANE / 2, color=INK, linewidth=0.4)
    for epoch in (each for each in scoring.epochs if overlap(each, window) > 0.04 * window.duration):
        onset = max(epoch.onset, window.onset)
        axes.vlines(onset, level - _SCORING_LANE / 2, level + _SCORING_LANE / 2, INK, linewidth=0.4)
        axes.text(onset, level + 0.16, f" {epoch.stage}", weight="bold", va="center", color=INK)
    shown = (each for each in scoring.events if each.family and overlap(each, window) >= 0)
    for event in (each for each in shown if each.family in (parameter, Family.AROUSAL, _BEHIND.get(parameter))):
        is_asked = event.family == parameter or parameter == "stages"
        bar = [(event.onset, max(event.duration, window.duration / 300))]
        axes.broken_barh(bar, (level - 0.33, 0.3), facecolor=_ASKED if is_asked else FAINT, zorder=2 + is_asked)
        name = _SHORT_NAMES.get(event.label, label_name(event.label))
        middle = (max(event.onset, window.onset) + min(event.end, window.end)) / 2
        if is_asked or overlap(event, window) > 0.008 * window.duration * len(name):
            axes.text(middle, level - 0.19, name, fontsize=5.5, ha="center", va="center", clip_on=True, zorder=4)


def _dress(axes: Axes, window: Interval, shift: float, start: Start | None) -> None:
    major, minor = (5, 1) if window.duration <= 30 else (20, 5)
    ticks = np.arange(window.onset, window.end + 0.01, major).tolist()
    times = (tick - shift + 1e-3 for tick in ticks)
    axes.set_xticks(ticks, [start.clock_at(time) if start else hours_minutes_seconds(time) for time in times])
    axes.vlines(np.arange(window.onset, window.end, minor), *axes.get_ylim(), FAINT, linewidth=0.3, zorder=0.5)
    axes.tick_params(length=0, pad=3, colors=INK, labelsize=6.5)
