"""The table of all heatmap views, in the order in which the app cycles through them.

The classes are named and not imported, since the app needs this table before numpy and numba have loaded.
"""

from pkgutil import resolve_name

from kntui_engine.watching.heatmaps.picture import View

VIEWS = {
    "grid": "kntui_engine.watching.heatmaps.grid:Grid",
    "spacetime": "kntui_engine.watching.heatmaps.space_time:SpaceTime",
    "activity": "kntui_engine.watching.heatmaps.activity:Activity",
    "forecast": "kntui_engine.watching.heatmaps.forecast:ForecastView",
    "rows": "kntui_engine.watching.heatmaps.rows:Rows",
}
FORECAST_VIEW = "forecast"
NAMED_VIEW = "rows"
"""The first view of a network whose sites have names. The app skips this view when cycling for other networks."""


def load_view(name: str) -> View:
    view: View = resolve_name(VIEWS[name])()
    return view
