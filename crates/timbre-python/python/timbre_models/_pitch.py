"""The pitch of a note, and of each moment."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Floats


@dataclass(frozen=True)
class Pitch:
    """What `pitch` finds. For a sound with no single pitch, every field is None.

    `f0_hz` is the fundamental frequency. `note` is the nearest note, such as "A4", and `cents` is
    how far above that note the pitch lies. `inharmonicity` says how far the harmonics are stretched
    apart: it is B in f(k) = k f0 sqrt(1 + B k^2). `confidence` runs from 0 to 1.
    """

    f0_hz: float | None = None
    note: str | None = None
    cents: float | None = None
    inharmonicity: float | None = None
    confidence: float | None = None


@dataclass(frozen=True, eq=False)
class Track:
    """What `track` finds, with a value for each frame. `f0_hz` is NaN where there is no pitch."""

    times_secs: Floats
    f0_hz: Floats
    confidence: Floats
    rms: Floats


def pitch(
    samples: ArrayLike,
    sample_rate: float,
    *,
    min_f0_hz: float | None = None,
    max_f0_hz: float | None = None,
    hint_hz: float | None = None,
) -> Pitch:
    """Finds the pitch of one note: the centre of a vibrato, or the strongest note of a melody.

    By default it searches from 27 Hz to 4.2 kHz. With `hint_hz`, it searches only within half an
    octave of that.
    """
    found = _native.pitch(
        _arrays.mono(samples, sample_rate), sample_rate, (min_f0_hz, max_f0_hz, hint_hz)
    )
    if found is None:
        return Pitch()
    f0_hz, inharmonicity, confidence = found
    note, cents = _native.nearest_note(f0_hz) or (None, None)
    return Pitch(f0_hz, note, cents, inharmonicity, confidence)


def track(
    samples: ArrayLike,
    sample_rate: float,
    *,
    min_f0_hz: float | None = None,
    max_f0_hz: float | None = None,
    hop_secs: float = 0.01,
) -> Track:
    """Follows the pitch of the strongest voice. The first frame is centred on the first sample."""
    sound, search = _arrays.mono(samples, sample_rate), (min_f0_hz, max_f0_hz, None)
    return Track(*_native.track(sound, sample_rate, search, hop_secs))
