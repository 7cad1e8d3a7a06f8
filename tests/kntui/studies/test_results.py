"""The studies reproduce the paper's results, and warn of pairs that were equal before the coupling began."""

import re

import msgspec
import numpy as np
import pytest

import kntui
from kntui.columns import COLUMNS
from tests import brute_force


def test_pairs_that_were_equal_before_the_coupling_are_said_to_be_so():
    erased, other = (kntui.sweep(rule=90, n=n, q=0.1, steps=50, settle=50, seed=1) for n in (1024, 1000))
    assert erased.D[0] == 0
    assert other.D[0] == pytest.approx(0.426, abs=0.005)
    assert "already equal at t = 0, before any coupling: rule 90 erases" in " ".join(erased.notes)
    assert "already equal" not in " ".join(other.notes)


def test_site_statistics_reproduce_table_1_and_the_identity_for_d():
    table = kntui.sites("table1", n=4000, steps=300, realizations=16)
    value = dict(zip(table.quantity, table.measured, strict=True))
    neighbourhoods = np.char.startswith(table.quantity, "neighbourhood")
    assert (np.abs(table.measured - table.predicted) < 4 * table.measured_sem)[neighbourhoods].all()
    assert value["density"] == pytest.approx(0.423, abs=0.001)
    assert table.measured[table.quantity == "xi_histogram"].sum() == pytest.approx(1)
    free, coupled = (kntui.sites(q=q, steps=300, seed=1).measured[2:4] for q in (0, 0.2))
    assert free[0] == pytest.approx(free[1], abs=0.005)
    assert np.isnan(coupled[1])


def test_the_finite_size_gap_closes_about_as_one_over_n():
    fits = kntui.sweep("fig8", n=[128, 256, 512, 1024], q=0, realizations=4000, transient=200, settle=0, steps=200).fits
    assert fits[-1]["value"] == pytest.approx(1.1, abs=0.4)


@pytest.mark.parametrize("command", ["run", "sweep", "network"])
def test_no_error_of_zero_is_claimed_where_noise_is_on_but_was_not_seen(command):
    study = getattr(kntui, command)
    options = {"q": 1, "steps": 20, "settle": 20, "realizations": 32, "seed": 0}
    unseen, absent, seen = (study("cellcycle", eta=eta, **options) for eta in (1e-12, 0, 0.3))
    row = 0 if command == "network" else -1
    assert unseen.D[row] == absent.D[row] == absent.D_sem[row] == 0
    assert np.isnan(unseen.D_sem[row])
    assert seen.D_sem[row] > 0
    has_note = ["although noise is on" in " ".join(table.notes) for table in (unseen, absent, seen)]
    assert has_note == [True, False, False]


def test_a_held_site_has_an_exact_distance_of_zero_despite_noise():
    table = kntui.network("cellcycle", eta=0.3, steps=5, seed=1)
    assert table.D_sem[table.site == "CycD"].tolist() == [0]


@pytest.mark.parametrize(
    ("values", "why"),
    [
        ({"start": "10,10"}, "given the same start"),
        ({"start": "10,01"}, "the rules alone"),
        ({"hold": "a=1,b=0"}, "every site is held"),
    ],
)
def test_the_reason_for_being_equal_at_the_start_is_the_true_one(values, why):
    assert why in " ".join(kntui.run(network="a, a | b\nb, a | b\n", steps=1, **values).notes)


def test_no_basin_is_given_where_free_inputs_make_every_basin_tiny():
    table = kntui.attractors(network="y, " + " | ".join(f"x{i}" for i in range(28)) + "\n", seed=1)
    assert len(table) > 4000
    assert np.isnan(table.basin).all() and np.isnan(table.basin_sem).all()
    assert "at least 2^28 attractors" in " ".join(table.notes)
    assert "that they missed probably hold over 99% of all states" in " ".join(table.notes)


def test_the_share_that_sampling_missed_is_estimated():
    # While s is off, the 30 other sites go to 0. While it is on, they keep their values.
    table = kntui.attractors(network="".join(f"x{i}, x{i} & s\n" for i in range(30)), seed=1)
    assert table.basin[0] == pytest.approx(0.5, abs=4 * table.basin_sem[0])
    assert np.isnan(table.basin[1:]).all()
    missed = re.search(r"hold about (\d+)%", " ".join(table.notes))
    assert int(missed[1]) == pytest.approx(50, abs=3)
    assert "had not settled" not in " ".join(table.notes)


def test_no_error_is_claimed_where_a_rare_outcome_may_have_been_missed():
    """M stays on only from 1 start in 128, so the true D is 0.0155."""
    rules = "M, M & a & b & c & d & e & f\n" + "".join(f"{name}, M\n" for name in "abcdef")
    tables = [kntui.sweep(network=rules, q=0, transient=5, settle=5, steps=5, seed=seed) for seed in range(6)]
    assert any(table.D[0] == 0 for table in tables)
    for table in tables:
        assert np.isnan(table.D_sem[0]) if table.D[0] == 0 else abs(table.D[0] - 0.0155) < 3 * table.D_sem[0]


