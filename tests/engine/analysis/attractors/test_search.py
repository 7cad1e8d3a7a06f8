"""The exact and the sampled search find the attractors and basins that brute force finds."""

from collections import Counter

import numpy as np
import pytest

import kntui
from kntui.scenarios.derived import given_spec
from kntui_engine.analysis.attractors import attractor, exact, search
from kntui_engine.progress import finish
from tests.brute_force import orbit
from tests.specs import successors_of


def as_numbers(states):
    return [int(state[::-1], 2) for state in states.split()]


@pytest.mark.parametrize("model", [{"n": 1}, {"n": 7, "k": 2}, {"n": 11, "k": 9}, {"n": 12, "rule": 30}], ids=str)
def test_the_exact_search_finds_what_following_every_state_finds(model, monkeypatch):
    # Such short slices make the search stop in every phase of a walk.
    monkeypatch.setattr(exact, "MOVES_PER_SLICE", 7)
    scenario = kntui.Scenario(**model, seed=1)
    following, table = successors_of(scenario), kntui.attractors(scenario)
    basins = Counter(frozenset(orbit(following, state)[1]) for state in range(len(following)))
    cycles = [as_numbers(states) for states in table.states]
    assert dict(zip(map(frozenset, cycles), table.basin * len(following), strict=True)) == basins
    assert all(following[cycle].tolist() == [*cycle[1:], cycle[0]] for cycle in cycles)
    assert table.length.tolist() == list(map(len, cycles))
    assert (np.diff(table.basin) <= 0).all()
    assert not table.basin_sem.any()


def test_the_published_attractors_of_the_presets():
    assert kntui.attractors("cellcycle", alpha=1).length.tolist() == [7]
    assert kntui.attractors("cellcycle", hold="CycD=0").states.tolist() == ["1100000100"]  # Rb, p27 and Cdh1 are on.
    assert Counter(kntui.attractors("yeast", alpha=1).length.tolist()) == {1: 12, 3: 1}


def test_twenty_six_sites_are_exact_and_held_ones_do_not_count():
    rules = "".join(f"x{i}, x{i + 1} & on\n" for i in range(25)) + "x25, x25\n"
    table = kntui.attractors(network=rules, hold="on=1")
    assert (table.states.tolist(), table.basin.tolist()) == (["0" * 26 + "1", "1" * 27], [0.5, 0.5])
    assert not table.basin_sem.any()


@pytest.mark.parametrize("steps", [1000, 17])
def test_a_sample_agrees_with_all_states_however_few_steps_it_is_given_at_first(steps, monkeypatch):
    monkeypatch.setattr(search, "MOST_SITES", 0)
    scenario = kntui.Scenario(n=11, k=9, seed=3)
    following = successors_of(scenario)
    orbits = [orbit(following, state) for state in range(2**11)]
    basins = Counter(frozenset(cycle) for _, cycle in orbits)
    table = kntui.attractors(scenario, steps=steps, realizations=20_000)
    assert np.count_nonzero(table.basin) == len(basins) > 0
    for row in table.rows():
        assert abs(row["basin"] - basins[frozenset(as_numbers(row["states"]))] / 2**11) < 4 * row["basin_sem"]


@pytest.mark.parametrize("alpha", [1, 0.5])
def test_the_estimate_of_the_missed_basins_is_the_share_that_no_start_reached(alpha, monkeypatch):
    """Each of the 256 states is a fixed point. All of them are listed, whether or not a start reached them."""
    monkeypatch.setattr(search, "MOST_SITES", 0)
    table = kntui.attractors(rule=204, n=8, alpha=alpha, realizations=256, seed=1)
    spec = given_spec(table.scenario)
    found = finish(search.AttractorSearch(spec, 256, 10_000, 1).run())
    assert len(table) == 256
    assert np.isnan(table.basin).tolist() == (found.starts_in_basin == 1).tolist()
    # The estimate of Good and Turing has a standard error of less than 1 / sqrt(starts).
    assert found.share_missed == pytest.approx(np.mean(table.basin == 0), abs=2 / np.sqrt(256))


def test_too_many_attractors_and_too_long_a_cycle_are_cut_short_and_said_to_be(monkeypatch):
    long = kntui.attractors(rule=30, n=19)
    monkeypatch.setattr(attractor, "MOST_LISTED", 5)
    # Rule 170 rotates the ring, so its attractors are the 108 binary necklaces of length 10.
    many = kntui.attractors(rule=170, n=10)
    assert (many.length.tolist(), "Of 108 attractors" in many.notes[0]) == ([10] * 5 + [1, 1], True)
    assert (long.length.max(), long.states[long.length.argmax()][-4:]) == (3705, " ...")
