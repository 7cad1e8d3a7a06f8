"""The drawings of a watched pair that need numpy and plotext, gathered so that one import loads them all."""

from kntui.app.pair.panels.distance import cells_grown, history_plot
from kntui.app.pair.panels.heatmap import heatmap, is_empty, next_differing, site_at
from kntui.app.pair.panels.strip import differing_within, network_strip, rows_out_of_view, sites_on_strip
from kntui.app.pair.panels.theory import readout_title, readouts, shows_copies
from kntui.app.pair.panels.wiring import wiring_diagram

__all__ = [
    "cells_grown",
    "differing_within",
    "heatmap",
    "history_plot",
    "is_empty",
    "network_strip",
    "next_differing",
    "readout_title",
    "readouts",
    "rows_out_of_view",
    "shows_copies",
    "site_at",
    "sites_on_strip",
    "wiring_diagram",
]
