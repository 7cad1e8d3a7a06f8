"""Recognizing a word such as notBel or Bel.Cid, which is a valid name but can also be read as part of a rule."""

import re
from collections.abc import Container

SIGN_BETWEEN_WORDS = re.compile(r"(?<=\w)[+^](?=[^\W_])")
"""A plus or a caret that may be part of a name, as in H+Pump, or may be meant as an operator, as in A+B."""
_SIGNS = {".": "and", "+": "or", "^": "xor"}
_OPERATOR_OR_END = re.compile(r"(?=(\.?(?:and|x?or)\.?|[.+^]|$))", re.I)
_NEGATION = re.compile(r"(?!Notch|NOTCH|notch)(?i:not)[.-]?(.+)")


def _operand(word: str, sites: Container[str]) -> str | None:
    """Return the word as a site or the negation of a site, or None if it is neither."""
    return word if word in sites else _negation(word, sites)


def _negation(word: str, sites: Container[str]) -> str | None:
    if not (negation := _NEGATION.fullmatch(word)):
        return None
    negated = _operand(negation[1], sites) or (re.match("not[A-Z]", word) and negation[1])
    return f"not {negated}" if negated else None


def as_expression(name: str, sites: Container[str]) -> str | None:
    """Return the expression that the name spells if its operators are set apart, or None if it spells none."""
    # Each entry is a position at which an operand can begin, with the expression that leads up to it.
    readings = {0: ""}
    for operator in _OPERATOR_OR_END.finditer(name):
        for start, before in sorted(readings.items(), reverse=True):
            word = name[start : operator.start()]
            if word != name and (operand := _operand(word, sites)):
                if not operator[1]:
                    return before + operand
                meaning = _SIGNS.get(operator[1], operator[1].strip(".").lower())
                readings.setdefault(operator.end(1), f"{before}{operand} {meaning} ")
    if any(part != name and part in sites for part in SIGN_BETWEEN_WORDS.split(name)):
        return SIGN_BETWEEN_WORDS.sub(lambda sign: f" {_SIGNS[sign[0]]} ", name)
    return _negation(name, sites)
