"""A chart drawn as text has round ticks, shows every series and survives any data."""

import re
from dataclasses import replace

import numpy as np
import pytest

from kntui.charts.axis import linear_axis, log_axis
from kntui.charts.chart import Chart, Series
from kntui.charts.drawing import draw
from kntui.text.colours import SERIES_ROLES
from kntui.text.look import to_ascii
from tests.styled_lines import plain_rows, text_of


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


def test_without_colour_series_differ_by_glyph_even_in_ascii():
    x = np.arange(2.0)
    strokes = ["line", "line", "line", "theory", "pair", "guide"]
    series = [Series("", x, np.full(2, i + 1.0), stroke, i if i < 3 else None) for i, stroke in enumerate(strokes)]
    rows = map(to_ascii, plain_rows(draw(Chart("", "t", "D", series), 40, 20, by_glyph=True))[:-1])
    assert len({row[10:].strip()[:1] for row in rows} - {""}) == 6


def test_a_long_log_axis_has_ticks_at_two_and_five_in_every_decade():
    ticks = log_axis(1, 100, intervals=8).ticks
    assert [text for _, text in ticks] == ["1", "2", "5", "10", "20", "50", "100"]
    assert [10**position for position, _ in ticks] == pytest.approx([1, 2, 5, 10, 20, 50, 100])


def test_a_marks_label_moves_aside_for_a_curve_along_the_top():
    chart = Chart("", "t", "D", [Series("", np.array([0.0, 10.0]), np.ones(2))], y_range=(0, 1))
    unmarked = plain_rows(draw(chart, 40, 7))
    marked = plain_rows(draw(replace(chart, marks=[(2.0, "coupling on")]), 40, 7))
    assert marked[0] == unmarked[0]
    assert "coupling on" in marked[1]


@pytest.mark.parametrize(("value", "cells"), [(0.5, 1), (np.nan, 0)])
def test_the_cursor_shows_only_on_a_point_that_has_been_measured(value, cells):
    chart = Chart("", "t", "D", [Series("", np.arange(2.0), np.array([1, value]))], cursor=(1, value))
    assert sum(role == "strong" for line in draw(chart, 40, 10) for _, role in line) == cells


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


@pytest.mark.parametrize(
    ("stroke", "role"), [("points", "difference"), ("theory", "theory"), ("pair", "pair"), ("guide", "dim")]
)
@pytest.mark.parametrize("value", [0.03, 0.26, 0.51, 0.99])
def test_a_level_is_drawn_on_the_row_of_dots_that_contains_it(value, stroke, role):
    chart = Chart("", "q", "D", [Series("", np.arange(2.0), np.full(2, value), stroke)], y_range=(0, 1))
    assert {row for _, row in dots_of(role, draw(chart, 40, 11))} == {39 - int(40 * value)}


@pytest.mark.parametrize("chosen", range(3))
def test_of_curves_that_coincide_the_chosen_one_is_whole_and_no_dot_takes_the_colour_of_another(chosen):
    x = np.linspace(0, 1, 50)
    series = [Series("", x, x**2, "points", colour) for colour in range(3)]
    chart = Chart("", "t", "D", [*series, Series("", x, x**2 + 0.02, "theory")], y_range=(0, 1.1), chosen=chosen)
    alone = replace(chart, series=[series[chosen]])
    assert dots_of(SERIES_ROLES[chosen], draw(chart, 70, 15)) == dots_of(SERIES_ROLES[chosen], draw(alone, 70, 15))


def test_a_log_axis_ends_at_the_last_reliable_point():
    series = Series("", np.arange(4.0), np.array([0.1, 0.01, 1e-4, 1e-7]), "points", error=np.full(4, 1e-4))
    low, high = Chart("", "N", "D", [series, replace(series, y=series.y**2, stroke="theory")]).log_y_range()
    assert 0.005 < low < 0.01 < 0.1 < high < 0.2


def test_an_error_bar_spans_one_error_on_each_side():
    series = Series("", np.ones(1), np.full(1, 0.51), "points", 0, np.full(1, 0.2))
    rows = {row for _, row in dots_of("axis", draw(Chart("", "q", "D", [series], y_range=(0, 1)), 41, 21))}
    assert (min(rows), max(rows)) == (79 - int(80 * 0.71), 79 - int(80 * 0.31))


def test_close_marks_both_keep_their_labels():
    x = np.arange(2.0)
    chart = Chart("", "q", "D", [Series("", x, 1 - x, "theory")], marks=[(0.88, "first q_c"), (0.9, "second q_c")])
    assert re.search("(?s)second q_c.*first q_c", text_of(draw(chart, 78, 15)))


@pytest.mark.parametrize("width", range(28, 44))
def test_the_labels_of_two_marks_never_read_as_one(width):
    marks = [(1.0, "coupling on"), (9.0, "synchronized")]
    shown = text_of(draw(Chart("", "t", "D", [Series("", np.array([0.0, 10.0]), np.zeros(2))], marks=marks), width, 9))
    assert "coupling on" in shown
    assert "synchronized" in shown
    assert not re.search("on ?synchronized", shown)
