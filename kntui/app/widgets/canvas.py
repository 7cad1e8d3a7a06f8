"""The widget that shows every drawing, and the containers that lay such widgets out."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, cast

from rich.segment import Segment
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from kntui.terminal.app import LowBandwidthApp
from kntui.text.colours import ThemeName, style_of
from kntui.text.lines import Line, Lines, Role, length, shortened

Drawing = Callable[[int, int], Lines]
"""A function that returns the lines to show for a given width and height."""
Label = str | Line
"""The words on a border. Plain text gets the usual style of its place."""
BORDER_AROUND_A_TITLE = 6
LOADING = "Loading numba and the kernels. The first start compiles them, which takes a few seconds."


def blank(width: int, height: int) -> Lines:
    return []


def _theme_of(widget: Widget) -> ThemeName:
    return "dark" if widget.app.current_theme.dark else "light"


def _fitted(line: Line, width: int, theme: ThemeName) -> list[Segment]:
    """Return the line as styled segments, padded or cut to the given width."""
    segments = [Segment(text, style_of(role, theme)) for text, role in line if text]
    spare = width - length(line)
    if spare < 0:
        return Segment.adjust_line_length(segments, width)
    return [*segments, Segment(" " * spare, style_of("text", theme))] if spare else segments


def _styled(label: Label, role: Role) -> Line:
    return [(label, role)] if isinstance(label, str) else label


def _first_that_fits(labels: Iterable[Label], role: Role, width: int) -> Line:
    lines = (_styled(label, role) for label in labels)
    return next((line for line in lines if length(line) <= width - BORDER_AROUND_A_TITLE), [])


def set_titles(widget: Widget, title: str, subtitle: Line) -> None:
    """Set the titles on a border that Textual draws. Neither is read as markup."""
    styles = {"key": "bold $foreground"}
    content = Content.assemble(*((text, styles.get(role, "")) for text, role in subtitle))
    if (widget.border_title, widget.border_subtitle or "") != (title, content.markup):
        widget.border_title = Content(title)
        widget.border_subtitle = content or None


def _filtered(widget: Widget, strips: list[Strip]) -> list[Strip]:
    """Remove the colours if NO_COLOR is set, as Textual does for the lines of its own widgets."""
    if widget.app.no_color:
        for line_filter in widget.get_line_filters():
            strips = [strip.apply_filter(line_filter, widget.background_colors[1]) for strip in strips]
    return strips


def backdrop(widget: Widget, crop: Region) -> list[Strip]:
    """Return blank lines as a cheap rendering of a container.

    Textual renders a container whenever one of its children changes, even though the children cover it.
    """
    return _filtered(widget, [Strip.blank(crop.width, style_of("text", _theme_of(widget)))]) * crop.height


class Row(Horizontal):
    render_lines = backdrop


class Stack(Vertical):
    render_lines = backdrop


class Surface(NamedTuple):
    """The sizes and the theme for which a drawing was made. If any of them changes, every row is drawn again."""

    inner: Size
    outer: Size
    theme: ThemeName

    @property
    def has_border(self) -> bool:
        return self.outer.height > self.inner.height


class Canvas(Widget):
    """A widget that shows a drawing, and draws it again when the widget's size changes.

    The canvas draws its own border, and passes on only the rows that have changed. Sending every row of every frame
    through Textual's styling would take as long as the rest of the app together.
    """

    def __init__(
        self, drawing: Drawing = blank, border: Role = "axis", id: str | None = None, classes: str | None = None
    ) -> None:
        super().__init__(id=id, classes=classes)
        self._drawing = drawing
        self._border = border
        self._title: Label = ""
        self._subtitles: tuple[Label, ...] = ()
        self._content: Lines | None = None
        self._rows: Lines = []
        self._strips: dict[int, Strip] = {}
        self._drawn_on: Surface | None = None

    def show(self, drawing: Drawing, title: Label = "", *subtitles: Label) -> None:
        """Show a drawing with a title, and with the first of the subtitles that fits."""
        self._drawing = drawing
        self._content = None
        self._subtitles = subtitles
        if self.styles.height and self.styles.height.is_auto:
            self._fit_height()
        self.retitle(title)

    def retitle(self, title: Label) -> None:
        """Show another title, without drawing the content again."""
        self._title = title
        surface = self._surface()
        changed = self._draw(surface)
        rows = ((y, self._segments(y, surface)) for y in changed)
        driver = cast(LowBandwidthApp, self.app).own_driver
        if changed and not (driver and driver.paint(self, rows)):
            left, top = self.content_offset
            height = changed[-1] - changed[0] + 1
            self.refresh(Region(-left, changed[0] - top, self.outer_size.width, height))

    def show_line(self, line: Callable[[int], Line]) -> None:
        """Show a single line, which the function `line` makes for a given width."""
        self.show(lambda width, _: [line(width)])

    def _fit_height(self) -> None:
        """Keep the new drawing if it is as tall as the canvas. Only otherwise ask for a layout, which is expensive."""
        width, height = self.size
        lines = self._drawing(width, self.app.size.height) if width else None
        if lines is not None and len(lines) == height:
            self._content = lines
        else:
            self.refresh(layout=True)

    def _surface(self) -> Surface:
        return Surface(self.size, self.outer_size, _theme_of(self))

    def _draw(self, surface: Surface) -> list[int]:
        """Draw the content and the border, and return the indices of the rows that have changed."""
        before = self._rows if surface == self._drawn_on else []
        self._drawn_on = surface
        width, height = surface.inner
        if self._content is None or not before:
            self._content = self._drawing(width, height)[:height] if surface.inner.area else []
        rows = self._content + [[]] * (height - len(self._content))
        if surface.has_border:
            rows = [self._top(surface.outer.width), *rows, self._bottom(surface.outer.width)]
        self._rows = rows
        changed = [y for y, row in enumerate(rows) if y >= len(before) or row != before[y]]
        for y in changed:
            self._strips.pop(y, None)
        return changed

    def _top(self, width: int) -> Line:
        """Return the upper border. A title that is too long loses its last spans."""
        title = _styled(self._title, "strong")
        first = [(shortened(text, width - BORDER_AROUND_A_TITLE), role) for text, role in title[:1]]
        cut = ([*title[:spans], ("…", "dim")] for spans in range(len(title) - 1, 1, -1))
        label = self._padded(_first_that_fits([title, *cut], "strong", width) or first)
        return [("╭─", self._border), *label, ("─" * (width - 3 - length(label)) + "╮", self._border)]

    def _bottom(self, width: int) -> Line:
        label = self._padded(_first_that_fits(self._subtitles, "dim", width))
        return [("╰" + "─" * (width - 3 - length(label)), self._border), *label, ("─╯", self._border)]

    def _padded(self, label: Line) -> Line:
        return [(" ", self._border), *label, (" ", self._border)] if length(label) else []

    def _segments(self, y: int, surface: Surface) -> list[Segment]:
        inner, outer, theme = surface
        if not surface.has_border or y in (0, len(self._rows) - 1):
            return _fitted(self._rows[y], outer.width, theme)
        padding = " " * ((outer.width - inner.width) // 2 - 1)
        edge = style_of(self._border, theme)
        return [Segment("│" + padding, edge), *_fitted(self._rows[y], inner.width, theme), Segment(padding + "│", edge)]

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._drawing(width, viewport.height))

    def render_lines(self, crop: Region) -> list[Strip]:
        surface = self._surface()
        if surface != self._drawn_on:
            self._draw(surface)
        for y in crop.line_range:
            if y >= len(self._rows):
                self._strips[y] = Strip.blank(surface.outer.width)
            elif y not in self._strips:
                self._strips[y] = Strip(self._segments(y, surface), surface.outer.width)
        strips = [self._strips[y].crop_extend(crop.x, crop.right, None) for y in crop.line_range]
        return _filtered(self, strips)
