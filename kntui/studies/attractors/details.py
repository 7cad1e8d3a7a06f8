"""What the table of fates needs beside the columns of `attractors`, as plain data."""

from dataclasses import dataclass, field

from kntui.results.result import Details


@dataclass(frozen=True)
class Fates(Details):
    finished: bool = True
    """True once every search has finished, so that an empty result can be explained."""
    patterns: dict[int, str] = field(default_factory=dict)
    """The pattern of 0, 1 and * of each row whose `states` are cut short."""
    examples: dict[int, str] = field(default_factory=dict)
    """A state in which a run ended, for each row that is a trap space."""
    joint_basins: dict[int, tuple[float, float]] = field(default_factory=dict)
    """The basin and its error for each fate of several rows. It can be measurable even if no single basin is."""
    row_of_start: tuple[int | None, int | None] = (None, None)
    """The rows of the attractors in which the start states of A and B end, with None where that is not known."""
