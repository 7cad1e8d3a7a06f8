"""The sampled search holds the held sites from the first step, and gives each basin a binomial standard error."""

import numpy as np
import pytest

import kntui

# These sites are 0 after one step. They only make the network too large for the exact search.
PADDING = "".join(f"x{i}, 0\n" for i in range(30))
STARTS = 4096


@pytest.mark.parametrize(("rule", "value"), [("memory | !switch", 1), ("memory & !switch", 0)])
def test_a_held_site_has_its_value_in_the_start_states(rule, value):
    """Use a memory that would be overwritten for good if the switch had the wrong value for a single step."""
    table = kntui.attractors(network=f"memory, {rule}\n{PADDING}", hold={"switch": value}, realizations=STARTS, seed=1)
    assert table.basin_sem.all()
    assert table.basin.tolist() == pytest.approx([0.5, 0.5], abs=4 * np.sqrt(0.25 / STARTS))


def test_the_standard_error_of_a_basin_is_binomial():
    """Use two sites that end as 00 from three of their four states, and as 11 from the fourth."""
    table = kntui.attractors(network=f"a, a & b\nb, a & b\n{PADDING}", realizations=STARTS, seed=1)
    binomial = np.sqrt(0.75 * 0.25 / STARTS)
    assert table.basin.tolist() == pytest.approx([0.75, 0.25], abs=4 * binomial)
    assert table.basin_sem.tolist() == pytest.approx([binomial, binomial], rel=0.05)


def test_a_search_that_held_sites_make_exact_records_no_number_of_starts():
    rules = f"memory, memory\n{PADDING}"
    exact = kntui.attractors(network=rules, hold={f"x{i}": 0 for i in range(30)})
    assert (exact.basin.tolist(), exact.basin_sem.tolist()) == ([0.5, 0.5], [0, 0])
    assert "realizations" not in exact.scenario.given
    assert "realizations" in kntui.attractors(network=rules).scenario.given
