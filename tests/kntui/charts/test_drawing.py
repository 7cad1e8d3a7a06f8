"""A chart drawn as text has round ticks, shows every series and survives any data."""

import re
from dataclasses import replace

import numpy as np
import pytest

from kntui.charts.axis import linear_axis, log_axis, suits_a_log_axis
from kntui.charts.chart import Curves, PhaseMap, Series, Threshold
from kntui.charts.drawing import clicked, draw
from kntui.text.colours import RAMP
from kntui.text.look import to_ascii
from tests.styled_lines import plain_rows, text_of


def curves(*series, **options):
    return Curves("", "q", "D", series=list(series), **options)


def cells(lines):
    """Return the glyph and the role of each cell, indexed [row from the top][column]."""
    return [[(glyph, role) for text, role in line for glyph in text] for line in lines]


@pytest.mark.parametrize("logs", [(False, False), (False, True), (True, True)])
@pytest.mark.parametrize(
    "values", [[], [0], [0, 0, 0], [0.5, 0.5], [np.nan] * 2, [0.4, np.nan, np.inf, 0], [1, 1e-300, -1], [1e-310, 0]]
)
def test_no_data_can_upset_a_plot(values, logs):
    x, y = np.arange(len(values), dtype=float), np.array(values, float)
    series = [Series(stroke, x, y, stroke, 0, y) for stroke in ("line", "points", "cloud", "theory", "guide")]
    for size in ((60, 15), (26, 5), (12, 4)):
        chart = curves(*series, log_x=logs[0], log_y=logs[1], marks=[(1.0, "q=0.3")], cursor=0, chosen=0)
        rows = plain_rows(draw(chart, *size))
        assert len(rows) in (0, size[1])
        assert all(len(row) <= size[0] for row in rows[1:])


def test_without_colour_series_differ_by_glyph_even_in_ascii():
    x = np.arange(2.0)
    strokes = ["line", "line", "line", "theory", "pair", "guide"]
    series = [Series("", x, np.full(2, i + 1.0), stroke, i % 3) for i, stroke in enumerate(strokes)]
    rows = map(to_ascii, plain_rows(draw(curves(*series), 40, 20, by_glyph=True))[:-1])
    assert set("".join(row[10:] for row in rows)) >= set("#o%.~-")


def test_a_long_log_axis_has_ticks_at_two_and_five_in_every_decade():
    ticks = log_axis(1, 100, intervals=8).ticks
    assert [text for _, text in ticks] == ["1", "2", "5", "10", "20", "50", "100"]
    assert [10**position for position, _ in ticks] == pytest.approx([1, 2, 5, 10, 20, 50, 100])


def test_a_marks_label_moves_aside_for_a_curve_along_the_top():
    chart = curves(Series("", np.array([0.0, 10.0]), np.full(2, 0.99), "theory"), y_range=(0, 1))
    unmarked = plain_rows(draw(chart, 40, 7))
    marked = plain_rows(draw(replace(chart, marks=[(2.0, "coupling on")]), 40, 7))
    assert marked[0] == unmarked[0]
    assert "coupling on" in marked[1]


@pytest.mark.parametrize(("value", "dots"), [(0.5, 1), (np.nan, 0)])
def test_the_cursor_shows_only_on_a_point_that_has_been_measured(value, dots):
    chart = curves(Series("", np.arange(3.0), np.array([1, 0.7, value])), cursor=2)
    assert text_of(draw(chart, 40, 10)).count("●") == dots


def test_ticks_are_round():
    assert [text for _, text in linear_axis(0, 173, 5).ticks] == ["0", "50", "100", "150"]


def dots_of(role, lines):
    """Return the braille dots that are drawn in a role, as (column, row) of dots from the top left."""
    places = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]
    dots = set()
    for row, line in enumerate(lines):
        for column, (glyph, own) in enumerate((glyph, own) for text, own in line for glyph in text):
            if own == role and "\u2800" <= glyph <= "\u28ff":
                lit = [place for bit, place in enumerate(places) if ord(glyph) >> bit & 1]
                dots |= {(2 * column + across, 4 * row + down) for across, down in lit}
    return dots


@pytest.mark.parametrize(("stroke", "role"), [("theory", "theory"), ("pair", "pair"), ("guide", "dim")])
@pytest.mark.parametrize("value", [0.03, 0.26, 0.51, 0.99])
def test_a_level_is_drawn_on_the_row_of_dots_that_contains_it(value, stroke, role):
    chart = curves(Series("", np.arange(2.0), np.full(2, value), stroke), y_range=(0, 1))
    assert {row for _, row in dots_of(role, draw(chart, 40, 11))} == {39 - int(40 * value)}


@pytest.mark.parametrize("value", [0.03, 0.26, 0.51, 0.99])
def test_an_area_ends_at_the_eighth_of_a_cell_that_is_nearest_to_its_value(value):
    rows = plain_rows(draw(curves(Series("", np.arange(2.0), np.full(2, value)), y_range=(0, 1)), 40, 11))
    assert sum(" ▁▂▃▄▅▆▇█".index(row.ljust(40)[20]) for row in rows[:-1]) == round(80 * value)


def test_curves_above_each_other_are_nested_areas_and_crossing_ones_are_lines():
    x = np.linspace(0, 1, 9)
    low, high, crossing = (Series(f"N={i}", x, y, "points", i) for i, y in enumerate((x / 2, x, 1 - x)))
    assert len({role for glyph, role in (row[-2] for row in cells(draw(curves(low, high), 60, 15))[1:-1])}) >= 2
    assert all(row[-2] != " " for row in plain_rows(draw(curves(low, high), 60, 15))[1:-1])
    assert plain_rows(draw(curves(high, crossing), 60, 15))[-3].ljust(60)[32] == " "


