"""The presenters of `sweep` and `theory`, which plot the measured or predicted steady distance against a parameter."""

import math

import numpy as np

from kntui.charts.chart import Chart, Series, Stroke, add_predictions, slope_guide
from kntui.charts.scale import Scale
from kntui.columns import COLUMNS
from kntui.results.cursors import Cursor, PointCursor, row_at
from kntui.results.presenter import Presenter
from kntui.results.result import Result
from kntui.results.settings import label_of, plotted_against, theory_proviso
from kntui.scenarios.parameters import LETTERS
from kntui.scenarios.scenario import Scenario
from kntui.studies.steady.curves import Curve, curves_of, steady_predictions
from kntui.text.lines import Line, Lines, wrapped
from kntui.text.numbers import format_number
from kntui_engine.arrays import Arrays, Floats

JUST_ABOVE = 1.08
MOST_CURVES = 16
POINTS_OF_A_SMOOTH_CURVE = 71
MOST_MARKS = 4
FEWEST_POINTS_OF_A_LINE = 8
LOCKS_EARLY = "D is 0 before q_c, as finite pairs synchronize by chance. Set eta to 1e-4."


def _smooth_predictions(curve: Curve) -> tuple[Floats, Arrays]:
    """Return x and the theories' columns, on a finer grid if the theories can be evaluated between the points."""
    x = curve.columns[curve.against].astype(float)
    if curve.against not in ("q", "p") or len(x) == 1 or curve.scenario.network:
        return x, dict(curve.columns)
    x = np.linspace(x[0], x[-1], POINTS_OF_A_SMOOTH_CURVE)
    return x, steady_predictions(curve.scenario, curve.against, x.tolist(), **curve.setting)


def _critical_couplings(curve: Curve) -> dict[str, float | None]:
    """Return the q_c of each theory that holds for the curve, keyed by the label of its mark."""
    scenario = curve.scenario
    if scenario.network:
        holds = "q_c_network" in curve.columns
        return {"network model q_c": float(curve.columns["q_c_network"][0])} if holds else {}
    annealed, pair_model, *_ = scenario.spec(**curve.setting).theories
    if pair_model:
        return {"annealed q_c": annealed.q_c if annealed else None, "pair model q_c": pair_model.q_c}
    return {"q_c": annealed.q_c} if annealed else {}


def _critical_marks(curves: list[Curve]) -> list[tuple[float, str]]:
    """Return a mark for each q_c within the range of q. If the curves differ in q_c, each mark names its curve."""
    if curves[0].against != "q":
        return []
    couplings = curves[0].columns["q"]
    found = [(curve, _critical_couplings(curve)) for curve in curves]
    are_shared = len({tuple(values.values()) for _, values in found if values}) == 1
    marks: dict[float, str] = {}
    for curve, values in found:
        for name, q_c in values.items():
            if q_c and couplings[0] < q_c < couplings[-1]:
                marks.setdefault(round(q_c, 9), name if are_shared else f"{name} {label_of(curve.setting)}")
    return list(marks.items()) if len(marks) <= MOST_MARKS else []


def _best_threshold(result: Result) -> str:
    """Return the name of the column of q_c that comes from the most accurate theory."""
    return next(name for name in ("q_c_network", "q_c_pair", "q_c") if name in result)


class ThresholdCursor(PointCursor):
    """A cursor on a curve of q_c. Its pair runs just above that threshold, or without coupling if it needs none."""

    def _threshold(self, result: Result) -> float:
        """Return the chosen point's q_c in the most accurate theory. It is 0 in the frozen phase."""
        row = row_at(result, self._setting(result.studied))
        if row is None:
            return math.nan
        name = _best_threshold(result)
        return 0.0 if result["phase"][row] == "frozen" and math.isnan(result[name][row]) else float(result[name][row])

    def line(self, result: Result, width: int) -> Line:
        q_c = self._threshold(result)
        model = COLUMNS[_best_threshold(result)].theory
        text = f"  The {model} model gives q_c = {format_number(q_c)}." if q_c else "  No coupling is needed."
        return [(label_of(self._setting(result.studied)), "key"), ("" if math.isnan(q_c) else text, "text")]

    def pair(self, result: Result) -> Scenario:
        q_c = self._threshold(result)
        pair = super().pair(result)
        return pair if math.isnan(q_c) else pair.replace(q=min(round(JUST_ABOVE * q_c, 3), 1))


