"""The words that scored files use for stages and events: one vocabulary for every reader.

A label is understood only as a whole, so `SpO2 artifact` is no desaturation and `Micro-éveil` is not wake.
"""

import re
from functools import lru_cache

from ..model import Stage
from .event_words import event_label
from .spelling import LONGEST_LABEL, squeezed

_STAGE_WORDS = {
    Stage.W: "w wake awake wk wakefulness s0 eveil veille wach",
    Stage.N1: "n1 s1 nrem1 nonrem1",
    Stage.N2: "n2 s2 nrem2 nonrem2",
    Stage.N3: "n3 n4 s3 s4 n3n4 s3s4 nrem3 nrem4 nonrem3 nonrem4 sws slowwave tiefschlaf lentprofond",
    Stage.R: "r rem rapideyemovementsleep paradoxal sparadoxal",
    Stage.N: "n nrem nonrem",
    Stage.UNSCORED: "unscored notscored nostage unstaged unknownstage mt movementtime"
    " indetermine nonscore nichtbewertet unbewertet bewegungszeit",
}
_STAGES = {word: stage for stage, words in _STAGE_WORDS.items() for word in words.split()}
# After the word "stage", a numeral names an R&K stage. A bare digit needs a coding.
_NUMERALS = {Stage.W: "0", Stage.N1: "1 i", Stage.N2: "2 ii", Stage.N3: "3 4 34 iii iv"}
_NUMBERED = {numeral: stage for stage, numerals in _NUMERALS.items() for numeral in numerals.split()}
# These say "unscored" only where a stage is due. Elsewhere they are events of no interest, or stray letters.
_NO_STAGE = (
    "a art artefact artifact artefakt l lights m movement mvt mouvement bewegung u uns ns unknown undefined"
    " indeterminate inconnu unbekannt"
)
_STAGE_PREFIX = "sleepstages?|stages?|sleep|schlafstadium|stadium|stadedesommeil|stade|sommeil|nonrapideyemovementsleep"
_STAGE_PARTS = re.compile(f"({_STAGE_PREFIX})?(.*?)(sleep|stage|state|schlaf)?")


@lru_cache(maxsize=4096)
def understand(text: str) -> Stage | str | None:
    """The stage or the native event label that `text` means, or None."""
    if len(text) > LONGEST_LABEL or "\ufffd" in text:
        return None
    if "|" in text:  # NSRR: the standard name, then the recorder's own
        return next(filter(None, map(understand, text.split("|"))), None)
    text = re.sub(r"(?i)^\s*sdo:|finding\s*$", "", text).replace("?", "unscored")
    return _stage(squeezed(text)) or event_label(text)


@lru_cache(maxsize=4096)
def means_no_stage(text: str) -> bool:
    return len(text) <= LONGEST_LABEL and squeezed(text) in _NO_STAGE.split()


def _stage(word: str) -> Stage | None:
    if word in _STAGES or not (parts := _STAGE_PARTS.fullmatch(word)):
        return _STAGES.get(word)
    prefix, name, _ = parts.groups()
    if prefix and name in ("unknown", "undefined", "no"):
        return Stage.UNSCORED
    return _STAGES.get(name) or (_NUMBERED.get(name) if prefix else None)


@lru_cache(maxsize=4096)
def side_of(text: str) -> str | None:
    """The side that a leg movement's label names."""
    sides = (("left", "left|gauche|links"), ("right", "right|droit|rechts"))
    return next((side for side, pattern in sides if re.search(pattern, text, re.IGNORECASE)), None)
