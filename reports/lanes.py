"""Traces as the scoring page holds them: one lane for each role, packed small."""

import base64
import math
import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..scoring.model import Family, Floats, Interval
from ..scoring.montage import Role
from ..scoring.montage.roles import EEG_ROLES, LEG_ROLES
from ..scoring.traces import DISPLAYS, SLOW_WAVE_MICROVOLTS, TRENDS, Trace

STEPS_IN_LANE = 400
MONTAGES = ("all", "staging", "breathing")
_BLANK = -32768
_EYES = (Role.EOG_LEFT, Role.EOG_RIGHT)
_FLOWS = (Role.NASAL_PRESSURE, Role.PAP_FLOW, Role.THERMAL)
_EFFORTS = (Role.RIP_SUM, Role.CHEST, Role.ABDOMEN, Role.PVDF_CHEST, Role.PVDF_ABDOMEN, Role.ESOPHAGEAL)
_BREATHING = (*_FLOWS, *_EFFORTS, Role.SNORE, Role.SPO2)
_MUSCLES = (Role.CHIN, *LEG_ROLES, Role.SNORE)
# The lanes on which each group is marked; the first that is shown holds a mark that names none.
GROUPS: dict[str, tuple[Role, ...]] = {
    Family.AROUSAL.value: (Role.EEG_CENTRAL, *EEG_ROLES, *_EYES, Role.CHIN),
    Family.LIMB_MOVEMENT.value: LEG_ROLES,
    **dict.fromkeys((Family.RESPIRATORY.value, "cheyne_stokes", "periodic_breathing"), _BREATHING),
    "hypoventilation": TRENDS[::-1],
}
_COLOURS = {
    **dict.fromkeys(_EYES, "#1f4e9c"),
    **dict.fromkeys(_MUSCLES, "#3d4852"),
    **dict.fromkeys(_FLOWS, "#0b6b5d"),
    **dict.fromkeys(_EFFORTS, "#6b3f94"),
    **dict.fromkeys((Role.ECG, *TRENDS), "#a3262a"),
}


def lanes_of(placed: Sequence[tuple[Trace, float]], span: Interval) -> tuple[list[dict[str, object]], dict[str, str]]:
    """Each lane's description, and its samples by role. A trace comes with the seconds to add to its times."""
    lanes, signals = [], {}
    for role in DISPLAYS:
        if own := [(trace, shift) for trace, shift in placed if trace.role is role]:
            first = own[0][0]
            step = math.ceil(first.rate / _highest_rate(role))
            lanes.append(_described(first, first.rate / step))
            signals[role.value] = _packed(_joined(own, step, span))
    return lanes, signals


def _highest_rate(role: Role) -> int:
    """What the display's filters let through, and no more."""
    return 256 if role in _MUSCLES else 200 if role is Role.ECG else 128 if role in (*EEG_ROLES, *_EYES) else 32


def _described(trace: Trace, rate: float) -> dict[str, object]:
    role, is_head = trace.role, trace.role in GROUPS[Family.AROUSAL]
    shown_in = (True, is_head or role is Role.ECG, not is_head or role in (Role.EEG_CENTRAL, Role.CHIN))
    has_guides = role in EEG_ROLES and trace.in_microvolts
    return {
        "role": role.value,
        "name": trace.derivation if trace.derivation and trace.negative_up else trace.name,
        "rate": rate,
        "microvolts": trace.height if trace.in_microvolts else None,
        "guide": STEPS_IN_LANE * SLOW_WAVE_MICROVOLTS / 2 / trace.height if has_guides else None,
        "negativeUp": trace.negative_up,
        "trend": role in TRENDS,
        "weight": 1.5 if role in (*EEG_ROLES, *TRENDS) else 1.2 if role in (*_EYES, *_FLOWS) else 0.85,
        "colour": _COLOURS.get(role, "#111111"),
        "groups": [group for group, roles in GROUPS.items() if role in roles],
        "montages": [name for name, is_shown in zip(MONTAGES, shown_in, strict=True) if is_shown],
    }


def _joined(traces: Sequence[tuple[Trace, float]], step: int, span: Interval) -> NDArray[np.int16]:
    rate = traces[0][0].rate / step
    whole = np.full(round(span.duration * rate), _BLANK, dtype=np.int16)
    for trace, shift in traces:
        values = _thinned(trace, step) * (10 if trace.role in TRENDS else STEPS_IN_LANE / trace.height)
        first = max(round((trace.onset + shift - span.onset) * rate), 0)
        steps = np.nan_to_num(np.clip(values, -16_000, 16_000).round(), nan=_BLANK)[: whole.size - first]
        whole[first : first + steps.size] = steps
    return whole


def _thinned(trace: Trace, step: int) -> Floats:
    from scipy.signal import resample_poly

    is_plain = step == 1 or trace.role in TRENDS
    return trace.samples[::step] if is_plain else np.asarray(resample_poly(trace.samples, 1, step))


def _packed(samples: NDArray[np.int16]) -> str:
    """`unpack` in `viewer/data.js` undoes it."""
    steps = np.diff(samples, prepend=np.int16(0))
    zigzag = ((steps << 1) ^ (steps >> 15)).astype("<u2")
    return base64.b64encode(zlib.compress(zigzag.view(np.uint8).reshape(-1, 2).T.tobytes(), 3)).decode()
