"""What each preset's description promises really happens under its seed."""

import textwrap
from itertools import product

import numpy as np
import pytest

import kntui
from kntui.scenarios.library import DURATIONS, GROUPS, NUMBERED, bundled_folder, preset_paths, presets, presets_after
from tests.specs import seconds_to_lock

BUNDLED = [preset for preset in presets() if preset_paths()[preset.name].parent == bundled_folder()]
FIGURES = [*(f"fig{number}" for number in range(2, 10)), "table1"]


def synchronized_at(table):
    return int(table.t[np.argmax(table.D == 0)]) if table.D[-1] == 0 else None


def switched_on(pair, state):
    return {name for name, value in zip(pair.network.names, state, strict=True) if value}


def orbit(network, state):
    states = []
    while (state := state.tolist()) not in states:
        states.append(state)
        state = network.step(state)
    return states


@pytest.mark.parametrize("preset", BUNDLED, ids=lambda preset: preset.name)
def test_each_title_and_description_fits_on_the_screen(preset):
    assert 0 < len(preset.scenario.title) <= 46
    assert 1 <= len(textwrap.wrap(preset.scenario.description, 78)) <= 3
    assert preset.scenario.description.endswith(".")


def test_every_bundled_preset_is_in_one_group_and_listed_in_the_groups_order():
    names = [preset.name for preset in presets()]
    assert names == [name for group in GROUPS.values() for name in group]
    assert {*NUMBERED, *DURATIONS} <= set(names)


@pytest.mark.parametrize("name", ["spurious", "drive", "dca"])
def test_these_synchronize_at_the_step_they_name(name):
    assert f"at step {synchronized_at(kntui.run(name, steps=300))}" in kntui.load(name).description


@pytest.mark.parametrize("name", ["sync", "drive", "frozen", "spurious", "million", "eca", "poca", "dca"])
def test_these_synchronize_slowly_enough_to_watch(name):
    assert 20 < synchronized_at(kntui.run(name, steps=300)) < 250


def test_spurious_and_dca_synchronize_where_the_papers_model_says_they_should_not():
    for name in ("spurious", "dca"):
        assert kntui.load(name).q < kntui.load(name).spec().theories.annealed.q_c


@pytest.mark.parametrize(("name", "level"), [("below", 0.12), ("chaos", 0.38)])
def test_these_stay_apart_at_the_level_they_name(name, level):
    assert kntui.run(name).D[100:].mean() == pytest.approx(level, abs=0.01)


def test_noise_brings_the_distance_back_from_zero():
    distance = kntui.run("noise", steps=600).D
    assert distance[:200].min() == 0
    assert distance[400:].mean() > 0.03


@pytest.mark.parametrize(("name", "steps", "tolerance"), [("critical", 200, 0.4), ("million", 50, 0.15)])
def test_these_follow_the_annealed_curve(name, steps, tolerance):
    table = kntui.run(name, steps=steps)
    np.testing.assert_allclose(table.D, table.D_annealed, rtol=tolerance)


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_draws_with_a_few_realizations(name, tmp_path):
    scenario = kntui.load(name)
    table = getattr(kntui, scenario.study)(scenario, realizations=2, steps=40, settle=10, transient=10)
    table.save(tmp_path / "figure.svg")
    charts = table.charts()
    assert len(charts) == 1 + (name in ("fig5", "fig8", "table1"))
    assert all(np.isfinite(series.y).any() for chart in charts for series in getattr(chart, "series", []))
    assert scenario.title in (tmp_path / "figure.svg").read_text().replace("&amp;", "&")


def test_the_transition_moves_to_a_weaker_coupling_as_alpha_falls():
    table = kntui.sweep("alpha", q=[0.02, 0.12, 0.26, 0.4], steps=200)
    is_apart = (table.D > 0.03).reshape(3, 4)
    assert (table.alpha[::4].tolist(), is_apart.sum(axis=1).tolist()) == ([1, 0.5, 0.1], [3, 2, 1])


