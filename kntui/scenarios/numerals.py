"""Reading and writing numbers, lists and ranges in the forms that people type.

Bad input raises a ValueError whose message is worded to follow a parameter's name, as in "q: ...".
"""

import math
import re
from contextlib import suppress
from datetime import time
from fractions import Fraction
from numbers import Integral, Real

from kntui.errors import quoted
from kntui.scenarios import limits

_DIGITS = r"\d+(?:_\d+)*"
_DECIMAL = re.compile(
    rf"[+-]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:e(?P<exponent>[+-]?\d+))?", re.ASCII | re.I
)
_POWER = re.compile(r"(\d+) ?(?:\^|\*\*) ?([+-]?\d+)", re.ASCII)
_THOUSANDS_POINT = re.compile(r"[1-9]\d{0,2}\.\d{3}")
"""A number whose point may separate thousands, such as 1.000."""
_THOUSANDS_COMMAS = re.compile(r"[1-9]\d{0,2}(,\d{3})+")
"""A number whose commas may separate thousands, such as 1,000,000."""
_DECIMAL_COMMA = re.compile(r"(?:^|(?<=[,:; ]))[+-]?\d*,\d+(?:[eE][+-]?\d+)?(?=$|[,:; ])")
"""A number with a decimal comma, such as 0,29."""
_LARGEST_EXPONENT = 324
"""The largest size of an exponent. The smallest positive float is about 5e-324."""
_LONGEST_NUMBER = 99
"""The most characters that a number may have."""
_LONGEST_SPELLED_LIST = 4
"""The most values that are always written out. A longer list is written as a range if it equals a range."""
_LONGEST_SPELLED_DECIMAL = 12
"""The most characters that are always written as a decimal. A longer number becomes a fraction if it equals one."""


def _check_exponent(exponent: int, text: str) -> None:
    if exponent > _LARGEST_EXPONENT:
        raise ValueError(f"{quoted(text)} is far too large")
    if exponent < -_LARGEST_EXPONENT:
        raise ValueError(f"{quoted(text)} is far too small")


def _term(text: str) -> Fraction | None:
    """Return the value of a power such as 2^14 or of a decimal, or None for any other text."""
    if power := _POWER.fullmatch(text):
        base, exponent = map(int, power.groups())
        _check_exponent(exponent, text)
        return Fraction(base) ** exponent
    if decimal := _DECIMAL.fullmatch(text):
        _check_exponent(int(decimal["exponent"] or 0), text)
        return Fraction(text.replace("_", ""))
    return None


def _quotient(text: str) -> Fraction | None:
    """Return the value of one term or of a fraction of two terms, or None for any other text."""
    above, slash, below = text.partition("/")
    numerator = _term(above.strip())
    denominator = _term(below.strip()) if slash else Fraction(1)
    if numerator is None or denominator is None:
        return None
    return numerator / denominator


def _from_text(written: str, whole: bool) -> Fraction | None:
    text = written.strip().replace("\N{MINUS SIGN}", "-")
    if not text:
        raise ValueError("a value is missing")
    if len(written) > _LONGEST_NUMBER:
        return None
    if whole and _THOUSANDS_POINT.fullmatch(text):
        joined = text.replace(".", "")
        raise ValueError(f"the point in {quoted(text)} is ambiguous; write {joined} if it marks thousands")
    try:
        return _quotient(text)
    except ZeroDivisionError:
        raise ValueError(f"{quoted(text)} divides by zero") from None


