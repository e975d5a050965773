"""Choose one channel for each role."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..errors import InputError, require_choice
from ..model import MICROVOLTS, Channel, Floats, Recording, Spans
from ..phrases import listed, quoted
from .quality import fault, flat_spans
from .roles import EEG_ROLES, LAST_RESORT, MUSCLE_ROLES, Guess, Role, derivation, guesses

_NO_CHANNEL = "none"
_MOSTLY_FLAT = 0.5
_ELECTRODE_ROLES = (*EEG_ROLES, Role.EOG_LEFT, Role.EOG_RIGHT, *MUSCLE_ROLES)
_MASTOID_OF = {"f4": "m1", "c4": "m1", "o2": "m1", "f3": "m2", "c3": "m2", "o1": "m2", "e1": "m2", "e2": "m2"}


@dataclass(frozen=True)
class Lead:
    """A channel in a role, with the stretches in which it is flat or was not recorded."""

    channel: Channel
    flat: Spans

    @property
    def in_microvolts(self) -> bool:
        return self.channel.unit == MICROVOLTS


@dataclass(frozen=True)
class Montage:
    leads: Mapping[Role, Lead]
    duration: float
    gaps: Spans
    notes: tuple[str, ...]

    def present(self, *roles: Role) -> list[Lead]:
        return [self.leads[role] for role in roles if role in self.leads]

    def first(self, *roles: Role) -> Lead | None:
        return next(iter(self.present(*roles)), None)

    @property
    def labels(self) -> dict[str, str]:
        return {role.value: lead.channel.label for role, lead in self.leads.items()}


def assign_roles(recording: Recording, overrides: Mapping[str, str] | None = None) -> Montage:
    """Map channels to roles by their labels. `overrides` maps a role to a label, to `A-B`, or to `none`."""
    chosen = {Role(require_choice("--channel", role, Role)): label for role, label in (overrides or {}).items()}
    leads = {
        role: _named_lead(recording, role, label) for role, label in chosen.items() if label.lower() != _NO_CHANNEL
    }
    notes: list[str] = []
    for guess, channel in sorted(_candidates(recording.channels), key=lambda pair: pair[0].rank):
        if guess.role in chosen or not _wanted(guess, channel, leads, recording.duration):
            continue
        lead, problem = _checked(channel, guess.role, recording)
        if problem:
            notes.append(f"Channel '{channel.label}' was not used: {problem}.")
        elif guess.role not in leads or lead.flat.seconds < leads[guess.role].flat.seconds:
            leads[guess.role] = lead
            if guess.rank >= LAST_RESORT:
                notes.append(f"Channel '{channel.label}' was taken as {guess.role}. Use --channel if that is wrong.")
    ordered = {role: leads[role] for role in Role if role in leads}
    return Montage(ordered, recording.duration, Spans(recording.gaps), (*dict.fromkeys(notes), *_unit_notes(ordered)))


def _wanted(guess: Guess, channel: Channel, leads: Mapping[Role, Lead], duration: float) -> bool:
    """A backup is looked at only where the role is open, or its electrode was off for most of the study."""
    if any(lead.channel.label == channel.label for lead in leads.values()):
        return False
    if guess.role in EEG_ROLES and guess.rank >= LAST_RESORT:
        return not any(role in leads for role in EEG_ROLES)
    return guess.role not in leads or (
        guess.role in EEG_ROLES and leads[guess.role].flat.seconds > _MOSTLY_FLAT * duration
    )


def _candidates(channels: Sequence[Channel]) -> Iterator[tuple[Guess, Channel]]:
    usable = [channel for channel in channels if not channel.problem]
    for channel in (*usable, *_referenced_to_mastoids(usable)):
        yield from ((guess, channel) for guess in guesses(channel))


def _referenced_to_mastoids(channels: Sequence[Channel]) -> Iterator[Channel]:
    """Where C4 and M1 were recorded apart, C4-M1."""
    single = {sites[0]: each for each in channels if (sites := derivation(each.label)) and sites[1] is None}
    for site, mastoid in _MASTOID_OF.items():
        if site in single and mastoid in single and _alike(single[site], single[mastoid]):
            yield replace(_difference(single[site], single[mastoid]), label=f"{site}-{mastoid}".upper())


def _alike(first: Channel, second: Channel) -> bool:
    return (first.rate, first.unit) == (second.rate, second.unit) and not second.problem


def _difference(active: Channel, reference: Channel) -> Channel:
    def samples() -> Floats:
        return active.samples() - reference.samples()

    return replace(active, label=f"{active.label}-{reference.label}", samples=samples)


def _checked(channel: Channel, role: Role, recording: Recording) -> tuple[Lead, str | None]:
    if channel.problem:
        return Lead(channel, Spans()), channel.problem
    samples = channel.samples()
    flat = flat_spans(samples, channel.rate) if role in _ELECTRODE_ROLES else Spans()
    return Lead(channel, flat | recording.gaps), fault(role, samples, channel.rate, channel.unit)


def _named_lead(recording: Recording, role: Role, label: str) -> Lead:
    lead, problem = _checked(_named_channel(recording, label), role, recording)
    if problem:
        raise InputError(f"{recording.source}: channel {quoted(label)} cannot be {role}: {problem}. Name another one.")
    return lead


def _named_channel(recording: Recording, label: str) -> Channel:
    channels = {channel.label.lower(): channel for channel in recording.channels}
    wanted = label.strip().lower()
    if wanted in channels:
        return channels[wanted]
    for active, channel in channels.items():
        reference = channels.get(wanted.removeprefix(f"{active}-")) if wanted.startswith(f"{active}-") else None
        if reference and _alike(channel, reference):
            return _difference(channel, reference)
    known = listed((f"'{channel.label}'" for channel in recording.channels), "or")
    raise InputError(f"{recording.source} has no channel {quoted(label)}. Give --channel one of {known}.")


def _unit_notes(leads: Mapping[Role, Lead]) -> list[str]:
    labels = [
        f"'{lead.channel.label}'" for role, lead in leads.items() if role in _ELECTRODE_ROLES and not lead.in_microvolts
    ]
    if not labels:
        return []
    return [f"No voltage unit for {listed(labels)}: amplitudes are judged against the background, and are borderline."]
