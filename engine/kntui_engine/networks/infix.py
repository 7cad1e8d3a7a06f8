"""A formula in the order in which people write it."""

from collections.abc import Iterator

from kntui_engine.networks.formula import AND, NOT, OR, Formula

OPEN, CLOSE = -6, -7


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
