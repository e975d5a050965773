"""What detectors measure and rules decide on. It can be built by hand, to test a rule exactly."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from .model import Event, Interval, Spans


@dataclass(frozen=True)
class Wave(Interval):
    """An EEG wave or train: Hz, µV peak to peak, and how many times the background it stands out."""

    frequency: float = 0.0
    amplitude: float = 0.0
    prominence: float = 0.0


@dataclass(frozen=True)
class EyeMovement(Interval):
    """A conjugate eye movement, with the length of its first deflection in seconds."""

    first_deflection: float


@dataclass(frozen=True)
class EyeTrain(Interval):
    """Like eye movements in a regular row, `frequency` to the second."""

    count: int
    frequency: float


@dataclass(frozen=True)
class Shift(Interval):
    """An abrupt change of EEG frequency. `strength` is its power over that of the sleep before it."""

    strength: float
    only_muscle: bool = False  # all that rose is muscle artifact, which may or may not hide a shift


@dataclass(frozen=True)
class Reading(Interval):
    """A level that held over an interval."""

    value: float


@dataclass(frozen=True)
class SleepEvidence:
    """EEG, eyes and chin. The `no_…` fields are the stretches that a lead was missing for."""

    duration: float
    rhythms: Sequence[Wave] = ()  # candidates for alpha
    spindles: Sequence[Wave] = ()
    k_complexes: Sequence[Wave] = ()
    slow_waves: Sequence[Wave] = ()
    vertex_waves: Sequence[Wave] = ()
    sawtooth_waves: Sequence[Wave] = ()
    hypersynchrony: Sequence[Wave] = ()  # candidates, in children
    anterior_theta: Sequence[Wave] = ()  # candidates, in children
    background: Sequence[Reading] = ()  # the EEG's middle frequency, in Hz
    shifts: Sequence[Shift] = ()
    artifact: Spans = field(default_factory=Spans)
    fast_activity: Spans = field(default_factory=Spans)  # beta and muscle at waking level
    like_r: Spans = field(default_factory=Spans)  # against the person's N2: less sigma and delta, and no more muscle
    eye_movements: Sequence[EyeMovement] = ()
    blinks: Sequence[EyeTrain] = ()
    reading: Sequence[EyeTrain] = ()
    chin_tone: Sequence[Reading] = ()  # as a multiple of the study's lowest
    chin_rises: Spans = field(default_factory=Spans)
    chin_bursts: Spans = field(default_factory=Spans)  # candidates for twitches
    no_eeg: Spans = field(default_factory=Spans)
    partial_eeg: Spans = field(default_factory=Spans)  # a lead was flat, clipped, popping or stood in for
    no_eog: Spans = field(default_factory=Spans)
    no_chin: Spans = field(default_factory=Spans)
    disconnected: Spans = field(default_factory=Spans)
    amplitude_doubt: str | None = None  # why the 75 µV line is only approximate
    slow_waves_understated: bool = False  # all that is wrong is a lead that shows them smaller than the frontal would


@dataclass(frozen=True)
class Profile:
    """A level through time, as consecutive readings."""

    readings: tuple[Reading, ...]

    def stretches_at(self, level: float) -> list[Interval]:
        """The unbroken stretches at or above `level`."""
        groups = (list(group) for at, group in groupby(self.readings, lambda each: each.value >= level) if at)
        return [Interval(group[0].onset, group[-1].end) for group in groups]

    def seconds_at(self, level: float) -> float:
        """The longest of `stretches_at`, without making them: `held_for` asks many times over."""
        longest, onset = 0.0, None
        for reading in self.readings:
            if reading.value < level:
                onset = None
            else:
                onset = reading.onset if onset is None else onset
                longest = reading.end - onset if reading.end - onset > longest else longest
        return longest

    def held_for(self, seconds: float) -> float:
        """The highest level that lasts `seconds` without a break, or the lowest of all where none does."""
        levels = sorted({reading.value for reading in self.readings})
        low, high = 0, len(levels) - 1
        while low < high:
            middle = (low + high + 1) // 2
            low, high = (middle, high) if self.seconds_at(levels[middle]) >= seconds - 1e-6 else (low, middle - 1)
        return levels[low] if levels else 0.0

    def level_over(self, seconds: float) -> float:
        """The highest level that is reached for `seconds` in all."""
        for reading in sorted(self.readings, key=lambda each: -each.value):
            if (seconds := seconds - reading.duration) <= 1e-6:
                return reading.value
        return 0.0

    def until(self, time: float) -> "Profile":
        return Profile(
            tuple(Reading(each.onset, min(each.end, time), each.value) for each in self.readings if each.onset < time)
        )


@dataclass(frozen=True)
class FlowDip(Interval):
    """Breaths smaller than the baseline before them. Profiles are drops from that baseline, in per cent."""

    drop: Profile
    effort_drop: Profile | None = None  # of the sensor that moves most; None without one
    channel: str | None = None
    doubts: tuple[str, ...] = ()
    breath_seconds: float = 4.0  # the length of a baseline breath
    open_ended: bool = False  # breathing did not come back to the baseline


@dataclass(frozen=True)
class Breath(Interval):
    """One breath. `size` and `effort` are in the sensors' own units. A field is None without its sensor."""

    size: float = 1.0
    flatness: float | None = None  # the share of the inspiration that is near its peak, in per cent
    effort: float | None = None
    asynchrony: float | None = None  # between chest and abdomen, in degrees


