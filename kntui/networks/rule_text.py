"""The reader for text with one rule per line, such as `A, B & !C`, `A* = B and not C` or `A = B AND NOT C`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence

from kntui.errors import InputError, note, printable, quoted
from kntui.networks import limits
from kntui.networks.expression import USE_OPERATORS, ExpressionReader, unquoted
from kntui.networks.rule_lines import TOO_MANY_SITES, RuleLines, rule_lines
from kntui_engine.models.given import listed
from kntui_engine.rules.formula import sites_in
from kntui_engine.rules.formula_rules import FormulaRules

_RENAMED = re.compile(r"(?m)^# (\w++) stands for `(.+)`$")
_SIGN_BETWEEN_WORDS = re.compile(r"(?<=\w)[+^](?=[^\W_])")
"""A plus or a caret that may be part of a name, as in H+Pump, or may be meant as an operator, as in A+B."""
_WORD_OPERATOR = re.compile("(?=(and|or))", re.I)
MOST_NAMED = 8
"""The largest number of sites that a note names, and of doubtful inputs that get a note."""


def renaming_comment(safe_name: str, name: str) -> str:
    return f"# {safe_name} stands for `{name}`"


def note_on_start_values(inputs: Sequence[str]) -> str:
    """Return the note for a file with start values. `inputs` names the sites that have such a value and no rule."""
    message = "the file's start values are left out. A and B start from random states, unless you give `start`."
    if inputs:
        affected = listed(inputs, MOST_NAMED)
        return f"{message} An input is random too, unless you set it with `hold`; this affects {affected}."
    return f"{message} Use `hold` to keep a site at one value."


class _Reader:
    """A reader that turns rules into formulas and numbers the sites.

    Sites are numbered in the order of their rules. Inputs, which have no rule, follow in order of first appearance.
    """

    def __init__(self, written: RuleLines, saved: bool) -> None:
        self.sites: dict[str, int] = {}
        self.line = 0
        """The number of the line that is being read."""
        self._written = written
        self._saved = saved
        self._lines: list[int] = []
        """The number of the line on which each site is defined, or on which an input first appears."""
        self._in_backticks: set[str] = set()
        self._prefixed: dict[str, str] = {}
        """The name of each site by its words after the first, if every rule starts with several words."""
        if all(" " in rule.name and rule.name in written.phrases for rule in written.rules):
            self._prefixed = {rule.name.partition(" ")[2]: rule.name for rule in written.rules}

    def _site_named(self, name: str) -> int:
        if name not in self.sites:
            if len(self.sites) == limits.SITES_IN_A_FILE:
                raise InputError(TOO_MANY_SITES)
            self.sites[name] = len(self.sites)
            self._lines.append(self.line)
        return self.sites[name]

    def _site_of(self, word: str) -> int:
        name = unquoted(word)
        if name != word:
            self._in_backticks.add(name)
        return self._site_named(name)

    def formulas(self) -> list[list[int]]:
        """Return the formula of every site. The formula of an input copies its own value."""
        rules = self._written.rules
        for self.line, name, _ in rules:
            if name in self.sites:
                first = self._lines[self.sites[name]]
                raise InputError(f"{name} has a second rule, after line {first}; keep one rule for each site")
            self._site_named(name)
        reader = ExpressionReader(self._site_of)
        formulas = []
        for self.line, _, expression in rules:
            formulas.append(reader.read(expression))
        for name in self.inputs:
            self.line = self._lines[self.sites[name]]
            if not self._is_declared(name):
                self._check_input(name)
            formulas.append([self.sites[name]])
        return formulas

    @property
    def inputs(self) -> list[str]:
        return list(self.sites)[len(self._written.rules) :]

    def _is_declared(self, name: str) -> bool:
        """Return True if the file shows that this input is meant as a name, by backticks or by a start value."""
        return name in self._in_backticks or name in self._written.started

    def _check_input(self, name: str) -> None:
        """Refuse a word without a rule that is not meant as the name of an input."""
        if name.lower() == "random" and self._written.is_booleannet and not self._saved:
            raise InputError(
                f"{name} draws a new value at each step, and probabilistic networks are not supported; "
                "replace it with True, False or the name of an input"
            )
        if whole := self._prefixed.get(name):
            raise InputError(
                f"{quoted(name)} has no rule, but {quoted(whole)} has one; remove {quoted(whole.split()[0])} if it is "
                f"a prefix, or put {quoted(name)} in backticks if it is an input"
            )
        parts = _SIGN_BETWEEN_WORDS.split(name)
        if len(parts) > 1 and all(part in self.sites for part in parts):
            raise InputError(
                f"{quoted(name)} joins sites with + or ^; {USE_OPERATORS}, or put it in backticks if it is one name"
            )

    def _is_an_operand(self, text: str) -> bool:
        return text in self.sites or (text[:3].lower() == "not" and text[3:] in self.sites)

    def _doubt(self, name: str) -> str | None:
        """Return a sentence on why this input may be a mistyped expression, or None if nothing suggests that."""
        if name.lower() == "random":
            return "It keeps its value, and is not drawn again at each step."
        if name[:3].lower() == "not" and (name[3:] in self.sites or re.match("not[A-Z]", name)):
            return f"Did you mean `{name[:3]} {name[3:]}`?"
        for operator in _WORD_OPERATOR.finditer(name):
            left, right = name[: operator.start(1)], name[operator.end(1) :]
            if self._is_an_operand(left) and self._is_an_operand(right):
                return f"Did you mean `{left} {operator[1]} {right}`?"
        if _SIGN_BETWEEN_WORDS.search(name):
            return "Its + or ^ is part of the name, and not an operator."
        return None

    def _doubtful_inputs(self) -> Iterator[str]:
        """Yield a note for each input that may be a typing mistake."""
        by_lower_case = {rule.name.lower(): rule.name for rule in self._written.rules}
        for name in self.inputs:
            doubt = None if self._is_declared(name) else self._doubt(name)
            if similar := by_lower_case.get(name.lower()):
                doubt = f"It differs from {similar} only by case."
            if doubt:
                yield f"line {self._lines[self.sites[name]]}: {name} has no rule, so it is an input. {doubt}"

    def _doubtful_rules(self, formulas: list[list[int]]) -> Iterator[str]:
        """Yield a note for each rule that may be a title, because it starts with several words and stands apart."""
        rules = self._written.rules
        if not self._written.phrases or len(rules) == 1:
            return
        mentioned = [{site, *sites_in(formulas[site])} for site in range(len(rules))]
        mentions = Counter(site for sites in mentioned for site in sites)
        for (line, name, _), sites in zip(rules, mentioned, strict=True):
            if name in self._written.phrases and all(mentions[site] == 1 for site in sites):
                yield (
                    f"line {line}: {quoted(name)} was read as a site, but shares no name with another rule. "
                    "Start the line with # if it is a title, or put the name in backticks."
                )

    def notes(self, formulas: list[list[int]]) -> list[str]:
        written = self._written
        notes = [*written.notes, *self._doubtful_rules(formulas)][:MOST_NAMED]
        if written.started:
            notes.append(note_on_start_values([name for name in self.inputs if name in written.started]))
        if written.header_words:
            first, second = written.header_words
            if first in self.inputs or (second in self.sites and first not in self.sites):
                notes.append(
                    f"the first line was read as a header. If it is the rule of {first}, "
                    "add the header `targets, factors` above it."
                )
        doubts = list(self._doubtful_inputs())
        notes += doubts[:MOST_NAMED]
        if len(doubts) > MOST_NAMED:
            notes.append(f"the number of further inputs that may be typing mistakes is {len(doubts) - MOST_NAMED:,}.")
        return notes


def parse_rules(text: str, place: str = "", saved: bool = False) -> FormulaRules:
    """Parse the rules of a whole network. `place` is a prefix for each note, such as "cells.bnet: ".

    `saved` marks the rules inside a scenario file. Earlier versions accepted and saved lists of links, the input
    `Random` and a rule that ends in `;1`. Their files must always open, so these faults then get only a warning.
    """
    text = unicodedata.normalize("NFC", text)
    reader = _Reader(rule_lines(text, saved), saved)
    try:
        formulas = reader.formulas()
    except InputError as error:
        raise InputError(f"line {reader.line}: {error}") from None

    originals = dict(_RENAMED.findall(text))
    shown = [printable(originals.get(name, name))[: limits.NAME_LENGTH].strip() or "_" for name in reader.sites]
    if len(set(shown)) < len(shown):
        raise InputError(
            "two sites get the same name, through a `stands for` comment or an invisible character; rename one"
        )
    for message in reader.notes(formulas):
        note(place + message)
    return FormulaRules(shown, formulas)
