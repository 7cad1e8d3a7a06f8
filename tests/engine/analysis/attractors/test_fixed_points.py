"""The SAT solver adds the fixed points that a sample misses, and a note says when the list is incomplete."""

import threading

import numpy as np
import pytest

import kntui
from kntui.studies.job import Job
from kntui.studies.study import start_study
from kntui_engine.analysis.attractors import fixed_points, search
from tests.specs import successors_of

# The 40 sites end at 0 unless all of them start at 1.
NEEDLE = "".join(f"x{i}, x{i} & x{(i + 1) % 40} & on\n" for i in range(40))


def fixed_states(table):
    return sorted(table.states[table.length == 1])


@pytest.mark.parametrize(
    "model", [{"n": 12, "rule": 4}, {"n": 12, "rule": 22}, {"n": 9, "k": 2}, {"n": 11, "k": 6}], ids=str
)
@pytest.mark.parametrize("alpha", [1, 0.5])
def test_one_start_and_the_solver_list_what_trying_every_state_finds(model, alpha, monkeypatch):
    monkeypatch.setattr(search, "MOST_SITES", 0)
    scenario = kntui.Scenario(**model, seed=2)
    following = successors_of(scenario)
    expected = [f"{state:0{scenario.n}b}"[::-1] for state in np.flatnonzero(following == np.arange(len(following)))]
    table = kntui.attractors(scenario, alpha=alpha, realizations=1, steps=1)
    assert fixed_states(table) == sorted(expected)
    assert "fixed points" not in " ".join(table.notes)


def test_a_fixed_point_that_no_start_reached_has_the_basin_zero_with_an_error():
    table = kntui.attractors(network=NEEDLE, hold="on=1", seed=1)
    assert (table.states.tolist(), table.basin.tolist()) == (["0" * 40 + "1", "1" * 41], [1, 0])
    assert table.basin_sem[1] == pytest.approx(1 / 4096, rel=0.01)


def test_the_solver_respects_held_sites():
    assert fixed_states(kntui.attractors(network=NEEDLE, hold="on=0", seed=1)) == ["0" * 41]


@pytest.mark.parametrize(("limit", "has_more"), [(16, False), (15, True)])
def test_a_note_says_that_there_are_more_only_beyond_the_limit(limit, has_more, monkeypatch):
    monkeypatch.setattr(fixed_points, "MOST_FIXED_POINTS", limit)
    table = kntui.attractors(rule=204, n=4, alpha=0.5, realizations=3, seed=1)
    assert len(table) == limit
    assert ("There are more fixed points than the 15 that are listed." in table.notes) == has_more


def test_a_search_that_is_too_hard_gives_up_with_a_note(monkeypatch):
    monkeypatch.setattr(fixed_points, "MOST_PROPAGATIONS", 10_000)
    # On Windows, the solver ignores its own budget.
    monkeypatch.setattr("pysat.solvers.Solver.prop_budget", lambda *_: None)
    table = kntui.attractors(n=200, k=5, steps=1, realizations=1, seed=1)
    assert "some may be missing" in table.notes[-1]


@pytest.mark.parametrize("seconds", [0, 30])
def test_where_the_search_gives_up_does_not_depend_on_when_its_work_is_counted(seconds, monkeypatch):
    monkeypatch.setattr(fixed_points, "SECONDS_BETWEEN_YIELDS", seconds)
    monkeypatch.setattr(fixed_points, "MOST_PROPAGATIONS", 1)
    monkeypatch.setattr(fixed_points, "PROPAGATIONS_PER_REGISTER", 0)
    table = kntui.attractors(network=NEEDLE, hold="on=1", seed=1)
    assert len(table) == 1
    assert "some may be missing" in table.notes[-1]


def test_cancelling_stops_the_solver_in_the_middle_of_an_endless_search(monkeypatch):
    def is_solving():
        return any(thread.name.startswith("kntui-solver") for thread in threading.enumerate())

    monkeypatch.setattr(fixed_points, "MOST_PROPAGATIONS", 10**12)
    study = start_study("attractors", kntui.Scenario(n=200, k=5, steps=1, realizations=1, seed=1))
    steps = Job(study).steps()
    while not is_solving():
        next(steps)
    steps.close()
    assert not is_solving()
    assert not study.result().details.finished
