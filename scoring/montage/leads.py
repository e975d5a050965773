"""A channel in a role."""

from dataclasses import dataclass, field

import numpy as np

from ..model import MICROVOLTS, Channel, Floats, Spans


@dataclass(frozen=True)
class Lead:
    """`flat` is where it shows nothing, or was not recorded; `borrowed`, where another site on the head stands in.

    An EEG lead also has its `swings` from peak to peak in each second, and the moments in which it is `clipped`.
    """

    channel: Channel
    flat: Spans
    borrowed: Spans = field(default_factory=Spans)
    clipped: Spans = field(default_factory=Spans)
    swings: Floats = field(default_factory=lambda: np.zeros(0), repr=False, compare=False)

    @property
    def in_microvolts(self) -> bool:
        return self.channel.unit == MICROVOLTS


def alike(first: Channel, second: Channel) -> bool:
    return (first.rate, first.unit) == (second.rate, second.unit) and not second.problem
