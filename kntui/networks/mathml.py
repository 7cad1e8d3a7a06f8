"""The conversion of a condition in MathML into a Boolean formula, without recursion.

Every species has the level 0 or 1, so its level and its truth value are the same thing. A comparison of levels is then
a Boolean function of its two sides.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

from kntui.errors import InputError, quoted
from kntui.networks.expression import MULTI_VALUED
from kntui_engine.rules.formula import AND, FALSE, NOT, OR, TRUE, XOR, with_simple_negations


class MathElement(NamedTuple):
    """An element of MathML. A condition is a list of elements in which each element follows its children."""

    tag: str
    text: str
    children: int


class MathTerm:
    """A formula that refers to its operands and does not copy them, so that joining two terms takes constant time."""

    __slots__ = ("operands", "size", "token", "unbounded")

    def __init__(self, token: int, *operands: "MathTerm") -> None:
        self.token = token
        self.operands = operands
        self.size: int = 1 + sum(operand.size for operand in operands)
        """The number of tokens in the formula."""
        self.unbounded = ""
        """The name of a species whose level the term may take as its value, if that species has no maxLevel."""

    def __invert__(self) -> "MathTerm":
        return MathTerm(NOT, self)

    def __and__(self, other: "MathTerm") -> "MathTerm":
        return MathTerm(AND, self, other)

    def __or__(self, other: "MathTerm") -> "MathTerm":
        return MathTerm(OR, self, other)

    def __xor__(self, other: "MathTerm") -> "MathTerm":
        return MathTerm(XOR, self, other)

    def formula(self) -> list[int]:
        """Return the tokens in postfix order."""
        backwards = []
        pending = [self]
        while pending:
            term = pending.pop()
            backwards.append(term.token)
            pending += term.operands
        return with_simple_negations(backwards[::-1])


Value = MathTerm | float


class _Part(NamedTuple):
    """An element that has a meaning only inside its parent: an operator, a <piece> or an <otherwise>."""

    tag: str
    values: Sequence[Value] = ()


_CONNECTIVES = {"and": (operator.and_, True), "or": (operator.or_, False), "xor": (operator.xor, False)}
"""The function of each operator that takes any number of operands, and its value if it has none."""
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "eq": operator.eq,
    "neq": operator.ne,
    "lt": operator.lt,
    "leq": operator.le,
    "gt": operator.gt,
    "geq": operator.ge,
}
_COMPARISONS_OF_TERMS: dict[str, Callable[[MathTerm, MathTerm], MathTerm]] = {
    "eq": lambda a, b: ~(a ^ b),
    "neq": lambda a, b: a ^ b,
    "lt": lambda a, b: ~a & b,
    "leq": lambda a, b: ~a | b,
    "gt": lambda a, b: a & ~b,
    "geq": lambda a, b: a | ~b,
}
_OPERATORS = {*_CONNECTIVES, *_COMPARISONS, "not", "implies"}
_CONTAINERS = {"math", "apply", "semantics", "piecewise", "piece", "otherwise"}
TOO_LONG = "it would be far longer than the file if it were written out in full; simplify it"


def constant(value: bool) -> MathTerm:
    return MathTerm(TRUE if value else FALSE)


def _as_term(value: Value) -> MathTerm:
    if isinstance(value, MathTerm):
        return value
    if value not in (0, 1):
        raise InputError(f"it uses the level {value:g}, and {MULTI_VALUED}")
    return constant(value == 1)


def _size(value: Value) -> int:
    return value.size if isinstance(value, MathTerm) else 0


def _choice(condition: MathTerm, then: MathTerm, otherwise: MathTerm) -> MathTerm:
    """Return "if condition then ... otherwise ...". One of the three must occur twice, so the shortest is chosen."""
    if condition.size <= min(then.size, otherwise.size):
        return (condition & then) | (~condition & otherwise)
    if otherwise.size <= then.size:
        return otherwise ^ (condition & (then ^ otherwise))
    return then ^ (~condition & (then ^ otherwise))


def _piecewise(parts: Sequence[Value | _Part]) -> MathTerm:
    """Return the value of the first piece whose condition holds."""
    shapes = [(part.tag, len(part.values)) if isinstance(part, _Part) else None for part in parts]
    if shapes != [("piece", 2)] * (len(parts) - 1) + [("otherwise", 1)]:
        raise InputError("a <piecewise> must hold pieces of a value and a condition, and end in <otherwise>; mend it")
    *pieces, (result,) = ([_as_term(value) for value in part.values] for part in parts if isinstance(part, _Part))
    for value, condition in reversed(pieces):
        unbounded = value.unbounded or result.unbounded
        result = _choice(condition, value, result)
        result.unbounded = unbounded
    return result


def _number(text: str) -> float:
    """Return the value of a <cn>, whose text may also be a fraction such as 1/2."""
    numerator, slash, denominator = text.partition("/")
    try:
        return float(numerator) / (float(denominator) if slash else 1)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{quoted(text)} is not a number; correct it") from None


def _values(children: Sequence[Value | _Part]) -> list[Value]:
    for child in children:
        if isinstance(child, _Part):
            raise InputError(f"<{child.tag}> stands where a value is needed; export the model again")
    return [child for child in children if not isinstance(child, _Part)]


def read_condition(elements: Sequence[MathElement], meanings: Mapping[str, Value], longest: int) -> MathTerm:
    """Return a condition of at most `longest` tokens. `meanings` has the site or the number that each id stands for."""
    stack: list[Value | _Part] = []
    for element in elements:
        first_child = len(stack) - element.children
        value = _value_of(element, stack[first_child:], meanings)
        if isinstance(value, MathTerm) and value.size > longest:
            raise InputError(TOO_LONG)
        stack[first_child:] = [value]
    return _as_term(_values(stack)[0])


def _value_of(element: MathElement, children: Sequence[Value | _Part], meanings: Mapping[str, Value]) -> Value | _Part:
    tag, text, _ = element
    if tag not in _OPERATORS and tag not in _CONTAINERS and tag not in ("ci", "cn", "true", "false"):
        raise InputError(f"it uses <{tag[:40]}>, but only logic and comparisons are supported; rewrite it")
    if (children and tag not in _CONTAINERS) or (text and tag not in ("ci", "cn")):
        raise InputError(f"<{tag}> holds something that does not belong there; export the model again")
    if tag == "ci":
        if text not in meanings:
            raise InputError(
                f"{quoted(text)} is not a qualitative species, a threshold or a constant parameter with a value; "
                "make it one, or correct its id"
            )
        return meanings[text]
    if tag == "cn":
        return _number(text)
    if tag in ("true", "false"):
        return constant(tag == "true")
    if tag == "piecewise":
        return _piecewise(children)
    if tag in _OPERATORS or tag in ("piece", "otherwise"):
        return _Part(tag, _values(children))
    if tag == "apply" and children and isinstance(children[0], _Part) and children[0].tag in _OPERATORS:
        return _applied(children[0].tag, _values(children[1:]))
    # The element only wraps a value. CellNOptR does that with an <apply> that has no operator.
    if len(children) != 1:
        raise InputError(f"<{tag}> has no operator and {len(children)} values; export the model again")
    return _values(children)[0]


def _applied(name: str, operands: list[Value]) -> MathTerm:
    if name in _CONNECTIVES:
        function, if_empty = _CONNECTIVES[name]
        return reduce(function, map(_as_term, operands)) if operands else constant(if_empty)
    if name == "not" and len(operands) == 1:
        return ~_as_term(operands[0])
    if name == "implies" and len(operands) == 2:
        return ~_as_term(operands[0]) | _as_term(operands[1])
    if name not in _COMPARISONS or len(operands) < 2 or (name == "neq" and len(operands) > 2):
        raise InputError(f"<{name}> has the wrong number of operands, {len(operands)}; export the model again")
    pairs = list(pairwise(operands))
    if name == "eq" and len(operands) > 2:
        # Comparing every operand with the shortest one avoids repeating a long one.
        shortest, *others = sorted(operands, key=_size)
        pairs = [(shortest, other) for other in others]
    return reduce(operator.and_, (_compared(name, a, b) for a, b in pairs))


def _compared(name: str, a: Value, b: Value) -> MathTerm:
    holds = _COMPARISONS[name]
    if isinstance(a, MathTerm):
        if isinstance(b, MathTerm):
            return _COMPARISONS_OF_TERMS[name](a, b)
        return _against_level(a, b, holds(0, b), holds(1, b))
    if isinstance(b, MathTerm):
        return _against_level(b, a, holds(a, 0), holds(a, 1))
    return constant(holds(a, b))


def _against_level(term: MathTerm, level: float, if_off: bool, if_on: bool) -> MathTerm:
    """Return the comparison of a term with a level, given its value when the term is off and when it is on."""
    if if_off != if_on:
        return term if if_on else ~term
    # A comparison such as A > 1 or A < 2 tells nothing apart, unless the species has levels above 1.
    if level >= 1 and term.unbounded:
        raise InputError(f"it tests whether {quoted(term.unbounded)} has a level above 1, and {MULTI_VALUED}")
    return constant(if_on)
