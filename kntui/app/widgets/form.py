"""The parameters panel: a field for each declared parameter."""

from collections.abc import Collection
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widget import Widget

from kntui.app.widgets.bars import Hint, hint_line
from kntui.app.widgets.canvas import set_titles
from kntui.app.widgets.field import Check, Chooser, Field
from kntui.registry import STUDIES
from kntui.scenarios.kinds import Parameter
from kntui.scenarios.parameters import PHYSICAL
from kntui.scenarios.scenario import Scenario

LIST_HINTS = [Hint("a,b", "compare"), Hint("from:to:count", "sweep")]


def _meaning(parameter: Parameter[object], study: str) -> str:
    own_meanings = STUDIES[study].meanings if study in STUDIES else {}
    return own_meanings.get(parameter.name, parameter.meaning) + "."


class Form(VerticalScroll, can_focus=False, inherit_bindings=False):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,shift+tab", "app.focus_previous", priority=True),
        Binding("down,tab", "app.focus_next", priority=True),
        Binding("escape", "leave", priority=True),
    ]

    def __init__(self, check: Check, names: Collection[str], *hints: Hint) -> None:
        """Create a field for each named parameter. Only the fields that the scenario's model uses are shown."""
        super().__init__(id="parameters", classes="panel")
        editable = [parameter for parameter in PHYSICAL if parameter.name in names and parameter.name != "network"]
        self.fields = {parameter.name: Field(parameter, check) for parameter in editable}
        self._last_edited = "q"
        self._study = "pair"
        self._shown: Scenario | None = None
        self._shows_all = False
        set_titles(self, "Parameters", hint_line([*hints, Hint("tab", "edit")]))

    async def populate(self) -> None:
        """Mount the fields.

        This is separate from composing, so that the first frame does not wait for so many widgets.
        """
        await self.mount_all(self.fields.values())

    def show(self, scenario: Scenario) -> None:
        if scenario is self._shown:
            return
        self._shown = scenario
        self._study = scenario.study
        for name, field in self.fields.items():
            field.set(field.parameter.spelled(getattr(scenario, name)))
        self._choose_fields()

    def _choose_fields(self) -> None:
        if scenario := self._shown:
            hidden = set() if self._shows_all else scenario.not_in_demand
            # A network is chosen in the picker, so the form offers no model once it has a file.
            hidden |= {"model"} if scenario.network else set()
            for name, field in self.fields.items():
                field.display = scenario.uses(name) and name not in hidden

    def on_descendant_focus(self) -> None:
        if field := self.focused_field:
            self._last_edited = field.parameter.name
            # Further fields would move the one that is being clicked from under the pointer.
            self._shows_all |= not field.region.contains_point(self.app.mouse_position)
            self._choose_fields()

    def on_descendant_blur(self) -> None:
        self._shows_all &= self.focused_field is not None
        self._choose_fields()

    @property
    def first_to_edit(self) -> Widget:
        """The editor that tab enters. It belongs to the field that was edited last, and at first to q."""
        field = self.fields[self._last_edited]
        return (field if field.display else self.fields["q"]).editor

    @property
    def focused_field(self) -> Field | None:
        return next((field for field in self.fields.values() if field.editor.has_focus), None)

    def meanings(self, scenario: Scenario) -> dict[str, str]:
        """Return the meaning of each of the scenario's fields, by its label."""
        used = [field.parameter for name, field in self.fields.items() if scenario.uses(name)]
        return {parameter.label: _meaning(parameter, scenario.study) for parameter in used}

    def explanation(self) -> str:
        """Return the meaning and the allowed values of the field being edited, or an empty string if there is none."""
        if field := self.focused_field:
            return f"{_meaning(field.parameter, self._study)} Values: {field.parameter.allowed}."
        return ""

    def hints(self) -> list[Hint]:
        """Return the footer's hints for the field being edited, or an empty list if there is none."""
        field = self.focused_field
        if field is None:
            return []
        enter = Hint("enter", "change" if isinstance(field.editor, Chooser) else "apply")
        lists = LIST_HINTS if field.parameter.lists else []
        return [enter, Hint("↑ ↓", "other fields"), *lists, Hint("esc", "leave")]

    def action_leave(self) -> None:
        if field := self.focused_field:
            field.revert()
        self.screen.set_focus(None)
        self.scroll_home(animate=False)
