"""Automata: one elementary rule at every site of a ring, with a share theta of the inputs rewired."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kntui_engine.controls import Controls
from kntui_engine.degrees import Shares
from kntui_engine.models.model import Cause
from kntui_engine.models.truth_tables import TruthTableModel

if TYPE_CHECKING:
    from kntui_engine.kernels.disorder import Disorder
    from kntui_engine.theory.theories import Theories

ERASING_RULES = (60, 90, 102, 153, 165, 195)
"""The rules that add two cells modulo 2, and their complements.

After N steps on a ring of N = 2^m sites, such a rule has added every cell to itself, which erases any pattern.
"""


@dataclass(frozen=True)
class Automaton(TruthTableModel):
    name = "automaton"
    implied_by = "rule"
    how_to_choose = "give a rule and no k or p"
    sites_are_alike = True
    has_pair_model = True
    rule: int = 22
    """The number of the elementary rule, from 0 to 255, in Wolfram's numbering."""
    theta: float = 0.0
    """The probability that an input is redrawn at random."""

    @property
    def in_degrees(self) -> Shares:
        return ((3, 1.0),)

    @property
    def rewired(self) -> float:
        return self.theta

    def disorder(self) -> "Disorder":
        from kntui_engine.kernels.disorder import Disorder, RewiredRing, SameTable

        return Disorder(self.n, self.in_degrees, RewiredRing(self.theta), SameTable(self.rule))

    def theories(self, controls: Controls) -> "Theories":
        from kntui_engine.theory.annealed import AnnealedMap
        from kntui_engine.theory.appendix import appendix
        from kntui_engine.theory.pair_model import PairModel, is_poised
        from kntui_engine.theory.theories import Theories

        pair_model = None if is_poised(self.rule, controls.alpha) else PairModel(self.rule, controls)
        derivation = appendix(self.rule, controls.alpha)
        if derivation is None:
            return Theories(pair_model=pair_model)
        annealed = AnnealedMap(derivation.b, controls)
        return Theories(annealed, pair_model, derivation, derivation.density)

    def remarks(self, controls: Controls) -> list[str]:
        from kntui_engine.theory.appendix import appendix
        from kntui_engine.theory.pair_model import settled_density

        found = []
        if appendix(self.rule, controls.alpha) is None:
            found.append(
                f"The paper's model is undefined for rule {self.rule}: its density has no stable value between 0 and 1."
            )
        if settled_density(self.rule, controls.alpha) is None:
            found.append(f"The pair model has no steady state for rule {self.rule}.")
        return found

    def how_states_merge(self, controls: Controls, transient: int) -> Cause:
        had_time = self.n.bit_count() == 1 and 2 * transient >= self.n
        if self.rule in ERASING_RULES and self.theta == 0 and had_time and controls.is_synchronous:
            return Cause(f"rule {self.rule} erases any pattern on a ring of 2^m sites", "Change n.")
        return super().how_states_merge(controls, transient)
