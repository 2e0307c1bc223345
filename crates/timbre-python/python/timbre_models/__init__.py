"""Turns recorded sounds into small, editable models, and back into sound.

    import timbre_models as timbre

    samples, rate = timbre.read("flute.mp3")
    higher = timbre.edit(samples, rate, semitones=12)
    timbre.pitch(higher, rate).note

Samples are arrays of floats, of shape (n,) or (channels, n), where 1 is full scale. Results are
float32. Only `edit` and `write` keep the channels apart; other functions mix them to mono.

Long calls let other threads run, and stop on Ctrl-C. Bad input raises `Error`, and a file that
cannot be opened `OSError`. What was lost or left out is reported as a `UserWarning`.
"""

from . import _native
from ._audio import edit, mosaic, read, write
from ._hits import Hits
from ._instrument import Instrument
from ._load import load
from ._native import Error
from ._notes import analyze, describe, morph, synthesize
from ._partials import Partial, Partials
from ._pitch import Pitch, Track, pitch, track
from ._sound import Hla, Mda
from ._spikes import Spikes, distance, spikes

__version__ = _native.VERSION

__all__ = [
    "Error",
    "Hits",
    "Hla",
    "Instrument",
    "Mda",
    "Partial",
    "Partials",
    "Pitch",
    "Spikes",
    "Track",
    "analyze",
    "describe",
    "distance",
    "edit",
    "load",
    "morph",
    "mosaic",
    "pitch",
    "read",
    "spikes",
    "synthesize",
    "track",
    "write",
]

# Pickles hold these names, so they must not depend on which private file a class is in.
for _name in __all__:
    globals()[_name].__module__ = __name__
