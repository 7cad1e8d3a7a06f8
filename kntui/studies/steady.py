"""The steady values of D on a grid of parameters, as the studies `sweep` and `theory` both give them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from kntui.scenarios.scenario import Scenario
from kntui.studies.result import Result, Setting, main_distance
from kntui_engine.arrays import Arrays, Floats


@dataclass(frozen=True)
class Curve:
    """The rows of a result in which only the parameter `against` varies, sorted by that parameter."""

    scenario: Scenario
    against: str
    setting: Setting
    columns: Arrays

    @property
    def is_measured(self) -> bool:
        return "D" in self.columns

    @property
    def distance(self) -> Floats:
        """The measured D if the study simulates, and the predicted D otherwise."""
        return main_distance(self.columns)


def steady_predictions(scenario: Scenario, name: str, values: Iterable[float], **fixed: float) -> Arrays:
    """Return each theory's steady distance D* for each of the values of the parameter `name`."""
    specs = [scenario.spec(**{name: value} | fixed) for value in values]
    columns: Arrays = {"D_annealed": np.array([spec.steady_distance(spec.theories.annealed) for spec in specs], float)}
    if scenario.spec().model.has_pair_model:
        columns["D_pair"] = np.array([spec.steady_distance(spec.theories.pair_model) for spec in specs], float)
    return columns


def plotted_against(scenario: Scenario) -> str:
    """Return the parameter that the scenario names as `x`, or else the parameter with the longest list."""
    others = [name for name in scenario.varying if name != "q"]
    # The critical coupling does not depend on q.
    candidates = others if scenario.y == "q_c" and others else ["q", *others]
    return scenario.x or max(candidates, key=lambda name: len(scenario.values(name)))


def curves_of(result: Result, against: str) -> list[Curve]:
    """Split the result into curves against one parameter, with a curve for each setting of the other parameters."""
    scenario = result.studied
    columns = {against: np.full(len(result), scenario.values(against)[0])} | result.columns
    others = [name for name in scenario.varying if name != against]
    other_values = [columns[name].tolist() for name in others]
    rows_of_curve = defaultdict(list)
    for row in range(len(result)):
        rows_of_curve[tuple(values[row] for values in other_values)].append(row)
    curves = []
    for key, rows in rows_of_curve.items():
        in_order = np.array(rows)[np.argsort(columns[against][rows])]
        setting = dict(zip(others, key, strict=True))
        curves.append(Curve(scenario, against, setting, {name: columns[name][in_order] for name in columns}))
    return curves
