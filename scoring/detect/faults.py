"""What a poor electrode adds to the EEG: the sway of sweat, and pops."""

import numpy as np

from ..model import Floats, Interval, Spans
from ..model.spans import samples_in, widened
from .filters import blocks, moving_rms
from .fourier import band

_COARSE_RATE = 5.0
_SWAY_HZ = 0.42  # just under the slowest slow wave
_SWAY_MICROVOLTS = 20.0  # RMS
_SWAY_SECONDS = 10.0
_SMALLEST_POP_MICROVOLTS = 45.0
_POP_OVER_NEARBY = 3.5  # times the steeper tenth of the second around it
_POP_SIDE_SECONDS = 0.1
_POP_SECONDS = (0.7, 1.5)  # what the filters smear it over, before and after


def without_sway(samples: Floats, rate: float) -> Floats:
    """Only where sway outweighs the slow waves: the steep filter that it takes would ring around a K complex."""
    coarse = blocks(samples, round(rate / _COARSE_RATE)).mean(axis=1)
    sway, slow = (
        moving_rms(band(coarse, _COARSE_RATE, *edges), _COARSE_RATE, _SWAY_SECONDS)
        for edges in ((0.03, 0.35), (0.5, 2))
    )
    swaying = Spans.where(sway > np.maximum(_SWAY_MICROVOLTS, slow), _COARSE_RATE).widened(_SWAY_SECONDS / 2)
    mended = samples.copy() if swaying else samples
    for span in swaying:
        window, wider = samples_in(span, rate), samples_in(widened(span, _SWAY_SECONDS, _SWAY_SECONDS), rate)
        low = band(samples[wider], rate, None, _SWAY_HZ, order=8)[window.start - wider.start :][: mended[window].size]
        mended[window] -= low - np.linspace(low[0], low[-1], low.size)
    return mended


def find_pops(samples: Floats, rate: float) -> Spans:
    """Steps that come within two samples and stay. Brain waves take longer, and muscle and ECG spikes come back."""
    side = round(_POP_SIDE_SECONDS * rate)
    jumps = np.abs(samples[2:] - samples[:-2])
    places = np.flatnonzero(jumps > _SMALLEST_POP_MICROVOLTS)
    nearby = np.sort(jumps.take(places[:, None] + np.arange(-5 * side, 5 * side), mode="clip"))
    places = places[jumps[places] > _POP_OVER_NEARBY * nearby[:, 9 * side]] + 1
    around = samples.take(places[:, None] + np.arange(-side, side + 1), mode="clip")
    jump, kept = around[:, side + 1] - around[:, side - 1], around[:, side + 2 : -side // 2].mean(axis=1)
    stays = (kept - around[:, : side - 1].mean(axis=1)) / jump > 0.5
    return Spans(widened(Interval(time, time), *_POP_SECONDS) for time in (places[stays] / rate).tolist())
