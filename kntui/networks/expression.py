"""The parser for the Boolean expression on the right-hand side of a rule. The text is never run as code."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from itertools import accumulate

from kntui.errors import InputError, quoted
from kntui.networks import limits
from kntui_engine.rules.formula import AND, BINARY, CLOSE, CLOSE_XOR, FALSE, NOT, OPEN, OPEN_XOR, OR, TRUE, XOR

_PUNCTUATION = re.escape("!\"#$%&'()*,-/:;<=>?@[\\]`{|}~¬∧\N{LOGICAL OR}←")
_IN_A_NAME = rf"[^\s{_PUNCTUATION}]"
"""A character that does not end a name. Python's \\w lacks the combining marks, so `unquoted` makes the exact check."""
_WORD = rf"\w{_IN_A_NAME}*+(?:(?:-?[/:]|-){_IN_A_NAME}++)*+-?"
NAME = rf"{_WORD}|`[^`]++`"
"""The pattern of a site's name, such as 4EBP, NF-κB, JUN/FOS, Ca2+ or Myc:Max. Any text in backticks is also a name."""
WORD_OF_A_NAME = rf"(?!(?i:and|or|not|xor)(?!{_IN_A_NAME}|[-/:])){_WORD}"
"""The pattern of one word in a name of several words. An operator is not such a word."""
_SIGNS_IN_A_NAME = "_.+^-/:⁺⁻\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}"
_PARTS_OF_SUMIS = {"sumis(all(": OPEN_XOR, "),any(": XOR, "),1)": CLOSE_XOR}
"""The three parts, less any spaces, of `sumis(all(A), any(B), 1)`, which is how a .bnet file holds `A xor B`."""
_TOKEN = re.compile(rf"sumis\(all\(|\), *+any\(|\), *+1\)|{NAME}|&&|\|\||\S")
_SPELLINGS = {
    NOT: "! ~ ¬ not",
    AND: "& && ∧ and",
    OR: "| || \N{LOGICAL OR} or",
    TRUE: "1 true",
    FALSE: "0 false",
    OPEN: "( [ {",
    CLOSE: ") ] }",
}
_CLOSERS = {"(": ")", "[": "]", "{": "}", "sumis(all(": "),any(", "),any(": "),1)"}
"""The text that must close each opening bracket."""
_MEANINGS = {word: token for token, words in _SPELLINGS.items() for word in words.split()}
SYMBOLS = {FALSE: "0", TRUE: "1", NOT: "!", AND: " & ", OR: " | ", XOR: " xor ", OPEN: "(", CLOSE: ")"}
"""The text that kntui writes for each token other than a site."""
_BINDS = {NOT: 3, AND: 2, OR: 1, XOR: 1}
"""The precedence of each operator. A higher number binds more tightly."""
_LEVELS = {OPEN: 1, CLOSE: -1, OPEN_XOR: 2, CLOSE_XOR: -2}
"""The number of brackets that each token opens."""
_ANY_NAME = re.compile(NAME)
_NUMBER = re.compile(r"[0-9]+(\.[0-9]*)?")
_NAME_AND_LEVEL = re.compile(r"[^:`]++:[0-9]++")
MULTI_VALUED = "multi-valued models are not supported; make the model Boolean first, for instance with bioLQM"
PROBABILISTIC = "probabilistic networks are not supported; keep one rule per site, with no probability"
TIME_DELAYS = "time delays are not supported; add a site that copies the delayed one, for each step of delay"
USE_OPERATORS = "write the rule with &, | and !, or with the words and, or, not and xor"


def is_keyword(word: str) -> bool:
    return word.lower() in _MEANINGS


def unquoted(word: str) -> str:
    """Return the site's name that a word in a rule stands for, without its backticks."""
    if is_keyword(word) or _NUMBER.fullmatch(word):
        raise InputError(f"{quoted(word)} cannot be a site's name; rename it, or write it in backticks")
    if len(word) > limits.NAME_LENGTH:
        raise InputError(f"the name {quoted(word)} is longer than {limits.NAME_LENGTH} characters; shorten it")
    if word.startswith("`"):
        return word.strip("`")
    if _NAME_AND_LEVEL.fullmatch(word):
        raise InputError(f"{quoted(word)} names a level of a site, and {MULTI_VALUED}")
    for character in word:
        is_letter_mark_or_number = unicodedata.category(character)[0] in "LMN"
        if not is_letter_mark_or_number and character not in _SIGNS_IN_A_NAME:
            raise _unreadable(character)
    return word


def spelled(name: str) -> str:
    """Return a site's name as it is written in a rule, in backticks unless it is a plain word."""
    is_plain = re.fullmatch(r"\w[\w.]*+(?:[-/]\w[\w.]*+)*+", name) and not (is_keyword(name) or _NUMBER.fullmatch(name))
    return name if is_plain else f"`{name}`"


def nesting(tokens: Iterable[int]) -> int:
    """Return the depth of the deepest brackets among tokens in written order."""
    return max(accumulate(_LEVELS[token] for token in tokens if token in _LEVELS), default=0)


def _unreadable(word: str) -> InputError:
    return InputError(f"cannot read {quoted(word)}; {USE_OPERATORS}, and put an unusual name in backticks")


