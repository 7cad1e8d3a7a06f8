"""A Boolean formula, as a flat list of tokens in postfix order: `A and not B` is A, B, NOT, AND.

Published formulas nest ten thousand deep, so nothing here is recursive in a formula's depth.
"""

from collections.abc import Mapping, Sequence

Formula = Sequence[int]
"""A token from 0 up is a site."""
FALSE, TRUE, NOT, AND, OR = range(-1, -6, -1)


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
