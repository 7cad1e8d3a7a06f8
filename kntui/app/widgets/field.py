"""The form's field for one parameter, whose value is checked while it is typed."""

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
from kntui.app.widgets.key_order import edit_text_now, run_binding_now
from kntui.errors import InputError, printable
from kntui.scenarios.kinds import Choice, Parameter
from kntui.scenarios.network_kinds import CoupledSites, HeldSites
from kntui.scenarios.parameters import CHANGE_KEYS
from kntui.text.lines import shortened
from kntui.text.numbers import counted
from kntui_engine.models.given import GivenNetwork

LONGEST_PASTE = 300_000
"""The number of characters kept from a paste, which is more than the longest list needs at full precision."""
Check = Callable[[str, str], object]
"""A function that takes a parameter's name and a text, and raises InputError if the text is not a valid value."""


class TextBox(Input):
    on_key = edit_text_now

    def __init__(self, text: str = "", placeholder: str = "") -> None:
        super().__init__(text, placeholder, compact=True)
        # A blinking cursor would keep sending output to the terminal while the app is paused.
        self.cursor_blink = False
        self.item_is = ""
        """The noun for an item of a list in this box, if it can hold a list."""
        self.fewest_counted = 2
        """The number of items from which a value that does not fit is counted."""

    def render_line(self, y: int) -> Strip:
        """Render the value on the right. A list that does not fit is counted, since a cut list would look complete."""
        if self.has_focus:
            return super().render_line(y)
        items = re.sub('"[^"]*+"', "", self.value).count(",") + 1  # A name in quotes may contain a comma.
        is_counted = cell_len(self.value) > self.size.width and self.item_is and items >= self.fewest_counted
        text = shortened(counted(items, self.item_is) if is_counted else self.value, self.size.width)
        return Strip([Segment(" " * (self.size.width - cell_len(text)) + text, self.rich_style)])

    def on_paste(self, event: events.Paste) -> None:
        """Turn a pasted column or row into a comma-separated list.

        Textual's handler runs next, and would otherwise keep only the first line.
        """
        items = (item.strip().removesuffix(",") for item in re.split(r"[\r\n\t]+", event.text))
        event.text = printable(", ".join(filter(None, items)))[:LONGEST_PASTE]


class Chooser(Static, can_focus=True):
    """An editor that cycles through the allowed values of a parameter."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,left,right", "next")]

    def __init__(self, parameter: Choice[object]) -> None:
        super().__init__(markup=False)
        self._parameter = parameter
        self.value = ""
        self._clicked_before = False
        self._was_typed_into = False

    def check_consume_key(self, key: str, character: str | None) -> bool:
        """Consume what a value is made of, so that trying to type a value does not open a preset or quit the app."""
        return bool(character and (character.isalnum() or character in ".,-+/<>"))

    async def on_key(self, event: events.Key) -> None:
        if self.check_consume_key(event.key, event.character):
            self._was_typed_into = True
        await run_binding_now(self, event)

    def action_next(self) -> None:
        """Choose the next value. A given network is skipped, because it needs a file from the picker."""
        if self._was_typed_into:  # The user took this for a text field, and did not mean to change the choice.
            self._was_typed_into = False
            return
        self.post_message(Edited(self._parameter.name, self._parameter.after(self.value, skip=GivenNetwork.name)))

    def on_click(self) -> None:
        """Choose the next value. If a change would restart the run, the first click only selects the field."""
        if self._clicked_before or self._parameter.name in CHANGE_KEYS:
            self.action_next()
        self._clicked_before = True

    def on_blur(self) -> None:
        self._clicked_before = self._was_typed_into = False


class Field(Widget):
    """A parameter's label and editor.

    Pressing enter or leaving the field applies a valid value. An invalid value changes nothing, and the field shows
    what is wrong with it.
    """

    def __init__(self, parameter: Parameter[object], check: Check) -> None:
        super().__init__(id=f"field-{parameter.name}")
        self.parameter = parameter
        self.editor = Chooser(parameter) if isinstance(parameter, Choice) and not parameter.lists else TextBox()
        if isinstance(self.editor, TextBox) and parameter.lists:
            self.editor.item_is = "value"
        elif isinstance(self.editor, TextBox) and isinstance(parameter, HeldSites | CoupledSites):
            self.editor.item_is, self.editor.fewest_counted = "site", 1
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
            self._problem.update(str(error).removeprefix(f"{self.parameter.name}: "))
            self._problem.display = True
            self.call_after_refresh(self.scroll_visible, animate=False)
            return False
        self._problem.display = False
        return True

    def _apply(self) -> None:
        """Send a valid edit to the screen, and revert to the current value until the screen has accepted the edit."""
        text = self.editor.value
        if self._acceptable(text) and text != self._current:
            self.post_message(Edited(self.parameter.name, text))
        self.revert()

    def on_input_changed(self) -> None:
        self._acceptable(self.editor.value)

    def on_input_submitted(self) -> None:
        if self._acceptable(self.editor.value):
            self._apply()
            # The field gives up the focus, so that space and the other shortcuts work again.
            self.screen.set_focus(None)

    def on_input_blurred(self) -> None:
        # Nothing is applied if the whole window loses the focus, since the user has not finished typing.
        if self.app.app_focus:
            self._apply()

    def on_click(self) -> None:
        """Focus the editor and select its text, so that typing replaces the value."""
        self.editor.focus()
        if isinstance(self.editor, Input):
            self.editor.select_all()
