"""The predicted site statistics agree with the measured statistics of a large network."""

import pytest

import kntui


@pytest.mark.parametrize("quantity", ["density", "D", "D_from_xi", "xi_squared"])
def test_the_predictions_hold_for_uncoupled_kauffman_networks(quantity):
    table = kntui.sites(k=4, p=0.3, n=4000, transient=50, settle=0, steps=100, realizations=16, seed=1)
    row = next(row for row in table.rows() if row["quantity"] == quantity)
    assert row["predicted"] == pytest.approx(row["measured"], abs=4.5 * row["measured_sem"])
