"""The `Scenario` class, which holds the parameters of a watched pair or of a study."""

import math
import random
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import product
from types import MappingProxyType
from typing import Any, NoReturn

from kntui.columns import STUDY_OF
from kntui.errors import InputError
from kntui.registry import NAMED_VIEW
from kntui.scenarios import limits
from kntui.scenarios.network_kinds import check_names
from kntui.scenarios.numerals import spell
from kntui.scenarios.parameters import (
    CONTROL_KEYS,
    MODEL_PARAMETERS,
    ON_DEMAND,
    PARAMETERS,
    Parameters,
    canonical,
    completed,
    controls_from,
)
from kntui.scenarios.start_states import check_start, start_digits, without_sites
from kntui_engine.controls import Change
from kntui_engine.degrees import MEANS
from kntui_engine.models.registry import MODELS
from kntui_engine.spec import DRAWN_DIGIT, PairSpec

MOST_CURVES_IN_A_RUN = 4
"""The longest list of values that the app shows as a run. A longer list is shown as a sweep."""
WHAT_IS_SIMULATED = {"model", *MODEL_PARAMETERS, *CONTROL_KEYS, "transient", "start", "flip"}
FIELDS_OF = {name: model.parameters() for name, model in MODELS.items()}
EDITED = "Edited from "


def _without_claims(given: Mapping[str, object]) -> dict[str, object]:
    """Return the values without the description, and with the title marked as edited."""
    values = {name: value for name, value in given.items() if name != "description"}
    title = str(values.get("title", ""))
    if title and not title.startswith(EDITED):
        values["title"] = f'{EDITED}"{title}"'[: limits.TEXT_LENGTH]
    return values


def _parsed(raw_values: Mapping[str, object]) -> dict[str, object]:
    """Parse the values, and return them under their declared names. None is kept, because it unsets a parameter."""
    values: dict[str, object] = {}
    for key, raw in raw_values.items():
        name = canonical(key)
        if name in values:
            raise InputError(f"{name} is given twice; keep one", key)
        values[name] = None if raw is None else PARAMETERS[name].parse(raw)
    return values


def _chosen_model(values: Mapping[str, object]) -> str | None:
    """Return the model that the values name, or else the model that they imply, or else None."""
    if values.get("model") is not None:
        return str(values["model"])
    for model in MODELS.values():
        if model.implied_by and values.get(model.implied_by) is not None:
            return model.name
    return None


def _applies(name: str, model: str) -> bool:
    return name not in MODEL_PARAMETERS or name in FIELDS_OF[model]


