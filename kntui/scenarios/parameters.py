"""Every key of a scenario, declared once. The form, the flags and the file reader all come from here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from kntui.errors import InputError, did_you_mean, quoted
from kntui.scenarios import limits
from kntui.scenarios.numerals import numbers, spell
from kntui_engine.spec import Change

Value = TypeVar("Value")
Wholes = int | tuple[int, ...]
Reals = float | tuple[float, ...]
STUDIES = ("run", "sweep", "theory", "sites", "critical")
QUANTITIES = ("D", "gap", "noise_shift")
ALIASES = {"η": "eta", "θ": "theta", "ϑ": "theta"}


@dataclass
class Parameter(Generic[Value]):
    """A number if it has `span`, a word if it has `choices`, what `reader` makes of it, or else text."""

    meaning: str
    default: Value
    span: tuple[int, int] | None = None
    whole: bool = False
    lists: bool = False
    choices: tuple[str, ...] = ()
    reader: Callable[[Any], Value] | None = None
    model: str | None = None
    """The one model it belongs to."""
    live: bool = False
    """Whether it can change on a running pair."""
    physical: bool = True
    """Whether it is a flag of every command and a field of the form."""
    name: str = field(init=False)

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type) -> Value:
        value: Value = self if instance is None else instance.given.get(self.name, self.default)  # type: ignore[assignment]
        return value

    @property
    def allowed(self) -> str:
        if self.span:
            return "{} to {}".format(*(f"{end:_}" if end < 1 << 62 else "2^63 - 1" for end in self.span))
        return " or ".join(self.choices)

    def parse(self, raw: object) -> Any:
        try:
            if self.reader:
                return self.reader(raw)
            return self._numbers(raw, *self.span) if self.span else self._words(raw)
        except ValueError as error:
            raise InputError(f"{self.name}: {error}", self.name) from None

    def _numbers(self, raw: object, low: int, high: int) -> Any:
        exact = numbers(raw, self.whole)
        if len(exact) > 1 and not self.lists:
            raise ValueError(f"takes one value, not the list {quoted(raw)}")
        for value in exact:
            if not low <= value <= high or (self.whole and value.denominator != 1):
                shown = spell(float(value)) if abs(value) < 1e30 else "so large a number"
                raise ValueError(f"must be {'a whole number ' * self.whole}from {self.allowed}, not {shown}")
        values = tuple(map(int if self.whole else float, exact))
        if len(set(values)) < len(values):
            raise ValueError("the list holds a value twice; remove one")
        return values if len(values) > 1 else values[0]

    def _words(self, raw: object) -> str:
        if self.choices:
            spellings = {choice.lower(): choice for choice in self.choices}
            if (word := str(raw).strip().lower()) not in spellings:
                hint = did_you_mean(word, self.choices)
                raise ValueError(f"must be {self.allowed}, not {quoted(raw)}. {hint}".strip())
            return spellings[word]
        if not isinstance(raw, str) or len(raw) > limits.TEXT_LENGTH:
            raise ValueError(f"must be text in quotes, of at most {limits.TEXT_LENGTH} characters")
        return raw.encode(errors="replace").decode().strip()


def _read_counts_by_size(raw: object) -> tuple[tuple[int, int], ...]:
    pairs = tuple(raw.items()) if isinstance(raw, Mapping) else raw
    if not isinstance(pairs, tuple):
        raise ValueError("must be a table of n = realizations, like { 10000 = 100 }")
    return tuple((_one("n", size), _one("realizations", count)) for size, count in pairs)


def _read_changes(raw: object) -> tuple[Change, ...]:
    keys = {"t", "q", "eta", "coupling", "kick"}
    if not isinstance(raw, list | tuple) or len(raw) > limits.CHANGES:
        raise ValueError(f"must be a list of at most {limits.CHANGES} tables")
    changes = []
    for item in raw:
        if isinstance(item, Mapping) and set(item) == keys:
            t, kick = _one("settle", item["t"]), _one("transient", item["kick"])
            drive = _one("coupling", item["coupling"]) == "drive"
            item = Change(t, _one("q", item["q"]), _one("eta", item["eta"]), drive, kick)
        if not isinstance(item, Change):
            raise ValueError("each must be a table with t, q, eta, coupling and kick")
        changes.append(item)
    return tuple(sorted(changes, key=lambda change: change.t))


def _one(name: str, raw: object) -> Any:
    if isinstance(value := PARAMETERS[name].parse(raw), tuple):
        raise ValueError(f"{name} takes one value here")
    return value


def _probability(meaning: str, default: float, **details: Any) -> Parameter[Reals]:
    return Parameter(meaning, default, (0, 1), lists=True, **details)


def _display(meaning: str, default: Any, *choices: str, **details: Any) -> Parameter[Any]:
    return Parameter(meaning, default, choices=choices, physical=False, **details)


class Parameters:
    title: Parameter[str] = _display("a name for the scenario", "")
    description: Parameter[str] = _display("what to look for", "")

    model = Parameter("random rules, or one rule at every site", "kauffman", choices=("kauffman", "automaton"))
    n = Parameter[Wholes]("sites in each network", 1000, (1, 10**7), whole=True, lists=True)
    k = Parameter[Wholes]("inputs of each site", 3, (1, 12), whole=True, lists=True, model="kauffman")
    p = _probability("bias: the chance that a rule outputs 1", 0.5, model="kauffman")
    rule = Parameter[Wholes]("elementary rule; implies an automaton", 22, (0, 255), True, True, model="automaton")
    theta = _probability("the chance that an input of the ring is rewired", 0.0, model="automaton")
    coupling = Parameter(
        "either copies the other, or B copies A", "symmetric", choices=("symmetric", "drive"), live=True
    )
    q = _probability("coupling: the chance that differing sites are made equal", 0.36, live=True)
    eta = _probability("noise: the chance that a site of B flips", 0.0, live=True)
    transient = Parameter("free steps before t = 0", 1000, (0, 10**7), whole=True)
    steps = Parameter("steps that a study measures", 1000, (0, 10**9), whole=True)
    settle = Parameter("coupled steps that a sweep skips first", 1000, (0, 10**9), whole=True)
    realizations = Parameter("pairs that a study averages", 1, (1, 10**9), whole=True)
    seed = Parameter[int | None]("fixes every random choice", None, (0, 2**63 - 1), whole=True)

    realizations_at: Parameter[tuple[tuple[int, int], ...]] = _display(
        "other numbers of realizations for some values of n", (), reader=_read_counts_by_size
    )
    changes: Parameter[tuple[Change, ...]] = _display("changes to make while one pair runs", (), reader=_read_changes)
    study: Parameter[str] = _display("what the app opens", "pair", "pair", *STUDIES)
    view: Parameter[str] = _display("the heatmaps' view", "grid", "grid", "spacetime", "activity")
    scale: Parameter[str] = _display("the plot's axes", "linear", "linear", "semilog", "loglog")
    x: Parameter[str | None] = _display(
        "what a sweep is plotted against", None, "q", "n", "k", "p", "rule", "theta", "eta"
    )
    y: Parameter[str] = _display("what a sweep plots", "D", *QUANTITIES)
    inset: Parameter[str | None] = _display("what a second, small plot shows", None, *QUANTITIES)
    guide: Parameter[float | None] = _display("the slope of a guide line on log-log axes", None, span=(-10, 10))
    fit_above: Parameter[int | None] = _display("fit the gap by n^-z for larger n", None, span=(0, 10**7), whole=True)


PARAMETERS: dict[str, Parameter[Any]] = {
    name: item for name, item in vars(Parameters).items() if isinstance(item, Parameter)
}
PHYSICAL = [parameter for parameter in PARAMETERS.values() if parameter.physical]


def canonical(key: str) -> str:
    """The declared name for a key as typed: N, Eta and η are all fine."""
    name = key.strip().lower()
    name = ALIASES.get(name, name)
    if name not in PARAMETERS:
        known = ", ".join(parameter.name for parameter in PHYSICAL)
        hint = did_you_mean(name, PARAMETERS).strip() or f"The parameters are {known}."
        raise InputError(f"unknown key {quoted(key)}. {hint}", key)
    return name
