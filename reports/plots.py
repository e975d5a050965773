"""Bland–Altman plots."""

from collections.abc import Mapping

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..qa.agreement.indices import INDEX_TITLES
from ..qa.cohorts.across import Measure
from .figures import FAINT, INK, MARK, STYLE, WIDTH_INCHES, embedded


def bland_altman(measures: Mapping[str, Measure]) -> str:
    """Two to a row."""
    rows = (len(measures) + 1) // 2
    with matplotlib.rc_context(STYLE):  # type: ignore[arg-type]
        figure = Figure(figsize=(WIDTH_INCHES, 1.9 * rows), layout="constrained")
        for place, (key, measure) in enumerate(measures.items(), start=1):
            _draw(figure.add_subplot(rows, 2, place), measure, *INDEX_TITLES[key])
        return embedded(figure)


def _draw(axes: Axes, measure: Measure, title: str, unit: str) -> None:
    first, second = np.array(measure.values).T
    axes.axhline(0, color=FAINT, linewidth=0.8)
    axes.axhline(measure.bland_altman.bias, color=MARK, linewidth=0.8)
    for limit in measure.bland_altman.limits:
        axes.axhline(limit, color=MARK, linewidth=0.7, linestyle="--")
    axes.plot((first + second) / 2, second - first, "o", color=INK, markersize=2.5)
    axes.set_title(title, fontsize=8, loc="left", weight="bold")
    axes.set(xlabel=f"Mean of the two ({unit})", ylabel="Scorer less reference")
    axes.tick_params(length=2, width=0.5, colors=INK)
    axes.spines[["top", "right"]].set_visible(False)
