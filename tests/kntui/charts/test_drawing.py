"""A chart drawn as text has round ticks, shows every series and survives any data."""

import re
from dataclasses import replace

import numpy as np
import pytest

from kntui.charts.axis import linear_axis, log_axis, row_axis
from kntui.charts.chart import Chart, Series
from kntui.charts.drawing import draw, lay_out
from kntui.charts.paths import INVISIBLE_OFFSET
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


def cells_with(glyph, chart, width, height):
    """Return the layout, and the cells that show the glyph as (column, row) from the bottom left of the canvas."""
    layout = lay_out(chart, width, height)
    canvas = plain_rows(draw(chart, width, height))[len(layout.legend) :][: layout.rows]
    rows = [row[layout.margin + 1 :] for row in reversed(canvas)]
    return layout, {(x, y) for y, row in enumerate(rows) for x, shown in enumerate(row) if shown == glyph}


def in_cells(layout, x, y):
    return layout.x_axis.position(x) * (layout.columns - 1), layout.y_axis.position(y) * (layout.rows - 1)


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize("chosen", range(3))
def test_each_marker_lies_in_the_cell_of_its_value_and_the_chosen_series_is_whole(chosen, log):
    x = np.arange(1.0, 10)
    values = np.random.default_rng(1).uniform(0.1, 1, 9) * np.array([[1], [1.01], [0.98]])
    series = [Series("", x, y, "points", colour) for colour, y in enumerate(values)]
    chart = Chart("", "N", "D", series, log, log, chosen=chosen)
    for colour, marker in enumerate("●■▲"):
        layout, drawn = cells_with(marker, chart, 77, 23)
        wanted = set(zip(*np.round(in_cells(layout, x, values[colour])), strict=True))
        assert drawn == wanted if colour == chosen else drawn < wanted


def test_series_whose_markers_coincide_show_by_their_lines():
    series = [Series("", np.arange(5.0), np.ones(5), "points", colour) for colour in range(3)]
    lines = draw(Chart("", "N", "D", series), 70, 12)
    assert min(cells_of(f"series{colour}", lines) for colour in range(3)) >= 15


def test_no_marker_of_a_point_below_a_theory_appears_above_it():
    x = np.linspace(0, 1, 19)
    points = Series("", x, 0.995 - 0.83 * x, "points", 0)
    chart = Chart("", "q", "D", [points, Series("", x, 1 - 0.83 * x, "theory")])
    layout, drawn = cells_with("●", chart, 100, 25)
    columns, rows = np.array(sorted(drawn)).T
    assert 5 < len(drawn) < len(x)
    assert (rows <= np.interp(columns, *in_cells(layout, x, 1 - 0.83 * x)) + INVISIBLE_OFFSET).all()


def test_an_error_bar_has_a_stem_and_a_cap_at_each_end():
    chart = Chart("", "q", "D", [Series("", np.ones(1), np.full(1, 0.5), "points", 0, np.full(1, 0.2))])
    for cap, value in (("┴", 0.3), ("●", 0.5), ("┬", 0.7)):
        layout, drawn = cells_with(cap, chart, 41, 20)
        assert {row for _, row in drawn} == {round(in_cells(layout, 1, value)[1])}
    assert cells_with("│", chart, 41, 20)[1]


def test_two_theories_differ_in_their_glyphs_and_close_marks_both_keep_their_labels():
    x = np.arange(2.0)
    chart = Chart("", "q", "D", [Series("", x, 1 - x, "theory")], marks=[(0.88, "first q_c"), (0.9, "second q_c")])
    annealed = text_of(draw(chart, 78, 15))
    pair_model = text_of(draw(replace(chart, series=[Series("", x, 1 - x, "pair")]), 78, 15))
    assert annealed.count("~") == 0 < pair_model.count("~")
    assert "first q_c" in annealed
    assert "second q_c" in annealed


def test_in_four_lines_the_x_axis_takes_only_one():
    rows = plain_rows(draw(Chart("", "t", "D", [Series("", np.array([0.0, 100]), np.array([1.0, 0]))]), 40, 4))
    assert [bool({"┤", "│"} & set(row)) for row in rows] == [True, True, True, False]
    assert re.fullmatch("t *└0─+50─+100", rows[-1])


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
    assert sum(role == "cursor" for line in draw(chart, 40, 10) for _, role in line) == cells
