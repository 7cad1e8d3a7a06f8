"""The values that act on a running pair. They travel as one value from the scenario to the kernels and theories."""

from dataclasses import dataclass
from typing import Any, NamedTuple


class Controls(NamedTuple):
    """The coupling and the noise of a pair.

    This is a named tuple because compiled kernels can take one as an argument. Give `q` and `eta` as floats:
    a whole number would make numba compile a second copy of the kernel.
    """

    q: float = 0.0
    """The probability that the coupling makes a differing site equal."""
    eta: float = 0.0
    """The probability that noise flips a site of B."""
    drive: bool = False
    """True if only B copies A. Otherwise A and B copy each other equally often."""

    def with_q(self, q: float) -> "Controls":
        return self._replace(q=float(q))

    def free(self) -> "Controls":
        """Return these controls with the coupling and the noise switched off, as they are in the transient."""
        return self._replace(q=0.0, eta=0.0, drive=False)


@dataclass(frozen=True)
class Change:
    """An intervention after step `t`: the pair gets new controls, and `kick` sites of B are flipped."""

    t: int
    controls: Controls
    kick: int = 0

    def __getattr__(self, name: str) -> Any:
        """Programs read `scenario.changes[0].q`, so each control is also an attribute of the change."""
        if name in Controls._fields:
            return getattr(self.controls, name)
        raise AttributeError(name)
