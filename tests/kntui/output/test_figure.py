"""A figure is fit for a paper and drops nothing, whatever the user's matplotlib settings and fonts are."""

from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text

import kntui
from kntui.charts.chart import Curves, Series
from kntui.output.figure_panels import draw_panel
from tests.processes import run_kntui

QUICK = {"realizations": 4, "steps": 20, "settle": 5, "transient": 5, "seed": 1}


def legend(axes):
    return [text.get_text() for text in axes.get_legend().get_texts()]


def numbers_on(axis):
    low, high = axis.get_view_interval()
    return {
        label.get_text()
        for at, label in zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True)
        if low <= at <= high
    }


def test_a_figure_is_a_column_wide_with_symbols_and_with_its_title_only_among_the_files_properties():
    table = kntui.theory("fig5", title="Mine")
    figure = table.plot()
    assert (figure.axes[0].get_xlabel(), legend(figure.axes[0])[0]) == ("coupling $q$", r"$\eta$ = 0")
    assert not any("Mine" in text.get_text() for text in figure.findobj(Text))
    table.save("a.png")
    assert imread("a.png").shape[1] == int(8.6 / 2.54 * 300)
    assert b"Title\0Mine" in Path("a.png").read_bytes()


def test_an_axis_of_times_says_what_is_timed():
    assert kntui.sweep(n=[16, 32], q=0.9, y="time", **QUICK).plot().axes[0].get_ylabel() == "time to synchronize"


def test_the_figure_from_python_looks_like_the_saved_one():
    table = kntui.theory("fig5", scale="semilog")
    table.save("saved.png")
    table.plot().savefig("plotted.png")
    np.testing.assert_array_equal(imread("plotted.png"), imread("saved.png"))


def test_series_differ_without_their_colours_and_carry_their_errors():
    table = kntui.sweep(n=[16, 20, 24, 28, 32, 36], q="0:0.2:7", **QUICK)
    drawn = table.plot().axes[0].containers
    assert len({points.lines[0].get_marker() for points in drawn}) == 6
    lengths = [np.ptp(bar[:, 1]) for points in drawn for bar in points.lines[2][0].get_segments()]
    np.testing.assert_allclose(lengths, 2 * table.D_sem, atol=1e-12)
    lines = kntui.run(q=[0.1, 0.2, 0.3], **QUICK).plot().axes[0].lines[:3]
    assert len({line.get_marker() for line in lines}) == 3


def test_many_curves_are_all_drawn_and_named_by_a_colour_bar():
    axes, bar = kntui.theory(k=[3, 4, 5], p=[0.3, 0.4, 0.5], q="0:0.6:9").plot().axes
    lightness = [np.dot(line.get_color()[:3], [0.3, 0.59, 0.11]) for line in axes.lines]
    assert len(lightness) == 9
    assert (np.diff(lightness) > 0).all()
    assert bar.get_yticklabels()[-1].get_text() == "$K$ = 5, $p$ = 0.5"


def test_every_map_is_drawn_with_its_cells_and_with_the_threshold_where_the_formula_puts_it():
    table = kntui.theory(p="0.05:0.5:10", q="0:0.6:13", k=[3, 5])
    maps = [axes for axes in table.plot().axes if axes.get_xlabel()]
    for axes, k in zip(maps, (3, 5), strict=True):
        cells, contour = axes.collections
        assert axes.get_title("right") == f"$K$ = {k}"
        np.testing.assert_allclose(cells.get_array().ravel(), table.D_annealed[table.k == k])
        q, p = contour.get_paths()[0].vertices.T
        np.testing.assert_allclose(q, 1 - 1 / (2 * p * (1 - p) * k), atol=0.03)


@pytest.mark.parametrize(("scale", "kind"), [("linear", "linear"), ("loglog", "log")])
def test_a_narrow_axis_has_three_numbers_on_the_scale_that_was_asked_for(scale, kind):
    axes = kntui.sweep(rule=90, n="60:70:11", q=0.1, scale=scale, **QUICK).plot().axes[0]
    assert axes.get_xscale() == axes.get_yscale() == kind
    assert min(len(numbers_on(axes.xaxis)), len(numbers_on(axes.yaxis))) >= 3
    axes.set_xlim(100, 106)
    assert numbers_on(axes.xaxis) >= {"102", "104"}


@pytest.mark.parametrize("q", [[0.1, 0.2, 1], [0.9, 1]])
def test_a_zero_on_a_logarithmic_axis_is_marked_at_its_edge(q):
    axes = kntui.sweep(q=q, scale="loglog", **QUICK).plot().axes[0]
    assert "off the axis" in legend(axes)
    assert axes.get_xlim()[0] < q[0] < 1 < axes.get_xlim()[1]
    assert any([1, axes.get_ylim()[0]] in line.get_xydata().tolist() for line in axes.lines)


@pytest.mark.parametrize(("predicted", "listed"), [([0.5, np.nan, np.nan], []), ([0.5, 0.4, np.nan], ["annealed"])])
def test_a_theory_is_listed_only_if_it_is_drawn(predicted, listed):
    history = Series("", np.arange(3.0), np.full(3, 0.5))
    theory = replace(history, label="annealed", y=np.array(predicted), stroke="theory")
    axes = Figure().add_subplot()
    draw_panel(axes, Curves("", series=[history, theory]))
    assert axes.get_legend_handles_labels()[1] == listed


@pytest.mark.parametrize(("study", "options"), [(kntui.attractors, {}), (kntui.network, {"eta": 0.1, **QUICK})])
def test_a_users_name_is_not_read_as_a_formula(study, options):
    Path("g.bnet").write_text("`$eta^$`, q\nq, q\n")
    table = study("g.bnet", **options)
    table.save("a.png")
    assert any("$eta^$" in label.get_text() for label in table.plot().axes[0].get_yticklabels())


@pytest.mark.parametrize("backend", ["module://matplotlib_inline.backend_inline", "no such backend"])
def test_a_figure_is_the_same_whatever_the_users_matplotlib_settings(backend):
    kntui.theory("fig5").save("plain.png")
    Path("matplotlibrc").write_text("text.usetex: True\nsavefig.transparent: True\nfont.family: cursive")
    done = run_kntui("theory fig5 -o odd.png", {"MPLBACKEND": backend})
    assert (done.returncode, done.stderr) == (0, "Wrote a figure to odd.png.\n")
    assert Path("odd.png").read_bytes() == Path("plain.png").read_bytes()


def test_a_missing_extra_is_named_before_the_work_with_a_fix_that_needs_no_checkout(cli, monkeypatch):
    monkeypatch.setattr("kntui.output.saving.find_spec", lambda name: None)
    outcome = cli("sweep fig7 -o fig7.png")
    assert outcome.code == 2
    assert "pip install matplotlib" in outcome.err


def test_a_name_falls_back_on_another_font_or_gets_a_note(monkeypatch, recwarn):
    Path("g.bnet").write_text("`\N{MATHEMATICAL BOLD CAPITAL A}`, b\nb, b\n", encoding="utf-8")
    table = kntui.attractors("g.bnet")
    monkeypatch.setattr("kntui.output.figure.FONTS", "DejaVu Sans, No Such Font, STIXGeneral")
    table.save("a.svg")
    assert not recwarn
    monkeypatch.setattr("kntui.output.figure.FONTS", "DejaVu Sans")
    with pytest.warns(UserWarning, match="boxes for '\N{MATHEMATICAL BOLD CAPITAL A}'"):
        table.save("a.svg")


def test_a_title_cannot_spoil_a_picture():
    kntui.theory(title="a \uffff").save("a.svg")
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")
