"""Boolean formulas: evaluating them, converting them to and from truth tables, and ordering them for writing.

A formula is a flat list of tokens in postfix order, so `A and not B` is A, B, NOT, AND. Published formulas nest ten
thousand levels deep, so no function here recurses on the depth of a formula.
"""

from collections.abc import Mapping, Sequence

Formula = Sequence[int]
"""A sequence of tokens. A token from 0 up is a site's number, and a negative token is a constant or an operator."""
FALSE, TRUE, NOT, AND, OR, XOR = range(-1, -7, -1)
BINARY = (AND, OR, XOR)

OPEN, CLOSE, OPEN_XOR, CLOSE_XOR = range(-7, -11, -1)
"""The tokens for brackets, which occur only in the output of `infix`."""


def sites_in(formula: Formula) -> list[int]:
    """Return the sites that the formula reads, each once, in the order of their first appearance."""
    return [token for token in dict.fromkeys(formula) if token >= 0]


def evaluate(formula: Formula, values: Mapping[int, int] | Sequence[int], ones: int = 1) -> int:
    """Return the value of the formula when each site has the value values[site].

    The values may hold many cases at once, with one case in each bit. `ones` must then have a set bit for each case.
    """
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
        elif token == XOR:
            stack.append(stack.pop() ^ stack.pop())
        else:
            stack.append(ones if token == TRUE else 0)
    return stack[0]


def table_of(formula: Formula, inputs: Sequence[int]) -> list[int]:
    """Return the truth table of the formula. The first input is the most significant binary digit of the row number.

    All rows are evaluated at once, as the bits of one large integer per input.
    """
    rows = 1
    columns: dict[int, int] = {}
    # Each further input doubles the length of the table.
    for site in reversed(inputs):
        columns = {other: column | column << rows for other, column in columns.items()}
        columns[site] = ((1 << rows) - 1) << rows
        rows *= 2
    outputs = evaluate(formula, columns, (1 << rows) - 1)
    return list(map(int, reversed(f"{outputs:0{rows}b}")))


def formula_of(table: Sequence[int], inputs: Sequence[int]) -> list[int]:
    """Return a formula that has this truth table.

    The table is split on its first input x, as (x and the second half) or (not x and the first half). This Shannon
    expansion is simplified where a half is constant or the two halves are equal.
    """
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


def with_simple_negations(formula: Formula) -> list[int]:
    """Return an equivalent formula in which NOT is never applied to another NOT or to a constant."""
    kept: list[int] = []
    for token in formula:
        if token == NOT and kept[-1] == NOT:
            kept.pop()
        elif token == NOT and kept[-1] in (FALSE, TRUE):
            kept[-1] = TRUE if kept[-1] == FALSE else FALSE
        else:
            kept.append(token)
    return kept


def infix(formula: Formula, enclose_xors: bool = False) -> list[int]:
    """Return the tokens in the order in which people write them, with each binary operator between its operands.

    OPEN and CLOSE are added wherever different operators meet, so that a reader need not know which binds more tightly.
    If `enclose_xors` is True, every XOR stands with its two operands between OPEN_XOR and CLOSE_XOR.
    """
    # The text is written from right to left. An operator or an opening bracket waits until its operand is complete.
    backwards: list[int] = []
    waiting: list[int] = []
    parent = formula[-1]
    for token in reversed(formula):
        if token == XOR and enclose_xors:
            backwards.append(CLOSE_XOR)
            waiting.append(OPEN_XOR)
        elif token in BINARY and token != parent:
            backwards.append(CLOSE)
            waiting.append(OPEN)
        parent = token
        if token in BINARY or token == NOT:
            waiting.append(token)
        else:
            backwards.append(token)
            while waiting and parent not in BINARY:
                parent = waiting.pop()
                backwards.append(parent)
    return backwards[::-1]
