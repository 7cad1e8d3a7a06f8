"""The kinds of parameter: numbers, choices and text. Each kind parses and checks the values that a user gives."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, Generic, Self, TypeVar, cast, overload

from kntui.errors import InputError, did_you_mean, quoted
from kntui.scenarios import limits
from kntui.scenarios.numerals import numbers, spell

Value = TypeVar("Value", covariant=True)
LARGEST_SEED = 2**63 - 1


def _exactly(value: Fraction) -> str:
    """Return a refused value as text for a message, without rounding it to a value that would be allowed."""
    if abs(value) >= 10**30:
        return "so large a number"
    rounded = spell(float(value))
    if value.denominator > 1 and (Fraction(float(value)) == value or Fraction(rounded) == value):
        return rounded
    return str(value) if len(str(value)) <= 60 else f"a number very near {rounded}"


class Parameter(ABC, Generic[Value]):
    """A parameter of a scenario, declared as a class attribute.

    A parameter is a descriptor. Reading it from the class gives the declaration. Reading it from a scenario gives the
    value that was set, or else the default.
    """

    name: str
    label = ""
    """The parameter's name in the app's form. A parameter that has one is also a flag of every study's command."""
    lists = False
    """True if the parameter can take a list of values."""
    metavar = "X"

    def __init__(self, meaning: str, default: Value) -> None:
        self.meaning = meaning
        self.default = default

    def labelled(self, label: str) -> Self:
        self.label = label
        return self

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...

    @overload
    def __get__(self, instance: object, owner: type) -> Value: ...

    def __get__(self, instance: Any, owner: type) -> Self | Value:
        if instance is None:
            return self
        return cast(Value, instance.given.get(self.name, self.default))

    @property
    def allowed(self) -> str:
        """A description in words of the values that the parameter takes."""
        return ""

    def spelled(self, value: Any) -> str:
        """Return the value as the text that a user would type in a flag or a form field."""
        return spell(value)

    def as_data(self, value: Any) -> object:
        """Return the value as plain data for a TOML or JSON file."""
        return list(value) if isinstance(value, tuple) else value

    def for_engine(self, value: Any) -> object:
        """Return the value in the form that the engine takes. A list gives its first value."""
        return value[0] if self.lists and isinstance(value, tuple) else value

    def parse(self, raw: object) -> Value:
        """Return the checked value of the user's input, or raise `InputError`."""
        try:
            return self._read(raw)
        except ValueError as problem:
            raise InputError(f"{self.name}: {problem}", self.name) from None

    @abstractmethod
    def _read(self, raw: object) -> Value:
        """Convert and check the user's input, or raise a ValueError whose message can follow the parameter's name."""


class Number(Parameter[Value]):
    def __init__(
        self, meaning: str, default: Value, low: int, high: int, *, whole: bool = False, lists: bool = False
    ) -> None:
        super().__init__(meaning, default)
        self.low = low
        self.high = high
        self.whole = whole
        self.lists = lists

    @property
    def allowed(self) -> str:
        high = "2^63 - 1" if self.high == LARGEST_SEED else f"{self.high:_}"
        return f"{self.low:_} to {high}"

    def _read(self, raw: object) -> Value:
        exact = numbers(raw, self.whole)
        if len(exact) > 1 and not self.lists:
            raise ValueError(f"takes one value, not the list {quoted(raw)}")
        values = tuple(map(self._checked, exact))
        if len(set(values)) < len(values):
            raise ValueError("the list holds a value twice; remove one")
        return cast(Value, values if len(values) > 1 else values[0])

    def _checked(self, value: Fraction) -> float:
        if self.low <= value <= self.high:
            if not self.whole:
                return float(value)
            if value.denominator == 1:
                return int(value)
        wanted = f"a whole number from {self.allowed}" if self.whole else f"from {self.allowed}"
        raise ValueError(f"must be {wanted}, not {_exactly(value)}")


class MeanCount(Number[float | tuple[float, ...]]):
    """A real number that is usually whole. It then stays an int, and 2,3 is a list and not a decimal."""

    @property
    def allowed(self) -> str:
        return "1 to 12 with fixed degrees, up to 8 with poisson, and from above 1 to 6 with power"

    def _read(self, raw: object) -> float | tuple[float, ...]:
        return super()._read(raw.replace(",", ", ") if isinstance(raw, str) else raw)

    def _checked(self, value: Fraction) -> float:
        """Leave the range to the scenario, since it depends on another parameter."""
        if abs(value) > 10**9:
            return super()._checked(value)
        return int(value) if float(value).is_integer() else float(value)


class CountOrNone(Number[int | tuple[int, ...] | None]):
    """A whole number, a list of them, or the word "none", which unsets the parameter."""

    @property
    def allowed(self) -> str:
        return f"{self.low} to N, or none"

    def spelled(self, value: Any) -> str:
        return "none" if value is None else spell(value)

    def _read(self, raw: object) -> int | tuple[int, ...] | None:
        return None if str(raw).strip().lower() == "none" else super()._read(raw)


class PositiveProbability(Number[float | tuple[float, ...]]):
    """A probability that may not be 0, or a list of such probabilities."""

    @property
    def allowed(self) -> str:
        return "above 0 and at most 1"

    def _checked(self, value: Fraction) -> float:
        # The second test refuses a value that is so small that it would be rounded to 0.
        if 0 < value <= 1 and float(value) > 0:
            return float(value)
        raise ValueError(f"must be {self.allowed}, not {_exactly(value)}")


class Choice(Parameter[Value]):
    def __init__(self, meaning: str, default: Value, choices: Iterable[str]) -> None:
        super().__init__(meaning, default)
        self.choices = tuple(map(str, choices))

    @property
    def allowed(self) -> str:
        *others, last = self.choices
        return f"{', '.join(others)} or {last}"

    def after(self, choice: str, skip: str = "") -> str:
        """Return the choice that follows `choice`, passing over `skip`. The first choice follows the last."""
        following = self.choices[(self.choices.index(choice) + 1) % len(self.choices)]
        return self.after(following) if following == skip else following

    def _read(self, raw: object) -> Value:
        word = str(raw).strip().lower()
        for choice in self.choices:
            if choice.lower() == word:
                return cast(Value, choice)
        raise ValueError(f"must be {self.allowed}, not {quoted(raw)}. {did_you_mean(word, self.choices)}".strip())


class ChoiceList(Choice[str | tuple[str, ...]]):
    """A choice that can also be a list."""

    lists = True

    def spelled(self, value: Any) -> str:
        return ",".join(value) if isinstance(value, tuple) else str(value)

    def _read(self, raw: object) -> str | tuple[str, ...]:
        words = raw if isinstance(raw, list | tuple) and raw else str(raw).split(",")
        chosen = tuple(dict.fromkeys(str(Choice._read(self, word)) for word in words))
        return chosen if len(chosen) > 1 else chosen[0]


class Text(Parameter[str]):
    def _read(self, raw: object) -> str:
        if not isinstance(raw, str) or len(raw) > limits.TEXT_LENGTH:
            raise ValueError(f"must be text in quotes, of at most {limits.TEXT_LENGTH} characters")
        # Lone surrogates are replaced because they cannot be saved as UTF-8.
        return raw.encode(errors="replace").decode().strip()


def whole_number(name: str, raw: object, low: int, high: int) -> int:
    """Read a whole number that is not a scenario's parameter, with the same spellings and messages as a parameter."""
    reader = Number("", low, low, high, whole=True)
    reader.name = name
    return reader.parse(raw)
