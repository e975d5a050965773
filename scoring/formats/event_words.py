"""Event labels in English, French and German. A label is cut into known words, in any order, with none left over."""

import re
from collections.abc import Set

from ..model.labels import EVENT_LABELS
from .spelling import squeezed

_WHOLE_LABELS = {
    "obstructive_apnea": "oa osa aobstructive aobstruktiv apneao",
    "central_apnea": "ca csa acentral acentrale azentral apneac",
    "mixed_apnea": "ma amixed amixte agemischt apneam",
    "obstructive_hypopnea": "oh hobstructive hobstruktiv",
    "central_hypopnea": "ch hcentral hcentrale hzentral",
    "hypopnea": "mh hyp hypo hypop hypc hypm hmixed hmixte hypopnea30 hypopnea50",
    "rera": "respiratoryeffortrelatedarousal merer",
    "arousal": "ar aro",
    "limb_movement": "lma plmlm leftleg rightleg bothleg bothlegs",
    "desaturation": "oxygensaturationdrop spo2drop",
    "cheyne_stokes": "cheynestokesbreathing cheynestokesrespiration cheynestokesatmung respirationdecheynestokes csr",
    "periodic_breathing": "respirationperiodique periodischeatmung",
    "spindle": "sleepspindle spindel schlafspindel fuseau",
    "k_complex": "kkomplex complexek",
    "lights_off": "lightsout lightoff lightout lout lichtaus lumiereeteinte lumiereseteintes extinctiondeslumieres",
    "lights_on": "lighton lon lichtan lichtein lumiereallumee lumieresallumees",
}
_EXACT = {word: label for label in EVENT_LABELS for word in (squeezed(label), *_WHOLE_LABELS.get(label, "").split())}
_WORDS_BY_SENSE = {
    "rera": "rera",
    "arousal": "arousal arousals microarousal microeveil microreveil mikroarousal weckreaktion",
    "hypopnea": "hypopnea hypopneas hypopnoea hypopnee hypopnoe",
    "apnea": "apnea apneas apnoea apnee apnoe",
    "desaturation": "desaturation desaturations desat entsattigung entsaettigung",
    "plm": "plm plms mpj",
    "limb_movement": "lm mj legmovement limbmovement legmovements limbmovements beinbewegung mouvementdejambe"
    " mouvementdejambes mouvementdesjambes",
    "obstructive": "obstructive obstructif obstruktive obstruktiv obs obst obstr",
    "central": "central centrale zentrale zentral cent cen",
    "mixed": "mixed mixte gemischte gemischt mix",
    "periodic": "periodic periodique periodische",
    "detail": "respiratory respiratoire respiratorisch respiratorisches resp event sleep unclassified undefined"
    " left right both bilateral gauche droite droit links rechts isolated isolierte oxygen hemoglobin sauerstoff"
    " spo2 sao2 o2 relative absolute eeg emg asda aasm standard cortical",
    "cause": "spontaneous spontane spontan spontanes spont spon snore schnarch ronflement cardiac limb leg effort"
    " flowlimitation resultingfrom external",
}
_SENSES = {word: sense for sense, words in _WORDS_BY_SENSE.items() for word in words.split()}
_LONGEST_FIRST = sorted(_SENSES, key=len, reverse=True)
_BY_INITIAL = {word[0]: [each for each in _LONGEST_FIRST if each[0] == word[0]] for word in _SENSES}
_TYPES = {"obstructive", "central", "mixed"}
_COMPANION = re.compile(r"\sw/|\s(?:with|avec|mit)\s|\+", re.IGNORECASE)
_BRACKETS = re.compile(r"[(\[][^)\]]*[)\]]")


def event_label(text: str) -> str | None:
    """What follows `with` only accompanies the event. The bracket after an arousal is free text."""
    event, *companion = _COMPANION.split(text, maxsplit=1)
    if companion and _senses(squeezed(companion[0])) is None:
        return None
    if label := _label(squeezed(event)):
        return label
    return "arousal" if _label(squeezed(_BRACKETS.sub("", event))) == "arousal" else None


def _label(word: str) -> str | None:
    if word in _EXACT or (senses := _senses(word)) is None:
        return _EXACT.get(word)
    if named := next((label for label in ("rera", "arousal") if label in senses), None):
        return named  # the other words give its cause
    return _other_than_arousal(senses - {"detail"})


def _other_than_arousal(senses: Set[str]) -> str | None:
    kinds, rest = senses & _TYPES, senses - _TYPES
    if rest in ({"apnea"}, {"hypopnea"}) and len(kinds) < 2:
        typed = "_".join((*kinds, *rest))
        return "hypopnea" if typed == "mixed_hypopnea" else typed
    if senses in ({"plm"}, {"periodic", "limb_movement"}):
        return "plm"
    return next(iter(senses)) if senses in ({"limb_movement"}, {"desaturation"}) else None


def _senses(word: str) -> frozenset[str] | None:
    """The senses of the known words that spell `word`, or None if some letters are left over."""
    reached: dict[int, frozenset[str]] = {0: frozenset()}
    for place in range(len(word)):
        for part in _BY_INITIAL.get(word[place], ()) if place in reached else ():
            if word.startswith(part, place):
                reached.setdefault(place + len(part), reached[place] | {_SENSES[part]})
    return reached.get(len(word))
