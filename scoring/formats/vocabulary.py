"""The words that scored files use for stages and events: one vocabulary for every reader."""

import re
from functools import lru_cache

from ..model import Stage
from ..model.labels import EVENT_LABELS

_STAGE_WORDS = {
    Stage.W: ("w", "wake", "awake", "wk"),
    Stage.N1: ("n1", "s1", "nrem1", "nonrem1"),
    Stage.N2: ("n2", "s2", "nrem2", "nonrem2"),
    Stage.N3: ("n3", "n4", "s3", "s4", "nrem3", "nrem4", "nonrem3", "sws"),
    Stage.R: ("r", "rem"),
    Stage.N: ("n", "nrem"),
    Stage.UNSCORED: ("?", "unscored", "notscored", "nostage", "mt", "movementtime"),
}
# After the word "stage", a digit names an R&K stage. A bare digit needs a coding.
_NUMBERED_STAGES = {"0": Stage.W, "1": Stage.N1, "2": Stage.N2, "3": Stage.N3, "4": Stage.N3}
_EVENT_WORDS = {
    "obstructive_apnea": ("apneaobstructive", "obsapnea"),
    "central_apnea": ("apneacentral",),
    "mixed_apnea": ("apneamixed",),
    "obstructive_hypopnea": ("hypopneaobstructive",),
    "central_hypopnea": ("hypopneacentral",),
    "hypopnea": ("mixedhypopnea",),
    "rera": ("arousalrera", "respiratoryeffortrelatedarousal"),
    "limb_movement": ("lm", "legmovement"),
    "plm": ("periodiclegmovement", "periodiclimbmovement"),
    "desaturation": ("desat", "oxygendesaturation", "spo2desaturation"),
    "cheyne_stokes": ("cheynestokesbreathing", "cheynestokesrespiration"),
    "lights_off": ("lightsout", "lightoff"),
    "lights_on": ("lighton",),
}
_AROUSAL_KIND = "(eeg|spontaneous|spont|respiratory|resp|plm|lm|snore|asda)?"
_AROUSAL = re.compile(f"{_AROUSAL_KIND}arousal{_AROUSAL_KIND}")
_REMARKS = {
    "epilepsy": r"epilep|seizure",
    "grinding": r"grind|brux|knirsch|grincement",
    "oxygen": r"(o2|oxygen).*(\d ?l(pm|/min)?\b|\b(on|started|added)\b)"
    r"|\d ?l(pm|/min)? (of )?(o2|oxygen)|supplemental o",
}
_DENIAL = re.compile(r"\b(no|not|without|off|kein\w*|pas|sans)\b|\?|s[ap]o2|co2|desat")


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.lower().replace("pnoea", "pnea").replace("?", "unscored"))


_STAGES = {_squeezed(word): stage for stage, words in _STAGE_WORDS.items() for word in words}
_EVENTS = {word: label for label in EVENT_LABELS for word in (_squeezed(label), *_EVENT_WORDS.get(label, ()))}


@lru_cache(maxsize=4096)
def understand(text: str) -> Stage | str | None:
    """The stage or the native event label that `text` means, or None."""
    word = _squeezed(text)
    if prefix := re.match("sleepstage|stage|sleep", word):
        rest = word[prefix.end() :]
        return _STAGES.get(rest) or _NUMBERED_STAGES.get(rest)
    if word in _STAGES:
        return _STAGES[word]
    word = _squeezed(re.sub(r"\(\s*(left|right|both|)\s*\)", "", text, flags=re.IGNORECASE))
    return "arousal" if _AROUSAL.fullmatch(word) else _EVENTS.get(word)


@lru_cache(maxsize=4096)
def understand_remark(text: str) -> str | None:
    """Which of the things that only a technologist can know `text` reports, if any."""
    words = text.lower()
    if _DENIAL.search(words):
        return None
    return next((kind for kind, pattern in _REMARKS.items() if re.search(pattern, words)), None)
