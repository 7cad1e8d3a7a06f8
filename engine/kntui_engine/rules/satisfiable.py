"""Deciding whether a formula can be true, however many sites it reads."""

from itertools import count
from random import Random

from kntui_engine.rules.formula import AND, BINARY, NOT, OR, TRUE, XOR, Formula, evaluate, sites_in

RANDOM_STATES = 1024
MOST_CONFLICTS = 100_000
"""The number of dead ends after which the solver gives up, which takes it some seconds."""


def can_be_true(formula: Formula) -> bool | None:
    """Return whether the formula is true in some state, or None if the solver gave up."""
    draw = Random(0).getrandbits
    if evaluate(formula, {site: draw(RANDOM_STATES) for site in sites_in(formula)}, (1 << RANDOM_STATES) - 1):
        return True
    from pysat.solvers import Minisat22  # This import is late because the random states settle most formulas.

    # Tseitin's encoding: variable 1 is true, site s is variable s + 2, and each operator gets a further variable.
    unused = count(max(0, *formula) + 3)
    stack: list[int] = []
    with Minisat22(bootstrap_with=[[1]]) as solver:
        for token in formula:
            if token in BINARY:
                a, b, out = stack.pop(), stack.pop(), next(unused)
                solver.append_formula(_clauses(token, a, b, out))
                stack.append(out)
            elif token == NOT:
                stack[-1] *= -1
            else:
                stack.append(token + 2 if token >= 0 else 1 if token == TRUE else -1)
        solver.conf_budget(MOST_CONFLICTS)
        answer: bool | None = solver.solve_limited(assumptions=stack)
    return answer


def _clauses(operator: int, a: int, b: int, out: int) -> list[list[int]]:
    """Return the clauses which say that `out` is the result of the operator on a and b."""
    if operator == AND:
        return [[-out, a], [-out, b], [out, -a, -b]]
    if operator == OR:
        return [[out, -a], [out, -b], [-out, a, b]]
    return [[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]]


def keeps_its_value(site: int, formula: Formula) -> bool:
    """Return True if the formula always equals the site's own value, as G, G & G and G | (G & H) do."""
    return site in formula and (len(formula) == 1 or can_be_true([*formula, site, XOR]) is False)