@pytest.mark.parametrize("log_y", [False, True])
@pytest.mark.parametrize("by_glyph", [False, True])
def test_every_curve_is_named_and_those_that_coincide_are_named_together(log_y, by_glyph):
    x = np.linspace(0, 1, 50)
    series = [Series(f"N={i}", x, scale * (1.1 - x), "points", i) for i, scale in enumerate((1, 1.001, 0.4))]
    shown = text_of(draw(curves(*series, log_y=log_y), 70, 15, by_glyph))
    assert re.search("(N=)?0 and (N=)?1", shown)
    assert "N=2" in shown


def test_a_curve_that_the_axes_cannot_show_is_named_under_the_plot():
    x = np.arange(1.0, 9)
    chart = curves(Series("q=0.1", x, 1 / x), Series("q=0.9", x, 0 * x, number=1), log_y=True)
    assert "q=0.9 is off these axes" in text_of(draw(chart, 70, 15))


@pytest.mark.parametrize("log_y", [False, True])
def test_a_theory_that_agrees_with_the_data_stays_in_sight_all_along(log_y):
    x = np.linspace(0, 1, 200)
    rows = cells(draw(curves(Series("", x, 1.1 - x), Series("", x, 1.1 - x, "theory"), log_y=log_y), 70, 15))
    columns = {column for row in rows for column, (glyph, _) in enumerate(row) if "\u2800" < glyph <= "\u28ff"}
    assert np.diff(sorted(columns | {70})).max() <= (9 if log_y else 5)


@pytest.mark.parametrize(("low", "high"), [(60, 70), (0.31, 0.33), (2, 9), (1e-6, 1)])
def test_every_axis_has_at_least_three_numbers(low, high):
    assert min(len(axis(low, high, 2).ticks) for axis in (linear_axis, log_axis)) >= 3


def test_only_a_wide_range_of_growing_steps_gets_a_log_axis():
    lists = (np.arange(60, 71), np.linspace(0.01, 1, 100), 2 ** np.arange(5, 15))
    assert list(map(suits_a_log_axis, lists)) == [False, False, True]


def uneven_map(**options):
    values = np.array([[0, 0.5, np.nan], [1, 0.5, 0]])
    return PhaseMap("", "q", "p", x=np.array([0.0, 1, 9]), y=np.arange(2.0), values=values, label="D", top=1, **options)


def test_the_cells_of_a_map_reach_halfway_to_their_neighbours():
    top, *_, bottom, _ = cells(draw(uneven_map(), 67, 11))
    grounds = [[role.split()[-1] for _, role in row[2:58]] for row in (top, bottom)]
    # The axis runs from -0.5 to 13, so a unit is four columns.
    assert [grounds[0].count(colour) for colour in (RAMP[-1], RAMP[len(RAMP) // 2], "surface")] == [4, 19, 33]
    assert grounds[1].count("background") == 33


@pytest.mark.parametrize(("column", "row", "cell"), [(3, 0, (0, 1)), (20, 9, (1, 0)), (40, 1, (9, 1))])
def test_a_click_on_a_map_chooses_the_cell_under_it(column, row, cell):
    assert clicked(uneven_map(), 67, 11, column, row) == cell


def test_a_threshold_is_drawn_where_its_margin_changes_sign():
    x, y = np.linspace(0, 9, 10), np.linspace(0, 1, 30)
    rows = plain_rows(draw(uneven_map(threshold=Threshold("q_c", x, y, np.tile(6.25 - x, (30, 1)))), 67, 11, True))
    assert {row.index("/") for row in rows if "/" in row} <= {29, 30}
    assert "q_c" in "".join(rows)


def test_a_log_axis_ends_at_the_last_reliable_point():
    series = Series("", np.arange(4.0), np.array([0.1, 0.01, 1e-4, 1e-7]), "points", error=np.full(4, 1e-4))
    low, high = curves(series, replace(series, y=series.y**2, stroke="theory")).log_y_range()
    assert 0.005 < low < 0.01 < 0.1 < high < 0.2


def test_an_error_bar_spans_one_error_on_each_side():
    series = Series("", np.ones(1), np.full(1, 0.51), "points", 0, np.full(1, 0.2))
    rows = {row for _, row in dots_of("dim", draw(curves(series, y_range=(0, 1)), 41, 21))}
    assert (min(rows), max(rows)) == (79 - int(80 * 0.71), 79 - int(80 * 0.31))


def test_close_marks_both_keep_their_labels():
    x = np.arange(2.0)
    chart = curves(Series("", x, 1 - x, "theory"), marks=[(0.88, "first q_c"), (0.9, "second q_c")])
    assert re.search("(?s)second q_c.*first q_c", text_of(draw(chart, 78, 15)))


@pytest.mark.parametrize("width", range(28, 44))
def test_the_labels_of_two_marks_never_read_as_one(width):
    marks = [(1.0, "coupling on"), (9.0, "synchronized")]
    shown = text_of(draw(curves(Series("", np.array([0.0, 10.0]), np.zeros(2)), marks=marks), width, 9))
    assert "coupling on" in shown
    assert "synchronized" in shown
    assert not re.search("on ?synchronized", shown)


def test_a_cloud_shows_its_scatter_and_not_its_means():
    cloud = Series("", np.array([0, 0.5, 0.5, 1]), np.array([0.05, 0.15, 0.85, 0.95]), "cloud")
    rows = plain_rows(draw(curves(cloud, y_range=(0, 1)), 44, 11))[:-1]
    assert [number for number, row in enumerate(rows) if row[15:30].strip()] == [1, 8]
