"""The controls of a running pair, which are passed as one value from the scenario to the kernels and theories."""

from dataclasses import dataclass
from typing import NamedTuple


class Controls(NamedTuple):
    """The coupling, the noise and the updating of a pair.

    The class is a named tuple because compiled kernels can take a named tuple as an argument. Give the probabilities
    as floats: an integer would make numba compile a second copy of the kernel.
    """

    q: float = 0.0
    """The probability that the coupling makes a differing site equal."""
    eta: float = 0.0
    """The probability that noise flips a site of B."""
    drive: bool = False
    """True if only B copies A. Otherwise A and B copy each other equally often."""
    alpha: float = 1.0
    """The probability that a site follows its rule in a step. Otherwise it keeps its value, in both A and B."""

    @property
    def is_synchronous(self) -> bool:
        """True if every site follows its rule in every step."""
        return self.alpha == 1

    @property
    def involve_chance(self) -> bool:
        """True if two runs from the same states can differ."""
        coupling_is_certain = self.q == 0 or (self.q == 1 and self.drive)
        return not (coupling_is_certain and self.eta in (0, 1) and self.is_synchronous)

    def with_q(self, q: float) -> "Controls":
        return self._replace(q=float(q))

    def free(self) -> "Controls":
        """Return these controls with the coupling and the noise switched off, as they are in the transient."""
        return self._replace(q=0.0, eta=0.0, drive=False)


@dataclass(frozen=True)
class Change:
    """An intervention after step `t`: the pair gets new controls, and `kick` sites of B are flipped.

    A change in a scenario sets the coupling and the noise. The pair keeps its alpha, which also shaped its transient.
    """

    t: int
    controls: Controls
    kick: int = 0
