"""The records that describe a watched pair at one time: one site, the whole wiring, and the cycles of A and B.

This module does not load numpy, so that the app can import it at start-up.
"""

from dataclasses import dataclass
from typing import NamedTuple

from kntui_engine.rules.rules import Rule


class Both(NamedTuple):
    """A value in network A and the corresponding value in network B."""

    a: int
    b: int

    @property
    def differ(self) -> bool:
        return self.a != self.b


@dataclass(frozen=True)
class Step:
    """The stages by which a site got its values in one step: the rule, the coupling, the noise and any kick."""

    inputs: list[Both]
    """The values of the site's inputs one step earlier."""
    rows: Both
    """The rows of the truth table that A and B looked up."""
    updated: bool
    """False if the site did not follow its rule in this step, which needs an alpha below 1."""
    outputs: Both
    """The values before the coupling: the rule's outputs, or the site's old values if it did not update."""
    was_coupled: bool
    """True if the coupling had a chance to act on the site."""
    after_coupling: Both
    noise_struck: bool
    kicked: bool


@dataclass(frozen=True)
class Inspection:
    """The rule and the values of one site at time t."""

    site: int
    t: int
    rule: Rule
    values: Both
    step: Step | None
    """The step that led to time t, or None if the trail holds no earlier time."""
    cause: int | None = None
    """The position of the input that caused the present difference, or None if no input caused it."""

    @property
    def inputs(self) -> list[int]:
        return self.rule.inputs


@dataclass(frozen=True)
class WiringSnapshot:
    """The inputs and the values of every site of a small network at one time."""

    inputs: tuple[tuple[int, ...], ...]
    values: list[Both]
    t: int


class Cycles(NamedTuple):
    """The cycles that A and B are known to be on. With alpha below 1, the only possible cycle is a fixed point."""

    period_of_a: int = 0
    """The period of A's cycle. The period is 1 for a fixed point, and 0 if A is not known to be on a cycle."""
    period_of_b: int = 0
    shift: int | None = None
    """The number of steps by which A and B are out of phase, or None unless both are on the same cycle."""
