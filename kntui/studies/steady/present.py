"""The presenter of `sweep` and `theory`, with its cursor on the curves or on the map."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from kntui.charts.chart import Chart, Curves, PhaseMap
from kntui.columns import COLUMNS
from kntui.results.cursors import PointCursor, row_at
from kntui.results.presenter import Presenter
from kntui.results.result import Result, Setting
from kntui.results.settings import extremes, label_of, plotted_against
from kntui.results.summary import fit_text
from kntui.scenarios.scenario import Scenario
from kntui.studies.steady.charts import curves_chart, phase_maps, sides_of_the_map, symbol_of
from kntui.studies.steady.curves import Curve, curves_of
from kntui.text.lines import Line
from kntui.text.numbers import format_number, percent
from kntui_engine.arrays import Floats

JUST_ABOVE = 1.08
APART = 0.01
"""The distance below which a sentence counts a pair as nearly synchronized."""
LOCKS_EARLY = "D is 0 before q_c, as finite pairs synchronize by chance. Set eta to 1e-4."

_cached_curves = lru_cache(maxsize=1)(curves_chart)


def _threshold_at(result: Result, setting: Setting) -> tuple[float, str]:
    """Return a point's q_c in the most accurate theory, and that theory's name. q_c is 0 in the frozen phase."""
    column = next(name for name in ("q_c_network", "q_c_pair", "q_c") if name in result)
    row = row_at(result, setting)
    q_c = math.nan if row is None else float(result[column][row])
    is_frozen = row is not None and result["phase"][row] == "frozen" and math.isnan(q_c)
    return 0.0 if is_frozen else q_c, COLUMNS[column].theory


class SteadyCursor(PointCursor):
    """A cursor on the curves or on the map. On a plot of q_c, its pair runs just above the chosen threshold."""

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self._landmark: float | None = None
        """The value of x that the watched pair has, if the plot is about that pair."""
        self._sides = sides_of_the_map(scenario)
        self._on_map = bool(self._sides)
        if self._sides:
            self.go_to(scenario, {self._sides[1]: float(np.median(scenario.values(self._sides[1])))})

    def start_at(self, scenario: Scenario, pair: Scenario) -> None:
        against = plotted_against(scenario)
        self._landmark = getattr(pair, against)
        self.go_to(scenario, {against: getattr(pair, against)})

    def other_view(self) -> str:
        return "curves" if self._on_map else "map" if self._sides else ""

    def switch_view(self) -> None:
        self._on_map = not self._on_map

    def move(self, result: Result, series: int, index: int) -> None:
        if self._on_map:
            self.index += index
            self._step(result.scenario, self._sides[1], -series)
        else:
            super().move(result, series, index)

    def _step(self, scenario: Scenario, name: str, steps: int) -> bool:
        """Move along the sorted values of a list, and return True if that passes an end."""
        values = sorted(scenario.values(name))
        passed, place = divmod(values.index(self._setting(scenario)[name]) + steps, len(values))
        self.go_to(scenario, {name: values[place]})
        return bool(passed)

    def scroll(self, result: Result, pages: int) -> None:
        """Go to the next map, if further lists give several."""
        for name in result.scenario.varying if self._on_map else []:
            if name not in self._sides and not self._step(result.scenario, name, pages):
                return

    def click(self, result: Result, x: float, y: float) -> None:
        if self._on_map:
            self.go_to(result.scenario, dict(zip(self._sides, (x, y), strict=True)))
        else:
            super().click(result, x, y)

    def marked(self, charts: list[Chart], result: Result) -> list[Chart]:
        if not self._on_map:
            main, *insets = super().marked(
                [_cached_curves(result, result.scenario.y)] if self._sides else charts, result
            )
            if self._landmark is not None and isinstance(main, Curves):
                main = replace(main, marks=[*main.marks, (self._landmark, "this pair")])
            return [main, *insets]
        setting = self._setting(result.scenario)
        x, y = (setting.pop(name) for name in self._sides)
        words = set(label_of(setting).split())
        return [
            replace(each, cursor=(x, y))
            for each in charts
            if isinstance(each, PhaseMap) and set(each.setting.split()) == words
        ]

    def line(self, result: Result, width: int) -> Line:
        if result.scenario.y != "q_c":
            return super().line(result, width)
        q_c, theory = _threshold_at(result, self._setting(result.scenario))
        text = f"  The {theory} model gives q_c = {format_number(q_c)}." if q_c else "  No coupling is needed."
        return [(label_of(self._setting(result.scenario)), "key"), ("" if math.isnan(q_c) else text, "text")]

    def pair(self, result: Result) -> Scenario:
        q_c = _threshold_at(result, self._setting(result.scenario))[0] if result.scenario.y == "q_c" else math.nan
        pair = super().pair(result)
        return pair if math.isnan(q_c) else pair.replace(q=min(round(JUST_ABOVE * q_c, 3), 1))


def _locks_early(curve: Curve) -> bool:
    """Return True if pairs without noise have locked at a q at which their theory keeps D above 0."""
    predicted = curve.columns.get("D_pair", curve.columns["D_annealed"])
    is_quiet = not (curve.scenario.start or curve.scenario.flip or curve.scenario.spec(**curve.setting).is_noisy)
    return is_quiet and bool(((curve.distance == 0) & (predicted > 0)).any())


def _where_it_falls(curves: list[Curve]) -> str:
    """Say from which q on D stays small, for the earliest and the latest curve. Return "" unless all curves fall."""
    falls = []
    for curve in curves:
        apart = np.flatnonzero(~(curve.distance < APART))
        if not len(apart) or apart[-1] + 1 == len(curve.distance):
            return ""
        falls.append((curve.columns["q"][apart[-1] + 1], label_of(curve.setting)))
    (first, earliest), (last, latest) = min(falls), max(falls)
    if first == last:
        return f"stays below {APART} from q = {first:.3g} on{', on every curve' * (len(curves) > 1)}."
    return f"stays below {APART} from q = {first:.3g} at {earliest}, and from {last:.3g} at {latest}."


def _growth(sizes: Floats, times: Floats) -> str:
    first, last = sizes.argmin(), sizes.argmax()
    slope = math.log(times[last] / times[first]) / math.log(sizes[last] / sizes[first])
    return f"From N = {sizes[first]:,} to {sizes[last]:,}, the mean slope on log-log axes is {slope:.2f}."


class SteadyPresenter(Presenter):
    gist = "D is the share of sites at which A and B differ. A theory settles at D*."
    cursor = SteadyCursor

    def charts(self, result: Result) -> list[Chart]:
        if sides_of_the_map(result.scenario):
            return [*phase_maps(result)]
        if result.scenario.y == "time" and (result["synchronized"] < 1).all():
            return [Chart("Time to synchronize", if_empty="Some pairs stay apart at every point, so there is no time.")]
        return [curves_chart(result, quantity) for quantity in (result.scenario.y, result.scenario.inset) if quantity]

    def sentence(self, result: Result) -> str:
        scenario, against = result.scenario, plotted_against(result.scenario)
        values = Curve(scenario, against, {}, result.columns).values(scenario.y.replace("noise_shift", "D"))
        symbol = symbol_of(result, scenario.y.replace("noise_shift", "D")).replace("<D>", "D")
        if not np.nan_to_num(values).any():
            return ""
        if scenario.y == "time" and np.isnan(values).any():
            return ""
        if scenario.y == "time" and scenario.varying == ["n"] and values.all():
            return _growth(result["n"], values)
        if result.fits:
            return f"The gap closes as N^-z, with {fit_text(result.fits[-1])}."
        if scenario.y == "D" and sides_of_the_map(scenario):
            apart = np.count_nonzero(values > APART) / np.count_nonzero(np.isfinite(values))
            return f"A and B stay apart, with D above {APART}, at {percent(apart)} of the points."
        if scenario.y == "D" and against == "q":
            curves = curves_of(result, against)
            if any(curve.is_measured and _locks_early(curve) for curve in curves):
                return LOCKS_EARLY
            if falls := _where_it_falls(curves):
                return f"{symbol} {falls}"
        return f"{symbol} {extremes(result, values)}"
