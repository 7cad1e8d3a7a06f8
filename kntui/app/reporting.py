"""Telling the user what is wrong with their input, in a notification."""

from collections.abc import Iterator
from contextlib import contextmanager

from textual.app import App
from textual.widget import Widget

from kntui.errors import InputError


def warn(node: App[None] | Widget, text: str) -> None:
    node.notify(text, severity="warning", markup=False, timeout=12)


@contextmanager
def reporting(node: App[None] | Widget) -> Iterator[None]:
    """Show the message of an `InputError`, which ends the block but not the app."""
    try:
        yield
    except InputError as error:
        warn(node, str(error))
