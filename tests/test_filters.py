"""The engine's own filters, against SciPy's."""

import numpy as np
import pytest
from scipy import signal

from epochal.scoring.detect.filters import crests
from epochal.scoring.detect.fourier import band, resampled
from epochal.scoring.detect.interference import lines_in
from epochal.scoring.model import Channel

NOISE = np.random.default_rng(0).standard_normal(400_000)


@pytest.mark.parametrize(
    ("low", "high", "kind"), [(0.3, 4, "bandpass"), (10.5, 16.5, "bandpass"), (15, None, "high"), (None, 1, "low")]
)
@pytest.mark.parametrize("order", [2, 3])
def test_a_band_is_a_butterworth_run_both_ways(low, high, kind, order):
    edges = (low, high) if low and high else low or high
    expected = signal.sosfiltfilt(signal.butter(order, edges, kind, fs=100, output="sos"), NOISE)
    assert np.abs(band(NOISE, 100, low, high, order) - expected)[2000:-2000].max() < 0.005 * expected.std()


@pytest.mark.parametrize("rate", [50, 128, 200, 256, 500])
def test_resampling_keeps_a_rhythm_and_its_time_and_drops_what_would_alias(rate):
    def sine(hertz, at):
        return np.sin(2 * np.pi * hertz * np.arange(120 * at) / at)

    samples = sine(13, rate) + (rate > 120) * sine(60, rate)
    assert np.abs(resampled(Channel("C4", rate, "µV", samples.copy), 100) - sine(13, 100))[300:-300].max() < 0.002


def test_crests_are_the_local_maxima():
    assert np.array_equal(crests(NOISE), signal.find_peaks(NOISE)[0])


@pytest.mark.parametrize(("hertz", "lines"), [(50, [50]), (60, [60]), (10, [])])
def test_hum_is_a_line_and_alpha_is_not(hertz, lines):
    assert lines_in(NOISE + np.sin(2 * np.pi * hertz * np.arange(NOISE.size) / 200), 200) == lines
