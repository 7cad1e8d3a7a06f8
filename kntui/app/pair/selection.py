"""The sites that the user has chosen to see, and the moves that keys and clicks make among them.

The keys move through the sites in the order in which the maps show them. A site's place in that order is its position.

The views are imported inside the methods, to keep start-up fast. The simulation's thread has already loaded them by the
time that there is a frame to inspect.
"""

from dataclasses import dataclass

from kntui.app.pair.frame import Frame
from kntui.app.pair.maps.picture import A, Panel


def _map_of(frame: Frame) -> Panel:
    return frame.picture.panels[A] if frame.picture else Panel([])


def window_of(frame: Frame) -> range | None:
    """Return the positions that a frame's maps show, or None if the maps are not limited to a part of the network."""
    window = _map_of(frame).window
    return window if window and len(window) < frame.spec.n else None


@dataclass
class Selection:
    """The inspected site and time, and the position of the window of sites that the heatmaps show."""

    site: int | None = None
    """The inspected site, or None while the inspector is closed."""
    t: int | None = None
    """The earlier time to which a difference has been followed back, or None for the present."""
    first_site: int | None = None
    """The first position of the heatmaps' window, or None until the window has been moved."""

    @property
    def is_open(self) -> bool:
        return self.site is not None

    def close(self) -> None:
        self.site = None
        self.t = None

    def restart(self, n: int) -> None:
        """Stay on the same site in a new run of n sites, if it has that site."""
        self.t = None
        if self.site is not None:
            self.site = min(self.site, n - 1)

    def go_to(self, site: int, frame: Frame) -> None:
        """Inspect a site. The window stays where it is on screen, and the view moves it if the site is outside."""
        self.site = site
        if window := window_of(frame):
            self.first_site = window.start

    def _go_to_position(self, position: int, frame: Frame) -> None:
        self.go_to(_map_of(frame).site_in(min(max(position, 0), frame.spec.n - 1)), frame)

    def _show_position(self, position: int, frame: Frame) -> None:
        """Move the middle of the window to a position, and inspect the site there if the inspector is open."""
        if self.is_open:
            self.site = _map_of(frame).site_in(position)
        if window := window_of(frame):
            self.first_site = min(max(position - len(window) // 2, 0), frame.spec.n - len(window))

    def show_next_differing(self, frame: Frame) -> bool:
        """Move the window to the next differing site that is out of view. Return False if there is no such site."""
        from kntui.app.pair.panels.drawings import next_differing

        window = window_of(frame)
        if window is None or frame.differences is None:
            return False
        position = next_differing(frame.differences, window.stop % frame.spec.n)
        if position is None or position in window:
            return False
        self._show_position(position, frame)
        return True

    def click_strip(self, frame: Frame, column: int, width: int) -> None:
        """Move the window to the clicked bar of the strip, and to a differing site in that bar if there is one."""
        from kntui.app.pair.panels.drawings import next_differing, sites_on_strip

        window = window_of(frame)
        sites = sites_on_strip(frame.spec.n, window, width, column) if window else None
        if sites is None or frame.differences is None or _map_of(frame).labels:
            return
        differing = next_differing(frame.differences, sites.start)
        middle = sites[len(sites) // 2]
        self._show_position(differing if differing is not None and differing in sites else middle, frame)

    def open(self, frame: Frame) -> None:
        """Open the inspector near the middle of the window.

        A site that differs is preferred, since there is more to see at such a site.
        """
        shown = window_of(frame) or range(frame.spec.n)
        middle = shown[len(shown) // 2]
        # Sorted rows have their differing sites at the top.
        if not self._go_to_differing(frame, middle if _map_of(frame).order is None else shown.start):
            self._go_to_position(middle, frame)

    def go_to_next_differing(self, frame: Frame) -> None:
        assert self.site is not None
        self._go_to_differing(frame, _map_of(frame).position_of(self.site) + 1)

    def _go_to_differing(self, frame: Frame, start: int) -> bool:
        """Go to the first differing site from the position `start` onwards. Return False if no site differs."""
        from kntui.app.pair.panels.drawings import next_differing

        position = None if frame.differences is None else next_differing(frame.differences, start % frame.spec.n)
        if position is not None:
            self._go_to_position(position, frame)
        return position is not None

    def click(self, frame: Frame, panel: int, column: int, row: int) -> None:
        from kntui.app.pair.panels.drawings import site_at

        if frame.picture and frame.differences is not None:
            site = site_at(frame.picture.panels[panel], frame.picture.viewport, column, row, frame.differences)
            if site is not None:
                self.go_to(site, frame)

    def move(self, frame: Frame, columns: int, rows: int) -> None:
        """Move to another site if the inspector is open. Otherwise move the window by half its size."""
        if frame.picture is None:
            return
        panel = frame.picture.panels[A]
        if self.site is not None:
            self._go_to_position(panel.position_of(self.site) + columns + rows * panel.sites_per_row, frame)
        elif panel.window:
            size = len(panel.window)
            first = panel.window.start if self.first_site is None else self.first_site
            self.first_site = min(max(first + (columns + rows) * max(size // 2, 1), 0), frame.spec.n - size)

    def follow_back(self, frame: Frame) -> str:
        """Go back one step, to the input that caused the site's difference, or to the site if it did not update.

        Return a message for the user if the difference cannot be followed, and an empty string otherwise.
        """
        inspection = frame.inspection
        if inspection is None or (inspection.site, inspection.t) != (self.site, frame.t if self.t is None else self.t):
            # The frame for the previous key press has not arrived yet.
            return ""
        if not inspection.values.differ:
            return "This site does not differ. Press d for one that does."
        if inspection.step is None:
            return "The record goes back no further."
        if not inspection.step.updated and inspection.step.after_coupling.differ:
            # The site kept a difference that it already had.
            self.t = inspection.t - 1
            return ""
        if inspection.cause is None:
            return f"The difference began here, with {'noise' if inspection.step.noise_struck else 'the kick'}."
        self.t = inspection.t - 1
        self.go_to(inspection.inputs[inspection.cause], frame)
        return ""
