"""A setting is one value for each parameter that varies. This module finds and names the settings of rows."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from kntui.results.result import Result, Setting
from kntui.scenarios.parameters import LETTERS
from kntui.scenarios.scenario import Scenario
from kntui.text.numbers import format_number
from kntui_engine.arrays import Arrays, Floats

FEWEST_CELLS = 8


def label_of(setting: Mapping[str, float | str]) -> str:
    """Return a label such as "N=128 q=0.3"."""
    words = []
    for name, value in setting.items():
        shown = value if isinstance(value, int | str) else format_number(value)
        words.append(f"{LETTERS.get(name, name)}={shown}")
    return " ".join(words)


def note_about(setting: Setting, note: str) -> str:
    """Return the note, preceded by the setting that it is about if any parameter varies."""
    return f"{label_of(setting)}: {note}" if setting else note


def row_setting(result: Result, row: int) -> Setting:
    return {name: result[name].item(row) for name in result.scenario.varying if name in result}


def row_label(result: Result, row: int) -> str:
    return label_of(row_setting(result, row))


def series_names(scenario: Scenario) -> list[str]:
    """Return the parameters that vary, in the order of the rows: q varies fastest, so it comes last."""
    return sorted(scenario.varying, key=lambda name: name == "q")


def split_rows(result: Result, names: list[str]) -> Iterator[tuple[Setting, Arrays]]:
    """Yield each stretch of rows in which the named columns keep their values, with those values."""
    is_new = np.zeros(len(result) - 1, bool)
    for name in names:
        is_new |= result[name][1:] != result[name][:-1]
    edges = [0, *(np.flatnonzero(is_new) + 1).tolist(), len(result)]
    for start, stop in pairwise(edges):
        setting = {name: result[name].item(start) for name in names}
        yield setting, {name: column[start:stop] for name, column in result.columns.items()}


def long_lists(scenario: Scenario) -> list[str]:
    """Return the parameters with enough values for a side of a map. The critical coupling does not depend on q."""
    long = [name for name in scenario.varying if len(scenario.values(name)) >= FEWEST_CELLS]
    return [name for name in long if name != "q" or scenario.y != "q_c"]


def plotted_against(scenario: Scenario) -> str:
    """Return the parameter that the scenario names as `x`, or q if it is a side of a map, or else the longest list."""
    others = [name for name in scenario.varying if name not in ("q", "degrees")]
    candidates = others if scenario.y == "q_c" and others else ["q", *others]
    if len(long := long_lists(scenario)) == 2 and "q" in long:
        candidates = ["q"]
    return scenario.x or max(candidates, key=lambda name: len(scenario.values(name)))


def titled(title: str, names: list[str]) -> str:
    """Return a chart's title, followed by the parameters that tell its curves apart."""
    return f"{title}, by {' and '.join(LETTERS.get(name, name) for name in names)}" if names else title


def extremes(result: Result, values: Floats) -> str:
    """Return the end of a sentence that gives the highest and the lowest of these values, with their rows' settings."""
    highest, lowest = int(np.nanargmax(values)), int(np.nanargmin(values))
    top, bottom = (format_number(values[row], 2) for row in (highest, lowest))
    if top == bottom:
        return f"is {top} throughout."
    return f"ranges from {bottom} at {row_label(result, lowest)} to {top} at {row_label(result, highest)}."
