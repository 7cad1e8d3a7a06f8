"""A terminal gets 256 colours and all characters, unless its name is known to mean less."""

from types import SimpleNamespace

import pytest

from kntui.terminal.capabilities import detect_look

MODERN = ["xterm-kitty", "alacritty", "foot", "xterm-ghostty", "wezterm", "vte-256color", "vte", "tmux", "ms-terminal"]


@pytest.mark.parametrize(
    ("terms", "few_colours", "only_ascii"),
    [
        (MODERN, False, False),
        (["xterm-16color", "xterm-color", "xterm-mono"], True, False),
        (["linux", "vt100", "vt220", "ansi", "cons25"], True, True),
    ],
)
def test_the_name_alone_decides_as_over_ssh(terms, few_colours, only_ascii, monkeypatch):
    monkeypatch.delenv("COLORTERM", raising=False)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    for term in terms:
        monkeypatch.setenv("TERM", term)
        look = detect_look(SimpleNamespace(encoding="utf-8"))
        assert (term, look.few_colours, look.ascii) == (term, few_colours, only_ascii)
