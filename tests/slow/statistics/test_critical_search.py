"""The search for q_c finds the known critical points and exponents, and says when it cannot."""

import subprocess
import sys

import pytest

import kntui
from kntui_engine.analysis.critical.bracket import Bracket
from kntui_engine.analysis.critical.search import CriticalSearch, healing_trial, heals
from kntui_engine.analysis.critical.sizes import default_sizes
from tests.specs import finished, pair_spec


@pytest.mark.parametrize(("model", "q_c"), [({"k": 3}, 1 / 3), ({"rule": 22, "theta": 1}, 0.594173)])
def test_random_wiring_has_its_exact_q_c_and_mean_field_exponents(model, q_c):
    row = next(kntui.critical(**model, n=2**15, steps=128, realizations=192, seed=1).rows())
    assert row["status"] == "found"
    assert abs(row["q_c"] - q_c) < 3 * row["q_c_error"] < 0.01
    assert abs(row["delta"] - 1) < 3 * row["delta_error"] < 0.5
    assert row["beta"] == pytest.approx(1, abs=0.25)


def test_asynchronous_updating_moves_q_c_to_one_fifth():
    row = next(kntui.critical(alpha=0.5, n=2**14, steps=160, transient=60, realizations=128, seed=1).rows())
    assert (row["status"], row["q_c_annealed"]) == ("found", pytest.approx(1 / 5))
    assert abs(row["q_c"] - 1 / 5) < 3 * row["q_c_error"] < 0.015


def test_slow_updates_do_not_hide_a_transition_from_the_healing_trial():
    """A difference spreads to 2 p (1 - p) K = 1.125 sites, so q_c is about alpha / 8, which is less than 0.01."""
    assert not heals(finished(healing_trial(pair_spec(n=1, p=0.25, alpha=0.05), seed=1)))


def test_an_alpha_that_would_take_too_long_is_refused():
    with pytest.raises(kntui.InputError, match="raise alpha"):
        kntui.critical(alpha=[0.5, 0.001])


def test_the_ring_has_the_exponents_of_directed_percolation():
    row = next(kntui.critical(rule=22, n=2048, steps=4096, realizations=256, seed=1).rows())
    assert row["q_c"] == pytest.approx(0.227, abs=0.003)
    assert abs(row["delta"] - 0.159) < 3 * row["delta_error"] < 0.15
    assert row["beta"] == pytest.approx(0.276, abs=0.1)


@pytest.mark.parametrize("model", [{"k": 1}, {"p": 0.1}, {"rule": 0}, {"rule": 204}])
def test_where_differences_do_not_spread_there_is_no_transition(model):
    row = next(kntui.critical(**model, n=4096, realizations=64, seed=1).rows())
    assert (row["status"], row["q_c"], row["delta"]) == ("no transition", None, None)


def test_a_small_network_is_not_resolved_and_finite_size_is_blamed():
    table = kntui.critical(n=60, seed=1)
    assert table.status[0] == "not resolved"
    assert "Finite size cuts the decay short" in " ".join(table.notes)


def test_theory_does_not_feed_the_search():
    code = "import sys, kntui_engine.analysis.critical.search; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not [name for name in loaded if name.startswith("kntui_engine.theory")]


@pytest.mark.parametrize(
    "model",
    [{"k": 12, "p": 0.047}, {"p": 0.22}, {"p": 0.2114}, {"rule": 90, "n": 1024, "transient": 1000}, {"n": 4}],
    ids=str,
)
def test_a_transition_is_never_denied_though_the_search_is_too_small_to_find_it(model):
    table = kntui.critical(**{"n": 300, "steps": 32, "realizations": 16} | model, seed=1)
    assert table.status[0] == "not resolved"
    assert ("rule 90 erases" in " ".join(table.notes)) == ("rule" in model)


def test_a_bracket_that_missed_is_widened(monkeypatch):
    def too_low(search):
        yield from ()
        return Bracket(0.300, 0.322, 128, False)

    monkeypatch.setattr(CriticalSearch, "_find_bracket", too_low)
    row = next(kntui.critical(n=2**14, steps=96, realizations=128, seed=1).rows())
    assert row["q_low"] < row["q_c"] < row["q_high"]
    assert abs(row["q_c"] - 1 / 3) < 3 * row["q_c_error"] < 0.015


@pytest.mark.parametrize(
    ("model", "realizations"), [({"k": 3}, 856), ({"k": 7}, 148), ({"k": 12}, 32), ({"rule": 22, "theta": 0}, 504)]
)
def test_the_default_sizes_do_not_follow_the_speed_of_the_kernels(model, realizations):
    assert default_sizes(kntui.Scenario(**model).spec())["realizations"] == realizations
