"""The painter sends only the cells that changed, and these add up to the wanted screen."""

import numpy as np
import pyte
import pytest
from rich.cells import cell_len
from rich.color import ColorSystem
from rich.segment import Segment
from rich.style import Style

from kntui.terminal.painter import Painter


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
