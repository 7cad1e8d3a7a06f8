"""The drawings of a watched pair that need numpy and plotext, gathered so that one import loads them all."""

from kntui.views.heatmap import cell_of, heatmap, is_empty, next_differing, site_at
from kntui.views.history_plot import cells_grown, history_plot
from kntui.views.readouts import readout_title, readouts
from kntui.views.wiring import wiring_diagram

__all__ = [
    "cell_of",
    "cells_grown",
    "heatmap",
    "history_plot",
    "is_empty",
    "next_differing",
    "readout_title",
    "readouts",
    "site_at",
    "wiring_diagram",
]
