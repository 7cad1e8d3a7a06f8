"""The pair kernel and the lane kernel both apply the coupling and the noise with the right probabilities."""

from dataclasses import replace

import numpy as np
import pytest

from kntui_engine.kernels.coupling_masks import EMPTY_ROW, PAGES, coupling_masks
from kntui_engine.kernels.pair import PairSimulator
from tests.specs import bits_of, built, lanes_of, one_pair, pair_spec, states

MACHINES = {
    "pair": lambda spec: one_pair(spec, 3),
    **{f"{pairs} lanes": lambda spec, pairs=pairs: lanes_of(spec, [spec.controls.q] * pairs, 3) for pairs in (8, 256)},
}
machines = pytest.mark.parametrize("make", MACHINES.values(), ids=MACHINES)


def networks(machine):
    return states(machine) if isinstance(machine, PairSimulator) else machine.state.transpose(1, 0, 2).copy()


@machines
def test_full_coupling_synchronizes_in_one_step_and_full_noise_parts_every_site(make):
    spec = pair_spec(1001, q=1.0, transient=0)
    assert not built(make(spec)).advance(3).any()
    assert (built(make(replace(spec, controls=spec.controls._replace(eta=1.0)))).advance(3) == 1001).all()


@machines
@pytest.mark.parametrize("q", [0.001, 0.29, 1 / 3, 0.5, 0.999])
def test_coupling_acts_with_probability_q(make, q):
    # Rule 204 changes no site, so only the coupling acts.
    machine = built(make(pair_spec(100_000, rule=204, q=q, transient=0)))
    before, after = machine.differing().sum(), machine.advance(1).sum()
    assert 1 - after / before == pytest.approx(q, abs=6 * np.sqrt(q * (1 - q) / before))


@machines
def test_a_noise_of_one_in_ten_million_is_not_zero(make):
    machine = built(make(pair_spec(50_000, rule=0, eta=1e-7, transient=0)))
    counts = machine.advance(10_000 // len(machine.differing()) + 300)
    expected = counts.size * 50_000 * 1e-7
    assert counts.sum() == pytest.approx(expected, abs=4 * np.sqrt(expected))


def test_a_lanes_masks_add_up_to_its_q_and_favour_neither_network():
    couplings = (0, 1e-12, 1e-7, 0.29, 0.5, 127 / 128, 0.999, 1)
    masks = bits_of(coupling_masks(couplings, False)[:EMPTY_ROW]).reshape(PAGES, 256, 2, 8)
    chance_of_row = np.outer(128.0 ** -np.arange(PAGES), np.full(256, 1 / 256))
    # The last two rows of a page pass the choice on to the next page.
    chance_of_row[:-1, 254:] = 0
    a_copies, b_copies = np.tensordot(chance_of_row, masks)
    assert a_copies == pytest.approx(np.array(couplings) / 2, rel=1e-4, abs=0)
    assert a_copies.tolist() == b_copies.tolist()
    assert not (masks[:, :, 0] & masks[:, :, 1]).any()


@machines
def test_drive_and_noise_leave_a_alone(make):
    free, driven = (built(make(pair_spec(300, transient=0, **c))) for c in ({}, {"q": 0.3, "eta": 0.01, "drive": True}))
    free.advance(20), driven.advance(20)
    np.testing.assert_array_equal(networks(free)[0], networks(driven)[0])
    assert (networks(free)[1] != networks(driven)[1]).any()


@machines
def test_symmetric_coupling_changes_a_and_b_equally_often(make):
    machine = built(make(pair_spec(100_000, rule=204, q=0.3, transient=0)))
    before = np.array(networks(machine))
    machine.advance(1)
    of_a, of_b = np.bitwise_count(before ^ networks(machine)).reshape(2, -1).sum(axis=1).astype(int)
    assert abs(of_a - of_b) < 4 * np.sqrt(of_a + of_b)


@machines
def test_slicing_changes_nothing(make):
    whole, sliced = (built(make(pair_spec(3000, q=0.2, eta=0.001, transient=7))) for _ in range(2))
    np.testing.assert_array_equal(whole.advance(40), np.concatenate([sliced.advance(s) for s in (1, 9, 2, 28)]))
