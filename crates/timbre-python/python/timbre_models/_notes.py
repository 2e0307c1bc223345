"""From samples to partials, an HLA or an MDA, and back."""

from typing import Any, Literal, TypeVar, overload

from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Samples
from ._model import held
from ._partials import Partials
from ._sound import Hla, Mda, Sound
from ._spikes import Spikes

S = TypeVar("S", bound=Sound)

LEVELS: dict[str, type[Sound]] = {"partials": Partials, "hla": Hla, "mda": Mda}

NOT_ONE_NOTE = (
    "this is a phrase, and an HLA or MDA describes one note: its notes or words will run together"
)


@overload
def analyze(
    sound: ArrayLike | Sound,
    sample_rate: float | None = None,
    *,
    level: Literal["partials"] = "partials",
) -> Partials: ...
@overload
def analyze(
    sound: ArrayLike | Sound, sample_rate: float | None = None, *, level: Literal["hla"]
) -> Hla: ...
@overload
def analyze(
    sound: ArrayLike | Sound, sample_rate: float | None = None, *, level: Literal["mda"]
) -> Mda: ...
def analyze(
    sound: ArrayLike | Sound, sample_rate: float | None = None, *, level: str = "partials"
) -> Sound:
    """Analyses samples into a model, or converts a model to another level of detail.

    Samples need their `sample_rate`. The level "partials" gives `Partials`: sine waves that keep
    nearly all of any sound. "hla" gives an `Hla` (High Level Attributes), and "mda" a smaller `Mda`
    (Minimum Description Attributes). Those two describe a single note, so a phrase gets a warning.
    An MDA needs a sound with a pitch.
    """
    if level not in LEVELS:
        raise _native.Error(f"level is {level!r}; it must be partials, hla or mda")
    return LEVELS[level]._of(_at_level(sound, sample_rate, level))


def describe(sound: ArrayLike | Sound, sample_rate: float | None = None) -> dict[str, Any]:
    """Measures one note's attributes, such as pitch and brightness, from samples or a model.

    Samples need their `sample_rate`. Every result has the same keys, with None for what the sound
    lacks, so a list of results makes a table. All but duration_secs, note and cents can be set with
    `edit`.
    """
    model = _at_level(sound, sample_rate, "hla")
    values = dict(_native.describe(model))
    note, cents = _native.nearest_note(values["f0_hz"] or 0.0) or (None, None)
    return {"duration_secs": model.duration_secs, "note": note, "cents": cents, **values}


def synthesize(
    model: Partials | Hla | Mda | Spikes, sample_rate: float | None = None, *, seed: int = 0
) -> Samples:
    """Renders a model as samples, by default at its own rate. `seed` picks its random noise."""
    sound = held(model, Partials, Hla, Mda, Spikes)
    return _native.synthesize(sound, model._rate(sample_rate), seed)


def morph(first: S, second: S, amount: float = 0.5) -> S:
    """Blends two models of the same class. `amount` runs from 0 (`first`) to 1 (`second`).

    Two notes become one note, with a pitch, an attack and a brightness between theirs. Phrases and
    chords have no harmonics to pair up, so they are brought to one length and pitch, and
    crossfaded.
    """
    sounds = held(first, Partials, Hla, Mda), held(second, type(first))
    return first._of(_native.morph(*sounds, amount))


def _at_level(sound: ArrayLike | Sound, sample_rate: float | None, level: str) -> _native.Model:
    if isinstance(sound, Sound):
        model = sound._current()
    elif sample_rate is None:
        raise TypeError("samples need their sample_rate")
    else:
        model = _native.analyze(_arrays.mono(sound, sample_rate), sample_rate)
    if model.kind == level:
        return model
    model, is_smeared = _native.convert(model, level)
    _arrays.warn([NOT_ONE_NOTE] * is_smeared)
    return model
