"""The files that a release saved open completely in every later release, so the samples are never written again."""

import json
import math
from itertools import product
from pathlib import Path

import pytest

import kntui
from kntui.app.pair.reveal import Reveal
from kntui.app.tour.script import read_script
from tests.paths import DATA

SAVED = DATA / "format-1"
WITH_CHANGED_NUMBERS = ("run", "sites")
"""The results in which a later version changed some numbers. Each has a test of its own, which names those numbers."""
EXACTLY_REPEATED = [path for path in sorted(SAVED.glob("*.json")) if path.stem not in WITH_CHANGED_NUMBERS]
STATES = list(product((0, 1), repeat=5))

pytestmark = pytest.mark.filterwarnings("ignore:.*was written by kntui")


def repeated(path):
    """Return a saved result, and the table that its scenario gives in this version."""
    saved = json.loads(path.read_text())
    scenario = kntui.load(path)
    assert scenario == kntui.Scenario(**saved["scenario"])
    command = "run" if path.stem.endswith("history") else saved["scenario"]["study"]
    return saved, getattr(kntui, command)(scenario)


def assert_same_values(new, old, apart_from=()):
    names = [name for name in old if name not in apart_from]
    assert {name: new[name] for name in names} == pytest.approx({name: old[name] for name in names})


@pytest.mark.parametrize("path", EXACTLY_REPEATED, ids=lambda path: path.stem)
def test_a_result_opens_whole_and_repeats_exactly(path):
    saved, table = repeated(path)
    for new, old in zip(table.rows(), saved["rows"], strict=True):
        assert_same_values(new, old)


def test_a_run_of_1_0_repeats_exactly_for_single_pairs_and_within_its_errors_for_groups():
    saved, table = repeated(SAVED / "run.json")
    for new, old in zip(table.rows(), saved["rows"], strict=True):
        # The 3 pairs of 60 sites run one at a time. Version 1.0 drew other random numbers for the 200 pairs of 50.
        if old["n"] == 60:
            assert_same_values(new, old)
            continue
        assert_same_values(new, old, apart_from=("D", "D_sem", "synchronized"))
        assert abs(new["D"] - old["D"]) < 4 * math.hypot(new["D_sem"], old["D_sem"])
        # An error that comes from 32 groups is itself uncertain by 13 %, so the ratio of two is uncertain by 18 %.
        assert abs(math.log(new["D_sem"] / old["D_sem"])) < 3 * 0.18
        share = old["synchronized"]
        assert abs(new["synchronized"] - share) < 4 * math.sqrt(2 * share * (1 - share) / 200)


def test_site_statistics_of_1_0_repeat_exactly_but_for_the_corrected_histogram():
    saved, table = repeated(SAVED / "sites.json")
    rows = {(row["quantity"], row["xi"]): row for row in table.rows()}
    for old in saved["rows"]:
        new = rows[old["quantity"], old["xi"]]
        if old["quantity"] == "xi_histogram" and abs(old["xi"]) < 0.15:
            continue
        assert_same_values(new, old)
        # Version 1.0 gave the name stable_core to the frozen sites. In these two networks both are the same sites.
        if old["quantity"] == "stable_core":
            assert_same_values(rows["frozen", None], old, apart_from=("quantity",))
    # The 4 % of the sites that are not frozen are 1 half the time. Version 1.0 had them at xi = -0.1 and 0.1, because
    # it averaged over only two starts of five steps each.
    centre = {xi: rows["xi_histogram", xi]["measured"] for xi in (-0.1, -0.05, 0, 0.05, 0.1)}
    assert centre == pytest.approx({-0.1: 0, -0.05: 0, 0: 0.04, 0.05: 0, 0.1: 0})


def test_a_scenario_opens_whole():
    scenario = kntui.load(SAVED / "scenario.toml")
    assert (scenario.title, scenario.rule, scenario.q, scenario.seed) == ("A [saved] scenario", 30, 1 / 3, 5)
    assert (scenario.coupling, scenario.view, scenario.changes[0].kick) == ("drive", "spacetime", 2)


