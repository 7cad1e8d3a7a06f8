"""The charts of `sweep` and `theory`: curves against one parameter, or maps over two."""

from collections.abc import Mapping
from functools import cache, lru_cache

import numpy as np

from kntui.charts.axis import suits_a_log_axis
from kntui.charts.chart import Curves, PhaseMap, Series, Stroke, Threshold, predictions, slope_guide
from kntui.charts.curves import MOST_NAMED
from kntui.charts.scale import Scale
from kntui.columns import COLUMNS
from kntui.results.result import Result, Setting
from kntui.results.settings import label_of, long_lists, plotted_against, titled
from kntui.scenarios.parameters import LETTERS, PARAMETERS
from kntui.scenarios.scenario import Scenario
from kntui.studies.steady.curves import Curve, curves_of, steady_predictions
from kntui_engine.arrays import Arrays, Floats
from kntui_engine.theory.theories import Theory

FINE_POINTS = 160
"""The number of values at which a theory is evaluated, which is about the number of dots across a plot."""
POINTS_OF_A_THRESHOLD = 80
MOST_MARKS = 4
FEWEST_POINTS_OF_A_LINE = 8


def _finely(scenario: Scenario, name: str, points: int) -> Floats:
    """Return the sorted values of a parameter, with more values between them if the parameter is continuous."""
    values = np.unique(scenario.values(name))
    if getattr(PARAMETERS[name], "whole", False) or name == "theta":
        return values
    spaced = np.geomspace if suits_a_log_axis(values) else np.linspace
    return np.union1d(values, spaced(values[0], values[-1], points))


@lru_cache(maxsize=32)
def _fine_theories(scenario: Scenario, against: str, setting: tuple[tuple[str, float], ...]) -> Arrays:
    """Return the columns of the theories at the plot's resolution. They include the corner at q_c itself."""
    x = _finely(scenario, against, FINE_POINTS)
    if against == "q":
        corners = [theory.q_c for theory in scenario.spec(**dict(setting)).theories[:2] if isinstance(theory, Theory)]
        x = np.union1d(x, [q_c for q_c in corners if q_c and x[0] < q_c < x[-1]])
    return {against: x} | steady_predictions(scenario, against, x.tolist(), **dict(setting))


def _predicted(curve: Curve, is_fine: bool) -> Arrays:
    if not is_fine or curve.scenario.network:
        return curve.columns
    return _fine_theories(curve.scenario, curve.against, tuple(curve.setting.items()))


def _critical_couplings(curve: Curve) -> dict[str, float | None]:
    """Return the q_c of each theory that holds for the curve, keyed by the label of its mark."""
    if "q_c_network" in curve.columns:
        return {"q_c": float(curve.columns["q_c_network"][0])}
    annealed, pair_model, *_ = curve.scenario.spec(**curve.setting).theories
    if pair_model:
        return {"exact q_c": pair_model.q_c}
    return {"q_c": annealed.q_c} if annealed else {}


def _critical_marks(curves: list[Curve]) -> list[tuple[float, str]]:
    """Return a mark for each q_c within the range of q. If only some curves have one, each mark names its curve."""
    if curves[0].against != "q" or len(curves) > MOST_NAMED:
        return []
    couplings = curves[0].columns["q"]
    found = [(curve, _critical_couplings(curve)) for curve in curves]
    all_have_one = all(any(values.values()) for _, values in found)
    marks: dict[float, str] = {}
    for curve, values in found:
        for name, q_c in values.items():
            if q_c and couplings[0] < q_c < couplings[-1]:
                marks.setdefault(round(q_c, 9), name if all_have_one else f"q_c at {label_of(curve.setting)}")
    return list(marks.items()) if len(marks) <= MOST_MARKS else []


def _is_wide(values: Floats) -> bool:
    known = np.sort(values[np.isfinite(values)])
    return len(known) > 1 and suits_a_log_axis(known)


def symbol_of(result: Result, quantity: str) -> str:
    return "D*" if quantity == "D" and "D" not in result else COLUMNS[quantity].symbol


