"""The errors that the studies state match the scatter between seeds, or a case that is worked by hand.

The tests of `sweep` are in test_standard_errors.py and test_gate_kernels.py, and those of `critical` are in
test_exponents.py.
"""

import math

import numpy as np
import pytest

import kntui
from kntui.results.result import Result, as_columns
from kntui.studies.network.compute import NetworkStudy
from kntui.studies.run.compute import RunStudy
from kntui.studies.steady.sweep import SweepStudy

SEEDS = 60
SHORT = {"transient": 5, "steps": 20}
RING = kntui.Network((np.arange(12)[:, None] + [1, 2]) % 12, [[0, 1, 1, 1], [0, 1, 1, 0], [1, 0, 0, 1]] * 4)


def assert_errors_match_the_scatter(tables, column, rows):
    """Check each of the rows. The scatter of n values has a relative standard error of 1 / sqrt(2 (n - 1))."""
    scatter = np.std([table[column][rows] for table in tables], axis=0, ddof=1)
    stated = np.sqrt(np.mean([table[f"{column}_sem"][rows] ** 2 for table in tables], axis=0))
    assert scatter / stated == pytest.approx(1, abs=3.5 / math.sqrt(2 * (len(tables) - 1)))


@pytest.mark.parametrize(
    ("model", "realizations", "bit_parallel"),
    [({"n": 64}, 8, False), ({"n": 64}, 512, True), ({"network": RING}, 4, False), ({"network": RING}, 512, True)],
    ids=["drawn", "drawn-lanes", "given", "given-lanes"],
)
def test_the_error_of_a_run_matches_the_scatter_between_seeds(model, realizations, bit_parallel):
    scenario = kntui.Scenario(**model, study="run", q=0.1, realizations=realizations, **SHORT)
    assert (RunStudy(scenario).ensembles[0].lanes > 1) == bit_parallel
    tables = [kntui.run(scenario, seed=seed, threads=1) for seed in range(SEEDS)]
    assert_errors_match_the_scatter(tables, "D", rows=[0, 5, 20])


@pytest.mark.parametrize(("realizations", "bit_parallel"), [(4, False), (512, True)])
def test_the_error_at_each_site_of_a_given_network_matches_the_scatter_between_seeds(realizations, bit_parallel):
    scenario = kntui.Scenario(network=RING, study="network", q=0.1, realizations=realizations, settle=0, **SHORT)
    assert (NetworkStudy(scenario).ensembles[0].lanes > 1) == bit_parallel
    tables = [kntui.network(scenario, seed=seed, threads=1) for seed in range(SEEDS)]
    assert_errors_match_the_scatter(tables, "D", rows=[0, 1, 2])


def test_the_error_at_each_site_of_a_drawn_network_holds_for_that_one_network():
    """Compare with the same network as a given network, because another seed would draw another network."""
    options = {"q": 0.1, "realizations": 512, "settle": 0, "threads": 1, **SHORT}
    drawn = kntui.network(n=24, seed=1, **options)
    given = kntui.network(kntui.Pair(n=24, seed=1).network, seed=1, **options)
    assert (drawn.D_sem > 0).any()
    np.testing.assert_array_equal(drawn.D_sem, given.D_sem)


def test_the_errors_of_the_site_statistics_match_the_scatter_between_seeds():
    tables = [kntui.sites(n=32, realizations=12, settle=0, seed=seed, threads=1, **SHORT) for seed in range(SEEDS)]
    has_scatter = ~np.isin(tables[0].quantity, ["xi_histogram", "stable_core_at_most"])
    assert_errors_match_the_scatter(tables, "measured", rows=has_scatter)


def sampled_basins(rules, starts, seed):
    """Sample the attractors of the rules, after adding enough constant sites to rule out the exact search."""
    constants = "".join(f"x{site}, 0\n" for site in range(30))
    return kntui.attractors(network=rules + constants, realizations=starts, steps=16, seed=seed, threads=1)


def test_the_error_of_a_sampled_basin_matches_the_scatter_between_seeds():
    """Use basins of 7/8 and 1/8, for which the binomial error of the larger is far from the Poisson error."""
    rules = "a, a & b & c\nb, a & b & c\nc, a & b & c\n"
    tables = [sampled_basins(rules, 2000, seed) for seed in range(SEEDS)]
    assert_errors_match_the_scatter(tables, "basin", rows=[0, 1])


def test_a_basin_that_holds_every_sampled_start_still_has_an_error():
    """Check the share 9/10, which comes from adding one start inside the basin and one outside to the 8 starts."""
    table = sampled_basins("a, 1\n", 8, seed=1)
    assert table.basin.tolist() == [1]
    assert table.basin_sem == pytest.approx([math.sqrt(0.9 * 0.1 / 8)])


def test_the_error_of_the_mean_z_adds_the_scatter_between_the_curves_to_their_own_errors():
    """Fit three curves whose ln gap has the residuals (r, -r, -r, r) at N = 128, 256, 512 and 1024.

    The residuals have the variance 4 r^2 / (4 - 2), and the squared deviations of ln N add up to 5 (ln 2)^2.
    """
    sizes, couplings = np.array([128, 256, 512, 1024]), [0.0, 0.1, 0.2]
    exponents, errors = [0.9, 1.0, 1.1], [0.06, 0.12, 0.12]
    parts = []
    for q, z, error in zip(couplings, exponents, errors, strict=True):
        residuals = error * math.sqrt(5 / 2) * math.log(2) * np.array([1, -1, -1, 1])
        gaps = sizes**-z * np.exp(residuals)
        parts.append(as_columns({"n": sizes, "q": q, "D": 0.3 - gaps, "D_sem": 0.0, "D_annealed": 0.3}))
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    by_size = np.argsort(columns["n"], kind="stable")
    study = SweepStudy(kntui.Scenario(study="sweep", n=sizes.tolist(), q=couplings, fit_above=100))

    *of_curves, mean = study.fits(Result({name: column[by_size] for name, column in columns.items()}, study.scenario))
    assert [fit["value"] for fit in of_curves] == pytest.approx(exponents)
    assert [fit["error"] for fit in of_curves] == pytest.approx(errors)
    # The exponents scatter by 0.1, and their own errors give the mean sqrt(0.06^2 + 2 * 0.12^2) / 3 = 0.06.
    assert (mean["value"], mean["error"]) == pytest.approx((1.0, math.hypot(0.1, 0.06)))


def test_under_noise_a_distance_of_zero_is_exact_if_every_site_is_held():
    table = kntui.run(network="a, !a\n", hold="a=1", eta=0.5, steps=2, realizations=256, seed=1)
    assert table.D.tolist() == table.D_sem.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    "lists", [{"p": [0.3, 0.5], "eta": [0.001, 0.1]}, {"network": RING, "alpha": [0.5, 1], "eta": 0.05}]
)
def test_the_errors_of_lists_that_share_lanes_match_the_scatter_between_seeds(lists):
    sizes = {"realizations": 256, "settle": 0, **SHORT} | ({} if "network" in lists else {"n": 64})
    tables = [kntui.sweep(**lists, **sizes, q=[0, 0.1], seed=seed, threads=1) for seed in range(SEEDS)]
    assert_errors_match_the_scatter(tables, "D", rows=slice(None))
