"""The parser for the Boolean expression on the right-hand side of a rule. The text is never run as code."""

import re
from collections.abc import Callable

from kntui.errors import InputError, quoted
from kntui.networks import limits
from kntui_engine.networks.formula import AND, CLOSE, FALSE, NOT, OPEN, OR, TRUE

NAME = r"\w[\w.]*+(?:[-/]\w[\w.]*+)*+|`[^`]++`"
"""The pattern of a site's name, such as Gata1, 4EBP, NF-κB or JUN/FOS. Any text in backticks is also a name."""
_TOKEN = re.compile(rf"{NAME}|&&|\|\||\S")
_SPELLINGS = {
    NOT: "! ~ ¬ not",
    AND: "& && ∧ and",
    OR: "| || \N{LOGICAL OR} or",
    TRUE: "1 true",
    FALSE: "0 false",
    OPEN: "(",
    CLOSE: ")",
}
_MEANINGS = {word: token for token, words in _SPELLINGS.items() for word in words.split()}
_BINDS = {NOT: 3, AND: 2, OR: 1, OPEN: 0}
"""The precedence of each operator. A higher number binds more tightly."""
_PLAIN_NAME = re.compile(NAME)
_NUMBER = re.compile(r"[0-9]+(\.[0-9]*)?")
MULTI_VALUED = "multi-valued models are not supported; make it Boolean first, for instance with GINsim or bioLQM"
PROBABILISTIC = "probabilistic networks are not supported; keep one rule per site, with no probability"
TIME_DELAYS = "time delays are not supported; add a site that copies the delayed one, for each step of delay"
_USE_THESE = "write the rule with &, | and !, or with and, or and not"


def is_keyword(word: str) -> bool:
    return word.lower() in _MEANINGS


def unquoted(word: str) -> str:
    """Return the site's name that a word in a rule stands for, without its backticks."""
    if is_keyword(word) or _NUMBER.fullmatch(word):
        raise InputError(f"{quoted(word)} cannot be a site's name; rename it, or write it in backticks")
    if len(word) > limits.NAME_LENGTH:
        raise InputError(f"the name {quoted(word)} is longer than {limits.NAME_LENGTH} characters; shorten it")
    return word.strip("`")


def spelled(name: str) -> str:
    """Return a site's name as it is written in a rule, in backticks if it needs them."""
    is_plain = _PLAIN_NAME.fullmatch(name) and not is_keyword(name) and not _NUMBER.fullmatch(name)
    return name if is_plain else f"`{name}`"


def _unexpected(word: str, before: str, rest: str) -> InputError:
    """Return the error that best explains why `word` cannot stand between the word `before` and the text `rest`."""
    if (word == "[" and re.match(r"\s*-?\d+\s*]", rest)) or before.lower() in ("timeis", "timelt", "timegt"):
        return InputError(TIME_DELAYS)
    if word in ":<>=!" and re.match(r"=?\s*\d", rest):
        return InputError(MULTI_VALUED)
    if word == "(" and _PLAIN_NAME.fullmatch(before):
        return InputError(f"{quoted(before + '(')} is a function or lacks an operator; {_USE_THESE}")
    if not (is_keyword(word) or _PLAIN_NAME.fullmatch(word)) or word.lower() == "xor":
        return InputError(f"cannot read {quoted(word)}; {_USE_THESE}, and put an unusual name in backticks")
    place = f"between {quoted(before)} and {quoted(word)}" if before else f"before {quoted(word)}"
    return InputError(f"a name or an operator is missing {place}; add it, or put a name with spaces in backticks")


class ExpressionReader:
    """A parser that uses Dijkstra's shunting-yard algorithm, so that deep nesting needs no recursion."""

    def __init__(self, site_named: Callable[[str], int]) -> None:
        self._site_named = site_named
        self._tokens = dict(_MEANINGS)
        """The token of each word that has been seen so far, so that a long file costs one look-up per word."""

    def _meaning(self, word: str) -> int | None:
        if is_keyword(word):
            return _MEANINGS[word.lower()]
        if number := _NUMBER.fullmatch(word):
            raise InputError(PROBABILISTIC if number[1] else MULTI_VALUED)
        return self._site_named(unquoted(word)) if _PLAIN_NAME.fullmatch(word) else None

    def read(self, text: str) -> list[int]:
        """Return the expression as a list of tokens in postfix order."""
        formula: list[int] = []
        waiting: list[int] = []
        wants_a_value = True
        before = ""
        depth = 0
        for found in _TOKEN.finditer(text):
            word = found[0]
            token = self._tokens.get(word)
            if token is None and (token := self._meaning(word)) is not None:
                self._tokens[word] = token
            if token is None or wants_a_value == (token in (AND, OR, CLOSE)):
                raise _unexpected(word, before, text[found.end() :])
            before = word
            if token >= TRUE:  # The token is a site or a constant, since the operators have lower numbers.
                formula.append(token)
                wants_a_value = False
            elif token in (NOT, OPEN):
                waiting.append(token)
                depth += token == OPEN
                if len(waiting) > 3 * limits.NESTING or depth > limits.NESTING:
                    raise InputError(f"the rule is nested more than {limits.NESTING:,} deep; simplify it")
            elif token == CLOSE:
                if not depth:
                    raise InputError("a bracket is closed that was never opened; remove it, or add its '('")
                while (operator := waiting.pop()) != OPEN:
                    formula.append(operator)
                depth -= 1
            else:
                while waiting and _BINDS[waiting[-1]] >= _BINDS[token]:
                    formula.append(waiting.pop())
                waiting.append(token)
                wants_a_value = True
        if depth:
            raise InputError("a bracket is not closed; add the missing ')', and keep each rule on one line")
        if wants_a_value:
            problem = f"ends in {quoted(before)}" if before else "is empty, or only a comment after #"
            raise InputError(f"the rule {problem}; complete it on the same line, or remove the line")
        return formula + waiting[::-1]
