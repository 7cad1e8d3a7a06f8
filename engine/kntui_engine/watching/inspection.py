"""What there is to know about one site at one time. Free of numpy, so that the app can use it at start-up."""

from dataclasses import dataclass
from typing import NamedTuple

from kntui_engine.controls import Controls
from kntui_engine.networks.rules import Rule


class Both(NamedTuple):
    """A value in network A, and in network B."""

    a: int
    b: int

    @property
    def differ(self) -> bool:
        return self.a != self.b


@dataclass(frozen=True)
class Step:
    """How a site got its values, stage by stage."""

    inputs: list[Both]
    """One step earlier."""
    decisive: list[int]
    """The positions of those that differed, and would have been enough on their own."""
    rows: Both
    """Of the truth table."""
    outputs: Both
    controls: Controls
    after_coupling: Both
    noise_struck: bool
    kicked: bool


@dataclass(frozen=True)
class Inspection:
    site: int
    t: int
    rule: Rule
    history: list[Both]
    """The site's latest values, oldest first."""
    step: Step | None
    """None where the time before it is not remembered, or never was."""

    @property
    def inputs(self) -> list[int]:
        return self.rule.inputs

    @property
    def values(self) -> Both:
        return self.history[-1]

    @property
    def cause(self) -> int | None:
        """The input that brought the present difference, by its position. None if no input did."""
        step = self.step
        if step is None or not (self.values.differ and step.after_coupling.differ):
            return None
        differing = [position for position, values in enumerate(step.inputs) if values.differ]
        return (step.decisive or differing)[0]


@dataclass(frozen=True)
class WiringSnapshot:
    """A whole small network at one time."""

    inputs: tuple[tuple[int, ...], ...]
    values: list[Both]


class Cycles(NamedTuple):
    period_of_a: int = 0
    """0 if it is not known to be on one; 1 for a fixed point."""
    period_of_b: int = 0
    shift: int | None = None
    """If both are on the same cycle, by how many steps they are out of phase."""
