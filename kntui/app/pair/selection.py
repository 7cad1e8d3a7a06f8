"""The sites that the user has chosen to see, and the moves that keys and clicks make among them.

The keys move through the sites in the order in which the maps show them. A site's place in that order is its position.

The views are imported inside the methods, to keep start-up fast. The simulation's thread has already loaded them by the
time that there is a frame to inspect.
"""

from dataclasses import dataclass

from kntui.app.pair.frame import Frame
from kntui.app.pair.maps.picture import NO_SITE


@dataclass
class Selection:
    """The inspected site and time, and the position of the window of sites that the maps show."""

    site: int | None = None
    """The inspected site, or None while the inspector is closed."""
    t: int | None = None
    """The earlier time to which a difference has been followed back, or None for the present."""
    first_site: int | None = None
    """The first position of the maps' window, or None while the window follows the differences."""

    @property
    def is_open(self) -> bool:
        return self.site is not None

    def close(self) -> None:
        self.site = None
        self.t = None
        self.first_site = None

    def restart(self, n: int) -> None:
        """Stay on the same site in a new run of n sites, if it has that site."""
        self.t = None
        if self.site is not None:
            self.site = min(self.site, n - 1)

    def go_to(self, site: int, frame: Frame) -> None:
        """Inspect a site. The window stays where it is on screen, and the view moves it if the site is outside."""
        self.site = site
        if window := frame.placement.window:
            self.first_site = window.start

    def _go_to_position(self, position: int, frame: Frame) -> None:
        self.go_to(frame.placement.site_in(min(max(position, 0), frame.spec.n - 1)), frame)

    def open(self, frame: Frame) -> None:
        """Open the inspector near the middle of the window.

        A site that differs is preferred, since there is more to see at such a site.
        """
        shown = frame.placement.window or range(frame.spec.n)
        middle = shown[len(shown) // 2]
        # Sorted rows have their differing sites at the top.
        if not self._go_to_differing(frame, middle if frame.placement.order is None else shown.start):
            self._go_to_position(middle, frame)

    def go_to_next_differing(self, frame: Frame) -> None:
        assert self.site is not None
        self._go_to_differing(frame, frame.placement.position_of(self.site) + 1)

    def _go_to_differing(self, frame: Frame, start: int) -> bool:
        """Go to the first differing site from the position `start` onwards. Return False if no site differs."""
        from kntui.app.pair.maps.placement import next_differing

        position = None if frame.differences is None else next_differing(frame.differences, start % frame.spec.n)
        if position is not None:
            self._go_to_position(position, frame)
        return position is not None

    def click(self, frame: Frame, column: int, row: int) -> None:
        """Inspect the site in a cell of the maps. If the cell shows several sites, a differing site is preferred."""
        from kntui.app.pair.maps.blocks import sites_by_cell
        from kntui.app.pair.maps.placement import next_differing

        placement, differences, viewport = frame.placement, frame.differences, frame.viewport
        if placement.sites is None or differences is None or row >= viewport.rows or column >= viewport.columns:
            return
        in_cell = sites_by_cell(placement.sites, viewport)[row, :, column]
        positions = [placement.position_of(site) for site in in_cell[in_cell != NO_SITE].tolist()]
        differing = [position for position in positions if next_differing(differences, position) == position]
        if positions:
            self._go_to_position((differing + positions)[0], frame)

    def move(self, frame: Frame, columns: int, rows: int) -> None:
        """Move to another site if the inspector is open. Otherwise move the window by half its size."""
        placement = frame.placement
        if self.site is not None:
            self._go_to_position(placement.position_of(self.site) + columns + rows * placement.across, frame)
        elif placement.window:
            size = len(placement.window)
            first = placement.window.start if self.first_site is None else self.first_site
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
