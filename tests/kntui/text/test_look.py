"""Any text can be made safe for a terminal, for XML and for ASCII."""

from xml.etree import ElementTree

from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from kntui.errors import printable
from kntui.text.look import to_ascii
from tests.strategies import ANY_TEXT


@given(ANY_TEXT | st.text("a\u200d\ufe0f❤👩🔬🏽🇦🇷漢\u0301\uffff"))
def test_any_text_can_be_shown_in_a_terminal_and_in_xml(text):
    shown = printable(text)
    ElementTree.fromstring(f"<t>{shown.replace('&', '').replace('<', '').replace('>', '')}</t>")
    assert to_ascii(shown).isascii()
    assert len(to_ascii(shown)) == cell_len(shown)
