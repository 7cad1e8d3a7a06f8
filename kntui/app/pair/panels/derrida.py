"""The Derrida plot, D(t+1) against D(t): the annealed map, the diagonal, and the watched pair's latest steps as blocks.

The plot is named after Derrida and Weisbuch, "Evolution of overlaps between configurations in random Boolean networks".
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from kntui.app.pair.frame import Frame
from kntui.charts.axis import COLUMNS_PER_TICK, linear_axis
from kntui.charts.plot import Plot
from kntui.text.lines import Lines
from kntui_engine.spec import PairSpec

TITLE = "D(t+1) against D(t)"
LEAST_REACH = 0.4


def derrida_plot(frame: Frame, spec: PairSpec, width: int, height: int) -> Lines:
    """Draw the plot for the controls in `spec`. The map crosses the diagonal at the steady distance D*."""
    if frame.t < 0:
        spec = replace(spec, controls=spec.controls.free())
    annealed = spec.theories.annealed if spec.quoted_theory else None
    steady = annealed.fixed_point if annealed else None
    distances = np.array(frame.latest_counts) / spec.n
    reach = min(math.ceil(10 * max(LEAST_REACH, steady or 0, *distances) - 0.01) / 10 + 0.02, 1)
    plot = Plot(linear_axis(0, reach, width // COLUMNS_PER_TICK), linear_axis(0, reach, height // 3), width, height)
    # The steps fill whole cells, so that the lines can be drawn over them.
    for before, after in pairwise(distances):
        plot.write(plot.row_of(after), plot.column_of(before), "█", "area", "area")
    edges = plot.column_edges()
    plot.graph(edges, edges, "dim")
    if annealed:
        plot.graph(edges, np.array([annealed.following(distance) for distance in edges]), "theory")
    if steady is not None:
        plot.point(steady, steady, "●", "theory")
    if plot.is_free(plot.rows - 1, 1, len(TITLE)):
        plot.write(plot.rows - 1, 1, TITLE, "dim")
    return plot.lines(named=None if steady is None else (steady, "D*"))
