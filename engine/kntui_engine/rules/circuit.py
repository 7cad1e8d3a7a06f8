"""A network's rules as a circuit: a list of gates that one kernel can run without being compiled for that network.

There is only one kind of gate, "if x then y else z", so running the gates needs no branch. Values are kept in numbered
registers: first the constants 0 and 1, then the sites, and then the result of each gate in turn. Rules that need the
same gate can share it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kntui_engine.arrays import Array, Integers
from kntui_engine.rules.diagram import diagram_of
from kntui_engine.rules.formula import AND, NOT, OR, TRUE, XOR, Formula, sites_in

ZERO, ONE, FIRST_SITE = range(3)
ENTRIES_AT_ONCE = 2**20
"""The number of truth-table entries that are turned into gates at a time, which limits the memory used."""


@dataclass(frozen=True, eq=False)
class Circuit:
    """The gates that compute the next state of a network, in the order in which they must run."""

    gates: NDArray[np.uint32]
    """The registers x, y and z that each gate reads, as an array with a row for each gate."""
    outputs: NDArray[np.uint32]
    """The register that holds each site's next value after all gates have run."""

    @property
    def registers(self) -> int:
        """The number of registers that the circuit needs."""
        return FIRST_SITE + len(self.outputs) + len(self.gates)

    def clauses(self) -> Iterator[list[int]]:
        """Yield the clauses which tell a SAT solver that every gate has the right result (Tseitin's encoding).

        Register r is the variable r + 1. A clause is a list of variables of which at least one must be true, and a
        minus sign stands for "not".
        """
        yield from ([-(ZERO + 1)], [ONE + 1])
        for gate, inputs in enumerate(self.gates, FIRST_SITE + len(self.outputs) + 1):
            x, y, z = (register + 1 for register in inputs.tolist())
            yield from ([-x, -y, gate], [-x, y, -gate], [x, -z, gate], [x, z, -gate])
            # These two clauses follow from the other four, but let the solver deduce the result without knowing x.
            yield from ([-y, -z, gate], [y, z, -gate])


class TableGroup(NamedTuple):
    """The sites that have the same in-degree, with a row of inputs and a truth table for each site."""

    sites: Integers
    inputs: Array
    tables: Array

    def without_repeats(self) -> "TableGroup":
        """Return equivalent tables that ignore each repeat of an input, which random wiring can produce."""
        k = self.inputs.shape[1]
        tables = self.tables.copy()
        rows = np.arange(2**k)
        for first, repeat in combinations(range(k), 2):
            first_bit, repeat_bit = 1 << (k - 1 - first), 1 << (k - 1 - repeat)
            consistent_rows = np.where(rows & first_bit, rows | repeat_bit, rows & ~repeat_bit)
            sites = self.inputs[:, first] == self.inputs[:, repeat]
            tables[sites] = tables[sites][:, consistent_rows]
        return self._replace(tables=tables)


