"""A block gives the same numbers however its work is divided among threads, legs and processes."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import kntui
from kntui_engine.analysis.site_statistics import SiteStatistics
from kntui_engine.models.given import GivenNetwork
from kntui_engine.simulate.ensembles import blocks
from kntui_engine.simulate.ensembles.blocks import run_leg
from kntui_engine.simulate.ensembles.ensemble import Ensemble
from kntui_engine.simulate.ensembles.measures import EachSite, EachStep, Measure
from tests.specs import pair_spec


def subclasses(base):
    return [found for child in base.__subclasses__() for found in (child, *subclasses(child))]


MEASURES = subclasses(Measure)
assert SiteStatistics in MEASURES
CASES = [("drawn", measure) for measure in MEASURES if not issubclass(measure, EachSite)]
CASES += [("given", measure) for measure in MEASURES]


def test_the_numbers_do_not_depend_on_the_threads():
    one, five = (kntui.run(n=[50, 300], q=[0.2, 0.3], realizations=300, steps=50, seed=4, threads=t) for t in (1, 5))
    for name in one:
        np.testing.assert_array_equal(one[name], five[name])


@pytest.mark.parametrize("lanes", [1, 64])
@pytest.mark.parametrize(("model", "measure"), CASES)
def test_a_block_gives_the_same_sums_in_one_leg_or_passed_from_process_to_process(model, measure, lanes):
    spec = pair_spec(40_000 if model == "drawn" else 20_000, eta=1e-4, transient=20)
    if model == "given":
        spec = replace(spec, model=GivenNetwork(spec.model.realization(1)))
    block = Ensemble(spec, [0.2, 0.3], 512, 1, measure(0 if measure is EachStep else 5, 230), lanes).block(1)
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
    for name in ("sums", "first_zero", "pairs_apart"):
        np.testing.assert_array_equal(progress.arrays[name], all_stepped.arrays[name])
        np.testing.assert_array_equal(in_one_leg.arrays[name], all_stepped.arrays[name])
