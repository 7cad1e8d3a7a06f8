import numpy as np
import pyte
import pytest
from rich.cells import cell_len
from rich.color import ColorSystem
from rich.segment import Segment
from rich.style import Style

from kntui.charts.axis import linear_axis, row_axis
from kntui.charts.chart import Chart, Series
from kntui.charts.text import draw
from kntui.terminal.link import Link
from kntui.terminal.painter import Painter
from kntui.text.look import to_ascii


def plain(lines):
    return ["".join(text for text, _ in line) for line in lines]


@pytest.mark.parametrize("logs", [(False, False), (False, True), (True, True)])
@pytest.mark.parametrize(
    "values", [[], [0], [0, 0, 0], [0.5, 0.5], [np.nan] * 2, [0.4, np.nan, np.inf, 0], [1, 1e-300, -1], [1e-310, 0]]
)
def test_no_data_can_upset_a_plot(values, logs):
    x, y = np.arange(len(values), dtype=float), np.array(values, float)
    series = [Series(stroke, x, y, stroke, 0, y) for stroke in ("line", "points", "bars", "theory", "guide")]
    for size in ((60, 15), (20, 5), (12, 4)):
        rows = plain(draw(Chart("", "t", "D", series, *logs, marks=[(1.0, "q=0.3")], cursor=(0, np.nan)), *size))
        assert len(rows) in (0, size[1])
        assert all(len(row) <= size[0] for row in rows[1:])


def test_zero_has_a_row_of_its_own_on_a_log_axis():
    chart = Chart("", "t", "D", [Series("", np.arange(3.0), np.array([0.1, 0.01, 0]), "points")], log_y=True)
    assert [row.split("┤")[0].strip() for row in plain(draw(chart, 30, 9)) if "●" in row] == ["0.1", "0.01", "0"]


def test_a_point_within_its_error_of_zero_does_not_stretch_a_log_axis():
    series = Series("", np.arange(3.0), np.array([0.1, 0.01, 1e-7]), "points", error=np.full(3, 1e-3))
    assert plain(draw(Chart("", "N", "D", [series], log_y=True), 30, 9))[-3].startswith("0.01┤")


def test_ticks_are_round_and_evenly_spaced_on_the_rows():
    assert [text for _, text in linear_axis(0, 173, 5, snug=True).ticks] == ["0", "50", "100", "150"]
    for rows in range(3, 60):
        axis = row_axis(0, 0.382, rows)
        places = axis.position(np.array([value for value, _ in axis.ticks])) * (rows - 1)
        np.testing.assert_allclose(places, places.round(), atol=1e-9)
        assert 0.382 <= axis.high <= 0.6


def test_without_colour_series_differ_by_glyph_even_in_ascii():
    x = np.arange(2.0)
    strokes = ["line", "line", "line", "theory", "pair", "guide"]
    series = [Series("", x, np.full(2, i + 1.0), stroke, i if i < 3 else None) for i, stroke in enumerate(strokes)]
    rows = map(to_ascii, plain(draw(Chart("", "t", "D", series), 40, 20, by_glyph=True))[:-2])
    assert len({row[10:].strip()[:1] for row in rows} - {""}) == 6


def test_the_painters_differences_add_up_to_the_wanted_screen():
    rng, painter, screen = np.random.default_rng(1), Painter(ColorSystem.TRUECOLOR, False), pyte.Screen(20, 3)
    stream, wanted = pyte.Stream(screen), {}
    painter.resize(20, 3)
    for _ in range(200):
        y, colour = int(rng.integers(3)), str(rng.choice(["ff0000", "00ff80"]))
        words = rng.choice(["ab", "  ", "▀█", "漢"], 10)
        painter.put(0, y, [Segment("".join(words), Style(bgcolor=f"#{colour}", bold=bool(y)))])
        wanted[y] = ("".join(words), colour)
        if rng.random() < 0.5:  # the others are dropped frames
            stream.feed(painter.difference())
            assert {y: (screen.display[y], screen.buffer[y][18].bg) for y in wanted} == wanted
            assert painter.difference() == ""


def column_of(request):
    return int(request.split(";")[1].split("H")[0]) - 1


def test_a_late_answer_stops_frames_but_a_long_round_trip_or_a_deaf_terminal_does_not():
    link = Link()
    first = link.request(0.0)
    assert link.has_room(100.0)
    link.answered(column_of(first), 0.2)
    link.request(1.0)
    room_in_flight, later = link.has_room(1.2), link.request(1.2)
    assert (room_in_flight, link.has_room(1.4)) == (True, False)
    link.answered(column_of(later), 1.5)
    assert link.has_room(9.0)


@pytest.mark.parametrize("ascii_only", [False, True])
@pytest.mark.parametrize("title", ["👩\u200d🔬", "❤\ufe0f", "👍🏽", "漢e\u0301"])
def test_text_after_an_emoji_sequence_stays_where_rich_put_it(title, ascii_only):
    painter = Painter(None, ascii_only)
    painter.resize(12, 1)
    painter.put(0, 0, [Segment(title + "ab")])
    painter.difference()
    painter.put(0, 0, [Segment(title + "aX")])
    assert painter.difference().startswith(f"\x1b[1;{cell_len(title) + 2}H")
