"""The parameters panel: a field for each declared parameter, checked as it is typed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, VerticalScroll
from textual.message import Message
from textual.widget import Widget
from textual.widgets import Input, Static

from kntui.app.widgets.canvas import Canvas, set_titles
from kntui.errors import InputError
from kntui.scenarios.numerals import spell
from kntui.scenarios.parameters import PHYSICAL, Parameter
from kntui.scenarios.scenario import Scenario
from kntui.views.bars import against_critical, critical_name, slider

Check = Callable[[str, str], object]
"""Raises InputError if a parameter cannot take this text."""


@dataclass
class Edited(Message):
    name: str
    text: str


class Choice(Static, can_focus=True):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter,left,right", "next")]

    def __init__(self, parameter: Parameter[Any]) -> None:
        super().__init__(markup=False)
        self._parameter, self.value = parameter, ""

    def action_next(self) -> None:
        choices = self._parameter.choices
        self.post_message(Edited(self._parameter.name, choices[choices.index(self.value) - 1]))

    def on_click(self) -> None:
        self.action_next()


class Slider(Canvas):
    def on_mouse_down(self, event: events.MouseEvent) -> None:
        share = event.x / max(self.size.width - 1, 1)
        self.post_message(Edited("q", f"{min(max(share, 0), 1):.2f}"))

    def on_mouse_move(self, event: events.MouseMove) -> None:
        if event.button:
            self.on_mouse_down(event)


class Field(Widget):
    """Enter, or moving on, applies a good value. A bad one shows its reason and changes nothing."""

    def __init__(self, parameter: Parameter[Any], check: Check) -> None:
        super().__init__(id=f"field-{parameter.name}")
        self.parameter, self._check, self._current = parameter, check, ""
        self.editor = Choice(parameter) if parameter.choices else Input(compact=True, max_length=60)
        self._problem = Static(classes="problem", markup=False)
        if isinstance(self.editor, Input):
            self.editor.cursor_blink = False  # a blinking cursor would keep a paused screen talking

    def compose(self) -> ComposeResult:
        yield Horizontal(Static(self.parameter.name, classes="name"), self.editor)
        yield self._problem

    def set(self, text: str) -> None:
        if text != self._current:
            self._current = text
            self.revert()

    def revert(self) -> None:
        self.editor.value = self._current
        if isinstance(self.editor, Choice):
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

    def _apply(self) -> bool:
        text = self.editor.value
        if (good := self._acceptable(text)) and text != self._current:
            self.post_message(Edited(self.parameter.name, text))
        return good

    def on_input_changed(self) -> None:
        self._acceptable(self.editor.value)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        if self._apply():
            event.input.select_all()

    def on_input_blurred(self) -> None:
        if self.app.app_focus and not self._apply():  # a window that loses focus has not finished typing
            self.revert()

    def on_click(self) -> None:
        self.editor.focus()


class Form(VerticalScroll, can_focus=False, inherit_bindings=False):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "app.focus_previous", priority=True),
        Binding("down", "app.focus_next", priority=True),
        Binding("escape", "leave", priority=True),
    ]

    def __init__(self, check: Check) -> None:
        super().__init__(id="parameters", classes="panel")
        self.fields = {parameter.name: Field(parameter, check) for parameter in PHYSICAL}
        self._slider = Slider()

    async def populate(self) -> None:
        """Apart from composing, so that the first frame need not wait for these many widgets."""
        widgets: list[Widget] = list(self.fields.values())
        widgets.insert(list(self.fields).index("q") + 1, self._slider)
        await self.mount_all(widgets)

    def show(self, scenario: Scenario, q_c: float | None) -> None:
        for name, field in self.fields.items():
            field.display = field.parameter.model in (None, scenario.model)
            field.set(spell(getattr(scenario, name)))
        self._slider.show(lambda width, _: [slider(scenario.spec().q, q_c, width)])
        set_titles(self, "Parameters", *against_critical(scenario.spec().q, q_c, critical_name(scenario.spec())))

    @property
    def focused_field(self) -> Field | None:
        return next((field for field in self.fields.values() if field.editor.has_focus), None)

    def action_leave(self) -> None:
        if field := self.focused_field:
            field.revert()
        self.screen.set_focus(None)
        self.scroll_home(animate=False)
