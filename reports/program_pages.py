"""The accreditation reports: a quarter, one scorer's part of it, and a year."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass

from ..qa import Quarter, Year
from ..qa.agreement.concordance import Tally
from ..qa.program.outcomes import INCOMPLETE, MET, NOT_ASSESSED, NOT_MET, Standing
from ..qa.program.quarter import RESPIRATORY_TYPES
from ..qa.program.records import PARAMETERS
from . import numbers

OUTCOMES = {MET: "Met", NOT_MET: "Not met", INCOMPLETE: "Incomplete", NOT_ASSESSED: "Not assessed"}
_PANEL_WIDTH, _PANEL_TOP, _PANEL_HEIGHT = 130, 24, 38


def concordance(tally: Tally) -> str:
    """Rounded down, so that a fail never reads as a pass."""
    return f"{1000 * tally.agreed // tally.epochs / 10:.1f}\u00a0%" if tally.epochs else numbers.DASH


def verdict(standing: Standing) -> str:
    if standing.outcome == NOT_MET and standing.retest:
        return (
            "Not met; met on re-test"
            if standing.recovered
            else "Not met; re-test not met"
            if _is_retested(standing)
            else "Not met"
        )
    return "Met, on empty epochs" if standing.outcome == MET and standing.flagged else OUTCOMES[standing.outcome]


def _is_retested(standing: Standing) -> bool:
    return any(standing.retest[name].outcome == NOT_MET for name in standing.failed)


@dataclass(frozen=True)
class _Point:
    x: float
    y: float
    text: str
    outcome: str
    quarter: str


@dataclass(frozen=True)
class _Panel:
    """One parameter's trend, in the picture's own units. `level` is the height of the pass level."""

    title: str
    left: float
    level: float
    points: list[_Point]


def trend_panels(trend: Mapping[str, Standing]) -> list[_Panel]:
    panels = []
    for place, (name, title) in enumerate(PARAMETERS.items()):
        results = {quarter: each.results[name] for quarter, each in trend.items()}
        shares = {quarter: 100 * share for quarter, each in results.items() if (share := each.tally.share) is not None}
        level = list(results.values())[-1].level
        floor = min(level, 95, *shares.values()) - 5
        heights = {
            key: _PANEL_TOP + _PANEL_HEIGHT * (100 - value) / (100 - floor)
            for key, value in {"": level, **shares}.items()
        }
        points = [
            _Point(
                place * _PANEL_WIDTH + 2 + 118 * (index + 0.5) / len(trend),
                heights[quarter],
                concordance(each.tally)[:-2],
                each.outcome,
                quarter,
            )
            for index, (quarter, each) in enumerate(results.items())
            if quarter in shares
        ]
        panels += [_Panel(title, place * _PANEL_WIDTH, heights[""], points)] if points else []
    return panels


def program_context(result: Quarter | Year) -> dict[str, object]:
    latest = result if isinstance(result, Quarter) else result.quarters[-1]
    kind = "png" if latest.logo and latest.logo.startswith(b"\x89PNG") else "jpeg"
    return {
        "quarter" if isinstance(result, Quarter) else "year": result,
        "settings": latest.run.settings,
        "logo": f"data:image/{kind};base64,{base64.b64encode(latest.logo).decode()}" if latest.logo else None,
        "titles": PARAMETERS,
        "outcomes": OUTCOMES,
        "types": RESPIRATORY_TYPES,
        "concordance": concordance,
        "verdict": verdict,
        "trend_panels": trend_panels,
    }
