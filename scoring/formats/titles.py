"""The usual titles of a table's columns, in English, French and German."""

import re
from dataclasses import dataclass
from functools import lru_cache

from ..model import EPOCH_SECONDS
from .spelling import LONGEST_LABEL, squeezed

# Where a table has two titles for one role, the earlier one here is taken.
_TITLES = {
    "elapsed": "recordingonset elapsed elapsedtime relativetime timefromstart fromstart startfrombeginning"
    " tempsecoule laufzeit",
    "onset": "onset onsettime starttime start eventstart eventstarttime epochstart begin begintime startdatetime"
    " heurededebut heuredebut debut startzeit beginn anfang anfangszeit clocktime clock timeofday absolutetime"
    " datetime timestamp time eventtime epochtime heure horaire temps uhrzeit zeit zeitpunkt latency from von"
    " seconds second secs sec sekunden secondes",
    "duration": "duration dur eventduration length duree dauer lange laenge",
    "end": "endtime end stoptime stop eventend epochend enddatetime finish heuredefin heurefin fin endzeit ende to bis",
    "date": "date startdate datum",
    "epoch": "epoch epochs epochnumber epochno epochnr epochnum epochindex epochid ep epoque epoche epochennummer"
    " numerodepoque page seite startepoch firstepoch fromepoch",
    "last_epoch": "endepoch lastepoch toepoch",
    "counter": "number no nr num index",
    "stage": "stage stages sleepstage sleepstages staging stg hypnogram hypno stade stades stadedesommeil"
    " hypnogramme stadium schlafstadium schlafphase hypnogramm",
    "label": "label event events eventname eventlabel annotation annotations eventconcept trialtype description"
    " eventtype type class evenement evenements typedevenement libelle ereignis ereignisse ereignistyp typ"
    " bezeichnung beschreibung marker name text score scoring value",
    "subtype": "subtype eventsubtype subclass classification soustype untertyp",
    "channel": "channel channels linkedchannel location signallocation input signal canal voie emplacement kanal",
    "scorer": "scorer scorername scorerid scoredby rater raterid technologist technician tech annotator reader"
    " scoreur technicien lecteur auswerter bewerter befunder",
    "origin": "source origin method mode scoringtype quelle",
    "machine": "machine automatic auto autoscored automatique automatisch",
    "manual": "manual manuel manuell",
    "study": "study studyid subject subjectid participantid patient patientid night recording record recordid etude"
    " nuit studie nacht",
}
_RANKED = {name: (role, rank) for role, names in _TITLES.items() for rank, name in enumerate(names.split())}
SAMPLES, MINUTES_AND_SECONDS = "samples", "mmss"
_UNIT_WORDS = {
    1.0: "s sec secs second seconds secondes sek sekunden",
    0.001: "ms msec millis milliseconds millisecondes millisekunden",
    60.0: "min mins minutes minuten",
    3600.0: "h hr hrs hours heures stunden",
    EPOCH_SECONDS: "epochs epoques epochen",
}
UNIT_SECONDS = {word: seconds for seconds, words in _UNIT_WORDS.items() for word in words.split()}
_UNITS = (*UNIT_SECONDS, SAMPLES, "sample", "hhmmss", MINUTES_AND_SECONDS)
_TIMED_ROLES = ("elapsed", "onset", "duration", "end")


@dataclass(frozen=True)
class Title:
    role: str
    rank: int
    unit: str = ""


def title_role(text: str) -> Title | None:
    """What a column holds, going by its title. A unit may follow, in brackets or not."""
    return _title(text) if text and len(text) <= LONGEST_LABEL and not text[0].isdigit() else None


def is_unit(text: str) -> bool:
    return len(text) <= LONGEST_LABEL and squeezed(text) in _UNITS


def unit_of(text: str) -> str:
    endings = re.findall(r"[(\[][^)\]]*|[\s_][^\W_]+$", text[:LONGEST_LABEL])
    words = (squeezed(ending).removeprefix("in") for ending in endings)
    return next((word for word in words if word in _UNITS), "")


@lru_cache(maxsize=4096)
def _title(text: str) -> Title | None:
    if text in ("#", "N°"):
        return Title("counter", 0)
    name = squeezed(re.sub(r"[(\[][^)\]]*[)\]]?", "", text))
    if name in _RANKED:
        return Title(*_RANKED[name], unit_of(text))
    for unit in _UNITS:
        for stem in (name.removesuffix(unit), name.removesuffix(f"in{unit}")):
            if stem in _RANKED and _RANKED[stem][0] in _TIMED_ROLES:
                role, rank = _RANKED[stem]
                return Title(role, rank + len(_RANKED) * unit.startswith("sample"), unit)  # seconds come first
    return None
