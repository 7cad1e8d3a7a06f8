"""What sweeps and theory share: steady values on a grid of parameters, and their charts."""

from collections import defaultdict

import numpy as np

from kntui.charts.chart import Chart, Series, Stroke, add_predictions, slope_guide
from kntui.charts.scale import Scale
from kntui.scenarios.parameters import LETTERS
from kntui.scenarios.scenario import Scenario
from kntui.studies.labels import label_of
from kntui.studies.quantities import QUANTITIES, Curve, Quantity, steady_predictions
from kntui.studies.result import stacked
from kntui.studies.study import Study
from kntui.studies.theories import THEORY_COLUMNS, theories_hold, theory_proviso
from kntui_engine.arrays import Arrays

MOST_CURVES = 16
POINTS_OF_A_SMOOTH_CURVE = 71


def plotted_against(scenario: Scenario) -> str:
    """The parameter that is named, or else the one with the longest list."""
    return scenario.x or max(["q", *scenario.varying], key=lambda name: len(scenario.values(name)))


class SteadyStudy(Study):
    has_points = True

    @classmethod
    def insets(cls, scenario: Scenario) -> int:
        return 1 if scenario.inset else 0

    @property
    def _theory_name(self) -> str:
        return "network model" if self.scenario.network else "annealed"

    def _as_shown(self, case: Scenario, part: Arrays) -> Arrays:
        """Without the theories, if they would stand beside measurements for which they do not hold."""
        if theories_hold(case) or not self.simulated:
            return part
        return part | {name: np.full(len(part[name]), np.nan) for name in THEORY_COLUMNS if name in part}

    def curves(self, parts: list[Arrays], against: str) -> list[Curve]:
        columns = stacked(
            [
                {against: getattr(case, against), **self.setting_of(case), **self._as_shown(case, part)}
                for case, part in zip(self.cases, parts, strict=True)
            ]
        )
        others = [name for name in self.scenario.varying if name != against]
        other_values = [columns[name].tolist() for name in others]
        rows_of_curve = defaultdict(list)
        for row in range(len(columns[against])):
            rows_of_curve[tuple(values[row] for values in other_values)].append(row)

        curves = []
        for key, rows in rows_of_curve.items():
            in_order = np.array(rows)[np.argsort(columns[against][rows])]
            setting = dict(zip(others, key, strict=True))
            curves.append(Curve(self.scenario, against, setting, {name: columns[name][in_order] for name in columns}))
        return curves

    def charts(self, parts: list[Arrays]) -> list[Chart]:
        scenario = self.scenario
        curves = self.curves(parts, plotted_against(scenario))[:MOST_CURVES]
        charts = [self._chart(curves, QUANTITIES[scenario.y], Scale(scenario.scale))]
        if scenario.inset:
            charts.append(self._chart(curves, QUANTITIES[scenario.inset], Scale.LINEAR))
        return charts

    def _chart(self, curves: list[Curve], quantity: Quantity, scale: Scale) -> Chart:
        against = plotted_against(self.scenario)
        series: list[Series] = []
        overlays: list[Series] = []
        for colour, curve in enumerate(curves):
            x = curve.columns[against].astype(float)
            label = label_of(curve.setting) or ("simulation" if self.simulated else self._theory_name)
            stroke: Stroke = "points" if self.simulated or len(x) < 8 else "line"
            series.append(Series(label, x, quantity.values(curve), stroke, colour, quantity.errors(curve)))
            if quantity.shows_theories:
                self._add_theories(overlays, curve)
        if scale is Scale.LOGLOG and self.scenario.guide is not None:
            overlays += slope_guide(series[-1], self.scenario.guide, 1 / 100)

        x_label = LETTERS.get(against, against)
        y_label = quantity.label_in(self.simulated)
        proviso = "" if self.simulated else theory_proviso(self.scenario)
        name = y_label if self.scenario.network and not self.simulated else quantity.name_in(self.simulated)
        return Chart(
            f"{name} against {x_label}{proviso}",
            x_label,
            y_label,
            series + overlays,
            log_x=scale.log_x or against == "n",
            log_y=scale.log_y,
            whole_x=against in ("n", "k", "rule"),
            x_spans_decades=against == "n",
        )

    def _add_theories(self, overlays: list[Series], curve: Curve) -> None:
        x = curve.columns[curve.against].astype(float)
        predicted = dict(curve.columns)
        if self.scenario.network and not self.simulated:  # its one theory is the curve itself
            return
        if curve.against in ("q", "p") and len(x) > 1 and not self.scenario.network:
            if self.simulated and not theories_hold(self.scenario, **curve.setting):
                return
            x = np.linspace(x[0], x[-1], POINTS_OF_A_SMOOTH_CURVE)
            predicted = steady_predictions(self.scenario, curve.against, x.tolist(), **curve.setting)
        if not self.simulated:
            del predicted["D_annealed"]  # it is the curve itself
        add_predictions(overlays, x, predicted, theory_proviso(self.scenario))
