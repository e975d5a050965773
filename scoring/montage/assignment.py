"""Choose one channel for each role."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, require_choice
from ..model import Channel, Floats, Recording, Spans
from ..model.spans import widened
from ..phrases import listed, quoted
from .backups import with_backups
from .leads import Lead, alike
from .quality import clipped_spans, fault, flat_spans, swings_of
from .roles import EEG_ROLES, LAST_RESORT, MUSCLE_ROLES, Guess, Role, derivation, guesses

_NO_CHANNEL = "none"
_MOSTLY_FLAT = 0.5
_LOGGED_WITHIN_SECONDS = (120, 300)  # after the gap, and before it
_DEAD = 0.03  # of the larger swings: no more than the amplifier's own noise
_ELECTRODE_ROLES = (*EEG_ROLES, Role.EOG_LEFT, Role.EOG_RIGHT, *MUSCLE_ROLES)
_MASTOID_OF = {"f4": "m1", "c4": "m1", "o2": "m1", "f3": "m2", "c3": "m2", "o1": "m2", "e1": "m2", "e2": "m2"}


@dataclass(frozen=True)
class Montage:
    leads: Mapping[Role, Lead]
    duration: float
    gaps: Spans
    notes: tuple[str, ...]
    absences: Spans  # the gaps in which, by the technologist's log, the patient was off the equipment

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
    candidates = sorted(_candidates(recording.channels), key=lambda pair: pair[0].rank)
    for guess, channel in candidates:
        if guess.role in chosen or not _wanted(guess, channel, leads, recording.duration):
            continue
        lead, problem = _checked(channel, guess.role, recording)
        if problem:
            notes.append(f"Channel '{channel.label}' was not used: {problem}.")
        elif guess.role not in leads or lead.flat.seconds < leads[guess.role].flat.seconds:
            leads[guess.role] = lead
            if guess.rank >= LAST_RESORT:
                notes.append(f"Channel '{channel.label}' was taken as {guess.role}. Use --channel if that is wrong.")
    sites = {role: leads[role] for role in (Role.EEG_CENTRAL, Role.EEG_FRONTAL, Role.EEG_OCCIPITAL) if role in leads}
    for role, lead in sites.items():
        spares = () if role in chosen else _spares(role, lead, candidates, recording)
        leads[role], mended = with_backups(lead, spares, (each for each in sites.values() if each is not lead))
        notes += mended
    ordered = {role: leads[role] for role in Role if role in leads}
    said = (*dict.fromkeys(notes), *_unit_notes(ordered))
    return Montage(ordered, recording.duration, Spans(recording.gaps), said, _absences(recording))


def _absences(recording: Recording) -> Spans:
    logged = Spans(widened(each, *_LOGGED_WITHIN_SECONDS) for each in recording.remarks if each.label == "disconnected")
    return Spans(gap for gap in recording.gaps if logged.overlapping(gap))


def _spares(
    role: Role, lead: Lead, candidates: Sequence[tuple[Guess, Channel]], recording: Recording
) -> Iterator[Lead]:
    for guess, channel in candidates:
        if guess.role is role and guess.rank < LAST_RESORT and channel.label != lead.channel.label:
            spare, problem = _checked(channel, role, recording)
            yield from () if problem else [spare]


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
        if site in single and mastoid in single and alike(single[site], single[mastoid]):
            yield replace(_difference(single[site], single[mastoid]), label=f"{site}-{mastoid}".upper())


def _difference(active: Channel, reference: Channel) -> Channel:
    def samples() -> Floats:
        return active.samples() - reference.samples()

    return replace(active, label=f"{active.label}-{reference.label}", samples=samples)


def _checked(channel: Channel, role: Role, recording: Recording) -> tuple[Lead, str | None]:
    if channel.problem:
        return Lead(channel, Spans()), channel.problem
    samples = channel.samples()
    if problem := fault(role, samples, channel.rate, channel.unit):
        return Lead(channel, Spans()), problem
    if role not in EEG_ROLES:
        flat = flat_spans(samples, channel.rate) if role in _ELECTRODE_ROLES else Spans()
        return Lead(channel, flat | recording.gaps), None
    swings = swings_of(samples, channel.rate)
    flat = flat_spans(samples, channel.rate, _DEAD * float(np.percentile(swings, 80)) if swings.size else 0)
    return Lead(channel, flat | recording.gaps, clipped=clipped_spans(samples, channel.rate), swings=swings), None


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
        if reference and alike(channel, reference):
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
