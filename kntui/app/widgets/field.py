"""One parameter of the form, checked as it is typed."""

import re
from collections.abc import Callable
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.strip import Strip
from textual.widget import Widget
from textual.widgets import Input, Static

from kntui.app.messages import Edited
from kntui.errors import BadValue, InputError, printable
from kntui.scenarios.kinds import Choice, Parameter
from kntui.text.lines import shortened
from kntui_engine.models.given import GivenNetwork

LONGEST_PASTE = 200_000  # more than the longest list
Check = Callable[[str, str], object]
"""Raises InputError if a parameter cannot take this text."""


class TextBox(Input):
    def __init__(self, text: str = "", placeholder: str = "") -> None:
        super().__init__(text, placeholder, compact=True)
        self.cursor_blink = False  # it would keep a paused screen talking

    def render_line(self, y: int) -> Strip:
        """A value that does not fit ends in an ellipsis, or a cut list would pass for the whole."""
        if self.has_focus or cell_len(self.value) <= self.size.width:
            return super().render_line(y)
        return Strip([Segment(shortened(self.value, self.size.width), self.rich_style)])

    def _on_paste(self, event: events.Paste) -> None:
        """A pasted column or row becomes a list. Textual, whose handler runs next, would keep only its first line."""
        items = (item.strip().removesuffix(",") for item in re.split(r"[\r\n\t]+", event.text))
        event.text = printable(", ".join(filter(None, items)))[:LONGEST_PASTE]


class Chooser(Static, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,left,right", "next")]

    def __init__(self, parameter: Choice[object]) -> None:
        super().__init__(markup=False)
        self._parameter = parameter
        self.value = ""
        self._clicked_before = False

    def check_consume_key(self, key: str, character: str | None) -> bool:
        """Someone who types a value here must not set off the keys that open other presets, or quit."""
        return bool(character and character.isalnum())

    def action_next(self) -> None:
        """A given network needs a file, so it is opened from the picker instead."""
        self.post_message(Edited(self._parameter.name, self._parameter.after(self.value, skip=GivenNetwork.name)))

    def on_click(self) -> None:
        """The first click only selects it, since another model would start the run afresh."""
        if self._clicked_before or self._parameter.live:
            self.action_next()
        self._clicked_before = True

    def on_blur(self) -> None:
        self._clicked_before = False


class Field(Widget):
    """Enter, or moving on, applies a good value. A bad one shows its reason and changes nothing."""

    def __init__(self, parameter: Parameter[object], check: Check) -> None:
        super().__init__(id=f"field-{parameter.name}")
        self.parameter = parameter
        self.editor = Chooser(parameter) if isinstance(parameter, Choice) else TextBox()
        self._check = check
        self._current = ""
        self._problem = Static(classes="problem", markup=False)

    def compose(self) -> ComposeResult:
        yield Horizontal(Static(self.parameter.label, classes="name"), self.editor)
        yield self._problem

    def set(self, text: str) -> None:
        if text != self._current:
            self._current = text
            self.revert()

    def revert(self) -> None:
        self.editor.value = self._current
        if isinstance(self.editor, Chooser):
            self.editor.update(self._current, layout=False)
        elif self.editor.has_focus:
            self.editor.select_all()
        self._problem.display = False

    def _acceptable(self, text: str) -> bool:
        try:
            if text != self._current:
                self._check(self.parameter.name, text)
        except InputError as error:
            self._problem.update(error.problem if isinstance(error, BadValue) else str(error))
            self._problem.display = True
            self.call_after_refresh(self.scroll_visible, animate=False)
            return False
        self._problem.display = False
        return True

    def _apply(self) -> None:
        """The field goes back to the value in force, and shows the new one once the screen has taken it."""
        text = self.editor.value
        if self._acceptable(text) and text != self._current:
            self.post_message(Edited(self.parameter.name, text))
        self.revert()

    def on_input_changed(self) -> None:
        self._acceptable(self.editor.value)

    def on_input_submitted(self) -> None:
        if self._acceptable(self.editor.value):
            self._apply()
            self.screen.set_focus(None)  # so that space and the other keys work again

    def on_input_blurred(self) -> None:
        if self.app.app_focus:  # a window that loses focus has not finished typing
            self._apply()

    def on_click(self) -> None:
        """What is typed next replaces the value."""
        self.editor.focus()
        if isinstance(self.editor, Input):
            self.editor.select_all()
