"""A Boolean formula, as a flat list of tokens in postfix order: `A and not B` is A, B, NOT, AND.

Published formulas nest ten thousand deep, so nothing here is recursive in a formula's depth.
"""

from collections.abc import Iterator, Mapping, Sequence

Formula = Sequence[int]
"""A token from 0 up is a site."""
FALSE, TRUE, NOT, AND, OR = range(-1, -6, -1)

OPEN, CLOSE = -6, -7


def sites_in(formula: Formula) -> list[int]:
    """Each once, in the order in which they appear."""
    return [token for token in dict.fromkeys(formula) if token >= 0]


def evaluate(formula: Formula, values: Mapping[int, int] | Sequence[int], ones: int = 1) -> int:
    """The values may hold many cases at once, one per bit. `ones` then has a 1 for each case."""
    stack: list[int] = []
    for token in formula:
        if token >= 0:
            stack.append(values[token])
        elif token == AND:
            stack.append(stack.pop() & stack.pop())
        elif token == OR:
            stack.append(stack.pop() | stack.pop())
        elif token == NOT:
            stack[-1] ^= ones
        else:
            stack.append(ones if token == TRUE else 0)
    return stack[0]


def table_of(formula: Formula, inputs: Sequence[int]) -> list[int]:
    """The truth table, in which the first input is the most significant digit. All rows are evaluated at once."""
    rows = 1
    columns: dict[int, int] = {}
    for site in reversed(inputs):  # each further input doubles the table
        columns = {other: column | column << rows for other, column in columns.items()}
        columns[site] = ((1 << rows) - 1) << rows
        rows *= 2
    outputs = evaluate(formula, columns, (1 << rows) - 1)
    return list(map(int, reversed(f"{outputs:0{rows}b}")))


def formula_of(table: Sequence[int], inputs: Sequence[int]) -> list[int]:
    """Splits the table on its first input x, as (x and one half) or (not x and the other), and then simplifies."""
    if not any(table):
        return [FALSE]
    if all(table):
        return [TRUE]
    x = inputs[0]
    half = len(table) // 2
    if_off = formula_of(table[:half], inputs[1:])
    if_on = formula_of(table[half:], inputs[1:])
    if if_on == if_off:
        return if_on
    if if_off == [FALSE]:
        return _both([x], if_on)
    if if_on == [FALSE]:
        return _both([x, NOT], if_off)
    if if_on == [TRUE]:
        return [x, *if_off, OR]
    if if_off == [TRUE]:
        return [x, NOT, *if_on, OR]
    return [*_both([x], if_on), *_both([x, NOT], if_off), OR]


def _both(first: list[int], second: list[int]) -> list[int]:
    return first if second == [TRUE] else [*first, *second, AND]


def _first_operands(formula: Formula) -> dict[int, int]:
    """For each AND and OR, where its first operand ends. Its second one ends just before it."""
    found = {}
    ends: list[int] = []
    for position, token in enumerate(formula):
        if token in (AND, OR):
            ends.pop()
            found[position] = ends.pop()
        elif token == NOT:
            ends.pop()
        ends.append(position)
    return found


def infix(formula: Formula) -> Iterator[int]:
    """Its tokens, with OPEN and CLOSE wherever AND and OR meet, so that no reader needs to know which binds first."""
    first_operands = _first_operands(formula)
    # An entry is a position in the formula with the operator above it, or else a token that is due, with None.
    last = len(formula) - 1
    pending: list[tuple[int, int | None]] = [(last, formula[last])]
    while pending:
        position, above = pending.pop()
        if above is None:
            yield position
            continue
        token = formula[position]
        if token in (AND, OR):
            if token != above:
                yield OPEN
                pending.append((CLOSE, None))
            pending += [(position - 1, token), (token, None), (first_operands[position], token)]
        elif token == NOT:
            yield NOT
            pending.append((position - 1, NOT))
        else:
            yield token
