"""Kauffman networks: random wiring, and a random rule at every site."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kntui_engine.controls import Controls
from kntui_engine.models.truth_tables import TruthTableModel

if TYPE_CHECKING:
    from kntui_engine.kernels.disorder import Disorder
    from kntui_engine.theory.theories import Theories


@dataclass(frozen=True)
class Kauffman(TruthTableModel):
    name = "kauffman"
    how_to_choose = "set model to kauffman, with no rule"

    k: int = 3
    """The in-degree K, which is the number of inputs of each site."""
    p: float = 0.5
    """The probability that an entry of a truth table is 1."""

    @property
    def inputs_per_site(self) -> int:
        return self.k

    def disorder(self) -> "Disorder":
        from kntui_engine.kernels.disorder import Disorder, RandomTables, RewiredRing

        return Disorder(self.n, self.k, RewiredRing(1.0), RandomTables(self.p))

    def theories(self, controls: Controls) -> "Theories":
        from kntui_engine.theory.annealed import AnnealedMap, kauffman_coefficients
        from kntui_engine.theory.theories import Theories

        annealed = AnnealedMap(kauffman_coefficients(self.k, self.p), controls)
        return Theories(annealed, density=self.p)
