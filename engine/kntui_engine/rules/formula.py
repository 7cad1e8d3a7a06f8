"""Boolean formulas: evaluating them, converting them to and from truth tables, and ordering them for writing.

A formula is a flat list of tokens in postfix order, so `A and not B` is A, B, NOT, AND. Published formulas nest ten
thousand levels deep, so no function here recurses on the depth of a formula.
"""

from collections.abc import Iterator, Mapping, Sequence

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


def _first_operands(formula: Formula) -> dict[int, int]:
    """Map the position of each binary operator to the position at which its first operand ends.

    The second operand always ends just before the operator.
    """
    found = {}
    ends: list[int] = []
    for position, token in enumerate(formula):
        if token in BINARY:
            ends.pop()
            found[position] = ends.pop()
        elif token == NOT:
            ends.pop()
        ends.append(position)
    return found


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


def with_balanced_xors(formula: Formula) -> list[int]:
    """Return an equivalent formula in which a chain of n XORs nests about log2(n) levels deep instead of n.

    Only the XORs move. A NOT within a chain may then negate another part of it, which negates the whole chain too.
    """
    kept: list[list[int]] = []  # Each entry is a token other than XOR, followed by the XORs that come after it.
    operands: list[list[int]] = []  # These are the entries in which the operands of the unfinished chains end.
    lengths: list[int] = []  # This is the number of operands in each of those chains.

    def finish_chain() -> None:
        """Join the operands as a binary counter carries: in twos, then in fours, and at last whatever is left."""
        length = lengths.pop()
        operands[-1] += [XOR] * (length.bit_count() - 1)
        for number in range(length, 0, -1):
            operands.pop().extend([XOR] * ((number & -number).bit_length() - 1))

    for token in formula:
        if token == XOR:
            lengths.append(lengths.pop() + lengths.pop())
            continue
        if token in BINARY:
            finish_chain()
            finish_chain()
        kept.append([token])
        if token != NOT:
            operands.append(kept[-1])
            lengths.append(1)
    finish_chain()
    return [token for entry in kept for token in entry]


def infix(formula: Formula, enclose_xors: bool = False) -> Iterator[int]:
    """Yield the tokens in the order in which people write them, with each binary operator between its operands.

    OPEN and CLOSE are added wherever different operators meet, so that a reader need not know which binds more tightly.
    If `enclose_xors` is True, every XOR stands with its two operands between OPEN_XOR and CLOSE_XOR.
    """
    first_operands = _first_operands(formula)
    # An entry of `pending` is either (a position in the formula, the operator above it) or (a token to yield, None).
    last = len(formula) - 1
    pending: list[tuple[int, int | None]] = [(last, formula[last])]
    while pending:
        position, above = pending.pop()
        if above is None:
            yield position
            continue
        token = formula[position]
        if token in BINARY:
            if token == XOR and enclose_xors:
                yield OPEN_XOR
                pending.append((CLOSE_XOR, None))
            elif token != above:
                yield OPEN
                pending.append((CLOSE, None))
            pending += [(position - 1, token), (token, None), (first_operands[position], token)]
        elif token == NOT:
            yield NOT
            pending.append((position - 1, NOT))
        else:
            yield token
