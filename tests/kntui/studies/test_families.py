"""Real K, the laws of the in-degree and canalizing rules work in every study."""

import json

import numpy as np
import pytest

import kntui
from tests.driving import running, shows, text

FAMILIES = [
    {"k": 2.5},
    {"degrees": "poisson", "k": 0.7},
    {"degrees": "power", "canalizing": 2},
    {"k": 7, "canalizing": 7},
]


@pytest.mark.parametrize("family", FAMILIES)
def test_a_pair_steps_as_its_own_network_does(family):
    pair = kntui.Pair(n=1500, q=0, transient=2, seed=1, **family)
    a, b = pair.network.step(pair.a), pair.network.step(pair.b)
    pair.advance(1)
    np.testing.assert_array_equal((pair.a, pair.b), (a, b))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("realizations", [3, 256])
def test_the_simulation_follows_the_theory(family, realizations):
    table = kntui.run(
        n=30_000, p=0.3, q=0.05, flip=6000, transient=3, steps=3, realizations=realizations, seed=1, **family
    )
    assert pytest.approx(table.D_annealed, abs=0.005 if realizations == 3 else 0.001) == table.D


@pytest.mark.parametrize("family", FAMILIES)
def test_every_study_takes_a_family(family):
    sites = kntui.sites(n=3000, p=0.3, transient=20, settle=0, steps=20, realizations=8, seed=1, **family)
    assert sites.measured[0] == pytest.approx(sites.predicted[0], abs=0.015)
    assert kntui.attractors(n=12, seed=1, **family).basin.sum() == pytest.approx(1)
    small = {"n": 30, "seed": 1, "steps": 40, "realizations": 64, **family}
    assert kntui.network(**small).inputs.tolist() == list(map(len, kntui.Pair(n=30, seed=1, **family).network.inputs))
    assert kntui.drivers(**small).synchronized.max() > 0.9


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"k": 0.5}, "from 1 to 12 with fixed degrees, not 0.5"),
        ({"k": 9, "degrees": "fixed,poisson"}, "above 0 and at most 8 with poisson"),
        ({"k": [1, 2], "degrees": "power"}, "above 1 and at most 6"),
        ({"rule": 30, "canalizing": 1}, "does not belong to the automaton"),
    ],
)
def test_a_mean_outside_its_law_is_refused_with_the_range(values, message):
    with pytest.raises(kntui.InputError, match=message):
        kntui.Scenario(**values)


def test_a_whole_k_stays_whole_in_scenarios_and_files(tmp_path):
    assert repr(kntui.Scenario(k="2,3").k + kntui.Scenario(k="2.0:3:3").k) == "(2, 3, 2, 2.5, 3)"
    table = kntui.theory(k=[2, 2.5], degrees=["fixed", "power"])
    for name in ("a.csv", "a.json"):
        table.save(tmp_path / name)
    assert (tmp_path / "a.csv").read_text().splitlines()[1].startswith("2,fixed,")
    assert repr([row["k"] for row in json.loads((tmp_path / "a.json").read_text())["rows"]]) == "[2, 2, 2.5, 2.5]"
    assert list(kntui.Table.read(tmp_path / "a.json").rows()) == list(table.rows())


def test_the_diagram_of_order_and_chaos_has_the_classic_border():
    (chart,) = kntui.theory(k="1:8:15", p="0.05:0.95:10", q=0).charts()
    border = chart.threshold
    growth = np.outer(2 * border.y * (1 - border.y), border.x)
    assert ((border.margin > 0) == (growth > 1))[np.abs(growth - 1) > 1e-9].all()


def test_hubs_share_a_threshold_but_not_a_distance():
    table = kntui.theory("hubs", q=0, eta=0)
    assert table.q_c == pytest.approx(1 / 3)
    assert table.D_annealed == pytest.approx([0.381966, 0.291424, 0.217646], abs=1e-6)


async def test_the_form_shows_the_new_fields_only_on_demand():
    async with running(size=(120, 40), paused=True) as (app, pilot):
        await shows(app, "bias p")
        assert "canalizing" not in text(app)
        await pilot.press("tab")
        await shows(app, "(?s)degrees +fixed.*canalizing +0.*flip +none")
        app.stage.form.fields["degrees"].editor.focus()
        await pilot.press(*"power", "enter")
        await shows(app, r"(?s)\A(?!.*canalizing).*mean K = 3.*degrees +power")


def test_a_scenario_that_uses_no_new_key_is_saved_without_them(tmp_path):
    kntui.run(n=9, steps=1, degrees="fixed").save(tmp_path / "a.json")
    assert not {"degrees", "canalizing", "flip"} & set(json.loads((tmp_path / "a.json").read_text())["scenario"])
