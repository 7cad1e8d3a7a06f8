"""Keys of the kitty protocol reach Textual in a form that it parses, and control keys work on any layout."""

import pytest

from kntui.terminal.keyboard import InputCleaner


@pytest.mark.parametrize(
    ("sent", "parsed"),
    [
        pytest.param("1089;5", "99;5", id="Cyrillic ctrl+c without its base key"),
        pytest.param("1089::99;5", "99;5", id="Cyrillic ctrl+c"),
        pytest.param("968::99;133", "99;133", id="Greek ctrl+c with num lock"),
        pytest.param("106::99;5", "106;5", id="Dvorak ctrl+j stays"),
        pytest.param("1089::99;;1089", "1089;;1089", id="a typed Cyrillic letter stays"),
        pytest.param("116:84;2;84", "116;2;84", id="shift+t"),
        pytest.param("27", "27", id="escape"),
    ],
)
def test_a_key_loses_its_other_characters(sent, parsed):
    assert InputCleaner().cleaned(f"a\x1b[{sent}ub".encode()) == f"a\x1b[{parsed}ub".encode()
