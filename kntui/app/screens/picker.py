"""The preset picker."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.content import Content
from textual.widgets import OptionList

from kntui.app.screens.dialog import Dialog, framed, move_in_list
from kntui.app.widgets.canvas import Canvas
from kntui.app.widgets.field import TextBox
from kntui.errors import printable
from kntui.scenarios.library import Preset
from kntui.text.lines import wrapped


def matching(presets: list[Preset], typed: str) -> list[Preset]:
    """Matches in the name come first, then in the title, then anywhere."""
    typed = typed.strip().lower()

    def holds_every_word(text: str) -> bool:
        return all(word in text.lower() for word in typed.split())

    def matches(preset: Preset) -> list[bool]:
        title = preset.scenario.title if preset.scenario else ""
        description = preset.scenario.description if preset.scenario else ""
        return [
            preset.name.lower() == typed,
            preset.name.lower().startswith(typed),
            holds_every_word(preset.name),
            holds_every_word(f"{preset.name} {title}"),
            holds_every_word(f"{preset.name} {title} {description}"),
        ]

    found = [preset for preset in presets if any(matches(preset))]
    return sorted(found, key=lambda preset: matches(preset).index(True))


class Picker(Dialog[Preset]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move_line(-1)"),
        Binding("down", "move_line(1)"),
        Binding("pageup", "move_page(-1)"),
        Binding("pagedown", "move_page(1)"),
    ]

    def __init__(self, tour: Preset, presets: list[Preset]) -> None:
        super().__init__()
        self._presets = [tour, *presets]
        self._shown = self._presets
        self._input = TextBox(placeholder="type to filter")
        self._list = OptionList(compact=True)
        self._list.can_focus = False
        self._description = Canvas(id="description")

    def compose(self) -> ComposeResult:
        panel = Vertical(self._input, self._list, self._description)
        yield framed(panel, "Presets", "↑ ↓ choose · enter open · esc close")

    def on_mount(self) -> None:
        self.set_focus(self._input)
        self._filter()

    def on_input_changed(self) -> None:
        self._filter()

    def _filter(self) -> None:
        self._shown = matching(self._presets, self._input.value)
        self._list.set_options(self._row(preset) for preset in self._shown)
        first_preset = 0 if self._input.value.strip() else 1  # the tour stands above it
        self._list.highlighted = first_preset if self._shown else None
        self._describe()

    def _row(self, preset: Preset) -> Content:
        number = self._presets.index(preset)
        key = "T123456789"[number : number + 1].ljust(2)
        title = printable(preset.scenario.title) if preset.scenario else "cannot be read"
        return Content.assemble(key, (f"{printable(preset.name):10} ", "bold"), title)

    def _chosen(self) -> Preset | None:
        return None if self._list.highlighted is None else self._shown[self._list.highlighted]

    def _describe(self) -> None:
        preset = self._chosen()
        problem = preset.problem if preset else "No preset matches."
        text = printable(preset.scenario.description) if preset and preset.scenario else ""
        self._description.show(lambda width, _: wrapped(problem, width, "bad") + wrapped(text, width))

    def action_move_line(self, direction: int) -> None:
        move_in_list(self._list.action_cursor_down if direction > 0 else self._list.action_cursor_up)

    def action_move_page(self, direction: int) -> None:
        move_in_list(self._list.action_page_down if direction > 0 else self._list.action_page_up)

    def on_option_list_option_highlighted(self) -> None:
        self._describe()

    def on_option_list_option_selected(self) -> None:
        self.on_input_submitted()

    def on_input_submitted(self) -> None:
        preset = self._chosen()
        if preset and preset.scenario:
            self.answer(preset)
