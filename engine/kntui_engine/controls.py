"""What can be changed while a pair runs."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Controls:
    q: float = 0.0
    """The chance that the coupling makes a differing site equal."""
    eta: float = 0.0
    """The chance that noise flips a site of B."""
    drive: bool = False
    """Whether only B copies. Otherwise A and B copy each other equally often."""


@dataclass(frozen=True)
class Change:
    """The controls as set by hand after step `t`; `kick` sites of B are flipped there and then."""

    t: int
    q: float
    eta: float
    drive: bool = False
    kick: int = 0

    @property
    def controls(self) -> Controls:
        return Controls(self.q, self.eta, self.drive)
