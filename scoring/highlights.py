"""The evidence that the rules went by, placed on the traces where it shows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from .evidence import FlowDip
from .model import Family, Interval, Timeline
from .model.spans import Timed, overlap
from .montage import Role
from .montage.roles import EEG_ROLES, LEG_ROLES
from .rules import Night
from .rules.signs import Signs

_CENTRAL, _FRONTAL, _OCCIPITAL = (
    (first, *EEG_ROLES) for first in (Role.EEG_CENTRAL, Role.EEG_FRONTAL, Role.EEG_OCCIPITAL)
)
_EYES = (Role.EOG_LEFT, Role.EOG_RIGHT)


@dataclass(frozen=True)
class Highlight(Interval):
    """It belongs on the first of `roles` that is shown."""

    roles: tuple[Role, ...]
    text: str


def _placed(items: Iterable[Timed], roles: tuple[Role, ...], text: str) -> Iterator[Highlight]:
    return (Highlight(each.onset, each.end, roles, text.format(seconds=each.end - each.onset)) for each in items)


def for_stages(night: Night, window: Interval, stages: Iterable[str | None]) -> list[Highlight]:
    """Slow waves and chin tone are shown only where N3 or R is among the `stages` in question."""
    if (signs := night.signs) is None:
        return []
    asked = set(stages)
    scored = (each for each in night.candidates.overlapping(window) if each.label == "arousal" and each.decision.held)
    return [
        *_placed(signs.alpha.within(window), _OCCIPITAL, "alpha"),
        *_placed(signs.spindles.overlapping(window), _CENTRAL, "spindle"),
        *(
            _slow_waves(signs, window)
            if "N3" in asked
            else _placed(signs.k_complexes.overlapping(window), _FRONTAL, "K complex")
        ),
        *_placed(scored, _CENTRAL, "arousal"),
        *_placed(signs.rems.overlapping(window), _EYES, "rapid"),
        *_placed(signs.slow_eyes.overlapping(window), _EYES, "slow"),
        *_placed(signs.raised_chin.within(window) if "R" in asked else (), (Role.CHIN,), "tone above that of R"),
    ]


def _slow_waves(signs: Signs, window: Interval) -> Iterator[Highlight]:
    return _placed(signs.slow_waves.within(window), _FRONTAL, "slow waves")


def for_events(night: Night, window: Interval, family: Family) -> list[Highlight]:
    """Near misses are shown too, with what was measured."""
    if family is Family.AROUSAL:
        return list(_shifts(night, window))
    return list(_breathing(night, window) if family is Family.RESPIRATORY else _legs(night, window))


def _shifts(night: Night, window: Interval) -> Iterator[Highlight]:
    if sleep := night.evidence.sleep:
        yield from _placed(Timeline(sleep.shifts).overlapping(window), _CENTRAL, "shift, {seconds:.1f} s")
        yield from _placed(sleep.chin_rises.overlapping(window), (Role.CHIN,), "rise, {seconds:.1f} s")


def _breathing(night: Night, window: Interval) -> Iterator[Highlight]:
    yield from _dips(night, window)
    for fall in Timeline(night.evidence.oximetry.desaturations if night.evidence.oximetry else ()).overlapping(window):
        yield Highlight(fall.onset, fall.end, (Role.SPO2,), f"−{fall.fall:.0f} %")
    scored = (each for each in night.candidates.overlapping(window) if each.label == "arousal" and each.decision.held)
    yield from _placed(scored, _CENTRAL, "arousal")


def _dips(night: Night, window: Interval) -> Iterator[Highlight]:
    evidence = night.evidence.breathing
    roles = {label: Role(role) for role, label in night.evidence.channels.items()}
    dips: dict[tuple[str | None, int], FlowDip] = {
        (dip.channel, round(dip.onset)): dip
        for dip in ((*evidence.apnea_dips, *evidence.hypopnea_dips) if evidence else ())
        if overlap(dip, window) > 0
    }
    for dip in dips.values():
        if role := roles.get(dip.channel or ""):
            drop = dip.drop.held_for(dip.duration / 2)
            yield Highlight(dip.onset, dip.end, (role,), f"−{drop:.0f} %, {dip.duration:.0f} s")


def _legs(night: Night, window: Interval) -> Iterator[Highlight]:
    roles = {label: Role(role) for role, label in night.evidence.channels.items()}
    for each in night.candidates.overlapping(window):
        if each.family is Family.LIMB_MOVEMENT:
            own = (roles[each.channel],) if each.channel in roles else ()
            yield Highlight(each.onset, each.end, (*own, *LEG_ROLES), f"{each.duration:.1f} s")
        elif each.family is Family.RESPIRATORY and each.decision.held:
            flow = (Role.NASAL_PRESSURE, Role.THERMAL, Role.PAP_FLOW)
            yield Highlight(each.onset, each.end, flow, "respiratory event")
