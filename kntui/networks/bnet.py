"""Writing a network as a .bnet file that the R package BoolNet can load."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from kntui.errors import note, quoted
from kntui.networks import limits
from kntui.networks.expression import SYMBOLS, nesting
from kntui.networks.rule_lines import FIRST_COLUMN
from kntui.networks.rule_text import renaming_comment
from kntui_engine.rules.formula import (
    CLOSE_XOR,
    OPEN_XOR,
    XOR,
    formula_of,
    infix,
    with_simple_negations,
)
from kntui_engine.rules.rules import Rule, RuleSet

_SYMBOLS = SYMBOLS | {OPEN_XOR: "sumis(all(", XOR: "), any(", CLOSE_XOR: "), 1)"}
"""BoolNet has no xor, so `A xor B` is written as `sumis(all(A), any(B), 1)`, which says that exactly one is true.

BoolNet drops a repeated argument of a function. `all` and `any` change no value, but keep the two arguments distinct.
"""
FEW_INPUTS = 8
"""The largest in-degree at which a rule is rewritten from its truth table, to remove xor or deep brackets."""
_OUR_WORDS = f"and|or|not|true|false|({FIRST_COLUMN}|source|from|regulator)s?"
"""The words that kntui's own reader could take for an operator, a constant or part of a header line."""
_BOOLNETS_WORDS = "all|any|maj|sumis|sumgt|sumlt"
_WORDS_OF_R = "if|else|repeat|while|function|for|in|next|break|NULL|NA|NaN|Inf|NA_[a-z]+_"
_RESERVED = re.compile(f"(?i:{_OUR_WORDS}|{_BOOLNETS_WORDS})|{_WORDS_OF_R}")
_SPEAKS_OF_TIME = re.compile("(?i)(time)(is|lt|gt)")
"""BoolNet's temporal operators. BoolNet treats a network as temporal if one of them appears anywhere in a rule."""


def _in_ascii(character: re.Match[str]) -> str:
    """Return the English name of a Greek letter, or an underscore for any other character."""
    description = unicodedata.name(character[0], "")
    return description.split()[-1].lower() if description.startswith("GREEK") and character[0].isalpha() else "_"


def _safe(name: str) -> str:
    safe = _SPEAKS_OF_TIME.sub(r"\1_\2", re.sub("[^A-Za-z0-9_]", _in_ascii, name))[:100]
    return safe if safe[0].isalpha() and not _RESERVED.fullmatch(safe) else f"v_{safe}"


def safe_names(names: Sequence[str]) -> list[str]:
    """Return a distinct name that BoolNet accepts for each site. A name that is acceptable already is unchanged."""
    taken = set(names)
    found = []
    for site, name in enumerate(names):
        safe = _safe(name)
        while safe != name and safe in taken:
            safe += f"_{site}"
        taken.add(safe)
        found.append(safe)
    return found


def _tokens(rule: Rule, name: str) -> list[int]:
    """Return a rule's tokens in written order and in a form that BoolNet accepts, repeating no long subformula."""
    # BoolNet rejects !!A, and in its symbolic mode it reads the rule !0 as 0.
    tokens = infix(with_simple_negations(rule.formula), enclose_xors=True)
    is_too_deep = nesting(tokens) > limits.BOOLNET_NESTING
    if (XOR in tokens or is_too_deep) and len(rule.inputs) <= FEW_INPUTS:
        return infix(formula_of(rule.table, rule.inputs))
    if is_too_deep:
        note(
            f"the rule of {quoted(name)} has brackets more than {limits.BOOLNET_NESTING} deep, "
            "which BoolNet may fail to read; simplify the rule if BoolNet must load it."
        )
    return tokens


def bnet_lines(rules: RuleSet) -> Iterator[str]:
    """Yield the lines of the .bnet file. A name that had to change is kept in a comment, so kntui can restore it."""
    names = safe_names(rules.names)
    words = _SYMBOLS | dict(enumerate(names))
    yield "targets, factors"
    for site, name in enumerate(names):
        yield f"{name}, " + "".join(map(words.__getitem__, _tokens(rules.rule_of(site), rules.names[site])))
    for safe, name in zip(names, rules.names, strict=True):
        if safe != name:
            yield renaming_comment(safe, name)
