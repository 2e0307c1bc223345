"""What every model can do."""

from typing import Self

from . import _native
from ._arrays import PathLike


class Model:
    _held: _native.Model

    def __init__(self) -> None:
        raise TypeError(f"{type(self).__name__} cannot be created directly; see its help()")

    @classmethod
    def _of(cls, held: _native.Model) -> Self:
        model = cls.__new__(cls)
        model._hold(held)
        return model

    def _hold(self, held: _native.Model) -> None:
        self._held = held

    def _current(self) -> _native.Model:
        """The native model, with whatever the user has changed in its arrays."""
        return self._held

    def _rate(self, sample_rate: float | None) -> float:
        return self.sample_rate if sample_rate is None else sample_rate

    @property
    def sample_rate(self) -> int:
        """The recording's sample rate, or 44100 if it is unknown. A model plays at any rate."""
        return round(self._held.rate_hz)

    def save(self, path: PathLike) -> None:
        """Writes a file that `load`, the timbre command and the Rust library can open.

        Partials are saved as SDIF, or as SPEAR text if `path` ends in .txt. All other models are
        saved as JSON.
        """
        self._current().save(path)

    # A pickle holds the bytes of that file, and so opens in every later version.
    def __getstate__(self) -> bytes:
        return self._current().encode()

    def __setstate__(self, state: bytes) -> None:
        self._hold(_native.decode(state))

    def __repr__(self) -> str:
        return f"<timbre_models.{type(self).__name__} at {self.sample_rate} Hz>"


def held(model: object, *kinds: type[Model]) -> _native.Model:
    """The native model behind an argument, which must be one of `kinds`."""
    if not isinstance(model, kinds):
        names = " or ".join(kind.__name__ for kind in kinds)
        raise TypeError(f"expected {names}, not {type(model).__name__}")
    return model._current()
