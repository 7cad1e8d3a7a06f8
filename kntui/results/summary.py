"""A study's parameters and findings as text."""

from kntui.errors import printable
from kntui.registry import STUDIES
from kntui.results.presenter import presenter_of
from kntui.results.result import Fit, Result
from kntui.results.settings import label_of
from kntui.scenarios.parameters import FOR_STUDIES_ONLY, LETTERS, PARAMETERS, PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import shortened
from kntui.text.numbers import counted, with_error

LONGEST_VALUE = 60
LONGEST_IN_A_TITLE = 10
NEUTRAL = ("eta", "alpha", "coupling", "hold", "coupled")
"""The parameters whose default values need no mention."""


def parameter_summary(scenario: Scenario) -> str:
    """List the parameters that the study used and did not vary, with their values."""
    skipped = {"model", *scenario.varying}
    if study := STUDIES.get(scenario.study):
        skipped |= set(study.unused)
        skipped |= study.own_sizes - set(scenario.given)
    if scenario.y == "q_c":
        skipped |= {"q", "eta"}
    if scenario.y == "time":
        skipped.add("settle")
    if scenario.coupling == "symmetric":
        skipped.add("coupling")
    skipped |= {name for name in ("hold", "coupled") if name not in scenario.given} | scenario.not_in_demand
    words = []
    for parameter in PHYSICAL:
        name = parameter.name
        if scenario.uses(name) and name not in skipped:
            value = printable(parameter.spelled(getattr(scenario, name)))
            if len(value) > LONGEST_VALUE and name in ("hold", "coupled"):
                value = counted(len(getattr(scenario, name)), "site")
            words.append(f"{LETTERS.get(name, name)}={shortened(value, LONGEST_VALUE)}")
    words += [f"{count} realizations at N={size}" for size, count in scenario.realizations_at]
    return ", ".join(words)


def question(scenario: Scenario) -> list[str]:
    """Return the model and the fixed parameters that shape the result, as words. Neutral values are left out."""
    skipped = {*scenario.varying, *STUDIES[scenario.study].unused, *(("q", "eta") if scenario.y == "q_c" else ())}
    skipped |= {"model", "network", "transient", "seed", *FOR_STUDIES_ONLY} | STUDIES[scenario.study].own_sizes
    skipped |= scenario.not_in_demand
    skipped |= {name for name in NEUTRAL if getattr(scenario, name) == PARAMETERS[name].default}
    words = [counted(scenario.network.n, "gene") if scenario.network else scenario.model.replace("kauff", "Kauff")]
    for parameter in PHYSICAL:
        name, value = parameter.name, getattr(scenario, parameter.name)
        if scenario.uses(name) and name not in skipped:
            if name == "coupled" and len(parameter.spelled(value)) > LONGEST_IN_A_TITLE:
                words.append(f"{len(value)} coupled")
            elif name == "coupling":
                words.append(value)
            else:
                words.append(label_of({name: value if isinstance(value, int | float) else parameter.spelled(value)}))
    return list(map(printable, words))


def fit_text(fit: Fit) -> str:
    text = f"{fit['name']} = {with_error(fit['value'], fit['error'])}"
    return f"{text} at {label_of(fit['at'])}" if fit["at"] else text


def remarks_on(result: Result) -> list[str]:
    """Return the fits and the notes, as sentences."""
    return [*map(fit_text, result.fits), *result.notes]


def sentence_on(result: Result) -> str:
    """Return the sentence under a finished result's plot. If the numbers give none, the first note says why."""
    presenter = presenter_of(result.scenario)
    return printable(result.unfinished or presenter.sentence(result) or next(iter(result.notes), presenter.gist))