def number(value: object, whole: bool) -> Fraction:
    """Return the exact value of a number, or of text such as 0.29, 1e-4, 1/3, 10_000 or 2^14."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Fraction(int(value))
    if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
        return Fraction(float(value))
    if isinstance(value, str):
        parsed = _from_text(value, whole)
        if parsed is not None:
            return parsed
    examples = "1000, 1e4 or 2^14" if whole else "0.29, 1e-4 or 1/3"
    raise ValueError(f"{quoted(value)} is not a number; write it like {examples}")


def _or_as_list(text: str) -> str:
    return f", or '{text.replace(',', ', ')}' for a list"


def _refuse_thousands_comma(text: str) -> None:
    """Raise a ValueError if the commas probably separate thousands.

    The text 100,200 is accepted as a list, but each of 10,000 and 1,500 and 16,384 is more likely one number.
    """
    if not _THOUSANDS_COMMAS.fullmatch(text):
        return
    joined = int(text.replace(",", ""))
    message = f"the comma in {quoted(text)} is ambiguous; write {joined}"
    if ",0" in text:  # The text cannot be a list, because nobody writes an item with a leading zero.
        raise ValueError(message)
    starts_with_one_digit = text[1] == ","
    is_power_of_two = joined.bit_count() == 1
    if starts_with_one_digit or is_power_of_two:
        raise ValueError(message + _or_as_list(text))


def _refuse_decimal_comma(text: str) -> None:
    for found in _DECIMAL_COMMA.findall(text):
        if re.match(r"0,\d+[eE]", found):  # The text 0,1e-4 is a list, because nobody would write 0.1e-4 in that way.
            continue
        message = f"{quoted(found)} looks like a decimal comma; write {found.replace(',', '.')}"
        if found in ("0,1", "1,0"):
            message += _or_as_list(found)
        raise ValueError(message)


def _refuse_ambiguous_comma(text: str, whole: bool) -> None:
    if whole:
        _refuse_thousands_comma(text)
    else:
        _refuse_decimal_comma(text)


def _geometric(start: Fraction, stop: Fraction, count: int, whole: bool) -> list[Fraction]:
    """Return values with a constant ratio. Whole numbers are rounded, and those that then coincide count once."""
    if not all(1e-300 < end < 1e300 for end in (start, stop)):
        raise ValueError("both ends of a range with :log must be above 0 and below 1e300, as in 1e-4:0.1:4:log")
    shares = [i / (count - 1) for i in range(1, count - 1)]
    # Twelve digits hide the error of the powers, so that 0.001 is exactly that.
    between = [Fraction(f"{start ** (1 - share) * stop**share:.12g}") for share in shares]
    return list(dict.fromkeys([start, *(Fraction(round(value)) if whole else value for value in between), stop]))


def _range(text: str, whole: bool) -> list[Fraction]:
    parts = text.split(":")
    is_geometric = parts[-1].strip().lower() == "log"
    if len(parts) != 3 + is_geometric:
        raise ValueError(f"{quoted(text)} is not a range; write start:stop:count, like 0:0.5:11 or 10:1000:5:log")
    first, last, amount = parts[:3]
    start = number(first, whole)
    stop = number(last, whole)
    count = number(amount, whole=True)
    if count.denominator != 1 or not 2 <= count <= limits.LIST_LENGTH:
        raise ValueError(f"the count in start:stop:count must be a whole number from 2 to {limits.LIST_LENGTH}")
    if is_geometric and start != stop:
        return _geometric(start, stop, int(count), whole)
    if start == stop or (whole and ((stop - start) / (count - 1)).denominator != 1):
        fault = "all equal" if start == stop else "not all whole"
        raise ValueError(
            f"a range is start:stop:count, so {quoted(text)} asks for {count} values from {first.strip()} to "
            f"{last.strip()}, which are {fault}; change the stop or the count"
        )
    return [start + (stop - start) * i / (count - 1) for i in range(int(count))]


def numbers(value: object, whole: bool) -> list[Fraction]:
    """Return the values of one number, a list, `a,b,c` or a range `start:stop:count`. A list may contain ranges."""
    if hasattr(value, "tolist"):  # The value is a numpy array or a numpy scalar.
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
        if isinstance(item, str | time) and ":" in str(item):  # TOML takes the range 10:50:41 for a time of day.
            found += _range(str(item), whole)
        else:
            found.append(number(item, whole))
        if len(found) > limits.LIST_LENGTH:
            raise ValueError(f"a list may hold at most {limits.LIST_LENGTH} values")
    return found


def _spell_list(values: tuple[object, ...]) -> str:
    if len(values) > _LONGEST_SPELLED_LIST:
        as_range = f"{spell(values[0])}:{spell(values[-1])}:{len(values)}"
        read_back = tuple(map(float, _range(as_range, whole=False)))
        if read_back == values:
            return as_range
        with suppress(ValueError):
            if tuple(map(float, _range(f"{as_range}:log", whole=isinstance(values[0], int)))) == values:
                return f"{as_range}:log"
    listed = ",".join(map(spell, values))
    try:
        _refuse_ambiguous_comma(listed, whole=isinstance(values[0], int))
    except ValueError:
        return listed.replace(",", ", ")
    return listed


def _spell_float(value: float) -> str:
    ratio = Fraction(value).limit_denominator(1000)
    if len(repr(value)) > _LONGEST_SPELLED_DECIMAL and float(ratio) == value:
        return str(ratio)
    return repr(value).removesuffix(".0").replace("e-0", "e-")


def spell(value: object) -> str:
    """Return a short text that reads back as exactly this value."""
    if isinstance(value, tuple):
        return _spell_list(value)
    if isinstance(value, float):
        return _spell_float(value)
    return str(value)