@pytest.mark.parametrize("command", ["theory", "sweep", "run", "sites"])
def test_no_theory_gives_a_number_on_a_ring(command):
    table = getattr(kntui, command)(rule=22, theta=[0, 0.9, 1], q=0.3, n=100, steps=3, settle=3, transient=3)
    predictions = {"q_c", "q_c_pair", "D_annealed", "D_pair", "relaxation_time", "density", "predicted"} & set(table)
    for name in predictions:
        assert np.isnan(table[name][table.theta < 1]).all()
        assert np.isfinite(table[name][table.theta == 1]).any()
    assert predictions


def test_the_pair_model_is_not_left_balanced_on_an_unstable_density():
    table = kntui.run(rule=232, theta=1, q=0.1, steps=200, realizations=8, seed=1)
    assert table.D_sem[0] > 0.1  # Each network has fallen to all 0s or to all 1s.
    assert np.isnan(table.D_pair).all()


@pytest.mark.parametrize("model", [{"k": 3}, {"rule": 22, "theta": 1}], ids=str)
@pytest.mark.parametrize("transient", [0, 5])
def test_every_theory_starts_from_the_distance_of_a_given_start(model, transient):
    start = ("01" * 500, "11" + "01" * 499)
    table = kntui.run(**model, start=start, transient=transient, q=0.1, steps=2, realizations=2000, seed=1)
    best = table.D_pair if "rule" in model else table.D_annealed
    assert table.D_annealed[0] == best[0] == pytest.approx(table.D[0] if transient else 0.001)
    assert best[1] == pytest.approx(table.D[1], abs=4 * table.D_sem[1])


def test_networks_that_are_given_the_same_start_are_predicted_to_stay_equal():
    table = kntui.sweep(n=4, start="0110,0110", q=0, eta=[0, 0.01], steps=5)
    assert table.D_annealed[0] == 0 < table.D_annealed[1]


def test_a_frozen_network_is_named_as_the_cause_of_its_equal_pairs():
    notes = kntui.sweep(k=4, p=0.05, q=0, n=[256, 2048], steps=5, settle=0, seed=1).notes
    assert len(notes) == 2
    assert all(note.endswith("the network is frozen, so differences die out by themselves.") for note in notes)


def test_slow_starts_are_followed_until_they_settle():
    table = kntui.attractors(n=80, seed=7)
    assert table.basin[0] == pytest.approx(0.9995, abs=0.001)


def test_no_basin_and_no_claim_on_missed_attractors_is_given_while_starts_are_unsettled(monkeypatch):
    monkeypatch.setattr("kntui_engine.analysis.attractors.sample.FURTHER_WORK", 0)
    table = kntui.attractors(n=80, seed=7)
    assert len(table) and np.isnan(table.basin).all()
    assert "missed" not in " ".join(table.notes)


def test_a_trap_space_with_two_attractors_is_described_by_runs_on_both():
    rules = "a, (a&(!b|!d))|(!a&!b&!d)\nb, (a&(b|!c))|(!a&b&!c)\nc, (b&(c|!d))|(!b&c&!d)\nd, (a&(c|d))|(!a&c&d)\n"
    table = kntui.attractors(network=rules, alpha=0.5, seed=1)
    network = table.scenario.network
    chain = brute_force.Chain(brute_force.successors(network.inputs, network.tables), 0, 0, False, alpha=0.5)
    assert [table[name] @ table.basin for name in "abcd"] == pytest.approx(chain.start(300) @ chain.a, abs=0.05)
    assert "trap space" in " ".join(table.notes)


def test_pairs_that_noise_has_parted_again_are_not_called_synchronized():
    table = kntui.run(n=16, eta=0.05, q=0.2, steps=200, realizations=512, seed=1)
    assert table.synchronized[100:].mean() == pytest.approx(0.07, abs=0.015)


@pytest.mark.parametrize(
    ("command", "values"),
    [
        ("attractors", {"network": "a, !b\nb, !a\nc, !c\nd, d & signal\n", "alpha": 0.5, "start": "01000,10000"}),
        ("critical", {"n": 2048, "steps": 32, "realizations": 16}),
    ],
)
def test_the_details_of_a_result_survive_as_json(command, values):
    details = getattr(kntui, command)(**values, seed=1).details
    assert msgspec.json.decode(msgspec.json.encode(details), type=type(details)) == details != type(details)()


def test_the_help_of_a_study_explains_columns_that_it_really_has(cli):
    declared = [name for name, column in COLUMNS.items() if "sweep" in column.studies]
    assert all(f"  {name} " in cli("help sweep").out for name in declared)
    tables = [kntui.sweep(**model, q=0, steps=1, settle=0) for model in ({"rule": 22}, {"network": "a, !a\n"})]
    tables.append(kntui.sweep(q=1, y="time"))
    assert set(declared) == {name for table in tables for name in table} - {"q", "D_sem", "time_sem"}
