"""The reader for text with one rule per line, such as `A, B & !C`, `A* = B and not C` or `A = B AND NOT C`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from string import digits

from kntui.errors import InputError, note, printable, quoted
from kntui.networks import limits
from kntui.networks.expression import ExpressionReader, unquoted
from kntui.networks.joined_names import SIGN_BETWEEN_WORDS, as_expression
from kntui.networks.rule_lines import TOO_MANY_SITES, RuleLines, rule_lines
from kntui_engine.models.given import listed
from kntui_engine.rules.formula import FALSE, TRUE, sites_in
from kntui_engine.rules.formula_rules import FormulaRules
from kntui_engine.rules.satisfiable import keeps_its_value

_RENAMED = re.compile(r"(?m)^# (\w++) stands for `(.+)`$")
_LABEL = re.compile("eqn?|equation|rule|function|formula", re.I)
_CONSTANTS = {"0": FALSE, "false": FALSE, "1": TRUE, "true": TRUE}
MOST_NOTES = 8


def renaming_comment(safe_name: str, name: str) -> str:
    return f"# {safe_name} stands for `{name}`"


def notes_on_start_values(fixed: Mapping[str, int], unused: Sequence[str]) -> Iterator[str]:
    """Yield the notes on the sites that a file fixes at a value, and on those whose start value is not used."""
    if fixed:
        values = listed([f"{name} = {value}" for name, value in fixed.items()])
        yield f"the file fixes {values}. Use `hold` to give a fixed site another value."
    if unused:
        yield f"the file's start values are left out for {listed(unused)}, which have rules. Use `start` to set them."


class _Reader:
    """A reader that turns rules into formulas and numbers the sites.

    Sites are numbered in the order of their rules. Inputs, which have no rule, follow in order of first appearance.
    """

    def __init__(self, written: RuleLines) -> None:
        self.sites: dict[str, int] = {}
        self.line = 0
        """The number of the line that is being read."""
        self._written = written
        self.formulas: list[list[int]] = []
        self._lines: list[int] = []
        """The number of the line on which each site is defined, or on which an input first appears."""
        self._in_backticks: set[str] = set()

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

    def read(self) -> None:
        """Find the formula of every site. The formula of an input copies its own value."""
        rules = self._written.rules
        for self.line, name, _, _ in rules:
            if name in self.sites:
                first = self._lines[self.sites[name]]
                raise InputError(f"{name} has a second rule, after line {first}; keep one rule for each site")
            self._site_named(name)
        reader = ExpressionReader(self._site_of)
        for self.line, _, expression, _ in rules:
            self.formulas.append(reader.read(expression))
        for name in self.inputs:
            self.formulas.append([self.sites[name]])
        if all(" " in rule.name and rule.name in self._written.phrases for rule in rules):
            inputs = set(self._undeclared_inputs)
            for self.line, name, _, _ in rules:
                prefix, _, rest = name.partition(" ")
                if rest in inputs:
                    raise InputError(
                        f"{quoted(rest)} has no rule, but {quoted(name)} has one; remove {quoted(prefix)} if it is a "
                        f"prefix, or put {quoted(rest)} in backticks if it is an input"
                    )

    @property
    def inputs(self) -> list[str]:
        return list(self.sites)[len(self._written.rules) :]

    @property
    def _undeclared_inputs(self) -> list[str]:
        """The inputs that the file does not mark as names, by backticks or by a start value."""
        declared = self._in_backticks | self._written.start_values.keys()
        return [name for name in self.inputs if name not in declared]

    def _on_its_line(self, name: str, message: str) -> str:
        return f"line {self._lines[self.sites[name]]}: {quoted(name)} {message}"

    def use_start_values(self) -> None:
        """Give a constant rule to each site that would keep its start value for ever."""
        written = self._written
        fixed, unused = {}, []
        for name, value in written.start_values.items():
            if name not in self.sites or value == "random":
                continue
            site = self.sites[name]
            if not keeps_its_value(site, self.formulas[site]):
                unused.append(name)
            elif value in _CONSTANTS:
                self.formulas[site] = [_CONSTANTS[value]]
                if value.isalpha():  # The line `A = 1` plainly says that A is a constant.
                    fixed[name] = int(value == "true")
            else:
                advice = f"keeps its start value, but {quoted(value)} is not Boolean; write True, False or Random"
                written.ambiguities.append(self._on_its_line(name, advice))
        written.notes += notes_on_start_values(fixed, unused)

    def ambiguities(self) -> Iterator[str]:
        """Yield a message for each place in the text that has a second reading."""
        written = self._written
        yield from written.ambiguities
        if written.header_words not in ((), ("targets", "factors")):
            first, second = written.header_words
            if first in self.inputs or (second in self.sites and first not in self.sites):
                yield (
                    f"line {written.header_line}: this may be a header or the rule of {quoted(first)}; "
                    "write `targets, factors` in its place if it is a header, or above it if it is a rule"
                )
        for name in self._undeclared_inputs:
            if name.lower() == "random":
                advice = "is not drawn again at each step, since probabilistic networks are not supported"
                yield self._on_its_line(name, f"{advice}; write True or False, or use backticks if it is an input")
            elif expression := as_expression(name, self.sites):
                advice = f"has no rule; write '{expression}' if you mean that, or `{name}` in backticks for an input"
                yield self._on_its_line(name, advice)
        yield from self._labels()
        yield from self._titles()

    def _labels(self) -> Iterator[str]:
        """Yield a message for each name such as equation:Ana, unless the rules show that it is one like Myc:Max."""
        split = [rule.name.partition(":") for rule in self._written.rules if ":" in rule.name and not rule.in_backticks]
        if not split:
            return
        read = {site for formula in self.formulas for site in formula}
        uses = Counter(prefix.rstrip(digits) for prefix, _, _ in split)
        inputs = set(self._undeclared_inputs)
        for prefix, _, rest in split:
            name, label = f"{prefix}:{rest}", prefix.rstrip(digits)
            is_label = _LABEL.fullmatch(label) or (uses[label] > 1 and rest in inputs)
            if is_label and prefix not in self.sites and self.sites[name] not in read:
                advice = f"is read by no rule; remove {quoted(prefix + ':')} if it is a prefix, or else use backticks"
                yield self._on_its_line(name, advice)

    def _titles(self) -> Iterator[str]:
        """Yield a message for each rule that may be a title, because it starts with several words and stands apart."""
        rules = self._written.rules
        if not self._written.phrases or len(rules) == 1:
            return
        mentions = Counter(other for site in range(len(rules)) for other in (site, *sites_in(self.formulas[site])))
        for site, rule in enumerate(rules):
            stands_apart = all(mentions[other] == 1 for other in (site, *sites_in(self.formulas[site])))
            if rule.name in self._written.phrases and stands_apart and rule.name not in self._written.start_values:
                advice = "shares no name with another rule; start the line with # if it is a title, or use backticks"
                yield self._on_its_line(rule.name, advice)

    def notes(self) -> Iterator[str]:
        yield from self._written.notes
        by_lower_case = {rule.name.lower(): rule.name for rule in self._written.rules}
        for name in self._undeclared_inputs:
            if similar := by_lower_case.get(name.lower()):
                yield self._on_its_line(name, f"has no rule, so it is an input. It differs from {similar} by case.")
            elif SIGN_BETWEEN_WORDS.search(name):
                yield self._on_its_line(name, "has no rule, so it is an input. Its + or ^ is part of the name.")


def parse_rules(text: str, place: str = "", saved: bool = False) -> FormulaRules:
    """Parse the rules of a whole network. `place` is a prefix for each note, such as "cells.bnet: ".

    `saved` marks the rules inside a scenario file. Releases have saved ambiguous rules, and their files must always
    open, so an ambiguity then gets only a warning.
    """
    text = unicodedata.normalize("NFC", text)
    reader = _Reader(rule_lines(text, saved))
    try:
        reader.read()
    except InputError as error:
        raise InputError(f"line {reader.line}: {error}") from None
    reader.use_start_values()
    ambiguities = list(islice(reader.ambiguities(), MOST_NOTES))
    if ambiguities and not saved:
        raise InputError(ambiguities[0])

    originals = dict(_RENAMED.findall(text))
    shown = [printable(originals.get(name, name))[: limits.NAME_LENGTH].strip() or "_" for name in reader.sites]
    if len(set(shown)) < len(shown):
        raise InputError(
            "two sites get the same name, through a `stands for` comment or an invisible character; rename one"
        )
    for message in (*ambiguities, *islice(reader.notes(), MOST_NOTES)):
        note(place + message)
    return FormulaRules(shown, reader.formulas)
