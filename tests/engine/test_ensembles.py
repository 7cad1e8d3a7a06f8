import csv
import pickle
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np
import pytest

import kntui
from kntui_engine.controls import Controls
from kntui_engine.ensembles import blocks
from kntui_engine.ensembles.blocks import run_leg
from kntui_engine.ensembles.ensemble import MIN_GROUPS, Ensemble
from kntui_engine.ensembles.measures import EachSite, EachStep, Measure, TimeMean
from kntui_engine.ensembles.moments import GroupMoments
from kntui_engine.ensembles.site_statistics import SiteStatistics
from kntui_engine.models.given import GivenNetwork
from tests.engine.specs import pair_spec

NAMES = ("model", "n", "k", "p", "rule", "theta", "coupling", "q", "eta", "transient", "realizations")
with (Path(__file__).parents[1] / "data" / "reference.csv").open() as file:
    REFERENCE = [list(rows) for _, rows in groupby(csv.DictReader(file), lambda row: [row[name] for name in NAMES])]


@pytest.mark.parametrize("rows", REFERENCE, ids=lambda rows: "-".join(filter(None, map(rows[0].get, NAMES))))
def test_every_reference_value_agrees_within_four_standard_errors(rows):
    scenario = kntui.Scenario(**{name: rows[0][name] or None for name in NAMES}, seed=1)
    if rows[0]["t_from"] == rows[0]["t_to"]:
        table, positions = kntui.run(scenario, steps=1000), [int(row["t_to"]) for row in rows]
    else:  # a sweep of four nearby values puts the automata on the lane kernel too
        q = scenario.q + np.arange(4 if scenario.model == "automaton" else 1) * 1e-9
        table, positions = kntui.sweep(scenario, q=q, settle=1000, steps=1000), [0]
    for row, i in zip(rows, positions, strict=True):
        assert abs(table.D[i] - float(row["D"])) <= 4 * np.hypot(table.D_sem[i], float(row["D_sem"]))


@pytest.mark.parametrize("realizations", [8, 100, 640])
@pytest.mark.parametrize("model", [{"q": 0.2}, {"rule": 22, "theta": 0.1, "q": 0.33}, {"rule": 22, "q": 0.2}])
def test_the_standard_error_matches_the_scatter_between_seeds(model, realizations):
    options = {"n": 128, "eta": 1e-3, "transient": 30, "settle": 30, "steps": 100, "realizations": realizations}
    if realizations > 100:  # several values of q fill the widest sites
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


def test_the_numbers_do_not_depend_on_the_threads():
    one, five = (kntui.run(n=[50, 300], q=[0.2, 0.3], realizations=300, steps=50, seed=4, threads=t) for t in (1, 5))
    for name in one:
        np.testing.assert_array_equal(one[name], five[name])


def subclasses(base):
    return [found for child in base.__subclasses__() for found in (child, *subclasses(child))]


MEASURES = subclasses(Measure)
assert SiteStatistics in MEASURES
CASES = [("drawn", measure) for measure in MEASURES if measure is not EachSite]
CASES += [("given", measure) for measure in MEASURES]


@pytest.mark.parametrize("lanes", [1, 64])
@pytest.mark.parametrize(("model", "measure"), CASES)
def test_a_block_gives_the_same_sums_in_one_leg_or_passed_from_process_to_process(model, measure, lanes):
    spec = pair_spec(40_000 if model == "drawn" else 20_000, eta=1e-4, transient=20)
    if model == "given":
        spec = replace(spec, model=GivenNetwork(spec.model.realization(1)))
    block = Ensemble(spec, [0.2, 0.3], 512, 1, measure(5, 230), lanes).block(1)
    progress, legs = run_leg(block, None, 0), 1
    while not progress.finished:
        progress, legs = run_leg(block, pickle.loads(pickle.dumps(progress)), 0), legs + 1
    assert legs > 3
    np.testing.assert_array_equal(progress.arrays["sums"], run_leg(block, None, 1e9).arrays["sums"])


@pytest.mark.parametrize("model", [{"n": 301}, {"n": 150, "k": 5}, {"n": 200, "rule": 22, "theta": 1}], ids=str)
def test_leaving_locked_pairs_behind_changes_no_number_also_from_process_to_process(model, monkeypatch):
    spec = kntui.Scenario(**model, transient=20).spec()
    q_c = spec.best_theory.q_c
    couplings = [0, *np.linspace(0.75 * q_c, 1.5 * q_c, 39)]
    block = Ensemble(spec, couplings, 192, 3, EachStep(0, 6000)).block(0)

    progress = run_leg(block, None, 0)
    widths = set()
    while not progress.finished:
        widths.add(8 * progress.arrays["state"].shape[-1])
        progress = run_leg(block, pickle.loads(pickle.dumps(progress)), 0)
    in_one_leg = run_leg(block, None, 1e9)
    monkeypatch.setattr(blocks, "LEAST_STEPS_TO_NARROW", 10**9)
    all_stepped = run_leg(block, None, 1e9)

    assert widths >= {256, 64}
    for name in ("sums", "first_zero"):
        np.testing.assert_array_equal(progress.arrays[name], all_stepped.arrays[name])
        np.testing.assert_array_equal(in_one_leg.arrays[name], all_stepped.arrays[name])


def test_lanes_can_be_narrowed_twice_and_the_wider_ones_go_on_as_they_were():
    wide = pair_spec(n=77, k=3).model.lanes([np.linspace(0, 0.1, 200).tolist()], Controls(), 5, 1)
    for _ in wide.build():
        pass
    wide.advance(8)
    few = np.array([21, 66, 198])
    narrow = wide.narrowed(np.arange(18, 200, 3)).narrowed(few)
    counts = narrow.advance(30)
    assert narrow.state.shape[-1] == 1
    np.testing.assert_array_equal(counts[:, few], wide.advance(30)[:, few])
    assert counts.sum() == counts[:, few].sum() > 0


def test_a_sweep_averages_exactly_the_steps_after_settling():
    scenario = kntui.Scenario(n=200, q=0.2, realizations=200, seed=2)
    expected = kntui.run(scenario, steps=12).D[8:].mean()
    assert kntui.sweep(scenario, settle=7, steps=5).D[0] == pytest.approx(expected, rel=1e-12)


def test_the_synchronized_share_follows_the_exact_law_for_one_site():
    table = kntui.run(n=1, rule=204, q=0.2, steps=8, realizations=20_000, seed=1)
    np.testing.assert_allclose(table.synchronized, 1 - 0.5 * 0.8**table.t, atol=4 * 0.5 / np.sqrt(20_000))
    np.testing.assert_allclose(table.synchronized, 1 - table.D)
