"""The panel of the transition: the steady distance D* against the coupling q, with the pair as a dot.

Above the diagram stand the theories' numbers. Where no theory applies, a sentence and a diagram tell how soon
reruns of the pair synchronize. A wide panel also has the Derrida plot.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from kntui.app import keys
from kntui.app.pair.frame import Frame
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.panels.derrida import derrida_plot
from kntui.app.pair.status import key_hints
from kntui.app.pair.time_axis import round_up
from kntui.app.widgets.canvas import Canvas
from kntui.charts.axis import COLUMNS_PER_TICK, Axis, linear_axis
from kntui.charts.plot import Plot
from kntui.charts.raster import QUADRANTS
from kntui.text.lines import Line, Lines, Role, labelled, length, wrapped
from kntui.text.numbers import format_number, percent, with_error
from kntui_engine.analysis.forecast import Forecast
from kntui_engine.analysis.reruns import LAST_STEP
from kntui_engine.arrays import Floats
from kntui_engine.spec import PairSpec
from kntui_engine.theory.theories import Theory

POINTS_OF_THE_CURVE = 21
LABELLED_POINT = 6
WIDE = 24
"""The width from which the diagram has a numbered y axis, and the numbers have their long names."""
TALL = 14
"""The height from which there is room for more than the main numbers."""
LINES_FOR_RERUNS = 3
WIDTH_FOR_TWO_PLOTS = 56


@lru_cache(maxsize=8)
def steady_curve(uncoupled: Theory) -> tuple[Floats, Floats]:
    """Return some values of q, and D* at each. Most of them lie below q_c, and one on the corner at q_c itself."""
    corner = uncoupled.q_c or 0.5
    couplings = np.append(np.linspace(0, corner, POINTS_OF_THE_CURVE), corner + (1 - corner) * np.array([0.1, 0.3, 1]))
    theories = (replace(uncoupled, controls=uncoupled.controls.with_q(q)) for q in couplings.tolist())
    return couplings, np.array([theory.fixed_point for theory in theories], float)


def about_reruns(forecast: Forecast, spec: PairSpec) -> str:
    """Say how often and how soon reruns of the pair synchronize. With noise they can part again, so they only meet."""
    if forecast.why_unavailable:
        return f"There are none, since {forecast.why_unavailable}."
    if forecast.reruns is None or forecast.by_site is None:
        return ""
    verb = "meet" if spec.is_noisy else "synchronize"
    share, median = forecast.reruns.locked, forecast.reruns.median_time
    if not share:
        return f"None {verb}s by t = {LAST_STEP:,}."
    if not spec.controls.involve_chance:
        return f"All {verb} at t = {median:,}."
    how_many = f"All {verb}" if share == 1 else f"{percent(share)} {verb} by t = {LAST_STEP:,}"
    return f"{how_many}." if median is None else f"{how_many}, half by t = {median:,}."


def reruns_diagram(forecast: Forecast, width: int, height: int) -> Plot:
    """Draw the share of the reruns in which A and B have not met yet, against the time."""
    reruns = None if forecast.by_site is None else forecast.reruns
    end = min(round_up(max(reruns.first_equal[-1], 10)), LAST_STEP) if reruns else LAST_STEP
    y_axis = Axis(0, 1, [(0, "0"), (0.5, "50%"), (1, "100%")])
    plot = Plot(linear_axis(0, end, width // COLUMNS_PER_TICK, whole=True), y_axis, width, height)
    if reruns:
        edges = plot.column_edges()
        met = np.searchsorted(reruns.first_equal, (edges[:-1] + edges[1:]) / 2, "right")
        plot.area(1 - met / len(reruns.first_equal), "area")
    return plot


def _number(value: float | None) -> str:
    return "none" if value is None else "infinite" if value == math.inf else format_number(value, 3)


@dataclass(frozen=True)
class Transition:
    """Everything that the panel shows. Calling it draws the panel."""

    frame: Frame
    spec: PairSpec
    forecast: Forecast
    settled: dict[float, float]

    @property
    def _theories(self) -> list[tuple[Theory, Role]]:
        theories = self.spec.theories
        candidates: list[tuple[Theory | None, Role]] = [(theories.annealed, "theory"), (theories.pair_model, "pair")]
        return [(theory, role) for theory, role in candidates if theory and self.spec.quoted_theory]

    @property
    def _has_reruns(self) -> bool:
        return not (self._theories or self.forecast.why_unavailable)

    def _numbers(self, width: int) -> Lines:
        """Return q_c and D*, in a column for each theory. The network model joins them where there is room."""
        names = ("annealed", "pair model") if width >= WIDE else ("annealed", "pair")
        columns = [
            (name, _number(theory.q_c), _number(theory.fixed_point), role)
            for name, (theory, role) in zip(names, self._theories, strict=False)
        ]
        if width >= WIDE * len(columns) and not (self.forecast.why_unavailable or self.forecast.reruns):
            is_known = self.forecast.distance is not None
            q_c, distance = (_number(value) * is_known for value in (self.forecast.q_c, self.forecast.distance))
            columns.append(("this network", q_c, distance, "dim"))
        column_width = min((width - len("q_c")) // len(columns), 14)
        lines: Lines = []
        for row, name in enumerate(("", "q_c", "D*")):
            cells: Line = [(str(column[row]).rjust(column_width), column[3]) for column in columns]
            lines.append([(name.ljust(width - length(cells)), "dim"), *cells])
        return lines if len(columns) > 1 else lines[1:]

    def _heading(self, width: int, height: int) -> Lines:
        """Return the lines above the diagram. Their number does not depend on q, so that the diagram holds still."""
        width = min(width - 2, 48)
        if self._theories:
            lines = self._numbers(width)
        else:
            lines = wrapped(about_reruns(self.forecast, self.spec), width + 1)
            lines += [[]] * (LINES_FOR_RERUNS - (width >= WIDE) - len(lines))
            lines += [[("yet to meet".rjust(width), "dim")]] * self._has_reruns
        if height >= TALL:
            # These numbers belong to no column, so they stand above the columns' headings.
            mean = labelled("mean D", _number(self.frame.recent_mean()[1]), width, "difference")
            lines = [mean, self._detail(width), [], *lines]
        return [[(" ", "dim"), *line] for line in lines]

    def _detail(self, width: int) -> Line:
        reruns = self.forecast.reruns
        if len(self._theories) == 1 and (annealed := self.spec.theories.annealed):
            return labelled("relaxation time", _number(annealed.relaxation_time), width)
        if reruns and reruns.is_steady and reruns.distance and self.forecast.by_site is not None:
            return labelled("reruns' steady D", with_error(reruns.distance, reruns.distance_error), width)
        return []

    def _diagram(self, width: int, height: int) -> Plot:
        if self._has_reruns:
            return reruns_diagram(self.forecast, width, height)
        q = self.spec.controls.q
        now = self.frame.differing / self.spec.n
        curves = [
            (steady_curve(replace(theory, controls=theory.controls.with_q(0))), role) for theory, role in self._theories
        ]
        q_c = self.spec.quoted_theory.q_c if self.spec.quoted_theory else 1
        reach = 0.6 if max(q, 1.2 * (q_c or 0), *self.settled) <= 0.6 else 1
        least_top = max((np.nanmax(curve[1], initial=0.1) for curve, _ in curves), default=0.55)
        top = min(math.ceil(max(least_top, now, *self.settled.values()) * 20 + 0.5) / 20, 1)
        x_axis, y_axis = linear_axis(0, reach, width // COLUMNS_PER_TICK), linear_axis(0, top, height // 3)
        if width < WIDE:
            x_axis = x_axis._replace(ticks=[(0, "q=0"), (reach, f"{reach:g}")])
        plot = Plot(x_axis, y_axis, width, height, numbered=width >= WIDE or not curves)
        plot.graph(np.array([0.0, reach]), np.zeros(2), "axis")
        for curve, role in curves:
            plot.graph(*curve, role)
        couplings, distances = np.array(list(self.settled.items())).reshape(-1, 2).T
        plot.curve(couplings, distances, "area", QUADRANTS, joined=False)
        # The coupling is off until t = 0.
        plot.point(q if self.frame.t >= 0 else 0, now, "●", "difference title", "now")
        for (x, y), _ in curves[-1:]:
            plot.point(x[LABELLED_POINT], y[LABELLED_POINT], "", "dim", "steady D")
        return plot

    def _left_half(self, width: int, height: int) -> tuple[Lines, Plot]:
        """Return the heading and the diagram, which have the whole width unless there is room for two plots."""
        width = width // 2 if width >= WIDTH_FOR_TWO_PLOTS else width
        heading = self._heading(width, height)
        return heading, self._diagram(width, height - len(heading))

    def __call__(self, width: int, height: int) -> Lines:
        heading, diagram = self._left_half(width, height)
        q_c = self.spec.quoted_theory.q_c if self.spec.quoted_theory else None
        x_name = "t" if self._has_reruns else "q" if width >= WIDE else ""
        lines = heading + diagram.lines(x_name, named=(q_c, "q_c") if q_c else None)
        if width < WIDTH_FOR_TWO_PLOTS:
            return lines
        start = width // 2 + 2
        beside = derrida_plot(self.frame, self.spec, width - start, height)
        rows = zip(lines, beside, strict=False)
        return [[*left, (" " * (start - length(left)), "text"), *right] for left, right in rows]

    def coupling_at(self, column: int, width: int, height: int) -> float | None:
        """Return the q of a column of the panel, or None if the column lies on no axis of q."""
        _, diagram = self._left_half(width, height)
        share = max(column - diagram.margin, 0) / max(diagram.columns - 1, 1)
        return float(diagram.x_axis.value_at(np.array(share))) if share <= 1 and not self._has_reruns else None


def of(owner: PairOwner) -> Transition:
    return Transition(owner.frame, owner.scenario.spec(), owner.forecast.current, owner.settled.by_coupling)


def show(panel: Canvas, owner: PairOwner) -> None:
    sweep = keys.START_A_STUDY["sweep"]
    if owner.scenario.spec().quoted_theory is None:
        panel.show(of(owner), [("Reruns", "strong"), (" of this pair", "strong")], key_hints(owner, sweep))
    else:
        hints = [key_hints(owner, keys.THRESHOLD.offered(word), sweep) for word in ("threshold", "q_c")]
        panel.show(of(owner), [("Annealed", "strong"), (" model", "strong")], *hints, key_hints(owner, sweep))
