"""A study's parameters and findings as text."""

from kntui.errors import printable
from kntui.registry import STUDIES
from kntui.results.presenter import presenter_of
from kntui.results.result import Fit, Result
from kntui.results.settings import label_of
from kntui.scenarios.parameters import LETTERS, PHYSICAL
from kntui.scenarios.scenario import Scenario
from kntui.text.lines import Lines, flowed, shortened
from kntui.text.numbers import counted, with_error

LONGEST_VALUE = 60


def parameter_summary(scenario: Scenario) -> str:
    """List the parameters that the study used and did not vary, with their values."""
    skipped = {"model", *scenario.varying}
    if study := STUDIES.get(scenario.study):
        skipped |= set(study.unused)
        skipped |= study.own_sizes - set(scenario.given)
    if scenario.y == "q_c":
        skipped |= {"q", "eta"}
    if scenario.coupling == "symmetric":
        skipped.add("coupling")
    skipped |= {name for name in ("hold", "coupled") if name not in scenario.given}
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


def fit_text(fit: Fit) -> str:
    text = f"{fit['name']} = {with_error(fit['value'], fit['error'])}"
    return f"{text} at {label_of(fit['at'])}" if fit["at"] else text


def findings(result: Result, width: int, briefly: bool = False) -> Lines:
    """Return the lines that report what the study has found so far. A brief report has only the last, overall fit."""
    lines = presenter_of(result.scenario).findings(result, width) if result.scenario else []
    if result.fits:
        items: Lines = [[("The gap closes as N^-z, with", "dim")]]
        fits = result.fits[-1:] if briefly else reversed(result.fits)
        items += [[(fit_text(fit), "text" if fit["at"] else "strong")] for fit in fits]
        lines += flowed(items, width)
    return lines
