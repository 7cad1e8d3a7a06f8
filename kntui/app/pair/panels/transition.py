"""The panel of the transition: the steady distance D* against the coupling q, with the pair as a dot.

Above the diagram stand the theories' numbers. Where no theory applies, a sentence tells what reruns of the pair do.
A wide panel also has the Derrida plot.
"""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from kntui.app import keys
from kntui.app.pair.frame import Frame
from kntui.app.pair.owner import PairOwner
from kntui.app.pair.panels.derrida import derrida_plot
from kntui.app.pair.status import key_hints
from kntui.app.widgets.canvas import Canvas
from kntui.charts.axis import COLUMNS_PER_TICK, linear_axis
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


def _number(value: float | None) -> str:
    return "none" if value is None else "infinite" if value == math.inf else format_number(value, 3)


@dataclass(frozen=True)
class Transition:
    """Everything that the panel shows. Calling it draws the panel."""

    frame: Frame
    spec: PairSpec
    forecast: Forecast
    settled: dict[float, float]
    hint: Line = field(default_factory=list)
    """The key that leads to the threshold's own plot."""

    @property
    def _theories(self) -> list[tuple[Theory, Role]]:
        theories = self.spec.theories
        candidates: list[tuple[Theory | None, Role]] = [(theories.annealed, "theory"), (theories.pair_model, "pair")]
        return [(theory, role) for theory, role in candidates if theory and self.spec.quoted_theory]

    def _numbers(self, width: int) -> Lines:
        """Return q_c and D*, in a column for each theory. The network model joins them where there is room."""
        names = ("annealed", "pair model") if width >= WIDE else ("paper", "pair")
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
            lines.append([(name.ljust(width - column_width * len(columns)), "dim"), *cells])
        return lines if len(columns) > 1 else lines[1:]

    def _heading(self, width: int, height: int) -> Lines:
        """Return the lines above the diagram. Their number does not depend on q, so that the diagram holds still."""
        width = min(width - 2, 48)
        if self._theories:
            lines = self._numbers(width)
        else:
            lines = wrapped(about_reruns(self.forecast, self.spec), width + 1)
            lines += [[]] * (LINES_FOR_RERUNS - (width >= WIDE) - len(lines))
        if height >= TALL:
            lines.append(labelled("mean D", _number(self.frame.recent_mean()[1]), width, "difference"))
            lines += [self._detail(width), []]
        return [[(" ", "dim"), *line] for line in lines]

    def _detail(self, width: int) -> Line:
        reruns = self.forecast.reruns
        if len(self._theories) == 1 and (annealed := self.spec.theories.annealed):
            return labelled("relaxation time", _number(annealed.relaxation_time), width)
        if reruns and reruns.is_steady and reruns.distance and self.forecast.by_site is not None:
            return labelled("their steady D", with_error(reruns.distance, reruns.distance_error), width)
        return []

    def _diagram(self, width: int, height: int) -> Plot:
        q = self.spec.controls.q
        now = self.frame.differing / self.spec.n
        curves = [
            (steady_curve(replace(theory, controls=theory.controls.with_q(0))), role) for theory, role in self._theories
        ]
        q_c = self.spec.quoted_theory.q_c if self.spec.quoted_theory else 1
        reach = 0.6 if max(q, 1.2 * (q_c or 0), *self.settled) <= 0.6 else 1
        least_top = max((np.nanmax(curve[1], initial=0.1) for curve, _ in curves), default=0.55)
        top = min(math.ceil(max(least_top, now, *self.settled.values()) * 20 + 0.5) / 20, 1)
        if self.spec.model.names:
            top = 1
        x_axis, y_axis = linear_axis(0, reach, width // COLUMNS_PER_TICK), linear_axis(0, top, height // 3)
        if width < WIDE:
            x_axis = x_axis._replace(ticks=[(0, "0"), (reach, f"{reach:g}")])
        plot = Plot(x_axis, y_axis, width, height, numbered=width >= WIDE or not curves)
        plot.graph(np.array([0.0, reach]), np.zeros(2), "axis")
        for curve, role in curves:
            plot.graph(*curve, role)
        couplings, distances = np.array(list(self.settled.items())).reshape(-1, 2).T
        plot.curve(couplings, distances, "area", QUADRANTS, joined=False)
        # The coupling is off until t = 0.
        plot.point(q if self.frame.t >= 0 else 0, now, "●", "difference title", "now")
        plot.caption([[("D* by q", "dim")], self.hint] if curves else [[("D by q", "dim")]])
        return plot

    def _left_half(self, width: int, height: int) -> tuple[Lines, Plot]:
        """Return the heading and the diagram, which have the whole width unless there is room for two plots."""
        width = width // 2 if width >= WIDTH_FOR_TWO_PLOTS else width
        heading = self._heading(width, height)
        return heading, self._diagram(width, height - len(heading))

    def __call__(self, width: int, height: int) -> Lines:
        heading, diagram = self._left_half(width, height)
        q_c = self.spec.quoted_theory.q_c if self.spec.quoted_theory else None
        lines = heading + diagram.lines(named=(q_c, "q_c") if q_c else None)
        if width < WIDTH_FOR_TWO_PLOTS:
            return lines
        start = width // 2 + 2
        beside = derrida_plot(self.frame, self.spec, width - start, height)
        rows = zip(lines, beside, strict=False)
        return [[*left, (" " * (start - length(left)), "text"), *right] for left, right in rows]

    def coupling_at(self, column: int, width: int, height: int) -> float | None:
        """Return the q of a column of the panel, or None if the column lies beyond the diagram."""
        _, diagram = self._left_half(width, height)
        share = max(column - diagram.margin, 0) / max(diagram.columns - 1, 1)
        return float(diagram.x_axis.value_at(np.array(share))) if share <= 1 else None


def of(owner: PairOwner) -> Transition:
    hint = key_hints(owner, keys.THRESHOLD)
    return Transition(owner.frame, owner.scenario.spec(), owner.forecast.current, owner.settled.by_coupling, hint)


def show(panel: Canvas, owner: PairOwner) -> None:
    title: Line = [("Annealed", "strong"), (" model", "strong")]
    if owner.scenario.spec().quoted_theory is None:
        title = [("Reruns", "strong"), (" of this pair", "strong")]
    sweep = keys.START_A_STUDY["sweep"]
    panel.show(of(owner), title, key_hints(owner, keys.COUPLING.offered("q"), sweep), key_hints(owner, sweep))
