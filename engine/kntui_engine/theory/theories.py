"""The annealed theories that apply to one pair."""

from typing import NamedTuple

from kntui_engine.theory.annealed import AnnealedMap
from kntui_engine.theory.appendix import Appendix
from kntui_engine.theory.pair_model import PairModel

Theory = AnnealedMap | PairModel


class Theories(NamedTuple):
    """The annealed theories of one model, which fills in the fields that apply to it.

    No theory depends on the number of sites.
    """

    annealed: AnnealedMap | None = None
    """The paper's map for the distance."""
    pair_model: PairModel | None = None
    appendix: Appendix | None = None
    """The intermediate values from which the paper's appendix derives the map."""
    density: float | None = None
    """The share of sites that are 1."""
