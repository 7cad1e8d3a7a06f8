"""`theory` plots the critical coupling, and a sweep says why its pairs lock before it."""

import numpy as np
import pytest

import kntui
from kntui.results.presenter import charts_of, presenter_of
from kntui.results.summary import findings
from kntui.studies.steady.present import LOCKS_EARLY
from tests.driving import running, shows, text
from tests.styled_lines import text_of


def test_the_preset_plots_the_closed_form_against_p_with_the_frozen_phase_at_0():
    (chart,) = charts_of(kntui.theory("threshold"))
    assert [series.label for series in chart.series] == ["K=3", "K=4", "K=6", "K=10"]
    assert chart.zero_label == "frozen"
    for k, series in zip((3, 4, 6, 10), chart.series, strict=True):
        sensitivity = np.maximum(2 * series.x * (1 - series.x) * k, 1)
        np.testing.assert_allclose(series.y, 1 - 1 / sensitivity, atol=1e-12)


def test_any_varying_parameter_can_be_the_axis():
    (chart,) = charts_of(kntui.theory(alpha=[0.25, 0.5, 1], y="q_c"))
    assert (chart.x_label, chart.zero_label) == ("alpha", "0")
    np.testing.assert_allclose(chart.series[0].y, [1 / 9, 1 / 5, 1 / 3])


def test_the_chosen_pair_runs_just_above_its_threshold_or_uncoupled_if_it_is_frozen():
    result = kntui.theory("threshold")
    cursor = presenter_of(result.scenario).cursor(result.scenario)
    cursor.move(result, 1, 0)
    pair = cursor.pair(result)
    assert (pair.k, pair.p, pair.q, pair.shown_as) == (4, 0.5, 0.54, "pair")
    cursor.move(result, 0, -45)
    assert cursor.pair(result).q == 0
    assert "No coupling is needed" in text_of([cursor.line(result, 80)])


def test_a_sweep_refuses_to_plot_the_threshold():
    with pytest.raises(kntui.InputError, match="use the study theory"):
        kntui.sweep(y="q_c")


async def test_one_key_leads_to_the_threshold_and_enter_to_a_pair_that_synchronizes(tmp_path):
    async with running(size=(80, 24)) as (app, pilot):
        await pilot.press("K")
        await shows(app, r"(?s)q_c against p.*frozen.*q_c = 0\.3333")
        assert len(app.stage.result()) == 404
        await pilot.press("enter")
        await shows(app, r"coupling q +0\.36")


@pytest.mark.parametrize("word", ["threshold", "critical"])
async def test_the_preset_is_found_by_searching(word):
    async with running(size=(80, 24)) as (app, pilot):
        await pilot.press("p", *word)
        await pilot.pause()
        assert "The threshold q_c depends" in text(app)


@pytest.mark.parametrize(("eta", "is_said"), [(0, True), (1e-3, False)])
def test_only_a_sweep_without_noise_says_why_its_pairs_lock_early(eta, is_said):
    result = kntui.sweep(n=200, k=4, q=[0.2, 0.47], eta=eta, realizations=16, seed=1)
    assert (LOCKS_EARLY in text_of(findings(result, 80))) == is_said


def test_the_threshold_of_an_automaton_is_that_of_the_exact_pair_model():
    table = kntui.theory(rule=[22, 30], theta=1, y="q_c")
    cursor = presenter_of(table.scenario).cursor(table.scenario)
    cursor.index = 0
    assert cursor.line(table, 80)[1][0].strip() == "The pair model gives q_c = 0.5942."
    assert cursor.pair(table).q == round(1.08 * 0.594173, 3)
