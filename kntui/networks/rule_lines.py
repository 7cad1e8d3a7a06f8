"""Splitting a text into its rules, and leaving out comments, the header and columns of notes."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from kntui.errors import InputError, quoted
from kntui.networks import limits
from kntui.networks.expression import NAME, PROBABILISTIC, WORD_OF_A_NAME, is_keyword, unquoted

_CODE = re.compile(r"(?:[^`#/]++|`[^`]*+`?|/(?!/))*+")
"""The part of a line that comes before any comment."""
_INVISIBLE = re.compile(r'(`[^`]*+`)|["\N{ZERO WIDTH SPACE}\N{BYTE ORDER MARK}]')
"""The characters that are dropped outside backticks: invisible marks, and the quotes that spreadsheets add."""
FIRST_COLUMN = "target|gene|node|name|site|variable|species"
_SECOND_COLUMN = "factor|function|rule|formula|expression|logic"
_HEADER = re.compile(
    rf"(?P<first>(?:{FIRST_COLUMN})s?(?: (?:{FIRST_COLUMN})s?)?)[\s,;]++"
    rf"(?P<second>(?:boolean |logical |update )?(?:{_SECOND_COLUMN})s?)"
    r"(?:[\s,;]++probabilities| *+(?P<delimiter>[,;\t])\s*+(?!(?:and|or|xor)\s)(?P<others>[^\W\d][^&|]*+))?",
    re.I,
)
_COLUMN_OF_NOTES = re.compile("note|comment|remark|descri|annotation|reference|citation|source|evidence|pmid|doi", re.I)
_RANK = r"(?:\d++\s*+:\s*+)"
"""The update rank that BooleanNet may put before a name. It is ignored, because no site updates before another."""
_SEPARATOR = r"(?: *+\t\s*+(?![,;=*:])|\s*+(?:[,;←]|[*':]?\s*+=|<-))"
_RULE = re.compile(rf"{_RANK}?({NAME}){_SEPARATOR}(.*)")
"""A rule, with groups for the site's name and for the expression."""
_RULE_WITH_COLON = re.compile(rf"([^\s:`]++(?=:[^\s\d][^:]*+$)|{NAME})\s*+:(?!\d)(.*)")
"""A rule as bioLQM and MaBoSS write it, such as `A: B & !C`."""
_PHRASE = rf"{WORD_OF_A_NAME}(?:(?:'?[^\S\t]++|'){WORD_OF_A_NAME})*+"
"""Words with spaces or apostrophes between them, such as `Cell death` or `5'UTR`."""
_PHRASES = rf"{_PHRASE}(?:;{_PHRASE})*+"
"""The same with semicolons too, as in `CYCD3;1`."""
_JOINT = re.compile(r"[ ';]|\N{RIGHT SINGLE QUOTATION MARK}\w")
_STARRED = re.compile(rf"{_RANK}?({NAME})\s*+\*\s*+=")
_START_VALUE = re.compile(r"((?:[^=*]++=)++)\s*+(true|false|random|[01]|\([\d.\s]++,[\d.\s]++,[\d.\s]++\))", re.I)
"""A start value in BooleanNet, such as `A = B = True`. Three numbers in brackets are its form for continuous models."""
_PROBABILITY = re.compile(r"[,;\t]\s*+([01]?[.,]\d++|[01])$")
_HEADER_OF_LINKS = re.compile(r"(source|from|regulator)s?\s*+[,;\t]\s*+(target|to)s?\b", re.I)
_LINK = re.compile(rf"(?:{NAME}) *+[,;\t] *+({NAME}) *+[,;\t] *+(?:[-+]|[-+]?1(?:\.0*+)?)(?: *+[,;\t].*)?")
"""A link with its sign, such as `A,B,1`, which would pass for a rule with its probability."""
_TWO_CELLS = re.compile(rf"({NAME})[,;\t](?!\d++$)(?:{NAME})")
"""Two names as a spreadsheet writes them, which may be a rule or a link."""
TOO_MANY_SITES = (
    f"a file may have at most {limits.SITES_IN_A_FILE:,} sites; give a larger network as arrays, to kntui.Network"
)


class _Line(NamedTuple):
    number: int
    text: str


class WrittenRule(NamedTuple):
    line: int
    name: str
    expression: str
    in_backticks: bool


@dataclass
class RuleLines:
    """The rules of a text, and what the reader must know about its other lines."""

    rules: list[WrittenRule] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    ambiguities: list[str] = field(default_factory=list)
    """A message for each place that has more than one reading, which starts with the number of its line."""
    header_words: tuple[str, ...] = ()
    """The titles of the first two columns, if the text has a header."""
    header_line: int = 0
    start_values: dict[str, str] = field(default_factory=dict)
    """The last start value that each name was given, in lower case."""
    phrases: set[str] = field(default_factory=set)
    """The names with a space, an apostrophe or a semicolon that were written without backticks."""