def _unexpected(word: str, before: str, rest: str) -> InputError:
    """Return the error that best explains why `word` cannot stand between the word `before` and the text `rest`."""
    if word == "[" and re.match(r"\s*-\d+\s*]", rest):
        return InputError(TIME_DELAYS)
    if word == "(" and _ANY_NAME.fullmatch(before):
        return InputError(
            f"{quoted(before + '(')} is a function, which is not supported, or lacks an operator; {USE_OPERATORS}"
        )
    if word in (",", ";"):
        return InputError(
            f"the rule has a stray {quoted(word)}; put the name in backticks if it is part of one, or, if a column of "
            "notes follows, start the file with the header `targets, factors, notes`"
        )
    if not (is_keyword(word) or _ANY_NAME.fullmatch(word)):
        return _unreadable(word)
    place = f"between {quoted(before)} and {quoted(word)}" if before else f"before {quoted(word)}"
    return InputError(f"a name or an operator is missing {place}; add it, or put a name with spaces in backticks")


class _Postfix:
    """The conversion of tokens from written order to postfix order, by Dijkstra's shunting-yard algorithm.

    The operators and the open brackets wait on a stack, so deep nesting needs no recursion.
    """

    def __init__(self) -> None:
        self.formula: list[int] = []
        self._waiting: list[int] = []
        self._closers: list[str] = []
        """The text that must close each open bracket."""

    def wait(self, token: int) -> None:
        self._waiting.append(token)
        if len(self._waiting) > 3 * limits.NESTING or len(self._closers) > limits.NESTING:
            raise InputError(f"the rule is nested more than {limits.NESTING:,} deep; simplify it")

    def add_bracket(self, bracket: str) -> None:
        """Add a bracket or a part of `sumis`. The middle part closes one bracket and opens another."""
        if bracket[0] in ")]}":
            if not self._closers:
                raise InputError("a bracket is closed that was never opened; remove it, or open it")
            needed = self._closers.pop()
            if needed != bracket and len(needed + bracket) == 2:
                raise InputError(f"{quoted(bracket)} stands where {quoted(needed)} is needed; make the brackets match")
            if needed != bracket:
                raise InputError(f"the only function that is supported is `sumis(all(A), any(B), 1)`; {USE_OPERATORS}")
            while (operator := self._waiting.pop()) != OPEN:
                self.formula.append(operator)
        if bracket in _CLOSERS:
            self._closers.append(_CLOSERS[bracket])
            self.wait(OPEN)
        elif bracket == "),1)":
            self.formula.append(XOR)

    def add_operator(self, token: int) -> None:
        """Add a binary operator, after the waiting operators that bind at least as tightly."""
        waiting = self._waiting
        while waiting and waiting[-1] != OPEN:
            # Other tools disagree on how tightly xor binds, so any guess would misread some files.
            if waiting[-1] != NOT and (waiting[-1] == XOR) != (token == XOR):
                raise InputError("xor is mixed with another operator; add brackets to show which comes first")
            if _BINDS[waiting[-1]] < _BINDS[token]:
                break
            self.formula.append(waiting.pop())
        waiting.append(token)

    def finished(self) -> list[int]:
        if self._closers:
            raise InputError("a bracket is not closed; add the closing one, and keep each rule on one line")
        return self.formula + self._waiting[::-1]


class ExpressionReader:
    """A parser for the expressions of one file. `site_of` returns the number of the site that a word names."""

    def __init__(self, site_of: Callable[[str], int]) -> None:
        self._site_of = site_of
        self._tokens = dict(_MEANINGS)
        """The token of each word that has been seen so far, so that a long file costs one look-up per word."""

    def _meaning(self, word: str) -> int | None:
        if is_keyword(word):
            return _MEANINGS[word.lower()]
        if _NUMBER.fullmatch(word):
            raise InputError(
                f"the rule holds the number {quoted(word)}; write only 0 and 1, "
                "since multi-valued and probabilistic models are not supported"
            )
        return self._site_of(word) if _ANY_NAME.fullmatch(word) else _PARTS_OF_SUMIS.get(word.replace(" ", ""))

    def read(self, text: str) -> list[int]:
        """Return the expression as a list of tokens in postfix order."""
        postfix = _Postfix()
        wants_a_value = True
        before = ""
        for found in _TOKEN.finditer(text):
            word = found[0]
            # The word xor is an operator only after a value, so a site may have that name.
            is_xor = not wants_a_value and word.lower() == "xor"
            if word.isdigit() and text.startswith("'", found.end()):  # A name such as 5'UTR is not a level.
                raise _unreadable("'")
            token = XOR if is_xor else self._tokens.get(word)
            if token is None and (token := self._meaning(word)) is not None:
                self._tokens[word] = token
            if token is None or wants_a_value == (token in BINARY or token in (CLOSE, CLOSE_XOR)):
                raise _unexpected(word, before, text[found.end() :])
            before = word
            if token >= TRUE:  # The token is a site or a constant, since the operators have lower numbers.
                postfix.formula.append(token)
            elif token == NOT:
                postfix.wait(NOT)
            elif token in (AND, OR) or is_xor:
                postfix.add_operator(token)
            else:
                postfix.add_bracket(word.replace(" ", ""))
            wants_a_value = token < TRUE and token not in (CLOSE, CLOSE_XOR)
        formula = postfix.finished()
        if wants_a_value:
            problem = f"ends in {quoted(before)}" if before else "is empty, or only a comment after #"
            raise InputError(f"the rule {problem}; complete it on the same line, or remove the line")
        return formula
