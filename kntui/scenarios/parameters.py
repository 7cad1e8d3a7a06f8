"""The declaration of every parameter of a scenario. The form, the flags and the file reader are all built from it."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from kntui.charts.scale import Scale
from kntui.columns import PLOTTED, STUDY_OF
from kntui.errors import InputError, did_you_mean, quoted
from kntui.registry import STUDIES, VIEWS
from kntui.scenarios import limits
from kntui.scenarios.kinds import (
    LARGEST_SEED,
    Choice,
    ChoiceList,
    CountOrNone,
    MeanCount,
    Number,
    Parameter,
    PositiveProbability,
    Text,
    Value,
    whole_number,
)
from kntui.scenarios.network_kinds import CoupledSites, HeldSites, NetworkSource
from kntui.scenarios.start_states import StartStates
from kntui_engine.controls import Change, Controls
from kntui_engine.degrees import MEANS, MOST_INPUTS
from kntui_engine.models.registry import MODELS
from kntui_engine.spec import PairSpec

Wholes = int | tuple[int, ...]
Reals = float | tuple[float, ...]
ALIASES = {"α": "alpha", "η": "eta", "θ": "theta", "ϑ": "theta"}
AXES = ("q", "n", "k", "p", "canalizing", "rule", "theta", "eta", "alpha", "flip")
ON_DEMAND = ("degrees", "canalizing", "flip")
"""The parameters that are shown only if they are set, or while the form is being edited."""
LETTERS = {"n": "N", "k": "K"}
"""The symbols that the literature uses for these parameters."""


def single_value(parameter: Parameter[Value | tuple[Value, ...]], raw: object) -> Value:
    """Parse a value of the parameter, and refuse a list."""
    value = parameter.parse(raw)
    if isinstance(value, tuple):
        raise InputError(f"{parameter.name} takes one value here")
    return value


def control_values(controls: Controls) -> dict[str, Any]:
    """Return the controls under the keys that a scenario uses for them."""
    values = controls._asdict()
    values["coupling"] = "drive" if values.pop("drive") else "symmetric"
    return values


CONTROL_KEYS = tuple(control_values(Controls()))
CHANGE_KEYS = tuple(key for key in CONTROL_KEYS if key != "alpha")
"""The controls that can change while a pair runs, by an edit or by an entry of `changes`."""


def controls_from(values: Mapping[str, Any]) -> Controls:
    """Build the controls from the values of CONTROL_KEYS or of CHANGE_KEYS."""
    numbers = {key: float(value) for key, value in values.items() if key != "coupling"}
    return Controls(drive=values["coupling"] == "drive", **numbers)


class CountsBySize(Parameter[tuple[tuple[int, int], ...]]):
    """The kind of `realizations_at`, which gives some values of n their own number of realizations."""

    def _read(self, raw: object) -> tuple[tuple[int, int], ...]:
        pairs = tuple(raw.items()) if isinstance(raw, Mapping) else raw
        if not isinstance(pairs, tuple) or not all(isinstance(pair, tuple) and len(pair) == 2 for pair in pairs):
            raise ValueError("must be a table of n = realizations, like { 10000 = 100 }")
        return tuple((single_value(Parameters.n, size), Parameters.realizations.parse(count)) for size, count in pairs)

    def as_data(self, value: tuple[tuple[int, int], ...]) -> object:
        return {str(size): count for size, count in value}


def _change_as_data(change: Change) -> dict[str, object]:
    controls = control_values(change.controls)
    return {"t": change.t, **{key: controls[key] for key in CHANGE_KEYS}, "kick": change.kick}


class WrittenChange(NamedTuple):
    """An entry of `changes` as a file gives it, which may name only some of the controls."""

    t: int
    values: tuple[tuple[str, object], ...]
    kick: int


def completed(changes: Iterable[WrittenChange], spec: PairSpec) -> Iterator[Change]:
    """Yield each change with all its controls. One that it omits keeps the value that it had before."""
    controls = spec.controls._replace(alpha=1.0)
    for change in changes:
        controls = controls_from(control_values(controls) | dict(change.values))
        yield Change(change.t, controls, min(change.kick, spec.n))


class Changes(Parameter[tuple[WrittenChange, ...]]):
    """The kind of `changes`, which lists timed kicks and changes to the controls of one pair."""

    def _read(self, raw: object) -> tuple[WrittenChange, ...]:
        if not isinstance(raw, list | tuple) or len(raw) > limits.CHANGES:
            raise ValueError(f"must be a list of at most {limits.CHANGES} tables")
        return tuple(sorted(map(self._read_one, raw), key=lambda change: change.t))

    def as_data(self, value: tuple[Change, ...]) -> object:
        return list(map(_change_as_data, value))

    @staticmethod
    def _read_one(item: object) -> WrittenChange:
        if isinstance(item, WrittenChange):
            return item
        if isinstance(item, Change):
            # A change is kept without its alpha, as a file would hold it.
            controls = control_values(item.controls)
            return WrittenChange(item.t, tuple((key, controls[key]) for key in CHANGE_KEYS), item.kick)
        table = {_declared(str(key)): value for key, value in item.items()} if isinstance(item, Mapping) else {}
        if "t" not in table or not set(table) <= {"t", *CHANGE_KEYS, "kick"}:
            raise ValueError(f"each must be a table with t, and with any of {', '.join(CHANGE_KEYS)} and kick")
        if isinstance(table.get("kick"), bool):
            raise ValueError("kick is the number of sites of B to flip; write it like kick = 10")
        t, kick = whole_number("t", table["t"], 0, 10**9), whole_number("kick", table.get("kick", 0), 0, 10**7)
        values = {key: single_value(PARAMETERS[key], table[key]) for key in CHANGE_KEYS if key in table}
        return WrittenChange(t, tuple(values.items()), kick)


def _probability(meaning: str, default: float) -> Number[Reals]:
    return Number(meaning, default, 0, 1, lists=True)


def _wholes(meaning: str, default: int, low: int, high: int) -> Number[Wholes]:
    """Declare a whole number that can also be a list."""
    return Number(meaning, default, low, high, whole=True, lists=True)


def _whole(meaning: str, default: int, low: int, high: int) -> Number[int]:
    return Number(meaning, default, low, high, whole=True)


class Parameters:
    title = Text("a name for the scenario", "")
    description = Text("what to look for", "")

    model = Choice(
        "The model gives each site a random rule (kauffman), all sites one rule (automaton), or reads a file",
        "kauffman",
        MODELS,
    ).labelled("model")
    n = _wholes("N is the number of sites in each network. A site is either 1 or 0", 1000, 1, 10**7).labelled("sites N")
    k = MeanCount(
        "K is the mean number of inputs that a site reads to find its next value", 3, 0, MOST_INPUTS, lists=True
    ).labelled("inputs K")
    p = _probability("The bias p is the chance that an entry of a random rule is 1", 0.5).labelled("bias p")
    degrees = ChoiceList(
        f"The numbers of inputs are all near K, or follow a Poisson or power law that is cut off at {MOST_INPUTS}",
        "fixed",
        MEANS,
    ).labelled("degrees")
    canalizing = _wholes(
        "This many inputs of a site can each decide its next value alone, one after another", 0, 0, MOST_INPUTS
    ).labelled("canalizing")
    rule = _wholes(
        "All sites of an automaton follow the elementary rule with this Wolfram number", 22, 0, 255
    ).labelled("rule")
    theta = _probability(
        "Theta is the chance that an input comes from a random site, and not from its place on the ring", 0.0
    ).labelled("theta")
    network = NetworkSource("This file holds a network of your own", None).labelled("network")
    hold = HeldSites("A held site keeps its value in both networks, as in a knock-out or over-expression", ()).labelled(
        "hold"
    )
    coupled = CoupledSites("The coupling acts only on these sites", None).labelled("coupled")
    coupling = Choice(
        "With symmetric coupling A and B copy each other equally often. With drive only B copies A",
        "symmetric",
        ("symmetric", "drive"),
    ).labelled("direction")
    q = _probability(
        "The coupling q is the chance, in each step, that a site which differs in A and B is made equal",
        0.36,
    ).labelled("coupling q")
    eta = _probability("The noise eta is the chance, in each step, that a site of B flips", 0.0).labelled("noise eta")
    alpha = PositiveProbability(
        "Alpha is the chance, in each step, that a site follows its rule. At 1, all sites update together",
        1.0,
        0,
        1,
        lists=True,
    ).labelled("alpha")
    flip = CountOrNone(
        "At t = 0, B becomes a copy of A with this many sites flipped", None, 1, 10**7, whole=True, lists=True
    ).labelled("flip")
    transient = _whole(
        "A and B take this many steps before t = 0, without coupling or noise, to settle down", 1000, 0, 10**7
    ).labelled("transient")
    steps = _whole("A study measures this many steps", 1000, 0, 10**9).labelled("steps")
    settle = _whole("An average over time begins after this many coupled steps", 1000, 0, 10**9).labelled(
        "settling steps"
    )
    realizations = _whole("A study averages over this many pairs", 1, 1, 10**9).labelled("realizations")
    seed = Number[int | None](
        "The seed fixes every random choice, so the same seed repeats the same run", None, 0, LARGEST_SEED, whole=True
    ).labelled("seed")

    realizations_at = CountsBySize("other numbers of realizations for some values of n", ())
    changes = Changes("changes to make while one pair runs", ())
    start = StartStates("A and B have these states before the transient. A site that is not given is random", ())
    study = Choice("The app opens a pair, or this study", "pair", ("pair", *STUDIES))
    view = Choice("The maps show the sites in this view", "grid", VIEWS)
    inspect = Number[int | None]("the site that the inspector opens on", None, 0, 10**7, whole=True)
    pace = Number[float | None]("steps per second in the app", None, 0, 10**6)
    scale = Choice("The plot has axes of this kind", "linear", Scale)
    x = Choice[str | None]("what a sweep is plotted against", None, AXES)
    y = Choice(
        "The plot shows this. Survival needs run, time and gap need sweep, and q_c needs theory",
        "D",
        [*PLOTTED, *STUDY_OF],
    )
    inset = Choice[str | None]("what a second, small plot shows", None, PLOTTED)
    guide = Number[float | None]("the slope of a guide line on log-log axes", None, -10, 10)
    fit_above = Number[int | None]("fit the gap by n^-z for larger n", None, 0, 10**7, whole=True)


PARAMETERS: dict[str, Parameter[object]] = {
    name: item for name, item in vars(Parameters).items() if isinstance(item, Parameter)
}
PHYSICAL = [parameter for parameter in PARAMETERS.values() if parameter.label]
FOR_STUDIES_ONLY = ("steps", "settle", "realizations")
MODEL_PARAMETERS = {name for model in MODELS.values() for name in model.parameters()}
"""The parameters that belong to particular models. All other parameters apply to every model."""


def _declared(key: str) -> str:
    name = key.strip().lower()
    return ALIASES.get(name, name)


def canonical(key: str) -> str:
    """Return the declared name of a key as the user typed it. Case is ignored, and Greek letters are accepted."""
    name = _declared(key)
    if name not in PARAMETERS:
        known = ", ".join(parameter.name for parameter in PHYSICAL)
        by_label = [parameter.name for parameter in PHYSICAL if name in parameter.label.lower().split()]
        hint = did_you_mean(by_label[0] if by_label else name, PARAMETERS).strip() or f"The parameters are {known}."
        raise InputError(f"unknown key {quoted(key)}. {hint}", key)
    return name
