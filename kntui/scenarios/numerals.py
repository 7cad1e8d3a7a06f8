"""Numbers, lists and ranges as people type them. Errors are ValueErrors that finish the sentence "q: ..."."""

import math
import re
from fractions import Fraction
from numbers import Integral, Real

from kntui.errors import quoted
from kntui.scenarios import limits

_DIGITS = r"\d+(?:_\d+)*"
_DECIMAL = re.compile(rf"[+-]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:e([+-]?\d+))?", re.ASCII | re.I)
_POWER = re.compile(r"(\d+) ?(?:\^|\*\*) ?([+-]?\d+)", re.ASCII)
_LARGEST_EXPONENT = 300


def _term(text: str) -> Fraction | None:
    power, decimal = _POWER.fullmatch(text), _DECIMAL.fullmatch(text)
    if not (power or decimal):
        return None
    exponent = int(power[2]) if power else int(decimal[1] or 0) if decimal else 0
    if abs(exponent) > _LARGEST_EXPONENT:
        raise ValueError(f"{quoted(text)} is far too {'large' if exponent > 0 else 'small'}")
    return Fraction(int(power[1])) ** exponent if power else Fraction(text.replace("_", ""))


def number(value: object, whole: bool) -> Fraction:
    """0.29, 1e-4, 1/3, 10_000 or 2^14, exactly."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Fraction(int(value))
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return Fraction(float(value))
    text = value.strip().replace("\u2212", "-") if isinstance(value, str) and len(value) < 100 else ""
    if whole and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
        raise ValueError(
            f"the point in {quoted(text)} is ambiguous; write {text.replace('.', '')} if it marks thousands"
        )
    try:
        terms = [_term(part.strip()) for part in text.split("/", 1)]
        if terms[0] is not None and terms[-1] is not None:
            return terms[0] / terms[-1] if len(terms) == 2 else terms[0]
    except ZeroDivisionError:
        raise ValueError(f"{quoted(text)} divides by zero") from None
    if isinstance(value, str) and not value.strip():
        raise ValueError("a value is missing")
    raise ValueError(
        f"{quoted(value)} is not a number; write it like {'1000, 1e4 or 2^14' if whole else '0.29, 1e-4 or 1/3'}"
    )


def _refuse_ambiguous_comma(text: str, whole: bool) -> None:
    if whole:
        if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text):
            joined = int(text.replace(",", ""))
            if ",0" in text or text[1] == "," or joined.bit_count() == 1:
                or_list = "" if ",0" in text else f", or '{text.replace(',', ', ')}' for a list"
                raise ValueError(f"the comma in {quoted(text)} is ambiguous; write {joined}{or_list}")
        return
    for found in re.findall(r"(?:^|(?<=[,:; ]))[+-]?\d*,\d+(?:[eE][+-]?\d+)?(?=$|[,:; ])", text):
        if not re.match(r"0,\d+[eE]", found):  # nobody means 0.1e-4 by 0,1e-4
            or_list = f", or '{found.replace(',', ', ')}' for a list" if found in ("0,1", "1,0") else ""
            raise ValueError(f"{quoted(found)} looks like a decimal comma; write {found.replace(',', '.')}{or_list}")


def _range(text: str, whole: bool) -> list[Fraction]:
    if text.count(":") != 2:
        raise ValueError(f"{quoted(text)} is not a range; write start:stop:count, like 0:0.5:11")
    first, last, amount = text.split(":")
    start, stop, count = number(first, whole), number(last, whole), number(amount, True)
    if count.denominator != 1 or not 2 <= count <= limits.LIST_LENGTH:
        raise ValueError(f"the count in start:stop:count must be a whole number from 2 to {limits.LIST_LENGTH}")
    return [start + (stop - start) * i / (count - 1) for i in range(int(count))]


def numbers(value: object, whole: bool) -> list[Fraction]:
    """One number, a list, `a,b,c` or `start:stop:count`; a list may hold ranges."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str):
        _refuse_ambiguous_comma(value.strip(), whole)
        value = value.split(",")
    items = value if isinstance(value, list | tuple | range) else [value]
    if not items:
        raise ValueError("the list is empty; give at least one value")
    found: list[Fraction] = []
    for item in items:
        if isinstance(item, str):
            _refuse_ambiguous_comma(item.strip(), whole)
        found += _range(item, whole) if isinstance(item, str) and ":" in item else [number(item, whole)]
        if len(found) > limits.LIST_LENGTH:
            raise ValueError(f"a list may hold at most {limits.LIST_LENGTH} values")
    return found


def spell(value: object) -> str:
    """The short text that reads back as exactly this value."""
    if isinstance(value, tuple):
        first, last = spell(value[0]), spell(value[-1])
        as_range = f"{first}:{last}:{len(value)}"
        if len(value) > 4 and tuple(map(float, _range(as_range, False))) == value:
            return as_range
        listed = ",".join(map(spell, value))
        try:
            _refuse_ambiguous_comma(listed, isinstance(value[0], int))
        except ValueError:
            return listed.replace(",", ", ")
        return listed
    if isinstance(value, float):
        ratio = Fraction(value).limit_denominator(1000)
        if len(repr(value)) > 12 and float(ratio) == value:
            return str(ratio)
        return repr(value).removesuffix(".0").replace("e-0", "e-")
    return str(value)
