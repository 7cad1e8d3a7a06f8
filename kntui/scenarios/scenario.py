"""The one scenario type."""

import math
import random
from collections.abc import Iterable, Mapping
from itertools import product
from types import MappingProxyType
from typing import Any, NoReturn

from kntui.errors import InputError
from kntui.scenarios import limits
from kntui.scenarios.parameters import PARAMETERS, Parameters, canonical
from kntui_engine.spec import PairSpec


def _parsed(items: Iterable[tuple[str, object]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, raw in items:
        if (name := canonical(key)) in values:
            raise InputError(f"{name} is given twice; keep one", key)
        values[name] = None if raw is None else PARAMETERS[name].parse(raw)
    return values


class Scenario(Parameters):
    """A frozen, validated set of parameters: `Scenario(n="2^14", q=[0.25, 0.29])`.

    Each is an attribute; one that varies is a tuple. `given` holds those that were set.
    """

    given: Mapping[str, Any]

    def __init__(self, /, **values: object) -> None:
        given = {name: value for name, value in _parsed(values.items()).items() if value is not None}
        if "rule" in given:
            given.setdefault("model", "automaton")
        object.__setattr__(self, "given", MappingProxyType(given))
        self._check_model()
        self._check_lists()

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Scenario is frozen; use scenario.replace({name}=...)")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.given == other.given

    def __hash__(self) -> int:
        return hash(frozenset(self.given.items()))

    def __repr__(self) -> str:
        return f"Scenario({', '.join(f'{name}={value!r}' for name, value in self.given.items())})"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (dict(self.given),)

    def replace(self, /, **changes: object) -> "Scenario":
        """A copy with these changes; None unsets. A change of model drops the old model's parameters."""
        new, kept = _parsed(changes.items()), dict(self.given)
        model = new.get("model") or ("automaton" if new.get("rule") is not None else self.model)
        if model != self.model:
            kept = {k: v for k, v in kept.items() if k != "model" and PARAMETERS[k].model is None}
        if "realizations" in new or "n" in new:
            kept.pop("realizations_at", None)
        return Scenario(**kept | new)

    def with_defaults(self, /, **defaults: object) -> "Scenario":
        return Scenario(**defaults | dict(self.given))

    def seeded(self) -> "Scenario":
        """With a seed, drawn if there is none."""
        return self.with_defaults(seed=random.SystemRandom().randrange(10**6))

    def values(self, name: str) -> tuple[Any, ...]:
        value = getattr(self, name)
        return value if isinstance(value, tuple) else (value,)

    @property
    def varying(self) -> list[str]:
        return [name for name, parameter in PARAMETERS.items() if parameter.lists and len(self.values(name)) > 1]

    @property
    def shown_as(self) -> str:
        """What the app opens: lists of values cannot be watched as one pair."""
        if self.study != "pair" or not self.varying:
            return self.study
        return "sweep" if max(len(self.values(name)) for name in self.varying) > 4 else "run"

    def cases(self) -> list["Scenario"]:
        """One scenario for each combination of the lists other than q."""
        names = [name for name in self.varying if name != "q"]
        counts, cases = dict(self.realizations_at), []
        for combination in product(*map(self.values, names)):
            given = {**self.given, **dict(zip(names, combination, strict=True))}
            if given.get("n") in counts:
                given["realizations"] = counts[given["n"]]
            cases.append(_restore(given))
        return cases

    def spec(self) -> PairSpec:
        """The pair with the first value of each list."""
        n, k, p, rule, theta, q, eta = (self.values(name)[0] for name in ("n", "k", "p", "rule", "theta", "q", "eta"))
        rule = rule if self.model == "automaton" else None
        return PairSpec(n, k, p, rule, theta, self.coupling == "drive", q, eta, self.transient)

    def _check_model(self) -> None:
        for name in self.given:
            owner = PARAMETERS[name].model
            if owner not in (None, self.model):
                switch = "give a rule and no k or p" if owner == "automaton" else "set model to kauffman, with no rule"
                raise InputError(f"{name} does not belong to the {self.model} model; remove it, or {switch}", name)

    def _check_lists(self) -> None:
        series = math.prod(len(self.values(name)) for name in self.varying if name != "q")
        if series > limits.SERIES or series * len(self.values("q")) > limits.POINTS:
            raise InputError(
                f"the lists make {series:,} series of {len(self.values('q')):,} values of q; the limits are "
                f"{limits.SERIES:,} series and {limits.POINTS:,} points in all. Shorten a list"
            )
        for size, _ in self.realizations_at:
            if size not in self.values("n"):
                raise InputError(f"realizations_at: {size} is not a value of n; add or remove it", "realizations_at")


def _restore(given: dict[str, Any]) -> Scenario:
    """From values that have been validated already."""
    scenario = object.__new__(Scenario)
    object.__setattr__(scenario, "given", MappingProxyType(given))
    return scenario
