"""Attractors, and the cycles that a watched pair is noticed to be on."""

from collections import Counter

import numpy as np
import pytest

import kntui
from kntui.errors import InputError
from kntui.views.story import cycles_in_words
from kntui_engine.attractors import attractor, exact, search
from kntui_engine.watching.cycle_finder import CycleFinder
from kntui_engine.watching.heatmaps.trail import Trail
from kntui_engine.watching.inspection import Cycles
from tests.engine import brute_force
from tests.engine.specs import watched


def orbit(following, state):
    """The steps to its cycle, and that cycle from where it is entered."""
    seen = {}
    while state not in seen:
        seen[state] = len(seen)
        state = int(following[state])
    return seen[state], list(seen)[seen[state] :]


def successors_of(scenario):
    network = kntui.Pair(scenario).network
    return brute_force.successors(network.inputs, network.tables)


def as_numbers(states):
    return [int(state[::-1], 2) for state in states.split()]


@pytest.mark.parametrize("model", [{"n": 1}, {"n": 7, "k": 2}, {"n": 11, "k": 9}, {"n": 12, "rule": 30}], ids=str)
def test_the_exact_search_finds_what_following_every_state_finds(model, monkeypatch):
    monkeypatch.setattr(exact, "MOVES_PER_SLICE", 7)  # so that it stops in every phase of a walk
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
    assert kntui.attractors("cellcycle").length.tolist() == [7]
    assert kntui.attractors("cellcycle", hold="CycD=0").states.tolist() == ["1100000100"]  # Rb, p27 and Cdh1
    assert Counter(kntui.attractors("yeast").length.tolist()) == {1: 12, 3: 1}


def test_twenty_six_sites_are_exact_and_held_ones_do_not_count():
    rules = "".join(f"x{i}, x{i + 1} & on\n" for i in range(25)) + "x25, x25\n"
    table = kntui.attractors(network=rules, hold="on=1")
    assert (table.states.tolist(), table.basin.tolist(), table.notes) == (["0" * 26 + "1", "1" * 27], [0.5, 0.5], [])


@pytest.mark.parametrize("steps", [1000, 17])
def test_a_sample_agrees_with_all_states_and_says_how_many_closed_no_cycle(steps, monkeypatch):
    monkeypatch.setattr(search, "MOST_SITES", 0)
    scenario = kntui.Scenario(n=11, k=9, seed=3)
    following = successors_of(scenario)
    orbits = [orbit(following, state) for state in range(2**11)]
    basins = Counter(frozenset(cycle) for lead, cycle in orbits if max(lead, len(cycle)) <= steps)
    table = kntui.attractors(scenario, steps=steps, realizations=20_000)
    assert len(table) == len(basins) > 0
    for row in table.rows():
        assert abs(row["basin"] - basins[frozenset(as_numbers(row["states"]))] / 2**11) < 4 * row["basin_sem"]
    assert (table.basin.sum() < 0.9) == (steps == 17)
    assert f"{1 - table.basin.sum():.1%} of them closed no cycle" in table.notes[0]


def test_too_many_attractors_and_too_long_a_cycle_are_cut_short_and_said_to_be(monkeypatch):
    long = kntui.attractors(rule=30, n=19)
    monkeypatch.setattr(attractor, "MOST_LISTED", 5)
    many = kntui.attractors(rule=170, n=10)
    assert (many.length.tolist(), "Of 108 attractors" in many.notes[0]) == ([10] * 5, True)  # 108 necklaces
    assert (long.length.max(), long.states[long.length.argmax()][-4:]) == (3705, " ...")


def test_a_search_that_finds_nothing_gives_an_empty_table_in_every_format(cli):
    for ending in ("--format table", "--format json", "-o none.png"):
        outcome = cli(f"attractors --n 500 --steps 20 --seed 1 {ending}")
        assert (outcome.code, "100.0% of them closed no cycle" in outcome.err) == (0, True)


def test_given_start_states_are_used_by_every_kernel():
    for model in ({"network": "a, a\nb, b\nc, c\n"}, {"rule": 204, "n": 3}):
        for pairs in (1, 3000):
            assert pytest.approx([1 / 3] * 2) == kntui.run(**model, start="011,001", q=0, steps=1, realizations=pairs).D
    with pytest.raises(InputError, match="each of the 4 sites"):
        kntui.Scenario(n=4, start="011,001")


@pytest.mark.parametrize("controls", [{"q": 0}, {"q": 0.1}, {"q": 0.5, "eta": 0.05, "coupling": "drive"}], ids=str)
def test_a_cycle_is_never_claimed_falsely_and_a_free_one_is_always_noticed(controls):
    claims = Counter()
    for seed in range(12):
        scenario = kntui.Scenario(n=8, seed=seed, **controls)
        following, pair = successors_of(scenario), kntui.Pair(scenario)
        finder = CycleFinder(pair._watch)
        for _ in range(40):
            (lead_a, of_a), (lead_b, of_b) = (orbit(following, int(s @ 2 ** np.arange(8))) for s in (pair.a, pair.b))
            shift = None if lead_a or lead_b or of_b[0] not in of_a else min(of_a.index(of_b[0]), of_b.index(of_a[0]))
            true, found = (
                Cycles(0 if lead_a else len(of_a), 0 if lead_b else len(of_b), shift),
                finder.look(Trail(pair._watch)),
            )
            assert found.period_of_a in (0, true.period_of_a)
            assert found.period_of_b in (0, true.period_of_b)
            assert found == true or (controls["q"] and not (found.period_of_a and found.period_of_b))
            claims[bool(found.period_of_b)] += 1
            pair.advance()
    assert claims[True] > 40


def test_a_cycle_longer_than_the_trail_is_noticed_at_any_pace():
    for stride in (50, 20_011):
        watch = watched(kntui.Scenario(rule=30, n=19, q=0).spec())
        finder = CycleFinder(watch)
        for _ in range(600):
            list(watch.advance(stride))
            if period := finder.look(Trail(watch)).period_of_a:
                break
        assert period == 3705


@pytest.mark.parametrize(
    ("cycles", "words"),
    [
        (Cycles(7, 7, 3), "same cycle of 7 steps, 3 steps out of phase"),
        (Cycles(7, 7), "Different attractors"),
        (Cycles(1, 1), "different fixed points"),
        (Cycles(0, 4), "B has closed a cycle of 4"),
    ],
)
def test_cycles_in_words(cycles, words):
    assert words in cycles_in_words(cycles)
