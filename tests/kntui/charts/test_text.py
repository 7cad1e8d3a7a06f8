"""A chart drawn as text has round ticks, shows every series and survives any data."""

import numpy as np
import pytest

from kntui.charts.axis import linear_axis, log_axis, row_axis
from kntui.charts.chart import Chart, Series
from kntui.charts.text import draw
from kntui.text.look import to_ascii
from tests.styled_lines import cells_of, plain_rows, text_of


@pytest.mark.parametrize("logs", [(False, False), (False, True), (True, True)])
@pytest.mark.parametrize(
    "values", [[], [0], [0, 0, 0], [0.5, 0.5], [np.nan] * 2, [0.4, np.nan, np.inf, 0], [1, 1e-300, -1], [1e-310, 0]]
)
def test_no_data_can_upset_a_plot(values, logs):
    x, y = np.arange(len(values), dtype=float), np.array(values, float)
    series = [Series(stroke, x, y, stroke, 0, y) for stroke in ("line", "points", "bars", "theory", "guide")]
    for size in ((60, 15), (20, 5), (12, 4)):
        rows = plain_rows(draw(Chart("", "t", "D", series, *logs, marks=[(1.0, "q=0.3")], cursor=(0, np.nan)), *size))
        assert len(rows) in (0, size[1])
        assert all(len(row) <= size[0] for row in rows[1:])


def test_zero_has_a_row_of_its_own_on_a_log_axis():
    chart = Chart("", "t", "D", [Series("", np.arange(3.0), np.array([0.1, 0.01, 0]), "points")], log_y=True)
    assert [row.split("┤")[0].strip() for row in plain_rows(draw(chart, 30, 9)) if "●" in row] == ["0.1", "0.01", "0"]


def test_a_point_within_its_error_of_zero_does_not_stretch_a_log_axis():
    series = Series("", np.arange(3.0), np.array([0.1, 0.01, 1e-7]), "points", error=np.full(3, 1e-3))
    assert plain_rows(draw(Chart("", "N", "D", [series], log_y=True), 30, 9))[-3].startswith("0.01┤")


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
    rows = map(to_ascii, plain_rows(draw(Chart("", "t", "D", series), 40, 20, by_glyph=True))[:-2])
    assert len({row[10:].strip()[:1] for row in rows} - {""}) == 6


@pytest.mark.parametrize("by_glyph", [False, True])
@pytest.mark.parametrize("slope", [0, 1])
def test_curves_that_coincide_all_show_and_so_does_their_theory(slope, by_glyph):
    x = np.linspace(0, 1, 50)
    series = [Series("", x, 1 + slope * x, "line", colour) for colour in range(3)]
    lines = draw(Chart("", "t", "D", [*series, Series("", x, 1 + slope * x, "theory")]), 70, 15, by_glyph)
    assert min(cells_of(role, lines) for role in ("series0", "series1", "series2", "theory")) >= 12


def test_sparse_markers_that_coincide_all_show():
    series = [Series("", np.arange(5.0), np.ones(5), "points", colour) for colour in range(3)]
    drawn = text_of(draw(Chart("", "N", "D", series), 70, 12))
    assert [drawn.count(marker) for marker in "●■▲"] == [5, 5, 5]


def test_a_long_log_axis_has_ticks_at_two_and_five_in_every_decade():
    ticks = log_axis(1, 100, intervals=8).ticks
    assert [text for _, text in ticks] == ["1", "2", "5", "10", "20", "50", "100"]
    assert [10**position for position, _ in ticks] == pytest.approx([1, 2, 5, 10, 20, 50, 100])
