"""TOML and JSON text to a mapping. Decimals stay text, so that 1.000 can be told from 1."""

import json
import re
import tomllib
from typing import Any

from kntui.errors import InputError, quoted
from kntui.scenarios import limits

_ASSIGNMENT = re.compile(r"""\s*["']?(\w+)["']?\s*=\s*(.*?)\s*""")
_STRING_OR_COMMENT = re.compile(r""""(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'|#.*""")
_MOST_REPAIRS = 40


class Decimal(str):
    """A number as it was written."""


def check_nesting(text: str) -> None:
    depth = 0
    for bracket in re.findall(r"[][{}]", _STRING_OR_COMMENT.sub("", text)):
        depth = depth + 1 if bracket in "[{" else max(depth - 1, 0)
        if depth > limits.NESTING:
            raise InputError(f"brackets are nested more than {limits.NESTING} deep; a scenario is a flat list of keys")
    if re.search(r"(?m)^[^=\n.#]*+(?:\.[^=\n.#]*+){50}", _STRING_OR_COMMENT.sub("", text).replace(",", "\n")):
        raise InputError(f"keys are nested more than {limits.NESTING} deep; a scenario is a flat list of keys")


def _repaired(line: str) -> str | None:
    """`η = 1/3` is not TOML, but it can mean one thing only: quote the key and the value."""
    if not line.strip() or line.lstrip().startswith("#"):
        return ""
    if not (found := _ASSIGNMENT.fullmatch(line)):
        return None
    key, value = found.groups()
    if not line.startswith(f'"{key}" = '):
        return f'"{key}" = {value}'
    if value.startswith(("'", '"', "{")):
        return None
    if curly := re.fullmatch(r"[“„‘](.*)[”“’]\s*(#.*)?", value):
        return f'"{key}" = {json.dumps(curly[1], ensure_ascii=False)}'
    value = value.partition("#")[0].strip()
    if value.startswith("[") and (not value.endswith("]") or re.search("[\"']", value)):
        return None
    listed = value[1:-1].rstrip(", ") if value.startswith("[") else value
    return f'"{key}" = {json.dumps(listed, ensure_ascii=False)}'


def parse_toml(text: str) -> dict[str, Any]:
    lines = text.split("\n")
    for _ in range(_MOST_REPAIRS * 2):
        try:
            return tomllib.loads("\n".join(lines) + "\n", parse_float=Decimal)
        except tomllib.TOMLDecodeError as error:
            cause, _, place = str(error).partition(" (at ")
            number = min(int(found[1]), len(lines)) if (found := re.match(r"line (\d+)", place)) else len(lines)
        except ValueError:
            raise InputError("a number has thousands of digits; shorten it") from None
        line = lines[number - 1]
        if "overwrite" in cause and (found := _ASSIGNMENT.fullmatch(line)):
            raise InputError(f"line {number}: {found[1]} is given twice; keep one")
        if (better := _repaired(line)) in (None, line):
            break
        lines[number - 1] = better or ""
    written = text.split("\n")[number - 1].strip()
    where = f"cannot read {quoted(written)}" if written else "the file ends too early"
    raise InputError(f"line {number}: {where} ({cause.lower()}). Write key = value, and close every quote and bracket")


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise InputError(f"{key} is given twice; keep one")
        mapping[key] = value
    return mapping


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, parse_int=Decimal, object_pairs_hook=_without_duplicates)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}: not valid JSON ({error.msg.lower()}); mend or export it again"
        ) from None


def line_of(key: str, text: str) -> int | None:
    """The last line that sets this key, under any of its spellings."""
    spellings = "|".join(map(re.escape, {key, {"eta": "η", "theta": "θ"}.get(key, key)}))
    pattern = re.compile(rf"""\s*\[*["']?(?:{spellings})["']?\s*[=:\]]""", re.I)
    return max((i for i, line in enumerate(text.split("\n"), 1) if pattern.match(line)), default=None)
