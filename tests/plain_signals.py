"""Textbook signals that share no code with `epochal.fixtures`, so the engine is not tested on one synthesizer alone."""

import numpy as np

from epochal.scoring import Epoch, Recording, ScoreOptions, Scoring, Stage, score
from epochal.scoring.model import Channel

SECONDS = 600


def hypnogram(stages):
    words = stages.split() if isinstance(stages, str) else stages
    return Scoring(tuple(Epoch(30.0 * index, Stage(word)) for index, word in enumerate(words)))


def recording(signals, seconds=SECONDS):
    """`signals` maps a label to its samples, or to its samples and unit."""
    channels = []
    for label, signal in signals.items():
        samples, unit = signal if isinstance(signal, tuple) else (signal, "µV")
        channels.append(Channel(label, len(samples) / seconds, unit, np.asarray(samples, dtype=float).copy))
    return Recording(tuple(channels), seconds)


def times(rate, seconds=SECONDS):
    return np.arange(round(seconds * rate)) / rate


def steps(time, base, changes):
    level = np.full(time.size, float(base))
    for onset, duration, value in changes:
        level[(time >= onset) & (time < onset + duration)] = value
    return level


def breaths(dips=(), rate=25, per_minute=15, noise=0.005, seed=0, phase=0.0):
    """A sine whose size is `share` of normal during each (onset, duration, share)."""
    time = times(rate)
    wave = steps(time, 1, dips) * np.sin(2 * np.pi * time * per_minute / 60 + phase)
    return wave + np.random.default_rng(seed).normal(0, noise, time.size), ""


def spo2(falls=()):
    """Each (onset, depth) falls over 12 s, stays for 5 s and recovers over 8 s."""
    time = times(1)
    depths = [np.interp(time, onset + np.array([0, 12, 17, 25]), [0, depth, depth, 0]) for onset, depth in falls]
    return np.round(97 - np.sum(depths, axis=0) + 0 * time), "%"


def emg(bursts=(), rate=200, rest=1.0, seed=0, seconds=SECONDS):
    """White noise whose RMS is `level` during each (onset, duration, level)."""
    time = times(rate, seconds)
    return steps(time, rest, bursts) * np.random.default_rng(seed).standard_normal(time.size)


def scored(signals, stages="N2 " * 20, **options):
    return score(recording(signals), ScoreOptions(stages=stages and hypnogram(stages), **options))


def labels(study, family):
    return [event.label for event in study.scoring.events if event.family == family]


class Page:
    """EEG, EOG and chin, drawn wave by wave on a background of mixed frequencies."""

    def __init__(self, epochs, rate=200, seed=0, chin=6.0):
        self.seconds, self.random = 30 * epochs, np.random.default_rng(seed)
        self.time = times(rate, self.seconds)
        self.eeg = {label: self._background(rate) for label in ("F4-M1", "C4-M1", "O2-M1")}
        self.gaze = np.zeros(self.time.size)
        self.chin = np.full(self.time.size, chin)

    def _background(self, rate):
        frequencies = np.fft.rfftfreq(self.time.size, 1 / rate)
        gain = (frequencies > 0.5) / np.sqrt(np.maximum(frequencies, 1)) * (1 + ((frequencies > 4) & (frequencies < 7)))
        noise = np.fft.irfft(np.fft.rfft(self.random.standard_normal(self.time.size)) * gain * (frequencies < 35))
        return 9 * noise / noise.std()

    def _sine(self, onset, duration, frequency):
        return steps(self.time, 0, [(onset, duration, 1)]) * np.sin(2 * np.pi * frequency * (self.time - onset))

    def _show(self, wave, weights):
        for lead, weight in zip(self.eeg.values(), weights, strict=True):
            lead += weight * wave
        return self

    def alpha(self, onset, duration, frequency=10):
        return self._show(25 * self._sine(onset, duration, frequency), (0.4, 0.6, 1))

    def spindle(self, onset, duration=1.0, frequency=13):
        return self._show(25 * self._sine(onset, duration, frequency), (0.6, 1, 0.3))

    def k_complex(self, onset):
        return self._show(-80 * self._sine(onset, 1, 1), (1, 0.7, 0.3))

    def slow_waves(self, onset, duration, height=130, frequency=1):
        return self._show(-height / 2 * self._sine(onset, duration, frequency), (1, 0.7, 0.4))

    def shift(self, onset, duration, frequency=10):
        return self._show(20 * self._sine(onset, duration, frequency), (0.8, 1, 1))

    def movement(self, onset, duration):
        noise = steps(self.time, 0, [(onset, duration, 90)]) * self.random.standard_normal(self.time.size)
        return self._show(noise, (1, 1, 1)).tone(onset, duration, 60)

    def rems(self, *onsets):
        for number, onset in enumerate(onsets):
            self.gaze += (-1) ** number * np.interp(self.time, onset + np.array([0, 0.15, 1.0]), [0, 100, 0])
        return self

    def blinks(self, onset, duration):
        for blink in np.arange(onset, onset + duration, 1.2):
            self.gaze += np.interp(self.time, blink + np.array([0, 0.15, 0.35]), [0, 120, 0])
        return self

    def slow_eyes(self, onset, duration):
        self.gaze += 50 * self._sine(onset, duration, 0.25)
        return self

    def tone(self, onset, duration, level):
        self.chin[(self.time >= onset) & (self.time < onset + duration)] = level
        return self

    def signals(self):
        def noise():
            return self.random.standard_normal(self.time.size)

        spill = 0.3 * self.eeg["F4-M1"]
        eyes = {"E1-M2": spill + self.gaze + 4 * noise(), "E2-M2": spill - self.gaze + 4 * noise()}
        return {**self.eeg, **eyes, "Chin": self.chin * noise()}

    def score(self, without=(), **options):
        signals = {label: samples for label, samples in self.signals().items() if label not in without}
        return score(recording(signals, self.seconds), ScoreOptions(**options))
