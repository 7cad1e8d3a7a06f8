"""Functions that keep keys in the order in which they were typed.

Textual gives a letter straight to the focused widget, but sends a key such as backspace up to the app and back. If
several keys arrive together, as they do over a slow link, later letters would overtake the backspace.
"""

from textual import events
from textual.binding import Binding
from textual.widget import Widget


async def run_binding_now(widget: Widget, event: events.Key) -> None:
    """Run the widget's own action for this key, if it has one, without the detour through the app."""
    for ancestor in type(widget).__mro__:
        for binding in Binding.make_bindings(vars(ancestor).get("BINDINGS", [])):
            if binding.key == event.key and await widget.app.run_action(binding.action, widget):
                event.stop()
                return


async def edit_text_now(text_box: Widget, event: events.Key) -> None:
    # Enter still takes the detour, or it would overtake the arrow keys that move in a list.
    if event.key != "enter":
        await run_binding_now(text_box, event)