class _Gates:
    """A builder that turns formulas into gates.

    A `not` needs no gate of its own unless it ends a formula. The negation of register r is noted as ~r, which is a
    negative number, and is folded into the next gate.
    """

    def __init__(self, n: int) -> None:
        self.register_of: dict[tuple[int, int, int], int] = {}
        self._first_register = FIRST_SITE + n

    def _choice(self, x: int, y: int, z: int) -> int:
        """Return the register of the gate "if x then y else z", and add that gate if it is new."""
        return self.register_of.setdefault((x, y, z), self._first_register + len(self.register_of))

    def _both(self, a: int, b: int) -> int:
        """Return the value of `a and b`, using one gate."""
        # De Morgan's law turns (not x) and (not y) into not (x or y).
        if a < 0 and b < 0:
            return ~self._choice(~a, ONE, ~b)
        if b < 0:
            a, b = b, a
        return self._choice(~a, ZERO, b) if a < 0 else self._choice(a, b, ZERO)

    def _either(self, a: int, b: int) -> int:
        """Return the value of `a xor b`, which is "if a then not b else b", using two gates."""
        x, y = max(a, ~a), max(b, ~b)
        result = self._choice(x, self._choice(y, ZERO, ONE), y)
        return result if (a < 0) == (b < 0) else ~result

    def add(self, formula: Formula) -> int:
        """Add a formula's own gates or, if that has fewer, its decision diagram. Return the register of the result."""
        before = len(self.register_of)
        result = self._add_as_written(formula)
        diagram = diagram_of(formula)
        if not diagram or len(diagram) >= len(self.register_of) - before:
            return result
        while len(self.register_of) > before:
            self.register_of.popitem()
        inputs = sites_in(formula)
        registers = {0: ZERO, 1: ONE}
        for number, (position, if_on, if_off) in diagram.items():
            if number not in registers:
                registers[number] = self._choice(FIRST_SITE + inputs[position], registers[if_on], registers[if_off])
        return registers[max(diagram)]

    def _add_as_written(self, formula: Formula) -> int:
        stack: list[int] = []
        for token in formula:
            if token >= 0:
                stack.append(FIRST_SITE + token)
            elif token == AND:
                stack.append(self._both(stack.pop(), stack.pop()))
            elif token == NOT:
                stack.append(~stack.pop())
            elif token == OR:
                stack.append(~self._both(~stack.pop(), ~stack.pop()))
            elif token == XOR:
                stack.append(self._either(stack.pop(), stack.pop()))
            else:
                stack.append(ONE if token == TRUE else ZERO)
        return self._choice(~stack[0], ZERO, ONE) if stack[0] < 0 else stack[0]


def circuit_of_formulas(formulas: Sequence[Formula]) -> Circuit:
    """Return the circuit of a network that has one formula for each site."""
    gates = _Gates(len(formulas))
    outputs = [gates.add(formula) for formula in formulas]
    return Circuit(np.array(list(gates.register_of), np.uint32).reshape(-1, 3), np.array(outputs, np.uint32))


def _choose(x: Integers, y: Integers, z: Integers, first_register: int) -> tuple[Integers, Integers]:
    """Make the gates "if x then y else z" for whole arrays of registers. Return the new gates and the result registers.

    Equal gates are made only once. No gate is needed if y and z are the same register, or if the result is x itself.
    """
    results = np.where(y == z, y, x)
    needs_a_gate = (y != z) & ((y != ONE) | (z != ZERO))
    x, y, z = x[needs_a_gate], y[needs_a_gate], z[needs_a_gate]
    _, kind_of_choice = np.unique(y << 32 | z, return_inverse=True)
    _, firsts, gate_numbers = np.unique(x << 32 | kind_of_choice, return_index=True, return_inverse=True)
    results[needs_a_gate] = first_register + gate_numbers
    return np.column_stack((x[firsts], y[firsts], z[firsts])), results


def circuit_of_tables(n: int, groups: Iterable[TableGroup], others: Circuit | None = None) -> Circuit:
    """Return the circuit of a network of n sites whose rules are truth tables. `others` computes any remaining sites.

    The last input of a site chooses one of every two adjacent entries, which halves the table. The input before it
    halves the table again, and so on until only the site's output is left. The gates form a decision diagram.
    """
    gates = [others.gates if others else np.zeros((0, 3), np.uint32)]
    outputs = others.outputs.copy() if others else np.zeros(n, np.uint32)
    next_register = FIRST_SITE + n + len(gates[0])
    for sites, inputs, tables in groups:
        sites_at_once = max(ENTRIES_AT_ONCE // tables.shape[1], 1)
        for first in range(0, len(sites), sites_at_once):
            part = slice(first, first + sites_at_once)
            entries = np.where(tables[part], ONE, ZERO)
            for column in inputs[part].T[::-1]:
                if_off, if_on = entries[:, 0::2], entries[:, 1::2]
                x = np.broadcast_to(FIRST_SITE + column[:, None].astype(np.int64), if_on.shape)
                new_gates, entries = _choose(x, if_on, if_off, next_register)
                gates.append(new_gates.astype(np.uint32))
                next_register += len(new_gates)
            outputs[sites[part]] = entries[:, 0]
    return Circuit(np.concatenate(gates), outputs)
