"""New hits from a few recorded ones."""

from collections.abc import Iterable
from typing import Self

from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Samples
from ._model import Model


class Hits(Model):
    """How the hits of one object vary, such as knocks, claps or footsteps. `learn` makes one."""

    @classmethod
    def learn(
        cls,
        sounds: ArrayLike | Iterable[ArrayLike],
        sample_rate: float,
        *,
        split: bool = True,
        keep_recordings: bool = True,
    ) -> Self:
        """Learns from recorded hits, given as one array or a list of them.

        With `split`, a recording of many hits is cut apart first. With `keep_recordings=False`, the
        model holds no recorded sound, and takes under 50 kB.
        """
        takes = _arrays.several(sounds, sample_rate)
        return cls._of(_native.learn_hits(takes, sample_rate, split, keep_recordings))

    def sample(
        self, count: int, sample_rate: float | None = None, *, variation: float = 1.0, seed: int = 0
    ) -> list[Samples]:
        """Makes `count` new hits. With the same seed, a larger count starts with the same hits.

        `variation` runs from 0 to 2. At 1, the hits differ about as much as the recordings did.
        """
        return _native.sample_hits(self._held, count, self._rate(sample_rate), variation, seed)
