"""The reader for text with one rule per line, such as `A, B & !C`, `A* = B and not C` or `A = B AND NOT C`."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from kntui.errors import InputError, note, printable, quoted
from kntui.networks import limits
from kntui.networks.expression import MULTI_VALUED, NAME, PROBABILISTIC, ExpressionReader, unquoted
from kntui_engine.networks.formula_rules import FormulaRules

_CODE = re.compile(r"(?:[^`#/]++|`[^`]*+`?|/(?!/))*+")
"""The part of a line that comes before any comment."""
FIRST_COLUMN = "target|gene|node|name|site|variable|species"
_SECOND_COLUMN = "factor|function|rule|formula|expression|logic"
_HEADER = re.compile(rf"({FIRST_COLUMN})s?[\s,;]++({_SECOND_COLUMN})s?([\s,;]++probabilities)?|sep=?", re.I)
_EDGE_LIST_HEADER = re.compile(r"(source|from|regulator)\s*+[,;\t]\s*+(target|to)\b(?!\s*[&|])", re.I)
_RULE = re.compile(rf"(?:\d++\s*+:\s*+)?({NAME})(?: *+\t\s*+(?![,;=*])|\s*+(?:[,;←]|[*':]?\s*+=|<-))(.*)")
"""A rule, with groups for the site's name and for the expression.

BooleanNet may put an update rank before the name. The rank is ignored, because all sites update synchronously here.
"""
_STARRED = re.compile(r"(?m)^[^#\n=*]*+\*\s*+=")
_START_VALUE = re.compile(r"(?:[^=*]++=)++\s*+(?:true|false|random)", re.I)
_PROBABILITY = re.compile(r"[,;\t]\s*+([01]?[.,]\d++|[01])$")
_RENAMED = re.compile(r"(?m)^# (\w++) stands for `(.+)`$")
_INVISIBLE = re.compile(r'(`[^`]*+`)|["\N{ZERO WIDTH SPACE}\N{BYTE ORDER MARK}]')
"""The characters that are dropped outside backticks: invisible marks, and the quotes that spreadsheets add."""
MOST_NOTES = 5


def renaming_comment(safe_name: str, name: str) -> str:
    return f"# {safe_name} stands for `{name}`"


def _code_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the number and the text of each line, leaving out empty lines, comments and the header."""
    number = 1
    end = 0
    for line in re.finditer(r"(?m)^[^\S\n]*+[^#\s].*", text):
        number += text.count("\n", end, line.start())
        end = line.start()
        code = _CODE.match(_INVISIBLE.sub(r"\1", line[0]))[0].strip()  # type: ignore[index]
        filled = code.rstrip(",;\t ")
        if filled and not _HEADER.fullmatch(filled):
            yield number, filled + ("," if re.fullmatch(NAME, filled) and filled != code else "")


def _name_and_expression(line: str) -> tuple[str, str]:
    rule = _RULE.fullmatch(line)
    if not rule:
        if re.match(rf"(?:{NAME})\s*:\s*\d", line):
            raise InputError(MULTI_VALUED)
        raise InputError(
            f"cannot read {quoted(line)}; write a rule like `A, B & !C` or `A = B and not C`, "
            "or start the line with # if it is a comment"
        )
    expression = rule[2].strip()
    probability = _PROBABILITY.search(expression, max(len(expression) - 40, 0))
    if probability and not expression[: probability.start()].lower().rstrip().endswith(tuple("&|!~(")):
        if float(probability[1].replace(",", ".")) != 1:
            raise InputError(PROBABILISTIC)
        expression = expression[: probability.start()]
    return unquoted(rule[1]), expression


class _Reader:
    """A reader that turns rules into formulas and numbers the sites.

    Sites are numbered in the order of their rules. Inputs, which have no rule, follow in order of first appearance.
    """

    def __init__(self) -> None:
        self.sites: dict[str, int] = {}
        self.lines: list[int] = []
        """The number of the line on which each site is defined, or on which an input first appears."""
        self.line = 0

    def site_named(self, name: str) -> int:
        if name not in self.sites:
            if len(self.sites) == limits.SITES_IN_A_FILE:
                raise InputError(_TOO_MANY_SITES)
            self.sites[name] = len(self.sites)
            self.lines.append(self.line)
        return self.sites[name]

    def formulas(self, lines: list[tuple[int, str]]) -> list[list[int]]:
        expressions = []
        for self.line, line in lines:
            name, expression = _name_and_expression(line)
            if name in self.sites:
                first = self.lines[self.sites[name]]
                raise InputError(f"{name} has a second rule, after line {first}; keep one, or join the two with |")
            self.site_named(name)
            expressions.append(expression)
        reader = ExpressionReader(self.site_named)
        formulas = []
        for (self.line, _), expression in zip(lines, expressions, strict=True):
            formulas.append(reader.read(expression))
        return formulas


_TOO_MANY_SITES = (
    f"a file may have at most {limits.SITES_IN_A_FILE:,} sites; give a larger network as arrays, to kntui.Network"
)


def _likely_typos(names: list[str], defined: int, lines: list[int]) -> Iterator[str]:
    """Yield a note for each input whose name differs only by case from the name of a site that has a rule."""
    by_lower_case = {name.lower(): name for name in names[:defined]}
    for name, line in zip(names[defined:], lines[defined:], strict=True):
        if similar := by_lower_case.get(name.lower()):
            yield f"line {line}: {name} has no rule, so it is an input. It differs from {similar} only by case."


def parse_rules(text: str, place: str = "") -> FormulaRules:
    """Parse the rules of a whole network. `place` is a prefix for each note, such as "cells.bnet: "."""
    text = unicodedata.normalize("NFC", text)
    lines = list(islice(_code_lines(text), 2 * limits.SITES_IN_A_FILE + 1))
    if len(lines) > 2 * limits.SITES_IN_A_FILE:
        raise InputError(_TOO_MANY_SITES)
    notes = []
    if _STARRED.search(text):
        rule_lines = [(number, line) for number, line in lines if not _START_VALUE.fullmatch(line)]
        if len(rule_lines) < len(lines):
            notes.append("its start values are left out, since starts are random. `hold` fixes a site.")
        lines = rule_lines
    if not lines:
        raise InputError("there are no rules; write one per line, like `A, B & !C`")

    if _EDGE_LIST_HEADER.match(lines[0][1]):
        raise InputError(f"line {lines[0][0]}: this is a list of links, which has no logic; write a rule for each site")

    reader = _Reader()
    try:
        formulas = reader.formulas(lines)
    except InputError as error:
        raise InputError(f"line {reader.line}: {error}") from None
    names = list(reader.sites)
    notes += islice(_likely_typos(names, len(formulas), reader.lines), MOST_NOTES)
    formulas += [[site] for site in range(len(formulas), len(names))]

    originals = dict(_RENAMED.findall(text))
    shown = [printable(originals.get(name, name))[: limits.NAME_LENGTH].strip() or "_" for name in names]
    if len(set(shown)) < len(shown):
        raise InputError("two sites have the same name, by a `stands for` comment or a control character; rename one")
    for message in notes:
        note(place + message)
    return FormulaRules(shown, formulas)