def curves_chart(result: Result, quantity: str) -> Curves:
    scenario, against = result.scenario, plotted_against(result.scenario)
    curves = curves_of(result, against)
    series: list[Series] = []
    overlays: list[tuple[str, Floats, Mapping[str, Floats]]] = []
    for number, curve in enumerate(curves):
        x, y = curve.columns[against].astype(float), curve.values(quantity)
        if quantity == "D":
            predicted = _predicted(curve, len(curves) <= MOST_NAMED)
            overlaid = {name: values for name, values in predicted.items() if curve.is_measured or name == "D_pair"}
            overlays.append((label_of(curve.setting), predicted[against].astype(float), overlaid))
            if not curve.is_measured:  # The curve is a theory itself.
                x, y = predicted[against].astype(float), predicted.get("D_network", predicted["D_annealed"])
        elif quantity == "q_c" and "q_c_pair" in curve.columns:
            overlays.append((label_of(curve.setting), x, {"D_pair": curve.columns["q_c_pair"]}))
        is_measured = curve.is_measured and quantity != "noise_shift"
        stroke: Stroke = "points" if is_measured or len(x) < FEWEST_POINTS_OF_A_LINE else "line"
        errors = curve.columns.get("time_sem" if quantity == "time" else "D_sem") if is_measured else None
        series.append(Series(label_of(curve.setting), x, y, stroke, number, errors))
    thin = predictions(overlays)
    if scenario.scale == Scale.LOGLOG and scenario.guide is not None and quantity == scenario.y:
        thin += slope_guide(series[-1], scenario.guide, 1 / 100)

    x_label, y_label = LETTERS.get(against, against), symbol_of(result, quantity)
    return Curves(
        titled(f"{y_label} against {x_label}", list(curves[0].setting)),
        x_label,
        y_label,
        series=series + thin,
        log_x=suits_a_log_axis(np.sort(scenario.values(against))),
        log_y=quantity == "time" and _is_wide(result["time"]),
        whole_x=all(isinstance(value, int) for value in scenario.values(against)),
        zero_label="frozen" if quantity == "q_c" and "frozen" in result["phase"] else "0",
        marks=_critical_marks(curves),
    )


def sides_of_the_map(scenario: Scenario) -> list[str]:
    """Return the parameters along x and along y if the scenario opens as a map, and otherwise an empty list."""
    long, against = long_lists(scenario), plotted_against(scenario)
    return sorted(long, key=lambda name: name != against) if len(long) == 2 and against in long else []


@lru_cache(maxsize=8)
def _threshold(scenario: Scenario, setting: tuple[tuple[str, float], ...]) -> Threshold | None:
    sides = sides_of_the_map(scenario)
    if scenario.y == "q_c" or {"rule", "theta"} & set(sides):
        return None
    x, y = (_finely(scenario, name, POINTS_OF_A_THRESHOLD) for name in sides)

    @cache
    def q_c_at(*place: tuple[str, float]) -> float:
        spec = scenario.spec(**dict(setting + place))
        if spec.q_c is None and (annealed := spec.theories.annealed):
            # A frozen network gets a q_c below 0, which lets the threshold be interpolated smoothly up to its border.
            return min(spec.controls.alpha * (annealed.b[0] - 1), -1e-9)
        return np.nan if spec.best_theory is None else -1e-9 if spec.q_c is None else spec.q_c

    def margin_at(place: Setting) -> float:
        q = place.pop("q") if "q" in place else dict(setting).get("q", scenario.values("q")[0])
        return q_c_at(*place.items()) - q

    margin = np.array([[margin_at({sides[0]: across, sides[1]: up}) for across in x.tolist()] for up in y.tolist()])
    if not margin.min() <= 0 < margin.max():
        return None
    return Threshold("exact q_c" if scenario.spec().model.has_pair_model else "annealed q_c", x, y, margin)


def phase_maps(result: Result) -> list[PhaseMap]:
    """Return a map for each setting of the lists that are not its sides."""
    scenario = result.scenario
    across, up = sides_of_the_map(scenario)
    x, y = (np.sort(scenario.values(name)).astype(float) for name in (across, up))
    rows_of_map: dict[tuple[tuple[str, float], ...], dict[float, Floats]] = {}
    for curve in curves_of(result, across):
        others = tuple(item for item in curve.setting.items() if item[0] != up)
        rows_of_map.setdefault(others, {})[curve.setting[up]] = curve.values(scenario.y)
    grids = {others: np.array([rows[value] for value in sorted(rows)]) for others, rows in rows_of_map.items()}
    label, x_label, y_label = symbol_of(result, scenario.y), LETTERS.get(across, across), LETTERS.get(up, up)
    return [
        PhaseMap(
            f"{label} against {x_label} (across) and {y_label} (up)" + f", at {label_of(dict(others))}" * bool(others),
            x_label,
            y_label,
            x=x,
            y=y,
            values=values,
            label=label,
            top=float(np.nan_to_num(list(grids.values())).max() or 1),
            setting=label_of(dict(others)),
            log_x=suits_a_log_axis(x),
            log_y=suits_a_log_axis(y),
            threshold=_threshold(scenario, others),
        )
        for others, values in grids.items()
    ]
