"""The preset picker and the prompt for a file name."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import ClassVar, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.screen import ModalScreen
from textual.widget import Widget
from textual.widgets import Input, OptionList

from kntui.app.widgets.canvas import Canvas
from kntui.errors import InputError, printable
from kntui.scenarios.library import Preset
from kntui.text.lines import wrapped

Answer = TypeVar("Answer")


class Dialog(ModalScreen[Answer | None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close")]

    def answer(self, value: Answer | None) -> None:
        if self.is_active:  # a second key may have been on its way
            self.dismiss(value)

    def action_close(self) -> None:
        self.answer(None)


def framed(panel: Widget, title: str, keys: str) -> Widget:
    panel.add_class("panel")
    panel.border_title, panel.border_subtitle = Content(title), Content(keys)
    return panel


def move_cursor(options: OptionList, move: str) -> None:
    with suppress(KeyError, IndexError):  # Textual cannot page through a list that is empty or not yet laid out
        getattr(options, f"action_{move}")()


def _steady_input(text: str = "", placeholder: str = "") -> Input:
    field = Input(text, placeholder, compact=True, max_length=1000)
    field.cursor_blink = False
    return field


class Picker(Dialog[Preset]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(key, f"move('{move}')")
        for key, move in {
            "up": "cursor_up",
            "down": "cursor_down",
            "pageup": "page_up",
            "pagedown": "page_down",
        }.items()
    ]

    def __init__(self, presets: list[Preset]) -> None:
        super().__init__()
        self._presets = self._shown = presets
        self._input, self._list = _steady_input(placeholder="type to filter"), OptionList(compact=True)
        self._list.can_focus = False
        self._description = Canvas(id="description")

    def compose(self) -> ComposeResult:
        yield framed(
            Vertical(self._input, self._list, self._description), "Presets", "↑ ↓ choose · enter open · esc close"
        )

    def on_mount(self) -> None:
        self.set_focus(self._input)
        self._filter()

    def on_input_changed(self) -> None:
        self._filter()

    def _filter(self) -> None:
        typed = self._input.value.strip().lower()

        def rank(preset: Preset) -> int:
            """Matches in the name come first, then in the title, then anywhere."""
            name, scenario = preset.name.lower(), preset.scenario
            texts = (
                [name, f"{name} {scenario.title}", f"{name} {scenario.title} {scenario.description}"]
                if scenario
                else [name]
            )
            found = [
                name == typed,
                name.startswith(typed),
                *(all(w in t.lower() for w in typed.split()) for t in texts),
            ]
            return found.index(True) if any(found) else -1

        self._shown = sorted((preset for preset in self._presets if rank(preset) >= 0), key=rank)
        self._list.set_options(self._row(preset) for preset in self._shown)
        self._list.highlighted = 0 if self._shown else None
        self._describe()

    def _row(self, preset: Preset) -> Content:
        number = self._presets.index(preset) + 1
        title = printable(preset.scenario.title) if preset.scenario else "cannot be read"
        return Content.assemble(f"{number if number < 10 else ' '} ", (f"{printable(preset.name):10} ", "bold"), title)

    def _chosen(self) -> Preset | None:
        return None if self._list.highlighted is None else self._shown[self._list.highlighted]

    def _describe(self) -> None:
        preset = self._chosen()
        problem = preset.problem if preset else "No preset matches."
        text = printable(preset.scenario.description) if preset and preset.scenario else ""
        self._description.show(lambda width, _: wrapped(problem, width, "bad") + wrapped(text, width))

    def action_move(self, move: str) -> None:
        move_cursor(self._list, move)

    def on_option_list_option_highlighted(self) -> None:
        self._describe()

    def on_option_list_option_selected(self) -> None:
        self.on_input_submitted()

    def on_input_submitted(self) -> None:
        if (preset := self._chosen()) and preset.scenario:
            self.answer(preset)


class Prompt(Dialog[Path]):
    """Asks for a file name, and asks again before a file is replaced."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("y", "replace"), Binding("n,enter", "edit")]

    def __init__(self, title: str, advice: str, suggestion: str, resolve: Callable[[str], Path]) -> None:
        """`resolve` turns the typed text into a path that can be written, or raises InputError."""
        super().__init__()
        self._heading, self._advice, self._resolve = title, advice, resolve
        self._input, self._message = _steady_input(suggestion), Canvas()
        self._existing: Path | None = None

    def compose(self) -> ComposeResult:
        yield framed(Vertical(self._input, self._message), self._heading, "enter save · esc cancel")

    def on_mount(self) -> None:
        self.set_focus(self._input)
        self._say(self._advice, "dim")

    def _say(self, text: str, role: str) -> None:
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
            self._existing, self._input.disabled = path, True
            self._say(f"{path} exists. Overwrite it? y: yes, n: choose another name", "bad")
        else:
            self.answer(path)

    def action_replace(self) -> None:
        if self._existing:
            self.answer(self._existing)

    def action_edit(self) -> None:
        self._existing, self._input.disabled = None, False
        self._input.focus()
        self._say(self._advice, "dim")
