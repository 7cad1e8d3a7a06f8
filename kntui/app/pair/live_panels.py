"""The live screen's panels, and the choice of the drawing that each panel shows."""

import time
from functools import lru_cache, partial

from kntui.app.pair.frame import Frame, Phase
from kntui.app.pair.reveal import Reveal
from kntui.app.pair.site_panels import SitePanels
from kntui.app.pair.status import distance_text
from kntui.app.widgets.canvas import Canvas, Drawing, blank
from kntui.app.widgets.notices import LOADING, notice, progress_notice
from kntui.charts.scale import Scale
from kntui.text.look import Look
from kntui_engine.analysis.outlook import Outlook
from kntui_engine.spec import PairSpec

MEANING_OF_D = "share of sites that differ"
SHORTEST_CURVE_INTERVAL = 0.19
LONGEST_CURVE_INTERVAL = 0.6


class LivePanels:
    """The panels that show a watched pair.

    The views that need numpy are imported inside the methods. The simulation's thread loads them after the screen has
    appeared.
    """

    def __init__(self, look: Look) -> None:
        self.plot = Canvas(id="plot", classes="panel")
        self.model = Canvas(id="model", classes="panel")
        self.sites = SitePanels(look)
        self._look = look
        self._curve: Drawing = blank
        self._curve_drawn_at = 0.0
        self._curve_step = 0

    def show_waiting(self, frame: Frame) -> None:
        drawing: Drawing
        if frame.phase is Phase.FAILED:
            drawing = partial(notice, f"The simulation failed: {frame.problem}. Press p to pick another preset.", "bad")
            word = ""
        elif frame.phase is Phase.LOADING:
            drawing = partial(notice, LOADING, "text")
            word = "loading"
        else:
            text = "Drawing the networks" if frame.phase is Phase.BUILDING else f"Free transient {frame.progress:.0%}"
            drawing = partial(progress_notice, text, frame.progress)
            word = f"transient {frame.progress:.0%}"
        self.plot.show(drawing, "D(t)")
        self.model.show(partial(notice, word, "dim"), "Theory")
        self.sites.show_waiting(drawing, word)

    def curve_is_due(self, frame: Frame, spec: PairSpec, scale: Scale) -> bool:
        """Return True if it is time to draw the D(t) curve again.

        The curve is the most expensive drawing and changes the least, so it skips frames. More frames are skipped while
        it has grown by less than one cell.
        """
        from kntui.app.pair.panels.drawings import cells_grown

        seconds = time.monotonic() - self._curve_drawn_at
        has_grown = cells_grown(frame, spec, scale, self._curve_step, self.plot.size.width) >= 1
        return seconds >= (SHORTEST_CURVE_INTERVAL if has_grown else LONGEST_CURVE_INTERVAL)

    def show(self, frame: Frame, spec: PairSpec, outlook: Outlook, scale: Scale, with_curve: bool) -> None:
        """Show one frame in all the panels, so that their numbers agree.

        If `with_curve` is False, the D(t) curve is left as it was, because it is the most expensive drawing.
        """
        from kntui.app.pair.panels.drawings import history_plot, readout_title, readouts, shows_copies

        self.sites.show(frame, spec)
        if frame.inspection:
            return
        if with_curve:
            self._curve = lru_cache(maxsize=1)(
                partial(history_plot, frame, spec, scale, self._look, with_theory=self.sites.reveal >= Reveal.THEORY)
            )
            self._curve_drawn_at = time.monotonic()
            self._curve_step = frame.t
        subject = "the free transient" if frame.met_in_transient and not spec.is_noisy else MEANING_OF_D
        self.plot.show(self._curve, distance_text(frame), f"{subject} · {scale.label}", subject)
        self.model.show(partial(readouts, frame, spec, outlook), readout_title(spec, self.model.size.width))
        if row := self.model.parent:
            row.set_class(shows_copies(spec), "-copies")  # The copies need fewer lines than a theory and its plot.
