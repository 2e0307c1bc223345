"""Opening a stored model."""

from typing import Any

from . import _native
from ._arrays import PathLike
from ._hits import Hits
from ._instrument import Instrument
from ._model import Model
from ._notes import LEVELS
from ._spikes import Spikes

CLASSES: dict[str, type[Model]] = {
    **LEVELS,
    "ida": Instrument,
    "recordings": Instrument,
    "impacts": Hits,
    "compact-impacts": Hits,
    "spikes": Spikes,
}


# Returns Any, as a union would make each caller narrow to a class that they already know.
def load(path: PathLike) -> Any:  # noqa: ANN401
    """Opens a model that `save` or the timbre command wrote, or partials from another program.

    Partials may be in SDIF (Sound Description Interchange Format) or in SPEAR's text format. The
    content decides the class: `Partials`, `Hla`, `Mda`, `Instrument`, `Hits` or `Spikes`.
    """
    model = _native.load(path)
    return CLASSES[model.kind]._of(model)
