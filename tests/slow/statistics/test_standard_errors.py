"""The standard error comes from enough independent groups, and matches the scatter between seeds."""

import numpy as np
import pytest

import kntui
from kntui_engine.simulate.ensembles.ensemble import MIN_GROUPS, Ensemble
from kntui_engine.simulate.ensembles.measures import TimeMean
from kntui_engine.simulate.ensembles.moments import GroupMoments
from tests.specs import pair_spec


@pytest.mark.parametrize("realizations", [8, 100, 640])
@pytest.mark.parametrize("model", [{"q": 0.2}, {"rule": 22, "theta": 0.1, "q": 0.33}, {"rule": 22, "q": 0.2}])
def test_the_standard_error_matches_the_scatter_between_seeds(model, realizations):
    options = {"n": 128, "eta": 1e-3, "transient": 30, "settle": 30, "steps": 100, "realizations": realizations}
    # Several values of q are needed to fill the widest lanes.
    if realizations > 100:
        model = model | {"q": model["q"] + np.arange(12) / 100}
    tables = [kntui.sweep(**model, **options, seed=seed, threads=1) for seed in range(100)]
    scatter, stated = np.std([t.D[0] for t in tables], ddof=1), np.sqrt(np.mean([t.D_sem[0] ** 2 for t in tables]))
    assert scatter / stated == pytest.approx(1, abs=3.5 / np.sqrt(2 * 99))


def test_group_moments_equal_the_textbook_formula():
    rng, moments = np.random.default_rng(1), GroupMoments(1, 1)
    sizes = rng.integers(1, 9, 50)
    sums = sizes * (1e8 + rng.normal(size=50))
    for size, total in zip(sizes, sums, strict=True):
        moments.add(np.array([0]), np.array([size]), np.array([[total]]))
    residuals = sums - sizes * sums.sum() / sizes.sum()
    assert moments.sem[0, 0] == pytest.approx(np.sqrt(50 / 49 * (residuals**2).sum()) / sizes.sum(), rel=1e-6)


@pytest.mark.parametrize("levels", [1, 3, 64, 100])
@pytest.mark.parametrize("realizations", [2, 31, 100, 5000])
def test_each_level_gets_its_realizations_in_enough_independent_groups(levels, realizations):
    ensemble = Ensemble(pair_spec(100), np.linspace(0, 1, levels), realizations, 1, TimeMean(1, 1))
    sizes = np.array([np.bincount(ensemble.layout(i).level_of_pair, minlength=levels) for i in range(ensemble.blocks)])
    assert (sizes.sum(axis=0) == realizations).all()
    assert (sizes > 0).sum(axis=0).min() >= min(realizations, MIN_GROUPS)
