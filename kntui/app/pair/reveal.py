"""The stages in which a tour reveals the live screen."""

from enum import IntEnum, auto


class Reveal(IntEnum):
    """Each stage shows all that the earlier stages show, and adds one thing."""

    NETWORK = auto()
    """Network A alone, as its wiring if it is small enough."""
    RULE = auto()
    """The inspector's panels, if a site is inspected."""
    COPY = auto()
    """Network B."""
    DIFFERENCE = auto()
    COUPLING = auto()
    """The coupling's part in the inspected step."""
    CURVE = auto()
    """The plot of D(t)."""
    THEORY = auto()
    ALL = auto()
    """The parameters, the sentence between the panels, the pace and the seed."""
