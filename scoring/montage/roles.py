"""What a channel's label says that it is."""

import re
from dataclasses import dataclass
from enum import StrEnum

from ..model import Channel


class Role(StrEnum):
    EEG_FRONTAL = "eeg_frontal"
    EEG_CENTRAL = "eeg_central"
    EEG_OCCIPITAL = "eeg_occipital"
    EOG_LEFT = "eog_left"
    EOG_RIGHT = "eog_right"
    CHIN = "chin"
    LEG_LEFT = "leg_left"
    LEG_RIGHT = "leg_right"
    LEGS = "legs"
    MASSETER = "masseter"
    NECK = "neck"
    ARM_LEFT = "arm_left"
    ARM_RIGHT = "arm_right"
    THERMAL = "thermal"
    NASAL_PRESSURE = "nasal_pressure"
    PAP_FLOW = "pap_flow"
    RIP_SUM = "rip_sum"
    RIP_FLOW = "rip_flow"
    CHEST = "chest"
    ABDOMEN = "abdomen"
    PVDF_SUM = "pvdf_sum"
    PVDF_CHEST = "pvdf_chest"
    PVDF_ABDOMEN = "pvdf_abdomen"
    ESOPHAGEAL = "esophageal"
    SPO2 = "spo2"
    ARTERIAL_CO2 = "arterial_co2"
    TRANSCUTANEOUS_CO2 = "transcutaneous_co2"
    END_TIDAL_CO2 = "end_tidal_co2"
    CAPNOGRAM = "capnogram"
    ECG = "ecg"
    SNORE = "snore"


EEG_ROLES = (Role.EEG_FRONTAL, Role.EEG_CENTRAL, Role.EEG_OCCIPITAL)
LEG_ROLES = (Role.LEG_LEFT, Role.LEG_RIGHT, Role.LEGS)
LIMB_ROLES = (Role.ARM_LEFT, Role.ARM_RIGHT, *LEG_ROLES)
MUSCLE_ROLES = (Role.CHIN, Role.MASSETER, Role.NECK, *LIMB_ROLES)
CO2_ROLES = (Role.ARTERIAL_CO2, Role.TRANSCUTANEOUS_CO2, Role.END_TIDAL_CO2, Role.CAPNOGRAM)
LAST_RESORT = 50


@dataclass(frozen=True)
class Guess:
    """A role that a channel could play. The lowest rank is taken first."""

    role: Role
    rank: int = 0


# In order of preference: the recommended derivation, its backup, then the acceptable montage.
_SITES = {
    Role.EEG_FRONTAL: ("f4", "f3", "fz"),
    Role.EEG_CENTRAL: ("c4", "c3", "cz"),
    Role.EEG_OCCIPITAL: ("o2", "o1", "oz"),
    Role.EOG_LEFT: ("e1", "loc"),
    Role.EOG_RIGHT: ("e2", "roc"),
}
_SITE = r"fp[12z]|[fcpo][1-8z]|t[3-8]|e[12]|[lr]oc|[ma][12]"
_DERIVATION = re.compile(rf"(?:eeg|eog)? ?({_SITE}) ?({_SITE}|ref|avg|le|clm|[ma]1 ?[ma]2|[ma]x?)?(?: \d)?")
_NOT_SIGNALS = re.compile(
    r"hypno|event|status|\bstat\b|quality|imped|pleth|pulse(?! ox)|\bhr\b|(?<!flow )rate|"
    r"\brr\b|crc|leak|lim(?!b)|phase|volume"
)
_LEFT, _RIGHT = r"left|links|gauche|\bli?\b|\b1\b", r"right|rechts|droit|\bre?\b|\b2\b"
# The first pattern that fits decides.
_PATTERNS = (
    (r"\bpa ?co 2|art.*co 2", Guess(Role.ARTERIAL_CO2)),
    (r"(tc|transcut).*co 2|co 2.*\b(tc|transcut)", Guess(Role.TRANSCUTANEOUS_CO2)),
    (r"capno|co 2.*(wave|flow)", Guess(Role.CAPNOGRAM)),
    (r"\bp?et ?p?co 2|end ?tidal|co 2 et\b", Guess(Role.END_TIDAL_CO2)),
    (r"co 2", Guess(Role.CAPNOGRAM, 1)),
    (r"masset|\bjaw", Guess(Role.MASSETER)),
    (r"emg.*neck|neck.*emg|^neck$|paraspin|splenius", Guess(Role.NECK)),
    (r"\bp ?o?eso?\b|esoph", Guess(Role.ESOPHAGEAL)),
    (r"pvdf.*sum|sum.*pvdf", Guess(Role.PVDF_SUM)),
    (r"pvdf.*(thor|chest)|(thor|chest).*pvdf", Guess(Role.PVDF_CHEST)),
    (r"pvdf.*abd|abd.*pvdf", Guess(Role.PVDF_ABDOMEN)),
    (r"s[ap] ?o ?2|\bo ?sat|o ?2 ?sat|saturation|\bspo\b", Guess(Role.SPO2)),
    (r"e[ck]g", Guess(Role.ECG)),
    (r"snor|phono|\bmic|sound|schnarch|ronfl", Guess(Role.SNORE)),
    (r"chin|subment|\bment|kinn", Guess(Role.CHIN)),
    (r"\bc ?flow|pap.*flow|flow.*pap|flow \d+ ms|flow patient|mask flow", Guess(Role.PAP_FLOW)),
    (r"therm|flow th\b", Guess(Role.THERMAL)),
    (r"ptaf|can+ul|nas.*pres|pres.*(nas|flow)|flow.*pres|\bp ?flow|\bnp\b|\bn ?pres", Guess(Role.NASAL_PRESSURE)),
    (r"\b(rip|x) ?sum|\bsum\b|\bsumme", Guess(Role.RIP_SUM)),
    (r"thor|chest|\btho\b|\bvth\b|rib ?cage", Guess(Role.CHEST)),
    (r"\babd|\bvab\b|abdo", Guess(Role.ABDOMEN)),
    (r"\b(rip|x) ?flow|flow rip", Guess(Role.RIP_FLOW)),
    (r"oro ?nasal|\bnaf|air ?flow|new air", Guess(Role.THERMAL, 1)),
    (r"nasal", Guess(Role.NASAL_PRESSURE, 1)),
    (r"flow|\bflux|\bfluss", Guess(Role.THERMAL, 2)),
    (r"^pres+(ure)?$", Guess(Role.NASAL_PRESSURE, LAST_RESORT)),
    (r"emg", Guess(Role.CHIN, LAST_RESORT)),
    (r"^eeg", Guess(Role.EEG_CENTRAL, LAST_RESORT + 1)),
)


