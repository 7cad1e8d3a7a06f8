"""The steady values of D on a grid of parameters, as the studies `sweep` and `theory` both give them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from kntui.results.result import Result, Setting
from kntui.scenarios.scenario import Scenario
from kntui_engine.arrays import Arrays, Floats
from kntui_engine.spec import PairSpec
from kntui_engine.theory.pair_model import solve_together

NO_NOISE = {"eta": 0.0}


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
        """The measured D if there is one, or else the network model's D, or else the annealed model's D."""
        return next(self.columns[name] for name in ("D", "D_network", "D_annealed") if name in self.columns)

    def values(self, quantity: str) -> Floats:
        """Return the values of a quantity that a scenario's `y` can choose."""
        columns = self.columns
        if quantity == "gap":
            return columns["D_annealed"] - self.distance
        if quantity == "noise_shift":
            quiet = steady_predictions(
                self.scenario, self.against, columns[self.against].tolist(), **self.setting | NO_NOISE
            )
            return columns["D_annealed"] - quiet["D_annealed"]
        if quantity == "q_c":  # A frozen network needs no coupling.
            return columns.get("q_c_network", np.where(columns["phase"] == "frozen", 0, columns["q_c"]))
        return columns["time"] if quantity == "time" else self.distance


def steady_predictions(scenario: Scenario, name: str, values: Iterable[float], **fixed: float) -> Arrays:
    """Return each theory's steady distance D* for each of the values of the parameter `name`."""
    specs = [scenario.spec(**{name: value} | fixed) for value in values]
    columns: Arrays = {"D_annealed": np.array([spec.steady_distance(spec.theories.annealed) for spec in specs], float)}
    if scenario.spec().model.has_pair_model:
        models = [spec.theories.pair_model for spec in specs]
        solve_together(models)
        columns["D_pair"] = np.array(list(map(PairSpec.steady_distance, specs, models)), float)
    for column in columns.values() if scenario.flip and scenario.study == "sweep" else ():
        column[list(map(PairSpec.may_heal, specs, column))] = np.nan
    return columns


def curves_of(result: Result, against: str) -> list[Curve]:
    """Split the result into curves against one parameter, with a curve for each setting of the other parameters."""
    scenario = result.scenario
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
