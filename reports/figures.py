"""Figures as embedded SVG. They hold no user's text, and tell things apart by place and shape, not by colour."""

import base64
import io
from collections.abc import Mapping, Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..qa import Discrepancy
from ..scoring.model import EPOCH_SECONDS, Family, Interval, Scoring, Spans, Stage, Start
from ..scoring.model.spans import Timed
from ..scoring.phrases import hours_minutes_seconds

INK, FAINT, MARK = "#1b2a38", "#d5dae0", "#b3381f"
WIDTH_INCHES = 7.1
_LEVELS = {Stage.W: 5.0, Stage.R: 4.0, Stage.N1: 3.0, Stage.N2: 2.0, Stage.N3: 1.0, Stage.N: 1.5}
_LANES = {Family.RESPIRATORY: "Resp", Family.LIMB_MOVEMENT: "Legs", Family.AROUSAL: "Arousal"}
STYLE = {
    "font.size": 7,
    "svg.hashsalt": "epochal",
    "svg.fonttype": "path",
    "axes.linewidth": 0.5,
    "text.usetex": False,
}


def hypnogram(
    scoring: Scoring,
    span: Interval,
    start: Start | None,
    families: Sequence[Family],
    marks: Sequence[Discrepancy] = (),
    more: Mapping[str, Sequence[Timed]] | None = None,
) -> str:
    """The stages, a lane of events for each family and for each of `more`, and a mark at each disagreement."""
    lanes: list[tuple[str, Sequence[Timed], list[Discrepancy]]] = [
        *(
            (_LANES[family], scoring.events_of(family), [each for each in marks if each.parameter == family])
            for family in families
        ),
        *((name, events, []) for name, events in (more or {}).items()),
    ]
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        top = 6.5 if scoring.epochs else 0.4
        bottom = -0.6 - 1.5 * (len(lanes) - 1) - 1.0 if lanes else 0.4
        height = 0.125 * (top - bottom) + 0.2
        figure = Figure(figsize=(WIDTH_INCHES, height))
        axes = figure.add_axes((0.07, 0.18 / height, 0.91, 1 - 0.2 / height))
        ticks = (
            _draw_stages(axes, scoring, span, [each for each in marks if each.kind == "stage"])
            if scoring.epochs
            else {}
        )
        for index, (name, events, disputed) in enumerate(lanes):
            ticks[level := -0.6 - 1.5 * index] = name
            _draw_events(axes, level, events, span, disputed)
        axes.set_yticks(list(ticks), list(ticks.values()))
        axes.set(xlim=(span.onset, span.end), ylim=(bottom, top))
        _dress(axes, span, start)
        return embedded(figure)


def _draw_stages(axes: Axes, scoring: Scoring, span: Interval, marks: Sequence[Discrepancy]) -> dict[float, str]:
    edges = [scoring.epochs[0].onset, *(epoch.end for epoch in scoring.epochs)]
    axes.stairs(
        [_LEVELS.get(stage, np.nan) for stage in scoring.stages], edges, baseline=None, color=INK, linewidth=0.7
    )
    _bars(axes, [epoch for epoch in scoring.epochs if epoch.stage is Stage.R], span, _LEVELS[Stage.R], 0.4, INK)
    disputed = [Interval(each.onset, each.onset + EPOCH_SECONDS) for each in marks]
    _bars(axes, disputed, span, 3.1, 5.0, "#f6e3de", zorder=0)
    _bars(axes, disputed, span, 6.0, 0.6, MARK)
    ticks = {level: stage.value for stage, level in _LEVELS.items() if stage is not Stage.N}
    return {**ticks, 6.0: "Differs"} if marks else ticks


def _draw_events(
    axes: Axes, level: float, events: Sequence[Timed], span: Interval, marks: Sequence[Discrepancy]
) -> None:
    _bars(axes, events, span, level, 0.6, INK)
    middles = [each.onset + each.duration / 2 for each in marks]
    axes.plot(middles, [level - 0.62] * len(middles), "^", color=MARK, markersize=3, markeredgewidth=0)


def _bars(
    axes: Axes, items: Sequence[Timed], span: Interval, level: float, height: float, colour: str, zorder: int = 2
) -> None:
    thinnest = span.duration / 1000
    ranges = [
        (each.onset, max(each.duration, thinnest))
        for each in Spans(Interval(item.onset, max(item.end, item.onset + 0.01)) for item in items)
    ]
    axes.broken_barh(ranges, (level - height / 2, height), facecolor=colour, linewidth=0, zorder=zorder)


def _dress(axes: Axes, span: Interval, start: Start | None) -> None:
    """Ticks on round clock times, or on round times from the start where the clock is unknown."""
    zero = start.second_of_day if start else 0.0
    step = 60 * next(
        (minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 240, 720) if span.duration / 60 / minutes <= 12), 2880
    )
    ticks = np.arange(np.ceil((zero + span.onset) / step) * step - zero, span.end + 1e-6, step).tolist()
    axes.set_xticks(
        ticks, [(start.clock_at(tick + 0.5) if start else hours_minutes_seconds(tick))[:-3] for tick in ticks]
    )
    axes.tick_params(length=2, width=0.5, pad=2, colors=INK)
    axes.grid(axis="y", color=FAINT, linewidth=0.4)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def embedded(figure: Figure, kind: str = "svg") -> str:
    """Signals have too many points for SVG, and go as `png`."""
    image = io.BytesIO()
    keys = ("Date", "Creator", "Format", "Type") if kind == "svg" else ("Software",)
    figure.savefig(image, format=kind, dpi=200, metadata=dict.fromkeys(keys))
    return f"data:image/{kind.replace('svg', 'svg+xml')};base64,{base64.b64encode(image.getvalue()).decode()}"
