"""A study's charts and findings show the right curves, and quote a theory only where it holds."""

import numpy as np
import pytest

import kntui
from kntui.charts.drawing import draw
from kntui.results.presenter import charts_of, presenter_of
from kntui.studies.job import Job
from kntui.studies.run.compute import RunStudy
from kntui.studies.study import start_study
from tests.styled_lines import cells_of, findings, text_of

SMALL = {"n": 100, "steps": 32, "realizations": 16, "seed": 1}


def cursor_line(table, series, point):
    cursor = presenter_of(table.scenario).cursor(table.scenario)
    cursor.series, cursor.index = series, point
    return cursor.line(table, 99)


def theories_in(table):
    return [
        series.label
        for chart in table.charts()
        for series in getattr(chart, "series", [])
        if series.stroke in ("theory", "pair")
    ]


def test_cases_of_the_critical_search_are_compared_by_their_slopes_and_no_inset_repeats_the_legend():
    def legend(axes):
        return [text.get_text() for text in axes.get_legend().get_texts()] if axes.get_legend() else []

    small = {"n": 4096, "steps": 32, "transient": 10, "realizations": 16, "seed": 1}
    main, decays, *_ = kntui.critical(k=[4, 5], **small).plot().axes
    assert (main.get_ylabel(), legend(main)[:2]) == ("local slope", ["$K$ = 4", "$K$ = 5"])
    assert not legend(decays)
    main, slopes, *_ = kntui.critical(k=4, **small).plot().axes
    assert (main.get_ylabel(), legend(slopes)) == ("distance $D$", ["mean field 1", "directed percolation 0.159"])


@pytest.mark.parametrize("study", [kntui.run, kntui.sweep, kntui.sites])
def test_a_ring_is_drawn_without_the_theories_of_random_wiring(study):
    assert theories_in(study(rule=22, theta=1, **SMALL))
    assert not theories_in(study(rule=22, theta=0.3, **SMALL))


def test_a_replayed_ring_is_drawn_without_them_too():
    change = {"t": 3, "q": 0.1, "eta": 0, "coupling": "symmetric", "kick": 0}
    assert not theories_in(kntui.run(rule=22, n=100, steps=9, changes=[change]))


def test_figure_9_keeps_its_theories_for_theta_1_alone():
    table = kntui.sweep("fig9", **SMALL)
    assert theories_in(table) == ["annealed for theta=1", "pair model for theta=1"]
    assert (np.isfinite(table.D_annealed) == (table.theta == 1)).all()
    ring, random = (text_of([cursor_line(table, series, 5)]) for series in (0, 3))
    assert ("annealed" in ring, "annealed" in random) == (False, True)


def test_a_sweep_marks_the_q_c_of_each_theory_that_holds():
    def marks(*preset, **values):
        return {label: q for q, label in kntui.sweep(*preset, q="0:1:3", **values).charts()[0].marks}

    assert marks(**SMALL) == pytest.approx({"q_c": 1 / 3})
    assert marks(k=[2, 3, 4], **SMALL | {"realizations": 1}) == pytest.approx(
        {"q_c at K=3": 1 / 3, "q_c at K=4": 1 / 2}
    )
    assert marks(rule=22, theta=[0, 1], **SMALL) == pytest.approx({"q_c at theta=1": 0.594173})
    assert marks(rule=22, theta=0, **SMALL) == marks("myeloid", steps=9) == {}


def test_a_ring_gives_no_gap():
    table = kntui.sweep("fig8", rule=22, theta=0, q=0.2, n=[150, 300, 600], steps=50, settle=50, realizations=32)
    assert not table.fits
    assert not any(np.isfinite(series.y).any() for series in table.charts()[0].series)


@pytest.mark.parametrize("study", [kntui.sites, kntui.critical])
def test_the_findings_for_a_ring_quote_no_theory(study):
    ring, random = (findings(study(rule=22, theta=theta, **SMALL), 40) for theta in (0, 1))
    assert cells_of("theory", ring) == 0 < cells_of("theory", random)


def test_the_average_of_a_pair_has_log_axes():
    study = start_study("run", RunStudy.sized_for(kntui.Scenario(study="run", **SMALL)))
    chart = charts_of(study.result())[0]
    assert (chart.log_x, chart.log_y) == (True, True)


def test_the_search_has_curves_to_show_when_a_round_has_only_begun():
    study = start_study("critical", kntui.Scenario(n=1000, steps=128, realizations=16, seed=1))
    shown = {}

    def batches(own=study.batches):
        for batch in own():
            shown[study.stage] = charts_of(study.result())[0].series
            yield batch

    study.batches = batches
    list(Job(study).steps())
    later_rounds = list(shown.values())[2:]
    assert len(later_rounds) >= 2
    assert all(curves and all(np.isfinite(curve.y).all() for curve in curves) for curves in later_rounds)


def test_a_narrow_peak_of_the_histogram_is_drawn_at_its_full_height():
    table = kntui.sites(rule=22, theta=1, n=2000, realizations=2, transient=50, settle=0, steps=2000, seed=1)
    assert table.measured[table.xi == 0] > 0.98
    top_row = draw(table.charts()[1], 80, 12)[1]
    assert "█" in "".join(text for text, _ in top_row)