class Scenario(Parameters):
    """A frozen, validated set of parameters.

    Args:
        **values: Any of the parameters below. A number may also be given as text, like "1/3" or "2^14". A parameter
            marked * also takes a list, or a range "start:stop:count". The defaults are in brackets.

            n*: The number of sites in each network (1000).
            k*, p*: The mean in-degree (3) of a Kauffman network, and the probability that a rule outputs 1 (0.5).
            degrees*: The law of the in-degrees: "fixed", or "poisson" or "power", which are cut off at 12.
            canalizing*: The number of canalizing layers of each rule (0).
            rule*, theta*: The elementary rule of an automaton, and the share of its inputs that are rewired (0).
            network: A `Network` or the path of a network file, to use in place of a Kauffman network or an automaton.
            hold: The sites of `network` that keep a fixed value, like {"CycD": 1}.
            coupled: The only sites of `network` on which the coupling acts, like ["Gata1", "Pu1"].
            q*: The probability that the coupling makes a differing site equal in the two networks, A and B (0.36).
            coupling: The direction of the coupling: "symmetric", or "drive" if only B copies A.
            eta*: The probability that noise flips a site of B (0).
            alpha*: The probability that a site follows its rule in a step (1). A value below 1 makes the updating
                asynchronous.
            transient, settle, steps: The numbers of uncoupled steps before t = 0, of coupled steps that are skipped
                before an average over time, and of measured steps (1000 each).
            start: The states of A and B before the transient, like "0110,1010". For `network`, it may instead set
                some sites by name, like "Ana=1 Bel=0, Ana=0", and the other sites are drawn at random.
            flip*: The number of sites that are flipped in a copy of A, which replaces B at t = 0.
            realizations: The number of pairs to average over.
            seed: The number that fixes every random choice. A seed is drawn at random if none is given.

    Each parameter is an attribute, and a parameter with several values is a tuple. The mapping `given` holds the
    parameters that were set explicitly.

    Raises:
        InputError: A key is unknown, a value is out of range, or a parameter belongs to another model.

    Example:
        >>> Scenario(n="2^14", q=[0.25, 0.29]).replace(eta=1e-4)
        Scenario(n=16384, q=(0.25, 0.29), eta=0.0001)
    """

    given: Mapping[str, object]

    def __init__(self, /, **values: object) -> None:
        given = {name: value for name, value in _parsed(values).items() if value is not None}
        if model := _chosen_model(given):
            given["model"] = model
        object.__setattr__(self, "given", MappingProxyType(given))
        if self.realizations_at and self.uses("n"):  # A study's own default n would not be in the table.
            given.setdefault("n", self.n)
        self._check_model()
        self._check_mean_degree()
        self._check_network()
        self._check_lists()
        self._check_start()
        self._check_flip()

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Scenario is frozen; use scenario.replace({name}=...)")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.given == other.given

    def __hash__(self) -> int:
        return hash(frozenset(self.given.items()))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{name}={value!r}" for name, value in self.given.items())
        return f"Scenario({arguments})"

    def __reduce__(self) -> tuple[Callable[[dict[str, object]], "Scenario"], tuple[dict[str, object]]]:
        return _restore, (dict(self.given),)

    def replace(self, /, **changes: object) -> "Scenario":
        """Return a copy with these changes. A value of None unsets a parameter.

        Changing the model drops the parameters of the old model. Changing n or realizations drops `realizations_at`.

        Changing what is simulated may make the title and the description false. The description is then dropped and the
        title becomes "Edited from ...", unless the changes give them new values.
        """
        new = _parsed(changes)
        kept = dict(self.given)
        model = _chosen_model(new) or self.model
        if model != self.model:
            kept = {name: value for name, value in kept.items() if name != "model" and _applies(name, model)}
            if self.x and not _applies(self.x, model):
                del kept["x"]
        if new.get("network") is not None:  # The names of the old network's sites mean nothing in the new network.
            kept = {name: value for name, value in kept.items() if name not in ("hold", "coupled")}
        if model != self.model or "n" in new or "network" in new:
            kept.pop("start", None)
        if "start" in kept and new.get("hold"):  # A new hold overrides a start that names the same site.
            kept["start"] = without_sites(self.start, dict(Parameters.hold.parse(new["hold"])))
        if "realizations" in new or "n" in new or not _applies("n", model):
            kept.pop("realizations_at", None)
        changed = Scenario(**(kept | new))
        if all(getattr(changed, name) == getattr(self, name) for name in WHAT_IS_SIMULATED):
            return changed
        return Scenario(**(_without_claims(kept) | new))

    def edited(self) -> "Scenario":
        """Return a copy with no description and with its title marked as edited, as `replace` does after a change."""
        return _restore(_without_claims(self.given))

    def without(self, *names: str) -> "Scenario":
        """Return a copy in which these parameters are unset. The title and the description stay as they are."""
        return Scenario(**{name: value for name, value in self.given.items() if name not in names})

    def with_defaults(self, /, **defaults: object) -> "Scenario":
        """Return a copy that takes these values for the parameters that are not set."""
        return Scenario(**(defaults | dict(self.given)))

    def seeded(self) -> "Scenario":
        """Return the scenario with a seed, which is drawn at random if it has none."""
        return self if self.seed is not None else self.with_defaults(seed=random.SystemRandom().randrange(10**9))

    def values(self, name: str) -> tuple[float, ...]:
        """Return the values of a numeric parameter as a tuple, even if there is only one value."""
        value = getattr(self, name)
        return value if isinstance(value, tuple) else (value,)

    def uses(self, name: str) -> bool:
        """Return True if the parameter applies to this scenario's model."""
        return _applies(name, self.model)

    @cached_property
    def changes(self) -> tuple[Change, ...]:  # type: ignore[override]
        """The timed changes. They are completed here, so that an omitted control follows an override of its value."""
        written = super().changes
        return tuple(completed(written, self.spec())) if written else ()

    @cached_property
    def varying(self) -> list[str]:
        """The names of the parameters that have several values."""
        listed = {name for name, value in self.given.items() if isinstance(value, tuple)}
        return [name for name in PARAMETERS if name in listed and PARAMETERS[name].lists]

    @cached_property
    def shown_as(self) -> str:
        """The name of the study that the app opens, or "pair" for a watched pair.

        Lists of values cannot be watched as one pair, so they open as a run or a sweep, or as the theory of q_c.
        """
        if self.study == "pair" and self.y in STUDY_OF:
            return STUDY_OF[self.y]
        if self.study != "pair" or not self.varying:
            return self.study
        if self.y == "q_c":
            return "theory"
        longest = max(len(self.values(name)) for name in self.varying)
        return "sweep" if longest > MOST_CURVES_IN_A_RUN else "run"

    @property
    def not_in_demand(self) -> set[str]:
        """The parameters that screens and files leave out, since they are rare and have their default values."""
        return {name for name in ON_DEMAND if getattr(self, name) == PARAMETERS[name].default}

    @property
    def shown_view(self) -> str:
        """The view in which the maps open. A loaded network shows its sites' names unless another view is set."""
        return NAMED_VIEW if self.network and "view" not in self.given else self.view

    def cases(self) -> list["Scenario"]:
        """Return one scenario for each combination of the values in the lists other than q.

        A case has its own number of realizations in place of `realizations_at`.
        """
        names = [name for name in self.varying if name != "q"]
        cases = []
        for combination in product(*map(self.values, names)):
            given = {**self.given, **dict(zip(names, combination, strict=True))}
            given.pop("realizations_at", None)
            for size, count in self.realizations_at:
                if given.get("n") == size:
                    given["realizations"] = count
            cases.append(_restore(given))
        return cases

    def spec(self, **values: float) -> PairSpec:
        """Return the engine's description of one pair, with these values and the first value of every other list."""
        return self._spec_with(values) if values else self._own_spec

    @cached_property
    def _own_spec(self) -> PairSpec:
        """The spec without other values. It is kept, because the app asks for it many times in each frame."""
        return self._spec_with({})

    def _spec_with(self, values: Mapping[str, float]) -> PairSpec:
        def single(name: str) -> Any:
            return values[name] if name in values else PARAMETERS[name].for_engine(getattr(self, name))

        model = MODELS[self.model](**{name: single(name) for name in FIELDS_OF[self.model]})
        controls = controls_from({key: single(key) for key in CONTROL_KEYS})
        start = start_digits(self.start, model.n, self.network)
        return PairSpec(model, controls, self.transient, start, single("flip") or 0)

    def _check_model(self) -> None:
        for name in self.given:
            if not self.uses(name):
                owner = next(model for model in MODELS.values() if name in model.parameters())
                message = f"{name} does not belong to the {self.model} model; remove it, or {owner.how_to_choose}"
                if name in ("hold", "coupled"):
                    message += ". `kntui network -o drawn.bnet`, with your parameters and seed, writes such a file"
                raise InputError(message, name)

    def _check_mean_degree(self) -> None:
        for law, k in product(map(str, self.values("degrees")), self.values("k")):
            low, high = MEANS[law]
            if not (low < k <= high or (k == low and law == "fixed")):
                allowed = f"from {low} to {high}" if law == "fixed" else f"above {low} and at most {high}"
                raise InputError(f"k: must be {allowed} with {law} degrees, not {spell(k)}", "k")

    def _check_network(self) -> None:
        if self.network is not None:
            check_names("hold", dict(self.hold), self.network)
            check_names("coupled", self.coupled or (), self.network)
        elif self.uses("network"):
            raise InputError("the model `network` needs a file; give one, like --network cells.bnet", "model")

    def _check_start(self) -> None:
        sizes = {self.network.n} if self.network else set(self.values("n"))
        check_start(self.start, sizes, self.network, dict(self.hold))

    def _check_flip(self) -> None:
        if self.flip is None:
            return
        free = self.network.n - len(self.hold) if self.network else min(self.values("n"))
        if max(self.values("flip")) > free:
            sites = f"{free:,}, the number of sites" + " that are not held" * bool(self.hold)
            raise InputError(f"flip: must be at most {sites}, not {max(self.values('flip')):,}", "flip")
        if any(b not in (a, DRAWN_DIGIT) for a, b in zip(*self.spec().start, strict=True)):
            message = "flip makes B a copy of A, but start gives B another state; leave B's part empty, or remove flip"
            raise InputError(message, "flip")

    def _check_lists(self) -> None:
        series = math.prod(len(self.values(name)) for name in self.varying if name != "q")
        couplings = len(self.values("q"))
        if series > limits.SERIES or series * couplings > limits.POINTS:
            raise InputError(
                f"the lists make {series:,} series of {couplings:,} values of q; the limits are "
                f"{limits.SERIES:,} series and {limits.POINTS:,} points in all. Shorten a list"
            )
        if self.realizations_at and not self.uses("n"):
            raise InputError("realizations_at: a loaded network has one size; use realizations", "realizations_at")
        for size, _ in self.realizations_at:
            if size not in self.values("n"):
                raise InputError(f"realizations_at: {size} is not a value of n; add or remove it", "realizations_at")


def _restore(given: dict[str, object]) -> Scenario:
    """Build a scenario from values that have been validated already, without checking them again."""
    scenario = object.__new__(Scenario)
    object.__setattr__(scenario, "given", MappingProxyType(given))
    return scenario