@dataclass(frozen=True)
class Desaturation(Interval):
    """From the start of a fall in SpO₂ to its lowest point."""

    fall: float


@dataclass(frozen=True)
class BreathingEvidence:
    """Dips on the sensor that finds apneas and on the one that finds hypopneas, which may be the same."""

    apnea_dips: Sequence[FlowDip] = ()
    hypopnea_dips: Sequence[FlowDip] = ()
    apnea_sensors: Mapping[str, float] = field(default_factory=dict)  # seconds in use, by channel
    hypopnea_sensors: Mapping[str, float] = field(default_factory=dict)
    no_flow: Spans = field(default_factory=Spans)
    breaths: Sequence[Breath] = ()
    effort_sensors: Sequence[str] = ()
    effort_doubt: str | None = None  # why a rise in effort cannot be trusted
    snores: Spans | None = None  # None without a sensor
    measure: Callable[[Interval, bool], FlowDip | None] = lambda interval, for_apnea: None


@dataclass(frozen=True)
class OximetryEvidence:
    desaturations: Sequence[Desaturation] = ()
    levels: Sequence[Reading] = ()  # SpO₂, where the probe was on
    no_spo2: Spans = field(default_factory=Spans)


@dataclass(frozen=True)
class CarbonDioxideEvidence:
    levels: Sequence[Reading] = ()  # PCO₂ in mmHg, where it is valid
    channel: str | None = None
    end_tidal: Sequence[Reading] = ()  # the same from the end-tidal sensor, which follows single breaths
    doubt: str | None = None


@dataclass(frozen=True)
class Burst(Interval):
    """Leg EMG at one level. `height` is its RMS above rest, and `rest` is rectified; both in µV."""

    height: float
    channel: str = "leg"
    doubts: tuple[str, ...] = ()
    rest: float = 0.0


@dataclass(frozen=True)
class LegEvidence:
    bursts: Sequence[Burst] = ()
    resting_levels: Mapping[str, float] = field(default_factory=dict)  # µV, rectified, by channel
    measure: Callable[[Interval], Burst | None] = lambda interval: None


@dataclass(frozen=True)
class Contraction(Interval):
    """A burst of any muscle's EMG, `ratio` times its background."""

    ratio: float


@dataclass(frozen=True)
class MuscleEvidence:
    contractions: Mapping[str, Sequence[Contraction]] = field(default_factory=dict)  # by role, for each one recorded
    chin_tone: Sequence[Reading] = ()  # in any unit


@dataclass(frozen=True)
class Beat:
    """A heartbeat. `p_wave` is how like its neighbours' the trace before it is, from -100 to 100."""

    time: float
    qrs_milliseconds: float = 80.0
    p_wave: float = 100.0


@dataclass(frozen=True)
class HeartEvidence:
    beats: Sequence[Beat] = ()
    no_ecg: Spans = field(default_factory=Spans)


@dataclass(frozen=True)
class Evidence:
    """Each part is None where the recording lacks the channels for it. `channels` holds their labels by role."""

    duration: float
    sleep: SleepEvidence | None = None
    breathing: BreathingEvidence | None = None
    oximetry: OximetryEvidence | None = None
    legs: LegEvidence | None = None
    carbon_dioxide: CarbonDioxideEvidence | None = None
    muscles: MuscleEvidence | None = None
    heart: HeartEvidence | None = None
    channels: Mapping[str, str] = field(default_factory=dict)
    remarks: Sequence[Event] = ()
    notes: Sequence[str] = ()  # what the detectors had to mend
