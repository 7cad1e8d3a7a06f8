"""The search for fixed points, F(x) = x, with a solver for Boolean satisfiability (SAT).

The solver's work is counted in propagations, which are the values that it deduces. A limit on propagations, unlike a
limit on time, gives the same result on every run.
"""

import math
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any

import numpy as np

from kntui_engine.analysis.attractors.attractor import MOST_FIXED_POINTS, FixedPoints
from kntui_engine.analysis.attractors.sample import AttractorKey, Sample
from kntui_engine.progress import Work
from kntui_engine.rules.circuit import FIRST_SITE, Circuit

SOLVER = "minisat22"
"""The solver of python-sat that is used. It can be interrupted at any moment, and it can release the GIL."""
MOST_PROPAGATIONS = 7_000_000
"""The work after which the search gives up, apart from an allowance for each fixed point. It takes about 1 s."""
PROPAGATIONS_PER_REGISTER = 4
"""The allowance for a fixed point. Even an easy solution needs a propagation for each register."""
CLAUSES_PER_SLICE = 10_000
SECONDS_BETWEEN_YIELDS = 0.05
MOST_REGISTERS = 2_000_000
"""The size of the largest circuit that is given to the solver, which needs about a gigabyte for it."""
MOST_VALUES = 110_000_000
"""The most values of sites in all the solutions together. The solver keeps four bytes for each value."""


def _clauses(circuit: Circuit) -> Iterator[list[int]]:
    """Yield the clauses which say that every gate has the right result, and that every site keeps its value."""
    yield from circuit.clauses()
    for site, output in enumerate((circuit.outputs + 1).tolist(), FIRST_SITE + 1):
        yield from ([site, -output], [-site, output])


def add_fixed_points(circuit: Circuit, sample: Sample) -> Work[FixedPoints]:
    """Add the fixed points that the sample lacks, until it has MOST_FIXED_POINTS. Yield the share of the work done."""
    if circuit.registers > MOST_REGISTERS:
        return FixedPoints.UNKNOWN
    from pysat.solvers import Solver  # This import is late because the exact search needs no solver.

    with Solver(name=SOLVER) as solver, ThreadPoolExecutor(1, "kntui-solver") as thread:
        clauses = _clauses(circuit)
        while some := list(islice(clauses, CLAUSES_PER_SLICE)):
            solver.append_formula(some)
            yield 0.0
        try:
            return (yield from _add_solutions(solver, thread, circuit, sample))
        finally:
            solver.interrupt()  # The solver may still be at work if the search gives up or is cancelled.


def _solve(solver: Any, thread: Executor, budget: int) -> Work[bool | None]:
    """Return whether the clauses have a solution, or None if the solver's work so far exceeds the budget.

    The solver runs on another thread, while this generator counts its work and yields the share that is spent. The
    solver's own budget is not used, because python-sat misreads that number on Windows.
    """
    # With expect_interrupt, the solver releases the GIL and leaves the handling of ctrl+c to Python.
    answer = thread.submit(solver.solve_limited, expect_interrupt=True)
    while True:
        has_answer = bool(wait([answer], SECONDS_BETWEEN_YIELDS).done)
        spent = solver.accum_stats()["propagations"] / budget
        # An answer beyond the budget is dropped, so that the result does not depend on the moment of this check.
        if spent > 1:
            return None
        yield spent
        if has_answer:
            return bool(answer.result())


def _add_solutions(solver: Any, thread: Executor, circuit: Circuit, sample: Sample) -> Work[FixedPoints]:
    """Ask the solver for one solution after another, and forbid each solution once it has been found."""
    n = len(circuit.outputs)
    listed = sum(key.length == 1 for key in sample.counts)
    allowance = PROPAGATIONS_PER_REGISTER * circuit.registers
    for solutions in range(1, math.ceil(MOST_VALUES / n) + 1):
        is_solved = yield from _solve(solver, thread, MOST_PROPAGATIONS + solutions * allowance)
        if is_solved is None:
            break
        if not is_solved:
            return FixedPoints.ALL_LISTED
        literals = np.array(solver.get_model()[FIRST_SITE : FIRST_SITE + n])
        key = AttractorKey(1, np.packbits(literals > 0).tobytes())
        if key not in sample.counts:
            if listed >= MOST_FIXED_POINTS:
                return FixedPoints.MORE_EXIST
            sample.include(key)
            listed += 1
        solver.add_clause((-literals).tolist())
    return FixedPoints.UNKNOWN
