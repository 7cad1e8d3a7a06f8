"""The one widget that shows drawings, and the containers that lay them out."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from rich.segment import Segment
from rich.style import Style
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.geometry import Region, Size
from textual.strip import Strip
from textual.widget import Widget

from kntui.text.colours import THEMES, style_of
from kntui.text.lines import Line, Lines, shortened

Drawing = Callable[[int, int], Lines]
"""Lines for a width and a height."""


@cache
def _style(role: str, theme: str) -> Style:
    return Style(bgcolor=THEMES[theme]["background"]) + style_of(role, theme)


def _first_that_fits(texts: Iterable[str], width: int) -> str:
    return next((text for text in texts if len(text) <= width - 6), "")


def set_titles(widget: Widget, title: str, *subtitles: str) -> None:
    """For a border that Textual draws. Plain text, never markup; the first subtitle that fits is shown."""
    subtitle = _first_that_fits(subtitles, widget.outer_size.width)
    if (widget.border_title, widget.border_subtitle or "") != (title, subtitle):
        widget.border_title, widget.border_subtitle = Content(title), Content(subtitle) if subtitle else None


def backdrop(widget: Widget, crop: Region) -> list[Strip]:
    """Textual renders a container for every change in a child, though the children cover it: keep that cheap."""
    return [Strip.blank(crop.width, _style("text", widget.app.theme.removeprefix("kntui-")))] * crop.height


class Row(Horizontal):
    render_lines = backdrop


class Column(Vertical):
    render_lines = backdrop


class Canvas(Widget):
    """Draws what it is given, and again when its size changes.

    It draws its own border and keeps each row's strip until the row changes. Going through Textual's
    styling for every row of every frame would take as long as all else in the app together.
    """

    def __init__(self, drawing: Drawing = lambda width, height: [], border: str = "axis", **options: Any) -> None:
        super().__init__(**options)
        self._drawing, self._border = drawing, border
        self._titles: tuple[str, ...] = ("",)
        self._rows: Lines = []
        self._strips: dict[int, Strip] = {}
        self._drawn_for: tuple[Size, Size, str] | None = None

    def show(self, drawing: Drawing, *titles: str) -> None:
        """`titles` are a title and then subtitles, of which the first that fits is shown."""
        self._drawing, self._titles = drawing, titles or self._titles
        if self.styles.height and self.styles.height.is_auto:
            self.refresh(layout=True)
        if changed := self._draw():
            left, top = self.content_offset
            self.refresh(Region(-left, changed[0] - top, self.outer_size.width, changed[-1] - changed[0] + 1))

    def _draw(self) -> list[int]:
        """Returns the rows that have changed."""
        setting = (self.size, self.outer_size, self.app.theme.removeprefix("kntui-"))
        if setting != self._drawn_for:
            self._drawn_for, self._rows = setting, []
        size, outer, _ = setting
        before, lines = self._rows, self._drawing(*size)[: size.height] if size.area else []
        self._rows = lines + [[]] * (size.height - len(lines))
        if outer.height > size.height:
            self._rows = [self._top(outer.width), *self._rows, self._bottom(outer.width)]
        changed = [y for y, row in enumerate(self._rows) if before[y : y + 1] != [row]]
        for y in changed:
            self._strips.pop(y, None)
        return changed

    def _top(self, width: int) -> Line:
        label = f" {shortened(self._titles[0], width - 6)} " if self._titles[0] else ""
        return [("╭─", self._border), (label, "strong"), ("─" * (width - 3 - len(label)) + "╮", self._border)]

    def _bottom(self, width: int) -> Line:
        label = f" {text} " if (text := _first_that_fits(self._titles[1:], width)) else ""
        return [("╰" + "─" * (width - 3 - len(label)), self._border), (label, "dim"), ("─╯", self._border)]

    def _strip(self, y: int, size: Size, outer: Size, theme: str) -> Strip:
        segments = [Segment(text, _style(role, theme)) for text, role in self._rows[y] if text]
        framed, plain = outer.height > size.height, _style("text", theme)
        if framed and y in (0, len(self._rows) - 1):
            return Strip(Segment.adjust_line_length(segments, outer.width, plain), outer.width)
        segments = Segment.adjust_line_length(segments, size.width, plain)
        if framed:
            padding, edge = " " * ((outer.width - size.width) // 2 - 1), _style(self._border, theme)
            segments = [Segment("│" + padding, edge), *segments, Segment(padding + "│", edge)]
        return Strip(segments, outer.width)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._drawing(width, viewport.height))

    def render_lines(self, crop: Region) -> list[Strip]:
        setting = (self.size, self.outer_size, self.app.theme.removeprefix("kntui-"))
        if setting != self._drawn_for:
            self._draw()
        for y in crop.line_range:
            if y not in self._strips or y >= len(self._rows):
                self._strips[y] = self._strip(y, *setting) if y < len(self._rows) else Strip.blank(setting[1].width)
        return [self._strips[y].crop_extend(crop.x, crop.right, None) for y in crop.line_range]
