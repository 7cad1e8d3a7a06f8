"""The prompt for a file name."""

from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical

from kntui.app.dialogs.dialog import Dialog, framed
from kntui.app.widgets.canvas import Canvas
from kntui.app.widgets.field import TextBox
from kntui.errors import InputError, printable
from kntui.text.lines import Role, wrapped


class Prompt(Dialog[Path]):
    """A dialog that asks for a file name, and asks for confirmation before a file is replaced."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("y", "replace"), Binding("n,enter", "edit")]

    def __init__(self, title: str, advice: str, suggestion: str, resolve: Callable[[str], Path]) -> None:
        """Create the dialog. `resolve` turns the typed text into a writable path, or raises InputError."""
        super().__init__()
        self._heading = title
        self._advice = advice
        self._resolve = resolve
        self._input = TextBox(suggestion)
        self._message = Canvas()
        self._existing: Path | None = None

    def compose(self) -> ComposeResult:
        yield framed(Vertical(self._input, self._message), self._heading, "enter save · esc cancel")

    def on_mount(self) -> None:
        self.set_focus(self._input)
        self._say(self._advice, "dim")

    def _say(self, text: str, role: Role) -> None:
        self._message.show(lambda width, _: wrapped(printable(text), width, role))

    def on_input_submitted(self) -> None:
        try:
            if not self._input.value.strip():
                raise InputError("Type a file name.")
            path = self._resolve(self._input.value.strip())
        except InputError as error:
            self._say(str(error), "bad")
            return
        if path.exists():
            self._existing = path
            self._input.disabled = True
            self._say(f"{path} exists. Overwrite it? y: yes, n: choose another name", "bad")
        else:
            self.answer(path)

    def action_replace(self) -> None:
        if self._existing:
            self.answer(self._existing)

    def action_edit(self) -> None:
        self._existing = None
        self._input.disabled = False
        self._input.focus()
        self._say(self._advice, "dim")
