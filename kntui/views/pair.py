"""All the drawings of a watched pair that need numpy and plotext, so that one import can load them."""

from kntui.views.heatmap import heatmap
from kntui.views.history_plot import history_plot
from kntui.views.readouts import readouts

__all__ = ["heatmap", "history_plot", "readouts"]
