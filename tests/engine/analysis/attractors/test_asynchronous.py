"""Asynchronous basins and mean values agree with the exact Markov chain, and a slow transient is not an attractor."""

from itertools import product

import numpy as np
import pytest

import kntui
from kntui_engine.analysis.attractors import sample

# The site a races against the chain b, c. The loop of x and y runs only if a has won.
RACE = "a, a | !c & !b\nb, 1\nc, b\nx, a & !y\ny, x & a | y & x\n"


def slow_transient(sites):
    """Return rules in which the sites blink until they are all 1 at once, which sets `done` and stops them."""
    names = [f"x{i}" for i in range(sites)]
    return "".join(f"{name}, !{name} & !done\n" for name in names) + "done, done | " + " & ".join(names) + "\n"


def final_distribution(rules, alpha):
    """Return all states, and the probability of each a long time after a random start."""
    network = kntui.Scenario(network=rules).network
    states = np.array(list(product((0, 1), repeat=network.n)))
    chance_of_one = (1 - alpha) * states + alpha * np.array([network.step(state) for state in states])
    transitions = np.where(states[None], chance_of_one[:, None], 1 - chance_of_one[:, None]).prod(axis=2)
    return states, np.linalg.matrix_power(transitions, 4096).mean(axis=0)


@pytest.mark.parametrize("alpha", [0.13, 0.5, 0.9])
def test_basins_and_mean_values_agree_with_the_exact_chain(alpha):
    states, chances = final_distribution(RACE, alpha)
    table = kntui.attractors(network=RACE, alpha=alpha, realizations=40_000, steps=1000, seed=1)
    assert sorted(table.states) == ["01100", "111**"]
    for row in table.rows():
        inside = states[:, 0] == row["a"]
        assert abs(row["basin"] - chances[inside].sum()) < 4 * row["basin_sem"]
        means = np.average(states[inside], axis=0, weights=chances[inside])
        # The averages have 1024 * 500 steps, and a site forgets its value within about 1/alpha steps.
        assert [row[name] for name in "abcxy"] == pytest.approx(means, abs=4 * 0.5 / np.sqrt(512_000 * alpha / 2))
        assert row["length"] == (None if "*" in row["states"] else 1)
    assert any("with a *" in note for note in table.notes)


def test_each_start_makes_its_own_choices_so_the_error_matches_the_scatter():
    """Use a toggle switch, in which the order of the updates decides the fate of half the starts."""
    tables = [
        kntui.attractors(network="a, !b\nb, !a\n", alpha=0.3, realizations=1024, seed=seed) for seed in range(100)
    ]
    basins = [table.basin[table.a == 1][0] for table in tables]
    assert np.std(basins, ddof=1) == pytest.approx(tables[0].basin_sem[0], rel=4 / np.sqrt(2 * 99))


def test_a_slow_transient_is_reported_as_unsettled_although_most_starts_keep_its_label(monkeypatch):
    options = {"network": slow_transient(12), "alpha": 0.5, "steps": 1000, "seed": 1}
    assert kntui.attractors(**options).basin.tolist() == [1]
    monkeypatch.setattr(sample, "FURTHER_WORK", 0)
    table = kntui.attractors(**options)
    assert table.states.tolist() == ["0" * 12 + "1"]
    assert np.isnan(table.basin[0])
    assert "% of the starts had not settled" in table.notes[0]


def test_starts_are_not_followed_further_if_they_escape_too_rarely_for_any_basin_to_be_given():
    table = kntui.attractors(n=200, alpha=0.5, seed=1)
    assert table.length.tolist() == [1]
    assert np.isnan(table.basin[0])
    assert "within 10,000 steps" in table.notes[0]


@pytest.mark.parametrize("alpha", [2**-20, 1 - 2**-20])
def test_a_run_that_is_too_short_for_its_alpha_lists_only_fixed_points(alpha, monkeypatch):
    monkeypatch.setattr(sample, "FURTHER_WORK", 0)
    table = kntui.attractors(network="a, !b\nb, !a\n", alpha=alpha, steps=100, seed=1)
    assert sorted(table.states) == ["01", "10"]
    assert f"Raise steps to at least {100 * 2**20:,}" in table.notes[0]
