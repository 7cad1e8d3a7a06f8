"""The live screen's panels, and which drawing goes into each."""

from functools import partial

from kntui.app.widgets.canvas import Canvas
from kntui.charts.scale import Scale
from kntui.text.lines import Lines
from kntui.text.look import Look
from kntui.text.numbers import format_number
from kntui.views.frame import Frame, Phase
from kntui.views.notices import LOADING, notice, progress_notice
from kntui_engine.spec import PairSpec
from kntui_engine.watching.heatmaps.picture import DIFFERENCE, Picture, Viewport

MAP_NAMES = ("Network A", "Network B", "Difference")
SHORT_MAP_NAMES = ("A", "B", "Difference")


class LivePanels:
    """The views are imported late: the simulation's thread loads them, once the first frame is up."""

    def __init__(self, look: Look) -> None:
        self.plot = Canvas(id="plot", classes="panel")
        self.model = Canvas(id="model", classes="panel")
        self.maps = [Canvas(id=name, classes="panel") for name in ("a", "b", "difference")]
        self._look = look

    def viewport(self) -> Viewport:
        """One size for all three maps, so that equal networks give equal pictures."""
        sizes = [panel.size for panel in self.maps if panel.display and panel.size.area]
        columns, rows = min(sizes, default=(1, 1))
        return Viewport(columns, rows, dots=1 if self._look.ascii else 2)

    def show_waiting(self, frame: Frame) -> None:
        if frame.phase is Phase.FAILED:
            text = f"The simulation failed: {frame.problem}. Press p to pick another preset."
            self.plot.show(partial(notice, text, "bad"), "D(t)")
            word = ""
        elif frame.phase is Phase.LOADING:
            self.plot.show(partial(notice, LOADING, "text"), "D(t)")
            word = "loading"
        else:
            text = "Drawing the networks" if frame.phase is Phase.BUILDING else f"Free transient {frame.progress:.0%}"
            self.plot.show(partial(progress_notice, text, frame.progress), "D(t)")
            word = f"transient {frame.progress:.0%}"
        self.model.show(partial(notice, word, "dim"), "Annealed model")
        for panel, name in zip(self.maps, MAP_NAMES, strict=True):
            panel.show(partial(notice, word, "dim"), name)

    def show_maps(self, picture: Picture, differing: int) -> None:
        from kntui.views.pair import heatmap

        for number, panel in enumerate(self.maps):
            title = MAP_NAMES[number]
            captions = picture.panels[number].captions
            if picture.title and panel.size.width >= 28:
                title = f"{title} · {picture.title}"
            elif picture.title and number != DIFFERENCE:
                title = f"{SHORT_MAP_NAMES[number]} · {picture.title}"
            elif not picture.title and number == DIFFERENCE:
                title = f"{title}: {differing:,}"
                captions = captions if differing else ["all sites equal"]
            panel.show(partial(_as_it_is, heatmap(picture, number, self._look)), title, *captions)

    def show_curves(self, frame: Frame, spec: PairSpec, scale: Scale) -> None:
        from kntui.views.pair import history_plot, readouts

        distance = format_number(frame.differing / spec.n, 3)
        self.plot.show(partial(history_plot, frame, spec, scale, self._look), f"D(t) = {distance}", scale.label)
        title = "Annealed model" if self.model.size.width > 17 else "Annealed"
        self.model.show(partial(readouts, frame, spec), title)


def _as_it_is(lines: Lines, width: int, height: int) -> Lines:
    return lines