def derivation(label: str) -> tuple[str, str | None] | None:
    """The electrode and its reference: `EEG C4-A1`, `C4:M1` and `C4M1` all give c4 and m1."""
    match = _DERIVATION.fullmatch(re.sub(r"[^a-z0-9]+", " ", label.lower()).strip())
    if match is None:
        return None
    site, reference = (re.sub("^a(?=[12])", "m", part or "") for part in match.groups())
    return site, None if reference in ("", "ref") else reference


def is_bipolar(label: str) -> bool:
    """Whether the lead runs between two scalp sites, which shrinks slow waves."""
    sites = derivation(label)
    return bool(sites and sites[1] and re.fullmatch(r"(fp|[fcpot])[\dz]", sites[1]))


def guesses(channel: Channel) -> list[Guess]:
    if sites := derivation(channel.label):
        return _electrode_guesses(*sites, is_bipolar(channel.label))
    words = " ".join(re.findall(r"[a-z]+|\d+", re.sub(r"#\d+$", "", channel.label.lower())))
    if _NOT_SIGNALS.search(words):
        return []
    if eye := re.search("eog|eye", words):
        return _sided(words, eye[0], Role.EOG_LEFT, Role.EOG_RIGHT) or [
            Guess(role, LAST_RESORT) for role in (Role.EOG_LEFT, Role.EOG_RIGHT)
        ]
    if arm := re.search(r"\b(fore)?arms?\b|\bfds\b|flexor|extensor", words):
        return _sided(words, arm[0], Role.ARM_LEFT, Role.ARM_RIGHT) or [Guess(Role.ARM_LEFT, 6)]
    if leg := re.search(r"legs?|tib[a-z]*|plm|bein|jambe|limb|(?<=\b[lr])at\b", words):
        return _sided(words, leg[0], Role.LEG_LEFT, Role.LEG_RIGHT) or [Guess(Role.LEGS)]
    guess = next((guess for pattern, guess in _PATTERNS if re.search(pattern, words)), None)
    return [_by_transducer(guess, channel.transducer.lower())] if guess else []


def _electrode_guesses(site: str, reference: str | None, bipolar: bool) -> list[Guess]:
    if site in ("m1", "m2"):
        return []
    active = reference if site in ("cz", "pz") and reference in _SITES[Role.EEG_OCCIPITAL] else site
    for role, sites in _SITES.items():
        if active in sites:
            return [Guess(role, sites.index(active) + 10 * bipolar + 20 * (reference is None))]
    return [Guess(Role.EEG_CENTRAL, LAST_RESORT)]


def _sided(words: str, stem: str, left: Role, right: Role) -> list[Guess]:
    rest = re.sub(r"\b[ma] [12]\b", " ", words.replace(stem, " "))
    sides = [Guess(role, 5) for pattern, role in ((_LEFT, left), (_RIGHT, right)) if re.search(pattern, rest)]
    if len(sides) == 2:  # `Leg L 2`: a letter outranks a number
        sides = [guess for guess, letter in zip(sides, "lr", strict=True) if re.search(rf"\b{letter}", rest)]
    return sides if len(sides) == 1 else []


def _by_transducer(guess: Guess, transducer: str) -> Guess:
    """`Flow` and `Nasal` do not say which sensor; the header's transducer field may."""
    if 0 < guess.rank < LAST_RESORT and guess.role in (Role.THERMAL, Role.NASAL_PRESSURE):
        if "therm" in transducer:
            return Guess(Role.THERMAL)
        if re.search("pressure|can+ula", transducer):
            return Guess(Role.NASAL_PRESSURE)
    return guess
