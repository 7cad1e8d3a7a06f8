"""The live screen's drawings: which function paints which panel, and how often."""

import time
from functools import partial

from kntui.app.screens.panel_screen import LOADING, notice
from kntui.app.widgets.canvas import Canvas
from kntui.text.lines import Lines, bar, centred
from kntui.text.look import Look
from kntui.text.numbers import format_number
from kntui.views.frame import Frame
from kntui_engine.spec import PairSpec

NAMES = ("Network A", "Network B", "Difference")
VIEWS = {"grid": "", "spacetime": " · space-time", "activity": " · activity"}
SCALES = {"linear": "linear", "semilog": "semilog", "loglog": "log-log"}
PLOT_INTERVAL = 0.19
"""The plot and the readouts cost most and change least, so they skip frames."""


def _progress(frame: Frame, width: int, height: int) -> Lines:
    text = "Drawing the networks" if frame.phase == "building" else f"Free transient {frame.progress:.0%}"
    return centred([[(text, "text")], bar(frame.progress, min(width - 2, 30))], width, height)


class LivePanels:
    def __init__(self) -> None:
        self.plot = Canvas(id="plot", classes="panel")
        self.model = Canvas(id="model", classes="panel")
        self.maps = [Canvas(id=name, classes="panel") for name in ("a", "b", "difference")]
        self._plotted = 0.0

    def map_size(self) -> tuple[int, int]:
        """One size for all three, so that equal networks give equal pictures."""
        sizes = [panel.size for panel in self.maps if panel.display and panel.size.area]
        return min(((size.width, size.height) for size in sizes), default=(1, 1))

    def show_waiting(self, frame: Frame) -> None:
        if frame.phase == "failed":
            text = f"The simulation failed: {frame.problem}. Press p to pick another preset."
            self.plot.show(partial(notice, text, "bad"), "D(t)")
        else:
            self.plot.show(
                partial(notice, LOADING, "text") if frame.phase == "loading" else partial(_progress, frame), "D(t)"
            )
        waiting = {"failed": "", "loading": "loading"}.get(frame.phase, f"transient {frame.progress:.0%}")
        for panel, name in zip((self.model, *self.maps), ("Annealed model", *NAMES), strict=True):
            panel.show(partial(notice, waiting, "dim"), name)

    def show(self, frame: Frame, spec: PairSpec, scale: str, look: Look, hurried: bool) -> None:
        from kntui.views import live

        if picture := frame.picture:
            view = VIEWS[picture.viewport.view]
            for number, (panel, name, short) in enumerate(
                zip(self.maps, NAMES, ("A" + view, "B" + view, "Difference"), strict=True)
            ):
                count = f": {frame.differing:,}" if name == "Difference" and not view else ""
                captions = ["all sites equal"] if count and not frame.differing else live.captions(picture, number)
                lines = live.heatmap(picture, number, look)
                panel.show(
                    partial(_as_it_is, lines),
                    short if view and panel.size.width < 28 else name + view + count,
                    *captions,
                )
        if hurried and time.monotonic() < self._plotted + PLOT_INTERVAL:
            return
        self._plotted = time.monotonic()
        title = f"D(t) = {format_number(frame.differing / spec.n, 3)}"
        self.plot.show(partial(live.history_plot, frame, spec, scale, look=look), title, SCALES[scale])
        self.model.show(partial(live.readouts, frame, spec), "Annealed" + " model" * (self.model.size.width > 17))


def _as_it_is(lines: Lines, width: int, height: int) -> Lines:
    return lines
