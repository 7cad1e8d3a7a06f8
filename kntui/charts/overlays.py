"""What is drawn over measurements: the models' curves and slope guides."""

from collections.abc import Mapping

import numpy as np

from kntui.charts.chart import Series, Stroke
from kntui_engine.arrays import Floats

MODELS: dict[str, tuple[str, Stroke]] = {"D_annealed": ("annealed", "theory"), "D_pair": ("pair model", "pair")}


def add_predictions(curves: list[Series], x: Floats, columns: Mapping[str, Floats]) -> None:
    """Append each model's curve, unless it is there already. A model enters the legend once."""
    for name, (label, stroke) in MODELS.items():
        if name in columns and np.isfinite(columns[name]).any():
            same_model = [curve for curve in curves if curve.stroke == stroke]
            if not any(np.array_equal(curve.y, columns[name], equal_nan=True) for curve in same_model[-64:]):
                curves.append(Series("" if same_model else label, x, columns[name], stroke))


def slope_guide(series: Series, slope: float, reach: float) -> list[Series]:
    """A power law just above the end of `series`, from `reach` times its last x."""
    positive = np.flatnonzero((series.y > 0) & (series.x > 0))
    if not len(positive):
        return []
    last = positive[np.argmax(series.x[positive])]
    ratios = np.geomspace(max(reach, series.x[positive].min() / series.x[last]), 1, 16)
    return [Series(f"slope {slope:g}", series.x[last] * ratios, 2 * series.y[last] * ratios**slope, "guide")]
