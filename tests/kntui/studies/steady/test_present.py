"""`sweep` and `theory` give curves, maps and the threshold, each with a sentence that is true of the data."""

import numpy as np
import pytest

import kntui
from kntui.charts.phase_map import _crossings
from kntui.results.presenter import charts_of, presenter_of, sentence_on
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


async def test_one_key_leads_to_the_threshold_of_this_pair_and_enter_to_a_pair_that_synchronizes():
    async with running(size=(80, 24), k=5, p=0.3, alpha=0.5) as (app, pilot):
        await pilot.press("K")
        # The sensitivity is 2.1, so a difference grows by 1.55 in a step, and q_c = 1 - 1/1.55.
        await shows(app, r"(?s)q_c against K.*p=0.3 alpha=0.5.*this pair.*K=5 .*q_c = 0\.3548")
        await pilot.press("enter")
        await shows(app, r"coupling q +0\.383")


MAP = {"k": 4, "p": [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5], "q": "0:0.6:13"}


def test_two_long_lists_give_a_map_whose_threshold_is_the_closed_form():
    (chart,) = kntui.theory(**MAP).charts()
    assert (chart.x_label, chart.y_label, chart.values.shape) == ("q", "p", (8, 13))
    threshold = chart.threshold
    growth = np.outer(8 * threshold.y * (1 - threshold.y), 1 - threshold.x)
    is_clear = np.abs(growth - 1) > 1e-6
    assert ((threshold.margin > 0) == (growth > 1))[is_clear].all()
    assert ((chart.values > 1e-6) == (np.outer(8 * chart.y * (1 - chart.y), 1 - chart.x) > 1 + 1e-6)).all()


def test_a_third_short_list_gives_a_map_for_each_of_its_values():
    assert [chart.setting for chart in kntui.theory(**MAP | {"k": [3, 4]}).charts()] == ["K=3", "K=4"]


async def test_keys_and_clicks_choose_a_cell_of_the_map_and_v_shows_its_curves():
    async with running("fig5", size=(80, 24), eta=0, **MAP) as (app, pilot):
        await shows(app, r"(?s)annealed q_c.*v curves.*p=0.2 q=0.3 ")
        await pilot.press("up", "left")
        await shows(app, "p=0.25 q=0.25 ")
        await pilot.click(app.stage.panels()["plot"], offset=(5, 1))
        await shows(app, "p=0.5 q=0 ")
        await pilot.press("v")
        await shows(app, r"(?s)D\* against q, by p.*v map.*p=0.5 q=0 ")
        await pilot.press("enter")
        await shows(app, r"bias p +0\.5")


def test_a_theory_is_drawn_through_its_own_q_c_however_few_values_were_asked_for():
    theory = kntui.sweep(n=50, q="0:0.6:4", steps=5, realizations=2, seed=1).charts()[0].series[-1]
    assert len(theory.x) > 100
    assert theory.x[theory.y < 1e-9][0] == pytest.approx(1 / 3)


def test_the_sentences_quote_the_rows():
    assert (
        sentence_on(kntui.theory(k=[3, 4], q="0:0.6:7"))
        == "D* stays below 0.01 from q = 0.4 at K=3, and from 0.5 at K=4."
    )
    table = kntui.theory(**MAP)
    assert f"at {(table.D_annealed > 0.01).mean():.0%} of the points" in sentence_on(table)


@pytest.mark.parametrize(
    ("values", "is_log"),
    [
        ({"n": "60:70:11"}, False),
        ({"n": [16, 64, 256, 1024]}, True),
        ({"n": [16, 64, 256, 1024], "scale": "linear"}, False),
    ],
)
def test_only_a_wide_range_gets_a_log_axis_unless_a_scale_is_given(values, is_log):
    assert kntui.sweep(rule=90, steps=2, settle=0, transient=0, realizations=2, **values).charts()[0].log_x == is_log


@pytest.mark.parametrize("word", ["threshold", "critical"])
async def test_the_preset_is_found_by_searching(word):
    async with running(size=(80, 24)) as (app, pilot):
        await pilot.press("p", *word)
        await pilot.pause()
        assert "The threshold q_c depends" in text(app)


@pytest.mark.parametrize(("eta", "is_said"), [(0, True), (1e-3, False)])
def test_only_a_sweep_without_noise_says_why_its_pairs_lock_early(eta, is_said):
    result = kntui.sweep(n=200, k=4, q=[0.2, 0.47], eta=eta, realizations=16, seed=1)
    assert (sentence_on(result) == LOCKS_EARLY) == is_said


def test_the_threshold_of_an_automaton_is_that_of_the_exact_pair_model():
    table = kntui.theory(rule=[22, 30], theta=1, y="q_c")
    cursor = presenter_of(table.scenario).cursor(table.scenario)
    cursor.index = 0
    assert cursor.line(table, 80)[1][0].strip() == "The pair model gives q_c = 0.5942."
    assert cursor.pair(table).q == round(1.08 * 0.594173, 3)


def test_the_border_of_order_and_chaos_is_interpolated_onto_the_exact_curve():
    (chart,) = kntui.theory(k="1:8:8", p="0.1:0.9:9", q=0).charts()
    p, k = _crossings(chart.threshold.x, chart.threshold.y, chart.threshold.margin)
    assert len(k) > 50
    assert 2 * p * (1 - p) * k == pytest.approx(1, abs=3e-3)


def test_a_theory_has_no_gap_to_plot():
    table = kntui.theory(y="gap", inset="gap", q=[0.1, 0.2])
    assert [chart.y_label for chart in table.charts()] == ["D*"]
    assert "no gap to plot" in table.notes[0]


def test_many_frozen_cases_share_one_note():
    table = kntui.sweep(k=1, p="0.1:0.5:9", n=50, transient=100, steps=2, settle=0, seed=1)
    assert [note.endswith("in 8 more cases.") for note in table.notes] == [True]
