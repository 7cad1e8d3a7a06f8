from dataclasses import replace

import numpy as np
import pytest

from kntui import Network
from kntui_engine.kernels.coupling_masks import PAGES, coupling_masks
from kntui_engine.kernels.pair import PairSimulator
from kntui_engine.kernels.pair_kernel import B_SHIFT
from kntui_engine.kernels.table_pair import SITES_PER_PART
from tests.engine.specs import lanes_of, one_pair, pair_spec, plain_network


def built(machine):
    list(machine.build())
    return machine


def random_spec(case, most_k):
    rng = np.random.default_rng(case)
    n = int(rng.choice([1, 2, 7, 63, 64, 65, 500, 2049, 4200]))
    if case % 2:
        return pair_spec(n, rule=int(rng.integers(256)), theta=float(rng.choice([0, 0.3, 1])), transient=2)
    return pair_spec(n, k=case // 2 % most_k + 1, p=float(rng.uniform(0.2, 0.8)), transient=2)


def states(pair):
    return pair.state & 1, pair.state >> B_SHIFT


def test_the_first_input_is_the_most_significant_bit():
    network = Network([[1, 2], [0, 0], [2, 1]], [[0, 0, 1, 0], [1, 0, 0, 0], [0, 0, 1, 0]])
    assert network.step([0, 1, 0]).tolist() == [1, 1, 0]


@pytest.mark.parametrize(
    ("inputs", "tables", "state"),
    [([[1]], [[0, 1]], [0]), ([[0]], [[0, 2]], [0]), ([[0]], [[0]], [0]), ([[0]], [[0, 1]], [0, 1]), ([0], [], [])],
)
def test_a_malformed_network_is_refused(inputs, tables, state):
    with pytest.raises(ValueError, match="must"):
        Network(inputs, tables).step(state)


@pytest.mark.parametrize("case", range(96))
def test_the_pair_kernel_equals_a_plain_step_bit_for_bit(case):
    pair = built(one_pair(random_spec(case, 12), case))
    network, (a, b) = plain_network(pair), states(pair)
    for _ in range(5):
        a, b, counts = network.step(a), network.step(b), pair.advance(1)
        np.testing.assert_array_equal(states(pair), (a, b))
        assert counts[0, 0] == (a != b).sum()


def bits_of(array):
    return np.unpackbits(array, axis=-1, bitorder="little")


LANE_CASES = [(3, pairs, n, rule) for pairs in (2, 8, 32, 64, 200) for n in (1, 77, 20_001) for rule in (None, 110)]
LANE_CASES += [(1, 8, 65, None), (2, 32, 300, None), (4, 256, 9, None), (7, 64, 130, None)]


@pytest.mark.parametrize(("k", "pairs", "n", "rule"), LANE_CASES)
def test_every_lane_equals_a_plain_step_bit_for_bit(k, pairs, n, rule):
    spec = pair_spec(n, k, rule=rule, theta=0.3, transient=0)
    lanes = built(lanes_of(spec, [0.0] * pairs, n))
    before, counts = bits_of(lanes.state), lanes.advance(1)
    np.testing.assert_array_equal(counts[0], lanes.differing())
    inputs = lanes.wiring.transpose(0, 2, 1).reshape(-1, k)[:n] // lanes.state[0].size
    tables = bits_of(lanes.tables.transpose(0, 2, 1, 3, 4).reshape(-1, 2**k, lanes.tables.shape[-1]))
    for lane in (0, pairs // 3, pairs - 1):
        network = Network(inputs, tables[np.arange(n) % len(tables), :, lane % 64])
        a, b = (network.step(state) for state in before[:, :, lane].T)
        np.testing.assert_array_equal(bits_of(lanes.state)[:, :, lane].T, (a, b))
        assert counts[0, lane] == (a != b).sum()


def test_an_automaton_follows_wolframs_numbering_on_a_ring():
    pair = built(one_pair(pair_spec(50, rule=30, transient=1), 1))
    before = states(pair)[0]
    pair.advance(1)
    np.testing.assert_array_equal(states(pair)[0], np.roll(before, 1) ^ (before | np.roll(before, -1)))


def test_theta_is_the_share_of_rewired_inputs_and_p_the_share_of_ones():
    n = 100_000
    ring = (np.arange(n) + np.arange(-1, 2)[:, None]) % n
    rewired = built(one_pair(pair_spec(n, rule=22, theta=0.1), 1)).inputs[:, :n] != ring
    assert rewired.mean(axis=1) == pytest.approx([0.1] * 3, abs=4 * np.sqrt(0.09 / n))
    tables = plain_network(built(one_pair(pair_spec(n, p=0.3), 1))).tables
    assert tables.mean() == pytest.approx(0.3, abs=4 * np.sqrt(0.21 / tables.size))


MACHINES = {
    "pair": lambda spec: one_pair(spec, 3),
    **{f"{pairs} lanes": lambda spec, pairs=pairs: lanes_of(spec, [spec.controls.q] * pairs, 3) for pairs in (8, 256)},
}
machines = pytest.mark.parametrize("make", MACHINES.values(), ids=MACHINES)


@machines
def test_full_coupling_synchronizes_in_one_step_and_full_noise_parts_every_site(make):
    spec = pair_spec(1001, q=1.0, transient=0)
    assert not built(make(spec)).advance(3).any()
    assert (built(make(replace(spec, controls=spec.controls._replace(eta=1.0)))).advance(3) == 1001).all()


@machines
@pytest.mark.parametrize("q", [0.001, 0.29, 1 / 3, 0.5, 0.999])
def test_coupling_acts_with_probability_q(make, q):
    machine = built(make(pair_spec(100_000, rule=204, q=q, transient=0)))  # rule 204 changes nothing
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
    masks = bits_of(coupling_masks(couplings, False)).reshape(PAGES, 256, 2, 8)
    chance_of_row = np.outer(128.0 ** -np.arange(PAGES), np.full(256, 1 / 256))
    chance_of_row[:-1, 254:] = 0  # they pass the choice on
    a_copies, b_copies = np.tensordot(chance_of_row, masks)
    assert a_copies == pytest.approx(np.array(couplings) / 2, rel=1e-4, abs=0)
    assert a_copies.tolist() == b_copies.tolist()
    assert not (masks[:, :, 0] & masks[:, :, 1]).any()


def networks(machine):
    return states(machine) if isinstance(machine, PairSimulator) else machine.state.transpose(1, 0, 2).copy()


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


def test_a_step_in_parts_equals_a_whole_one():
    whole, parted = (
        built(one_pair(pair_spec(2 * SITES_PER_PART + 5, q=0.2, eta=0.001, transient=0), 1, 4)) for _ in range(2)
    )
    whole.advance(1)
    assert len(list(parted.step_in_parts())) == 3
    np.testing.assert_array_equal(whole.trail, parted.trail)