def _name_of_a_lone_curve(curve: Curve) -> str:
    if curve.is_measured:
        return "simulation"
    return "network model" if curve.scenario.network else "annealed"


def _overlaid_theories(curve: Curve) -> tuple[Floats, Arrays]:
    """Return x and the theories to draw over a curve. A predicted curve is a theory itself, and gets the pair model."""
    x, columns = _smooth_predictions(curve)
    return x, {name: values for name, values in columns.items() if curve.is_measured or name == "D_pair"}


class SteadyPresenter(Presenter):
    def cursor(self, scenario: Scenario) -> Cursor:
        return PointCursor(scenario)

    def inset_count(self, scenario: Scenario) -> int:
        return 1 if scenario.inset else 0

    def charts(self, result: Result) -> list[Chart]:
        scenario = result.studied
        curves = curves_of(result, plotted_against(scenario))[:MOST_CURVES]
        charts = [self._chart(curves, scenario.y, Scale(scenario.scale))]
        if scenario.inset:
            charts.append(self._chart(curves, scenario.inset, Scale.LINEAR))
        return charts

    def _chart(self, curves: list[Curve], quantity: str, scale: Scale) -> Chart:
        scenario, against = curves[0].scenario, curves[0].against
        series: list[Series] = []
        overlays: list[Series] = []
        for colour, curve in enumerate(curves):
            x = curve.columns[against].astype(float)
            label = label_of(curve.setting) or _name_of_a_lone_curve(curve)
            stroke: Stroke = "points" if curve.is_measured or len(x) < FEWEST_POINTS_OF_A_LINE else "line"
            errors = None if quantity == "noise_shift" else curve.columns.get("D_sem")
            series.append(Series(label, x, curve.values(quantity), stroke, colour, errors))
            if quantity == "D":
                add_predictions(overlays, *_overlaid_theories(curve), theory_proviso(scenario))
            elif "q_c_pair" in curve.columns and quantity == "q_c":
                add_predictions(overlays, x, {"D_pair": curve.columns["q_c_pair"]})
        is_frozen = any("frozen" in curve.columns.get("phase", ()) for curve in curves)
        if scale is Scale.LOGLOG and scenario.guide is not None:
            overlays += slope_guide(series[-1], scenario.guide, 1 / 100)
        x_label = LETTERS.get(against, against)
        y_label = "D*" if quantity == "D" and not curves[0].is_measured else COLUMNS[quantity].symbol
        return Chart(
            f"{y_label} against {x_label}",
            x_label,
            y_label,
            series + overlays,
            log_x=scale.log_x or against == "n",
            log_y=scale.log_y,
            marks=_critical_marks(curves),
            zero_label="frozen" if is_frozen and quantity == "q_c" else "0",
            whole_x=against in ("n", "k", "rule"),
            x_spans_decades=against == "n",
        )


def _locks_early(curve: Curve) -> bool:
    """Return True if pairs without noise have locked at a q at which their theory keeps D above 0."""
    predicted = curve.columns.get("D_pair", curve.columns["D_annealed"])
    is_quiet = curve.against == "q" and not curve.scenario.spec(**curve.setting).is_noisy
    return is_quiet and not curve.scenario.start and bool(((curve.distance == 0) & (predicted > 0)).any())


class SweepPresenter(SteadyPresenter):
    explanation = "<D> is the share of sites that differ, averaged over time and over pairs."

    def findings(self, result: Result, width: int) -> Lines:
        curves = curves_of(result, plotted_against(result.studied))
        return wrapped(LOCKS_EARLY, width) if any(map(_locks_early, curves)) else []


class TheoryPresenter(SteadyPresenter):
    explanation = "D* is the share of differing sites at which the model settles. Above q_c, it is 0 without noise."

    def cursor(self, scenario: Scenario) -> Cursor:
        return ThresholdCursor(scenario) if scenario.y == "q_c" else PointCursor(scenario)
