"""What is drawn over measurements: the models' curves and slope guides."""

from collections.abc import Mapping

import numpy as np

from kntui.charts.chart import Series, Stroke
from kntui_engine.arrays import Floats

MODELS: dict[str, tuple[str, Stroke]] = {
    "D_annealed": ("annealed", "theory"),
    "D_pair": ("pair model", "pair"),
    "D_network": ("network model", "pair"),
}
"""The label and the stroke of each column that holds a prediction."""
CURVES_COMPARED = 64  # bounds the search for a duplicate in a chart with very many curves
GUIDE_POINTS = 16


def add_predictions(curves: list[Series], x: Floats, columns: Mapping[str, Floats], proviso: str = "") -> None:
    """Append each model's curve, unless it is there already. A model enters the legend once, with the proviso."""
    for name, (label, stroke) in MODELS.items():
        if name not in columns or not np.isfinite(columns[name]).any():
            continue
        y = columns[name]
        same_model = [curve for curve in curves if curve.stroke == stroke]
        recent = same_model[-CURVES_COMPARED:]
        if not any(np.array_equal(curve.y, y, equal_nan=True) for curve in recent):
            curves.append(Series("" if same_model else label + proviso, x, y, stroke))


def slope_guide(series: Series, slope: float, reach: float) -> list[Series]:
    """A power law just above the end of `series`, from `reach` times its last x."""
    positive = np.flatnonzero((series.y > 0) & (series.x > 0))
    if not len(positive):
        return []
    last = positive[np.argmax(series.x[positive])]
    last_x, last_y = series.x[last], series.y[last]
    first_ratio = max(reach, series.x[positive].min() / last_x)
    ratios = np.geomspace(first_ratio, 1, GUIDE_POINTS)
    x = last_x * ratios
    y = 2 * last_y * ratios**slope
    return [Series(f"slope {slope:g}", x, y, "guide")]
