"""A network whose rules are formulas. Its memory grows with the length of the formulas, whatever the in-degrees are."""

import hashlib
import math
from array import array
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from kntui_engine.rules.formula import FALSE, TRUE, Formula, evaluate, sites_in
from kntui_engine.rules.rules import Rule, RuleSet
from kntui_engine.rules.satisfiable import keeps_its_value

if TYPE_CHECKING:
    from kntui_engine.arrays import Bits
    from kntui_engine.rules.circuit import Circuit, TableGroup


class FormulaRules(RuleSet):
    """A rule set with a name and a formula for each site.

    The methods import numpy late, because presets that hold formulas are read before the app draws its first frame.
    """

    def __init__(self, names: Sequence[str], formulas: Sequence[Formula]) -> None:
        self.n = len(names)
        self._names = tuple(names)
        self._formulas = [array("i", formula) for formula in formulas]

    @property
    def names(self) -> tuple[str, ...]:
        return self._names

    @cached_property
    def input_counts(self) -> list[int]:
        return [len(sites_in(formula)) for formula in self._formulas]

    @cached_property
    def input_sites(self) -> list[int]:
        return [site for site, formula in enumerate(self._formulas) if keeps_its_value(site, formula)]

    @cached_property
    def circuit(self) -> "Circuit":
        from kntui_engine.rules.circuit import circuit_of_formulas

        return circuit_of_formulas(self._formulas)

    @cached_property
    def digest(self) -> bytes:
        lengths = [len(formula) for formula in self._formulas]
        digest = hashlib.sha256(ascii((self._names, lengths)).encode())
        for formula in self._formulas:
            digest.update(formula)
        return digest.digest()

    def rule_of(self, site: int) -> Rule:
        formula = self._formulas[site]
        return Rule(sites_in(formula), given_formula=formula)

    def with_constants(self, values: Mapping[int, int]) -> "FormulaRules":
        formulas: list[Formula] = list(self._formulas)
        for site, value in values.items():
            formulas[site] = [TRUE if value else FALSE]
        return FormulaRules(self._names, formulas)

    def table_groups(self, most_inputs: float = math.inf) -> Iterator["TableGroup"]:
        import numpy as np

        from kntui_engine.rules.circuit import TableGroup

        for k in sorted({k for k in self.input_counts if k <= most_inputs}):
            sites = np.flatnonzero(np.array(self.input_counts) == k)
            rules = [self.rule_of(site) for site in sites.tolist()]
            inputs = np.array([rule.inputs for rule in rules], np.uint32)
            yield TableGroup(sites, inputs, np.array([rule.table for rule in rules], np.uint8))

    def step(self, state: "Bits") -> "Bits":
        """Return the state that follows `state`, by evaluating each formula.

        A step through the circuit or through truth tables, which `TableRules` could share, must build them first. That
        takes 7 to 20 times as long as this step, and a site with many inputs has no truth table.
        """
        import numpy as np

        values = state.tolist()
        return np.array([evaluate(formula, values) for formula in self._formulas], np.uint8)