def _code_lines(text: str) -> Iterator[_Line]:
    """Yield the lines without their comments, leaving out those that are then empty."""
    number = 1
    end = 0
    for line in re.finditer(r"(?m)^[^\S\n]*+[^#\s].*", text):
        number += text.count("\n", end, line.start())
        end = line.start()
        code = _CODE.match(_INVISIBLE.sub(r"\1", line[0]))[0].strip()  # type: ignore[index]
        filled = code.rstrip(",;\t ")
        if filled:
            yield _Line(number, filled + ("," if re.fullmatch(NAME, filled) and filled != code else ""))


def _are_links(lines: list[_Line]) -> bool:
    """Return True if the lines of a text without a header of rules list the links of a graph."""
    if _HEADER_OF_LINKS.match(lines[0].text):
        return not any(re.search(r"[&|!~¬]|\b(and|or|not)\s", line.text, re.I) for line in lines)
    # The line `A, 1, 1` is a constant rule with its probability.
    return all((link := _LINK.fullmatch(line.text)) and not is_keyword(link[1]) for line in lines)


def _check_for_links(lines: list[_Line], found: RuleLines) -> None:
    """Record an ambiguity if the lines are links, or would give another network if they were read as links."""
    pairs = [tuple(re.split("[,;\t]", line.text)) for line in lines if _TWO_CELLS.fullmatch(line.text)]
    if _are_links(lines):
        found.ambiguities.append(
            f"line {lines[0].number}: this is a list of links, which does not say how a site combines its inputs; "
            "write a rule for each site, like `A, B & !C`, under the header `targets, factors`"
        )
    elif 1 < len(pairs) == len(lines) and set(pairs) != {pair[::-1] for pair in pairs}:
        found.ambiguities.append(
            f"line {lines[0].number}: each line holds two names, so it may be a rule or a link from the first to the "
            "second; put the site that copies first, under the header `targets, factors`"
        )


def _without_other_columns(lines: list[_Line], header: re.Match[str], found: RuleLines) -> list[_Line]:
    """Cut each line after its rule, keeping only a probability from the further columns that the header names."""
    delimiter = header["delimiter"]
    titles = [title.strip() for title in header["others"].split(delimiter)]
    probabilities = [column for column, title in enumerate(titles, 2) if title.lower().startswith("prob")]
    for column, title in enumerate(titles, 2):
        if title and column not in probabilities and not _COLUMN_OF_NOTES.search(title):
            found.notes.append(f"the column {quoted(title)} is ignored.")
    cell = re.compile(rf"(?:^|{delimiter})((?:[^`{delimiter}]++|`[^`]*+`?)*+)")
    kept = []
    for number, text in lines:
        cells = cell.findall(text)
        filled = [cells[column] for column in probabilities if column < len(cells) and cells[column].strip()]
        kept.append(_Line(number, ",".join(cells[:2] + filled)))
    return kept


def _with_cells_on_one_line(text: str, delimiter: str) -> str:
    """Replace the line breaks within a spreadsheet's quoted cells by spaces, keeping the numbers of later lines."""
    cell = rf'{delimiter} *+"(?:[^"]|"")*+"'

    def joined(row: re.Match[str]) -> str:
        return row[0].replace("\n", " ") + "\n" * row[0].count("\n")

    return re.sub(rf"(?m)^[^#\n](?:{cell}(?={delimiter}| *+$)|.)*+", joined, text)


def _after_header(lines: list[_Line], header: re.Match[str], found: RuleLines) -> list[_Line]:
    """Return the lines that follow the header, which is the first line."""
    found.header_words = (header["first"], header["second"])
    found.header_line = lines[0].number
    rest = lines[1:]
    # Files that were joined end to end repeat their header. The repeat is a rule only if other rules use its names.
    others = [line for line in rest if line.text != lines[0].text]
    words = re.compile(r"\b({}|{})\b".format(*found.header_words))
    if len(others) < len(rest) and not any(words.search(line.text) for line in others):
        rest = others
    return _without_other_columns(rest, header, found) if header["others"] else rest


def _name_pattern(lines: list[_Line]) -> str:
    """Return the pattern of a name of several words. It takes in semicolons, unless the text separates with them."""
    rule = re.compile(rf"{_RANK}?(?:{_PHRASES}|{NAME})(?!\s*+;)(?:{_SEPARATOR}|\s*+:)")
    split = re.compile(rf"{_RANK}?(?:{_PHRASE}|{NAME})\s*+;")
    is_separator = any(split.match(line.text) and not rule.match(line.text) for line in lines)
    # In the line `A;B;1,0`, the comma belongs to a probability.
    has_probabilities = all(re.search(r"^[^;]*+;.*[,\t]\s*+\d++$", line.text) for line in lines)
    return _PHRASE if is_separator or has_probabilities else _PHRASES


