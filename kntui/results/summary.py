"""A study's parameters and findings as text."""

from collections.abc import Iterable

from kntui.errors import printable
from kntui.registry import STUDIES
from kntui.results.result import Fit, Result
from kntui.results.settings import label_of
from kntui.scenarios.kinds import Parameter
from kntui.scenarios.parameters import FOR_STUDIES_ONLY, LETTERS, ON_DEMAND, PARAMETERS, PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import shortened
from kntui.text.numbers import counted, with_error

LONGEST_VALUE = 60
LONGEST_IN_A_TITLE = 10
UNUSED_FOR_Y = {"q_c": ("q", "eta"), "time": ("settle",)}
NEUTRAL = ("coupling", "hold", "coupled", *ON_DEMAND)
"""The parameters whose default values need no mention."""
NEUTRAL_IN_A_TITLE = (*NEUTRAL, "eta", "alpha")


def _fixed(scenario: Scenario, neutral: Iterable[str]) -> list[Parameter[object]]:
    """Return the parameters that the study used and did not vary, without the neutral ones at their defaults."""
    skipped = {"model", *scenario.varying, *UNUSED_FOR_Y.get(scenario.y, ())}
    skipped |= {name for name in neutral if getattr(scenario, name) == PARAMETERS[name].default}
    if study := STUDIES.get(scenario.study):
        skipped |= {*study.unused, *study.own_sizes.difference(scenario.given)}
    return [parameter for parameter in PHYSICAL if scenario.uses(parameter.name) and parameter.name not in skipped]


def _as_word(scenario: Scenario, parameter: Parameter[object], longest: int) -> str:
    name, value = parameter.name, getattr(scenario, parameter.name)
    text = printable(parameter.spelled(value))
    if len(text) > longest and name in ("hold", "coupled"):
        return f"{len(value):,} {name.replace('hold', 'held')}"
    return text if name == "coupling" else f"{LETTERS.get(name, name)}={shortened(text, LONGEST_VALUE)}"


def parameter_summary(scenario: Scenario) -> str:
    """List the parameters that the study used and did not vary, with their values."""
    words = [_as_word(scenario, parameter, LONGEST_VALUE) for parameter in _fixed(scenario, NEUTRAL)]
    return ", ".join(words + [f"{count} realizations at N={size}" for size, count in scenario.realizations_at])


def question(scenario: Scenario) -> list[str]:
    """Return the model and the fixed parameters that shape the result, as words for a plot's title."""
    model = counted(scenario.network.n, "gene") if scenario.network else scenario.model.replace("kauff", "Kauff")
    left_out = {"network", "transient", "seed", *FOR_STUDIES_ONLY, *STUDIES[scenario.study].own_sizes}
    shown = [parameter for parameter in _fixed(scenario, NEUTRAL_IN_A_TITLE) if parameter.name not in left_out]
    return [model, *(_as_word(scenario, parameter, LONGEST_IN_A_TITLE) for parameter in shown)]


def fit_text(fit: Fit) -> str:
    text = f"{fit['name']} = {with_error(fit['value'], fit['error'])}"
    return f"{text} at {label_of(fit['at'])}" if fit["at"] else text


def remarks_on(result: Result) -> list[str]:
    """Return the fits and the notes, as sentences."""
    return [*map(fit_text, result.fits), *result.notes]
