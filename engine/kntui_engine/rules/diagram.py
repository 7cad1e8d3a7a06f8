"""The decision diagram of a long formula. Published rules of thousands of terms have diagrams of a few thousand nodes.

The method is that of Bryant, "Graph-based algorithms for Boolean function manipulation".
"""

from functools import cache, partial, reduce

from kntui_engine.rules.formula import AND, NOT, OR, TRUE, XOR, Formula, sites_in

SHORTEST_FORMULA = 500
MOST_INPUTS = 100
"""The recursion goes one level deeper for each input."""
STEPS_PER_TOKEN = 4
"""A diagram can be exponentially larger than its formula, so its construction is given up after this much work."""
SHORT_CHAIN = 16

Node = tuple[int, int, int]
"""The position of the input that a node reads, and the numbers of the nodes that follow if that input is 1 and 0."""


class _TooLargeError(Exception):
    pass


class _Builder:
    """A maker of nodes, in which equal functions are the same node. Nodes 0 and 1 are the constants."""

    def __init__(self, inputs: int, most_steps: int) -> None:
        self.nodes: list[Node] = [(inputs, 0, 0), (inputs, 1, 1)]
        self._steps_left = most_steps
        self.node = cache(self._node)
        self.combined = cache(self._combined)

    def _node(self, position: int, if_on: int, if_off: int) -> int:
        if if_on == if_off:
            return if_on
        self.nodes.append((position, if_on, if_off))
        return len(self.nodes) - 1

    def _combined(self, operator: int, a: int, b: int) -> int:
        """Return the node of `a operator b`, by splitting both on the first input that either of them reads."""
        if a == b:
            return 0 if operator == XOR else a
        if a > b:
            a, b = b, a
        if a == 0:
            return 0 if operator == AND else b
        if a == 1 and operator != XOR:
            return 1 if operator == OR else b
        self._steps_left -= 1
        if self._steps_left < 0:
            raise _TooLargeError
        (position, a_on, a_off), (position_of_b, b_on, b_off) = self.nodes[a], self.nodes[b]
        if position < position_of_b:
            b_on = b_off = b
        elif position > position_of_b:
            position, a_on, a_off = position_of_b, a, a
        return self.node(position, self.combined(operator, a_on, b_on), self.combined(operator, a_off, b_off))

    def joined(self, operator: int, operands: list[int]) -> int:
        """Return the node of a chain such as `a or b or c`. Halving a long chain keeps the partial results small."""
        if len(operands) <= SHORT_CHAIN:
            return reduce(partial(self.combined, operator), operands)
        half = len(operands) // 2
        return self.combined(operator, self.joined(operator, operands[:half]), self.joined(operator, operands[half:]))

    def add(self, formula: Formula) -> int:
        """Return the node of a formula. Each entry of the stack is a node, or a list of nodes that OR must join."""
        node_of = {site: self.node(position, 1, 0) for position, site in enumerate(sites_in(formula))}
        stack: list[int | list[int]] = []

        def pop() -> int:
            value = stack.pop()
            return value if isinstance(value, int) else self.joined(OR, value)

        for token in formula:
            if token >= 0:
                stack.append(node_of[token])
            elif token in (AND, XOR):
                stack.append(self.combined(token, pop(), pop()))
            elif token == NOT:
                stack.append(self.combined(XOR, 1, pop()))
            elif token == OR:
                terms = ([value] if isinstance(value, int) else value for value in (stack.pop(), stack.pop()))
                fewer, more = sorted(terms, key=len)
                more += fewer
                stack.append(more)
            else:
                stack.append(int(token == TRUE))
        return pop()


def diagram_of(formula: Formula) -> dict[int, Node] | None:
    """Return the nodes of the formula's diagram by number, or None if the formula is short or the diagram too large.

    A node comes after those that follow it, so the root is last. The inputs are in the order of `sites_in`.
    """
    if len(formula) < SHORTEST_FORMULA or (inputs := len(sites_in(formula))) > MOST_INPUTS:
        return None
    builder = _Builder(inputs, STEPS_PER_TOKEN * len(formula))
    try:
        root = builder.add(formula)
    except _TooLargeError:
        return None
    finally:
        del builder.node, builder.combined  # The caches refer to the builder, which would delay freeing their memory.
    used = {root}
    for number in range(root, 1, -1):
        if number in used:
            used.update(builder.nodes[number][1:])
    return {number: builder.nodes[number] for number in sorted(used)}


def table_of_diagram(diagram: dict[int, Node]) -> list[int]:
    """Return the truth table. The table of a node is that of the node for 0, followed by that of the node for 1."""

    @cache
    def table(number: int, first_position: int) -> bytes:
        position, if_on, if_off = diagram[number]
        rows = bytes([number]) if number <= 1 else table(if_off, position + 1) + table(if_on, position + 1)
        return rows * (1 << position - first_position)

    outputs = list(table(max(diagram), 0))
    table.cache_clear()
    return outputs
