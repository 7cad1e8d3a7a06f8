"""The help dialog, which shows the keys of the screen behind it, and that screen's pages from the folder `pages`."""

from functools import partial
from itertools import zip_longest
from pathlib import Path
from typing import ClassVar

from rich.markdown import Markdown
from rich.theme import Theme
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from kntui.app import keys
from kntui.app.dialogs.dialog import Dialog, framed
from kntui.app.widgets.canvas import Canvas
from kntui.text.lines import Lines
from kntui.text.tables import table

PAGES = Path(__file__).with_name("pages")
KEY_WIDTH = 7
GROUP_WIDTH = 24
GROUPS = {
    "Run": [keys.PAUSE, keys.STEP, keys.RESTART, keys.RESEED, keys.PACE, *keys.TOUR],
    "Change": [keys.EDIT, keys.COUPLING, keys.KICK, keys.HOLD, keys.COUPLE, keys.COUPLE_ALONE],
    "Save": [keys.SAVE, keys.EXPORT, keys.GRAB],
    "Look": [],
    "Study": [*keys.START_A_STUDY.values(), keys.THRESHOLD, keys.WATCH],
    "App": [shortcut for shortcut in keys.APP if shortcut != keys.GRAB],
}
"""The headings of the keys. A key that is not listed here stands under "Look"."""
STYLES = Theme({"markdown.h2": "bold underline", "markdown.item.number": "bold"})


def help_text(pages: list[str], parameters: dict[str, str]) -> str:
    """Return the Markdown of those pages that exist, then the meaning of each parameter, and then the glossary."""
    texts = [path.read_text("utf-8") for page in pages if (path := PAGES / f"{page}.md").exists()]
    texts.append("## Parameters\n\n" + "".join(f"- **{label}**: {meaning}\n" for label, meaning in parameters.items()))
    return "\n".join([*texts, (PAGES / "glossary.md").read_text("utf-8")])


def keys_in_groups(shortcuts: list[keys.Shortcut], width: int, _: int) -> Lines:
    """Lay out the keys under their headings, with as many groups side by side as fit."""
    heading_of = {shortcut.keys: heading for heading, members in GROUPS.items() for shortcut in members}
    groups: dict[str, Lines] = {heading: [[(heading, "dim")]] for heading in GROUPS}
    for shortcut in shortcuts:
        shown, word = shortcut.hint
        groups[heading_of.get(shortcut.keys, "Look")].append([(shown.ljust(KEY_WIDTH), "key"), (word, "text")])
    filled = [[*group, []] for group in groups.values() if len(group) > 1]
    across = min(max(width // GROUP_WIDTH, 1), 3)
    rows = [row for i in range(0, len(filled), across) for row in zip_longest(*filled[i : i + across], fillvalue=[])]
    return table(rows[:-1], "<" * across, width)


class Help(Dialog[bool]):
    """The help dialog. The answer is True if the user asks for the tour."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,f1,enter,space", "close"), Binding("T", "tour")]

    def __init__(self, description: str, shortcuts: list[keys.Shortcut], markdown: str) -> None:
        """Create the dialog. The description may be the user's own text, so it is not read as Markdown."""
        super().__init__()
        self._description = Static(description, markup=False)
        self._description.display = bool(description)
        self._keys = Canvas(partial(keys_in_groups, shortcuts))
        # Textual's own Markdown makes several widgets of each paragraph, and takes a second to open.
        self._pages = Static(Markdown(markdown, hyperlinks=False))

    def compose(self) -> ComposeResult:
        self.app.console.push_theme(STYLES)
        content = VerticalScroll(self._description, self._keys, self._pages)
        yield framed(content, "Help", "↓ pgdn more · T tour · esc close")

    def action_tour(self) -> None:
        self.answer(True)