def _with_phrases_in_backticks(lines: list[_Line], found: RuleLines) -> list[_Line]:
    """Find the names of several words that stand before a separator, and put them in backticks wherever they occur.

    Only an operator or a bracket ends such a name, so that `Cell` and `Cell death` cannot be confused.
    """
    pattern = _name_pattern(lines)
    start = re.compile(rf"{_RANK}?+({pattern})(?:{_SEPARATOR}|\s*+:(?!\s*+\d++\s*+[,;*=<]))")
    names = (" ".join(rule[1].split()) for line in lines if (rule := start.match(line.text)))
    found.phrases = {name for name in names if _JOINT.search(name) and not re.search(r":\d++$", name)}
    if not found.phrases:
        return lines

    def protected(words: re.Match[str]) -> str:
        name = " ".join(words[0].split())
        return f"`{name}`" if name in found.phrases else words[0]

    phrase = re.compile(rf"^{_RANK}|{pattern}|{NAME}")
    return [_Line(number, phrase.sub(protected, text)) for number, text in lines]


def _without_start_values(lines: list[_Line], found: RuleLines) -> list[_Line]:
    """Take out the start values of a BooleanNet file, in which the rules are marked with a star."""
    updated = {starred[1] for line in lines if (starred := _STARRED.match(line.text))}
    if not updated:
        return lines
    kept = []
    for line in lines:
        start = _START_VALUE.fullmatch(line.text)
        if not start:
            kept.append(line)
            continue
        names = [name.strip() for name in start[1].split("=")[:-1]]
        found.start_values |= {name.strip("`"): start[2].lower() for name in names}
        # The line `A = 1` also gives A its place among the sites. The rule `A = A` makes it keep its start value.
        if start[2] in ("0", "1") and len(names) == 1 and names[0] not in updated:
            kept.append(_Line(line.number, f"{names[0]} = {names[0]}"))
    return kept


def _written_rule(number: int, line: str, pattern: re.Pattern[str], found: RuleLines) -> WrittenRule:
    rule = pattern.fullmatch(line)
    if not rule or not re.fullmatch(NAME, rule[1]):
        raise InputError(
            f"cannot read {quoted(line)}; write a rule like `A, B & !C` or `A = B and not C`, "
            "put an unusual name in backticks, or start the line with # if it is a comment"
        )
    expression = rule[2].strip()
    probability = _PROBABILITY.search(expression, max(len(expression) - 40, 0))
    if probability and not expression[: probability.start()].lower().rstrip().endswith(tuple("&|!~(")):
        if re.search(r"\w;[01]$", expression[-3:]) and ";" not in line[rule.end(1) : rule.start(2)]:
            doubt = (
                f"the {quoted(probability[0])} that ends the rule of {quoted(rule[1])} may be part of a name; "
                "put that name in backticks, or remove the ending if it is a probability"
            )
            if probability[1] == "0":
                raise InputError(doubt)
            found.ambiguities.append(f"line {number}: {doubt}")
        if float(probability[1].replace(",", ".")) != 1:
            raise InputError(PROBABILISTIC)
        expression = expression[: probability.start()]
    return WrittenRule(number, unquoted(rule[1]), expression, rule[1].startswith("`"))


def _lines_of(text: str) -> list[_Line]:
    lines = list(islice(_code_lines(text), 2 * limits.SITES_IN_A_FILE + 1))
    if len(lines) > 2 * limits.SITES_IN_A_FILE:
        raise InputError(TOO_MANY_SITES)
    # A spreadsheet may name its delimiter in a first line such as `sep=;`.
    if lines and re.fullmatch("sep=", lines[0].text, re.I):
        return lines[1:]
    return lines


def rule_lines(text: str, saved: bool) -> RuleLines:
    """Return the name and the expression of each rule in the text. `parse_rules` explains `saved`."""
    found = RuleLines()
    lines = _lines_of(text)
    if lines and (header := _HEADER.fullmatch(lines[0].text)):
        if header["others"]:
            lines = _lines_of(_with_cells_on_one_line(text, header["delimiter"]))
        lines = _after_header(lines, header, found)
    lines = _with_phrases_in_backticks(lines, found)
    if lines and not found.header_words:
        _check_for_links(lines, found)
        if found.ambiguities and not saved:  # The links would otherwise be reported as faulty rules.
            raise InputError(found.ambiguities[0])
    lines = _without_start_values(lines, found)
    if not lines:
        raise InputError("there are no rules; write one per line, like `A, B & !C`")

    # A colon marks a rule only if no line has another mark, so that a title such as `Model: yeast` is never a rule.
    pattern = _RULE if any(_RULE.fullmatch(line.text) for line in lines) else _RULE_WITH_COLON
    for number, line in lines:
        try:
            found.rules.append(_written_rule(number, line, pattern, found))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return found
