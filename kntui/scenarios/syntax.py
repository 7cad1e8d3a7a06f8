"""Parsing TOML and JSON text into a dict. Decimals are kept as text, so that 1.000 can be told from 1."""

import json
import re
import tomllib

from kntui.errors import InputError, quoted
from kntui.scenarios import limits

Document = dict[str, object]

_ASSIGNMENT = re.compile(r"""\s*["']?(\w+)["']?\s*=\s*(.*?)\s*""")
_LONG_STRING = r'"""(?s:[^"\\]++|\\.|"(?!""))*+"""' + r"|'''(?:[^']++|'(?!''))*+'''"
_STRING_OR_COMMENT = re.compile(_LONG_STRING + r"""|"(?:[^"\\\n]++|\\.)*+"|'[^'\n]*+'|#.*""")
_CURLY_QUOTED = re.compile(r"[“„‘](.*)[”“’]\s*(#.*)?")
_DEEP_DOTTED_KEY = re.compile(r"(?m)^[^=\n.#]*+(?:\.[^=\n.#]*+){50}")
_GREEK = {"eta": "η", "theta": "θ"}
_MOST_REPAIRS = 80  # A line can need two repairs: first its key, and then its value.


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


def _repaired(line: str) -> str | None:
    """Return the line with one repair applied, or None if it cannot be repaired.

    A line like `η = 1/3` is not valid TOML, but its meaning is clear. The first repair quotes the key, and the second
    repair quotes the value.
    """
    if not line.strip() or line.lstrip().startswith("#"):
        return ""
    assignment = _ASSIGNMENT.fullmatch(line)
    if not assignment:
        return None
    key, value = assignment.groups()
    start = f'"{key}" = '
    if not line.startswith(start):
        return start + value
    string = _as_string(value)
    return None if string is None else start + string


def _cause_and_line(error: tomllib.TOMLDecodeError, last_line: int) -> tuple[str, int]:
    """Return the cause and the line number, which tomllib gives only as text: "Invalid value (at line 3, column 5)"."""
    cause, _, place = str(error).partition(" (at ")
    if found := re.match(r"line (\d+)", place):
        return cause, min(int(found[1]), last_line)
    return cause, last_line


def parse_toml(text: str) -> Document:
    """Parse TOML text, repairing any line that lacks only the quotes around its key or its value."""
    original = text.split("\n")
    lines = original.copy()
    for _ in range(_MOST_REPAIRS):
        try:
            return tomllib.loads("\n".join(lines) + "\n", parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            cause, number = _cause_and_line(error, len(lines))
        except ValueError:
            raise InputError("a number has thousands of digits; shorten it") from None
        line = lines[number - 1]
        if "overwrite" in cause and (assignment := _ASSIGNMENT.fullmatch(line)):
            raise InputError(f"line {number}: {assignment[1]} is given twice; keep one")
        repaired = _repaired(line)
        if repaired is None or repaired == line:
            break
        lines[number - 1] = repaired
    written = original[number - 1].strip()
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
