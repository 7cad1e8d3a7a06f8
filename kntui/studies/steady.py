"""What sweeps and theory share: steady values on a grid of parameters, and their charts."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from kntui.charts.chart import Chart, Series, Stroke, axes_of
from kntui.charts.overlays import add_predictions, slope_guide
from kntui.scenarios.scenario import Scenario
from kntui.studies.study import LETTERS, Study, label_of
from kntui.studies.table import stacked
from kntui_engine.arrays import Floats
from kntui_engine.theory.prediction import predict

NAMES = {"D": "<D>", "gap": "D* - <D>", "noise_shift": "D*(eta) - D*(0)"}
SMOOTH = 71


@dataclass(frozen=True)
class Curve:
    """The rows in which only the plotted parameter varies, in its order."""

    fixed: dict[str, Any]
    columns: dict[str, Any]


def steady_predictions(scenario: Scenario, name: str, values: Any) -> dict[str, Floats]:
    """Each model's D* as one parameter takes these values."""
    spec = scenario.spec()
    found = [predict(replace(spec, **{name: value})) for value in values]
    columns = {"D_annealed": np.array([prediction.distance for prediction in found], float)}
    if spec.rule is not None:
        columns["D_pair"] = np.array([prediction.distance_pair for prediction in found], float)
    return columns


def plotted_against(scenario: Scenario) -> str:
    return scenario.x or max(["q", *scenario.varying], key=lambda name: len(scenario.values(name)))


class SteadyStudy(Study):
    @cached_property
    def predictions(self) -> list[dict[str, Floats]]:
        return [steady_predictions(case, "q", case.values("q")) for case in self.cases]

    def curves(self, parts: list[dict[str, Any]], against: str) -> list[Curve]:
        rows = [{against: getattr(c, against)} | self.varied(c) | p for c, p in zip(self.cases, parts, strict=True)]
        columns = stacked(rows)
        others = [name for name in self.scenario.varying if name != against]
        groups: dict[tuple[Any, ...], list[int]] = {}
        for row, key in enumerate(zip(*(columns[name].tolist() for name in (*others, "q")), strict=True)):
            groups.setdefault(key[:-1], []).append(row)
        ordered = {key: np.array(members)[np.argsort(columns[against][members])] for key, members in groups.items()}
        return [
            Curve(dict(zip(others, key, strict=True)), {name: values[members] for name, values in columns.items()})
            for key, members in ordered.items()
        ]

    def charts(self, parts: list[dict[str, Any]]) -> list[Chart]:
        scenario = self.scenario
        curves = self.curves(parts, plotted_against(scenario))[:16]
        charts = [self._chart(curves, scenario.y, scenario.scale)]
        return charts + ([self._chart(curves, scenario.inset, "linear")] if scenario.inset else [])

    def _chart(self, curves: list[Curve], quantity: str, scale: str) -> Chart:
        against, simulated = plotted_against(self.scenario), self.kind == "sweep"
        log_x, log_y = axes_of(scale)
        series: list[Series] = []
        overlays: list[Series] = []
        for colour, curve in enumerate(curves):
            x, case = curve.columns[against].astype(float), self.scenario.replace(**curve.fixed)
            y = self._quantity(quantity, curve, case)
            label = label_of(curve.fixed) or ("simulation" if simulated else "annealed")
            stroke: Stroke = "points" if simulated or len(x) < 8 else "line"
            error = None if quantity == "noise_shift" else curve.columns.get("D_sem")
            series.append(Series(label, x, y, stroke, colour, error))
            if quantity == "D":
                smooth = against in ("q", "p") and len(x) > 1
                grid = np.linspace(x[0], x[-1], SMOOTH) if smooth else x
                models = steady_predictions(case, against, grid.tolist()) if smooth else curve.columns
                add_predictions(
                    overlays, grid, models if simulated else {k: models[k] for k in models if k == "D_pair"}
                )
        if log_x and log_y and self.scenario.guide is not None:
            overlays += slope_guide(series[-1], self.scenario.guide, 1 / 100)
        name = NAMES[quantity] if simulated or quantity != "D" else "D*"
        x_name, whole = LETTERS.get(against, against), against in ("n", "k", "rule")
        return Chart(
            f"{name} against {x_name}", x_name, name, series + overlays, log_x or against == "n", log_y, whole_x=whole
        )

    def _quantity(self, quantity: str, curve: Curve, case: Scenario) -> Floats:
        predicted: Floats = curve.columns["D_annealed"]
        measured: Floats = curve.columns.get("D", predicted)
        if quantity != "noise_shift":
            return measured if quantity == "D" else predicted - measured
        against = plotted_against(self.scenario)
        values = curve.columns[against] * (against != "eta")
        return predicted - steady_predictions(case.replace(eta=0), against, values.tolist())["D_annealed"]
