"""Stages, event labels and their families."""

from enum import StrEnum

EPOCH_SECONDS = 30.0


class Stage(StrEnum):
    W = "W"
    N1 = "N1"
    N2 = "N2"
    N3 = "N3"
    R = "R"
    N = "N"  # undivided NREM, in infants
    UNSCORED = "?"

    @property
    def is_sleep(self) -> bool:
        return self not in (Stage.W, Stage.UNSCORED)


class Family(StrEnum):
    """Events that can stand for one another when two scorings are matched."""

    RESPIRATORY = "respiratory"
    LIMB_MOVEMENT = "limb_movement"
    AROUSAL = "arousal"

    @property
    def noun(self) -> str:
        return {"respiratory": "respiratory event", "limb_movement": "leg movement", "arousal": "arousal"}[self]


APNEAS = ("obstructive_apnea", "central_apnea", "mixed_apnea", "apnea")
HYPOPNEAS = ("hypopnea", "obstructive_hypopnea", "central_hypopnea")
FAMILY_OF = {
    **dict.fromkeys((*APNEAS, *HYPOPNEAS, "rera"), Family.RESPIRATORY),
    **dict.fromkeys(("plm", "limb_movement"), Family.LIMB_MOVEMENT),
    "arousal": Family.AROUSAL,
}
MARKERS = ("lights_off", "lights_on")
FINDINGS = (
    *("desaturation", "hypoventilation", "cheyne_stokes", "periodic_breathing"),
    *("alma", "hft", "efm", "bruxism", "rem_tonic", "rem_phasic", "rhythmic"),
    *("sinus_tachycardia", "bradycardia", "asystole", "wide_tachycardia", "narrow_tachycardia", "atrial_fibrillation"),
    *("other", "spindle", "k_complex"),
)
EVENT_LABELS = (*FAMILY_OF, *FINDINGS, *MARKERS)

_NAMES = {
    "plm": "periodic leg movement",
    "limb_movement": "leg movement",
    "rera": "RERA",
    "?": "unscored",
    "cheyne_stokes": "Cheyne-Stokes breathing",
    "alma": "alternating leg muscle activation",
    "hft": "hypnagogic foot tremor",
    "efm": "excessive fragmentary myoclonus",
    "rem_tonic": "tonic activity in R",
    "rem_phasic": "phasic activity in R",
    "rhythmic": "rhythmic movement",
    "wide_tachycardia": "wide-complex tachycardia",
    "narrow_tachycardia": "narrow-complex tachycardia",
    "other": "ectopic beat or heart block",
}


def label_name(label: str) -> str:
    """A stage or event label as a technologist would say it."""
    return _NAMES.get(label, label.replace("_", " "))


def group_of(label: str) -> str:
    """Its family, or else itself: labels of one group compete for one event."""
    return str(FAMILY_OF.get(label, label))


def is_kind_of(label: str, kind: str) -> bool:
    """`apnea` and `hypopnea` take in their subtypes."""
    return label == kind or (kind in ("apnea", "hypopnea") and label.endswith(f"_{kind}"))


def same_type(first: str, second: str) -> bool:
    """Whether two labels agree. A plain `apnea` or `hypopnea` agrees with each of its subtypes."""
    return is_kind_of(first, second) or is_kind_of(second, first)
