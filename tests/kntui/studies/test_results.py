"""The studies reproduce the paper's results, and warn of pairs that were equal before the coupling began."""

import numpy as np
import pytest

import kntui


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
    assert coupled[1] - coupled[0] > 0.1


def test_the_finite_size_gap_closes_about_as_one_over_n():
    fits = kntui.sweep("fig8", n=[128, 256, 512, 1024], q=0, realizations=4000, transient=200, settle=0, steps=200).fits
    assert fits[-1]["value"] == pytest.approx(1.1, abs=0.4)