def test_the_yeasts_loop_exists_only_if_all_genes_update_together():
    caught = "".join(map(str, kntui.Pair("yeast").b))
    pair = kntui.Pair("yeast", alpha=0.5, q=0, start=[caught, caught])
    assert len(orbit(pair.network, pair.b)) == 1


def test_far_fewer_than_a_third_of_the_sites_synchronize_pairs_that_the_search_never_saw():
    best = next(kntui.drivers("enough").rows())
    network = kntui.Pair("enough").network
    others = kntui.run(network, coupled=best["sites"], coupling="drive", q=1, realizations=2048, seed=99)
    assert best["size"] <= 170
    assert min(best["synchronized"], others.synchronized[-1]) >= 0.99
    assert others.synchronized[int(best["time"])] == pytest.approx(0.5, abs=0.06)


def test_two_cell_cycles_of_seven_steps_fall_into_phase():
    pair = kntui.Pair("cellcycle")
    cycle = orbit(pair.network, pair.a)
    assert (len(cycle), cycle.index(pair.b.tolist()) in (2, 3, 4, 5)) == (7, True)
    assert np.argmin(pair.advance(50)) == 27
    assert len(orbit(pair.network, pair.b)) == 7


def test_three_genes_turn_a_monocyte_into_a_red_cell():
    pair = kntui.Pair("myeloid")
    red_cell = {"Gata1", "Fog1", "Scl", "Eklf"}
    assert switched_on(pair, pair.b) == {"Cebpa", "Pu1", "cJun", "EgrNab"}
    assert pair.advance(20)[6] > 0
    assert switched_on(pair, pair.a) == switched_on(pair, pair.b) == red_cell


def test_a_yeast_cell_is_led_from_its_loop_to_rest():
    pair = kntui.Pair("yeast")
    assert len(orbit(pair.network, pair.b)) == 3
    assert pair.advance(30)[20] > 0
    assert switched_on(pair, pair.a) == switched_on(pair, pair.b) == {"Ste9", "Rum1", "Wee1"}


def test_the_yeasts_rules_are_the_papers_thresholds():
    activators = {"Ste9": "PP", "Rum1": "PP", "Wee1": "PP", "Cdc25": "Cdc2"}
    inhibitors = {"Ste9": "SK Cdc2 Cdc2A", "Rum1": "SK Cdc2 Cdc2A", "Wee1": "Cdc2", "Cdc25": "PP"}
    network = kntui.load("yeast").network
    for state in product((0, 1), repeat=network.n):
        now, following = (dict(zip(network.names, s, strict=True)) for s in (state, network.step(state)))
        for gene, activator in activators.items():
            balance = now[activator] - sum(now[name] for name in inhibitors[gene].split())
            assert following[gene] == (balance > 0 if balance else now[gene])


def test_the_cycles_preset_is_on_one_cycle_out_of_phase():
    pair = kntui.Pair("cycles")
    assert orbit(pair.network, pair.a).index(pair.b.tolist()) in (6, 7)


def test_the_forecast_preset_tells_the_two_theories_apart():
    table, annealed = kntui.network("forecast", realizations=8), kntui.theory("forecast").D_annealed[0]
    assert abs(table.D_network.mean() - table.D.mean()) < abs(annealed - table.D.mean()) / 5


@pytest.mark.parametrize(
    ("name", "seconds"), [("sync", 9), *((name, 11.7) for name in ("spurious", "drive", "dca", "cellcycle", "myeloid"))]
)
def test_a_preset_locks_soon_but_slowly_enough_to_be_seen(name, seconds):
    assert 6 < seconds_to_lock(kntui.load(name)) < seconds


def test_browsing_passes_over_a_preset_that_takes_many_minutes():
    assert next(presets_after("table1", 1)).name == "sync"
    assert next(presets_after("sync", -1)).name == "table1"