def test_a_scenario_with_rules_keeps_its_held_and_coupled_sites_and_its_start():
    scenario = kntui.load(SAVED / "network-scenario.toml")
    assert (scenario.view, scenario.inspect, scenario.pace, scenario.transient) == ("rows", 1, 2, 2)
    assert dict(scenario.hold) == {"Signal": 1}
    assert list(scenario.coupled) == ["NFκB", "Off switch"]
    pair = kntui.Pair(scenario, transient=0)
    assert (pair.a.tolist(), pair.b.tolist()) == ([0, 0, 0, 1, 1], [1, 1, 0, 0, 1])


def test_an_asynchronous_scenario_keeps_its_alpha_and_the_start_that_names_sites():
    scenario = kntui.load(SAVED / "async-scenario.toml")
    assert (scenario.title, scenario.alpha, scenario.seed) == ("An asynchronous switch", 0.25, 7)
    pair = kntui.Pair(scenario, transient=0)
    assert (pair.a[:2].tolist(), pair.b[:2].tolist()) == ([1, 0], [0, 1])


def test_a_tour_keeps_every_key_of_its_scenes():
    script = read_script(SAVED / "tour.toml")
    first, second, third = script.scenes
    assert (script.title, first.title) == ("A saved talk", "A switch")
    assert first.caption == "The two cells start in opposite states."
    assert (first.reveal, first.until, first.seconds) == (Reveal.DIFFERENCE, 20, 8)
    assert (first.scenario.alpha, first.scenario.q) == (0.25, 0)
    assert (second.changes, second.kick) == ({"q": 0.5}, True)
    assert third.scenario.study == "drivers"


def test_a_tour_keeps_the_panel_that_fills_each_scene():
    scenes = read_script(SAVED / "panels-tour.toml").scenes
    assert [scene.panel for scene in scenes] == ["wiring", "rule", "step", "distance", "theory", "maps"]


def test_a_scenario_keeps_its_plot_of_the_threshold():
    scenario = kntui.load(SAVED / "threshold-scenario.toml")
    assert (scenario.y, scenario.k, scenario.p, scenario.shown_as) == ("q_c", (2, 4), (0.1, 0.5), "theory")


@pytest.mark.parametrize("name", ["network-scenario.toml", "network.json", "attractors.json", "written.bnet"])
def test_saved_rules_keep_their_names_and_their_logic(name):
    network = kntui.load(SAVED / name).network
    assert list(network.names) == ["Signal2", "Off switch", "NFκB", "Memory", "Signal"]
    for state in STATES:
        second, off, factor, memory, signal = state
        assert network.step(state).tolist() == [signal and not off, factor, second or memory, memory > second, signal]


@pytest.mark.parametrize("name", ["arrays-scenario.toml", "arrays.json"])
def test_saved_arrays_keep_their_rows(name):
    network = kntui.load(SAVED / name).network
    assert list(network.names) == ["x", "y", "z"]
    assert [list(row) for row in network.inputs] == [[1, 2], [0], [0, 1, 2]]
    assert [list(row) for row in network.tables] == [[0, 1, 1, 1], [1, 0], [0, 0, 0, 1, 0, 1, 1, 0]]


@pytest.mark.parametrize(
    ("rules", "names", "warning"),
    [("Ana* = Bel or Random", ["Ana", "Bel", "Random"], "not drawn again"), ("A, B, 1", ["A", "B"], "list of links")],
)
def test_rules_that_1_1_misread_and_saved_still_open_with_a_warning(rules, names, warning):
    Path("saved.toml").write_text(f'format = 1\nnetwork = """\n{rules}\n"""\n')
    with pytest.warns(UserWarning, match=warning):
        assert kntui.load("saved.toml").network.names == names
    with pytest.raises(kntui.InputError):
        kntui.Scenario(network=rules + "\n")
