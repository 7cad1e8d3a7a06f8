"""Deciding whether a formula can be true, however many sites it reads."""

from random import Random

from kntui_engine.rules.formula import XOR, Formula, evaluate, sites_in

RANDOM_STATES = 1024
MOST_CONFLICTS = 100_000
"""The number of dead ends after which the solver gives up, which takes it some seconds."""


def can_be_true(formula: Formula) -> bool | None:
    """Return whether the formula is true in some state, or None if the solver gave up."""
    draw = Random(0).getrandbits
    if evaluate(formula, {site: draw(RANDOM_STATES) for site in sites_in(formula)}, (1 << RANDOM_STATES) - 1):
        return True
    # These imports are late because the random states settle most formulas.
    from pysat.solvers import Minisat22

    from kntui_engine.rules.circuit import circuit_of_formulas

    # The formula becomes the rule of one site, in a network whose other sites are those that it reads.
    number = {site: place for place, site in enumerate(sites_in(formula))}
    circuit = circuit_of_formulas([[site] for site in number.values()] + [[number.get(x, x) for x in formula]])
    with Minisat22(bootstrap_with=circuit.clauses()) as solver:
        solver.conf_budget(MOST_CONFLICTS)
        answer: bool | None = solver.solve_limited(assumptions=[int(circuit.outputs[-1]) + 1])
    return answer


def keeps_its_value(site: int, formula: Formula) -> bool:
    """Return True if the formula always equals the site's own value, as G, G & G and G | (G & H) do."""
    return site in formula and (len(formula) == 1 or can_be_true([*formula, site, XOR]) is False)
