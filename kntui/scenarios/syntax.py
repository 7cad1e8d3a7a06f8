"""Parsing TOML and JSON text into a dict. Decimals are kept as text, so that 1.000 can be told from 1."""

import json
import re
import tomllib
from contextlib import suppress

from kntui.errors import InputError, quoted
from kntui.scenarios import limits

Document = dict[str, object]

_KEY = r"""[^\S\n]*+["']?(?P<key>\w++)["']?[^\S\n]*+="""
_LONG_STRING = r'"""(?s:[^"\\]++|\\.|"(?!""))*+"""' + r"|'''(?:[^']++|'(?!''))*+'''"
_STRING_OR_COMMENT = re.compile(_LONG_STRING + r"""|"(?:[^"\\\n]++|\\.)*+"|'[^'\n]*+'|#.*""")
_ONE_LINE_VALUE = r'(?:(?!"""|' + r"''').)*+$"
_REPAIRABLE = re.compile(
    rf"(?m)^(?P<blank>[^\S\n]*+(?:#.*+)?$)|^{_KEY}(?P<value>{_ONE_LINE_VALUE})?|{_STRING_OR_COMMENT.pattern}"
)
"""A line without content, or a key and its value. Strings match too, so that the lines within them are passed over."""
_CURLY_QUOTED = re.compile(r"[“„‘](.*)[”“’]\s*(#.*)?")
_DEEP_DOTTED_KEY = re.compile(r"(?m)^[^=\n.#]*+(?:\.[^=\n.#]*+){50}")
_GREEK = {"eta": "η", "theta": "θ"}


class Decimal(str):
    """A number kept as the text in which it was written."""


def check_nesting(text: str) -> None:
    """Raise `InputError` if brackets or dotted keys are nested far more deeply than any scenario needs."""
    structure = _STRING_OR_COMMENT.sub("", text)
    depth = 0
    for bracket in re.findall(r"[][{}]", structure):
        depth = depth + 1 if bracket in "[{" else max(depth - 1, 0)
        if depth > limits.NESTING:
            raise InputError(f"brackets are nested more than {limits.NESTING} deep; a scenario is a flat list of keys")
    if _DEEP_DOTTED_KEY.search(structure.replace(",", "\n")):
        raise InputError("a key is nested dozens deep by its dots; a scenario is a flat list of keys")


def _as_string(value: str) -> str | None:
    """Return the value as a TOML string, or None if adding quotes would not make it valid."""
    if value.startswith(("'", '"', "{")):
        return None
    if curly := _CURLY_QUOTED.fullmatch(value):
        return json.dumps(curly[1], ensure_ascii=False)
    value = value.partition("#")[0].strip()
    if value.startswith("["):
        if not value.endswith("]") or '"' in value or "'" in value:
            return None
        value = value.removeprefix("[").removesuffix("]").rstrip(", ")
    return json.dumps(value, ensure_ascii=False)


def _repaired(part: re.Match[str]) -> str:
    """Return a match of `_REPAIRABLE` as valid TOML, if it lacks only quotes. The meaning of `η = 1/3` is clear."""
    if not part["key"]:
        return "" if part["blank"] else part[0]
    value = (part["value"] or "").strip()
    try:
        if part["value"] is not None:
            tomllib.loads(f"value = {value}")
    except tomllib.TOMLDecodeError:
        value = _as_string(value) or value
    return f'"{part["key"]}" = {value}'


def _cause_and_line(error: tomllib.TOMLDecodeError, last_line: int) -> tuple[str, int]:
    """Return the cause and the line number, which tomllib gives only as text: "Invalid value (at line 3, column 5)"."""
    cause, _, place = str(error).partition(" (at ")
    if found := re.match(r"line (\d+)", place):
        return cause, min(int(found[1]), last_line)
    return cause, last_line


def parse_toml(text: str) -> Document:
    """Parse TOML text, repairing any line that lacks only the quotes around its key or its value."""
    lines = text.split("\n")
    try:
        with suppress(tomllib.TOMLDecodeError):
            return tomllib.loads(text, parse_float=Decimal)
        return tomllib.loads(_REPAIRABLE.sub(_repaired, text) + "\n", parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        cause, number = _cause_and_line(error, len(lines))
    except ValueError:
        raise InputError("a number has thousands of digits; shorten it") from None
    written = lines[number - 1].strip()
    if "overwrite" in cause and (assignment := re.match(_KEY, written)):
        raise InputError(f"line {number}: {assignment['key']} is given twice; keep one")
    problem = f"cannot read {quoted(written)}" if written else "the file ends too early"
    advice = "Write key = value, and close every quote and bracket"
    raise InputError(f"line {number}: {problem} ({cause.lower()}). {advice}")


def _without_duplicates(pairs: list[tuple[str, object]]) -> Document:
    mapping: Document = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"{key} is given twice; keep one")
        mapping[key] = value
    return mapping


def parse_json(text: str) -> object:
    try:
        return json.loads(text, parse_float=Decimal, parse_int=Decimal, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: not valid JSON ({error.msg.lower()}); mend or export it again"
        ) from None


def line_of(key: str, text: str) -> int | None:
    """Return the number of the last line that sets this key under any of its spellings, or None if no line does."""
    spellings = "|".join(map(re.escape, {key, _GREEK.get(key, key)}))
    sets_key = re.compile(rf"""\s*\[*["']?(?:{spellings})["']?\s*[=:\]]""", re.I)
    numbers = [number for number, line in enumerate(text.split("\n"), start=1) if sets_key.match(line)]
    return numbers[-1] if numbers else None
