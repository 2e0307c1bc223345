"""One sound as a model that can be edited."""

import json
from collections.abc import Mapping
from typing import Any, Self

from . import _native
from ._model import Model


class Sound(Model):
    @property
    def duration_secs(self) -> float:
        """The length of the sound."""
        return self._current().duration_secs

    def edit(
        self,
        *,
        semitones: float = 0.0,
        keep_formants: bool = False,
        duration_secs: float | None = None,
        attributes: Mapping[str, float] | None = None,
    ) -> Self:
        """Returns an edited copy. It sets the `attributes` first, then the length, then the pitch.

        `attributes` uses the names that `describe` gives. A note's length is changed in its
        sustain, so it keeps its attack and release.
        """
        changes = (semitones, keep_formants, duration_secs, list((attributes or {}).items()))
        return self._of(_native.change(self._current(), changes))


class Note(Sound):
    def to_dict(self) -> dict[str, Any]:
        """Every number of the model, as its JSON file has them."""
        document: dict[str, Any] = json.loads(self._held.encode())
        return document

    @classmethod
    def from_dict(cls, document: Mapping[str, Any]) -> Self:
        """The inverse of `to_dict`. A value out of range raises `Error`, which names it."""
        text = json.dumps(dict(document), default=lambda array: array.tolist())
        held = _native.decode(text.encode())
        if held.kind != cls.__name__.lower():
            raise _native.Error(f"the document holds another kind of model: {held.kind!r}")
        return cls._of(held)


class Hla(Note):
    """High Level Attributes: one note as an envelope and some noise for each of its partials.

    `analyze` with level="hla" makes one, and `synthesize` plays it.
    """


class Mda(Note):
    """Minimum Description Attributes: one pitched note in at most 180 numbers.

    `analyze` with level="mda" makes one, and `synthesize` plays it.
    """
