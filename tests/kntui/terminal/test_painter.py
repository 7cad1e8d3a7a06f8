"""The painter sends only the cells that changed, and these add up to the wanted screen."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import pyte
import pytest
from rich.cells import cell_len, set_cell_size
from rich.color import ColorSystem
from rich.segment import Segment
from rich.style import Style

from kntui.terminal.painter import Painter
from tests.processes import wait_until


def test_the_painters_differences_add_up_to_the_wanted_screen():
    rng, painter, screen = np.random.default_rng(1), Painter(ColorSystem.TRUECOLOR, False), pyte.Screen(20, 3)
    stream, wanted = pyte.Stream(screen), {}
    painter.resize(20, 3)
    for _ in range(200):
        y, colour = int(rng.integers(3)), str(rng.choice(["ff0000", "00ff80"]))
        words = rng.choice(["ab", "  ", "▀█", "漢"], 10)
        painter.put(0, y, [Segment("".join(words), Style(bgcolor=f"#{colour}", bold=bool(y)))])
        wanted[y] = ("".join(words), colour)
        # About half of the frames are dropped.
        if rng.random() < 0.5:
            stream.feed(painter.difference())
            assert {y: (screen.display[y], screen.buffer[y][18].bg) for y in wanted} == wanted
            assert painter.difference() == ""


@pytest.mark.parametrize("ascii_only", [False, True])
@pytest.mark.parametrize("title", ["👩\u200d🔬", "❤\ufe0f", "👍🏽", "漢e\u0301"])
def test_text_after_an_emoji_sequence_stays_where_rich_put_it(title, ascii_only):
    painter = Painter(None, ascii_only)
    painter.resize(12, 1)
    painter.put(0, 0, [Segment(title + "ab")])
    painter.difference()
    painter.put(0, 0, [Segment(title + "aX")])
    assert painter.difference().startswith(f"\x1b[1;{cell_len(title) + 2}H")


def shown_by_tmux(output):
    """Return the lines that a tmux server of the test's own shows after it has received the output."""
    Path("output").write_text(output + "\x1b[20;1Hfinished", encoding="utf-8")
    # The socket gets a folder of its own, because pytest's folder can be too long for a socket's path.
    with tempfile.TemporaryDirectory() as folder:
        tmux = ["env", "LC_ALL=C.UTF-8", "tmux", "-u", "-f", "/dev/null", "-S", f"{folder}/socket"]

        def finished_screen():
            text = subprocess.check_output([*tmux, "capture-pane", "-p"], encoding="utf-8")
            return "finished" in text and text.splitlines()

        subprocess.run([*tmux, "new-session", "-d", "cat output -"], check=True)
        try:
            return wait_until(finished_screen)
        finally:
            subprocess.run([*tmux, "kill-server"], check=True)


@pytest.mark.skipif(not shutil.which("tmux"), reason="tmux is not installed")
def test_tmux_shows_every_mark_and_no_old_text():
    titles = ["I ❤\ufe0f it", "1\ufe0f\u20e3 a", "e\u0301a\u0308 b"]
    painter = Painter(None, False)
    painter.resize(30, len(titles))
    output = ""
    for texts in (["#" * 20] * len(titles), titles):
        for y, text in enumerate(texts):
            painter.put(0, y, [Segment(f"│{set_cell_size(text, 20)}│"), Segment("  right")])
        output += painter.difference()
    shown = [line.replace(" ", "") for line in shown_by_tmux(output)[: len(titles)]]
    assert shown == [f"│{title.replace(' ', '')}│right" for title in titles]


@pytest.mark.parametrize("text", ["│जीन    │", "│    जीन│", "│जीनabcd│", "╭─ जीन ──╮"])
def test_a_vowel_sign_moves_no_border_and_nothing_beyond_it(text):
    painter = Painter(None, False)
    painter.resize(20, 1)
    painter.put(0, 0, [Segment(text + "  a")])
    painter.difference()
    painter.put(0, 0, [Segment(text[:-1] + "╯  a")])
    assert painter.difference().startswith(f"\x1b[1;{cell_len(text)}H")
