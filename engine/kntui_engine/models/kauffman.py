"""Kauffman networks: random wiring, and a random rule at every site."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kntui_engine.controls import Controls
from kntui_engine.degrees import Shares, degree_shares
from kntui_engine.models.truth_tables import TruthTableModel

if TYPE_CHECKING:
    from kntui_engine.kernels.disorder import Disorder
    from kntui_engine.theory.theories import Theories


@dataclass(frozen=True)
class Kauffman(TruthTableModel):
    name = "kauffman"
    how_to_choose = "set model to kauffman, with no rule"

    k: float = 3
    """The mean in-degree, which is the number of inputs of a site."""
    p: float = 0.5
    """The probability that an entry of a truth table, or the output of a canalizing layer, is 1."""
    degrees: str = "fixed"
    """The name of the law of the in-degrees."""
    canalizing: int = 0
    """The number of inputs of a site that decide its output on their own if they have a certain value."""

    @property
    def in_degrees(self) -> Shares:
        return degree_shares(self.degrees, self.k)

    def disorder(self) -> "Disorder":
        from kntui_engine.kernels.disorder import Disorder, RandomTables, RewiredRing

        return Disorder(self.n, self.in_degrees, RewiredRing(1.0), RandomTables(self.p), self.canalizing)

    def theories(self, controls: Controls) -> "Theories":
        from kntui_engine.theory.annealed import AnnealedMap
        from kntui_engine.theory.random_rules import mean_rule
        from kntui_engine.theory.theories import Theories

        coefficients, density = mean_rule(self.in_degrees, self.canalizing, self.p)
        return Theories(AnnealedMap(coefficients, controls), density=density)
