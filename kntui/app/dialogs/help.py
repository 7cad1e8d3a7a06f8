"""The help dialog, which shows the keys of the screen behind it, and that screen's pages from the folder `pages`."""

from pathlib import Path
from typing import ClassVar

from rich.markdown import Markdown
from rich.theme import Theme
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.widgets import Static

from kntui.app.dialogs.dialog import Dialog, framed
from kntui.app.widgets.bars import Hint
from kntui.app.widgets.canvas import Canvas
from kntui.text.lines import Lines
from kntui.text.tables import in_columns

PAGES = Path(__file__).with_name("pages")
KEY_WIDTH = 7
STYLES = Theme({"markdown.h2": "bold underline", "markdown.item.number": "bold"})


def help_text(pages: list[str], parameters: dict[str, str]) -> str:
    """Return the Markdown of those pages that exist, then the meaning of each parameter, and then the glossary."""
    texts = [path.read_text("utf-8") for page in pages if (path := PAGES / f"{page}.md").exists()]
    texts.append("## Parameters\n\n" + "".join(f"- **{label}**: {meaning}\n" for label, meaning in parameters.items()))
    return "\n".join([*texts, (PAGES / "glossary.md").read_text("utf-8")])


class Help(Dialog[bool]):
    """The help dialog. The answer is True if the user asks for the tour."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("question_mark,f1,enter,space", "close"), Binding("T", "tour")]

    def __init__(self, description: str, hints: list[Hint], markdown: str) -> None:
        """Create the dialog. The description may be the user's own text, so it is not read as Markdown."""
        super().__init__()
        self._description = Static(description, markup=False)
        self._description.display = bool(description)
        self._hints = hints
        # Textual's own Markdown makes several widgets of each paragraph, and takes a second to open.
        self._pages = Static(Markdown(markdown, hyperlinks=False))

    def compose(self) -> ComposeResult:
        self.app.console.push_theme(STYLES)
        content = VerticalScroll(self._description, Canvas(self._keys), self._pages)
        yield framed(content, "Help", "↓ pgdn more · T tour · esc close")

    def action_tour(self) -> None:
        self.answer(True)

    def _keys(self, width: int, height: int) -> Lines:
        return in_columns([[(keys.ljust(KEY_WIDTH), "key"), (word, "text")] for keys, word in self._hints], width)
