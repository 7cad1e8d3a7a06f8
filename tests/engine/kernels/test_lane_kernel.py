"""The bit-parallel kernel steps every lane correctly, also after the lanes have been narrowed."""

import numpy as np
import pytest
from numba import config

from kntui import Network
from kntui_engine.kernels.compiler.jit import compiles_for_avx512
from kntui_engine.kernels.drawn.lane_moves import to_polynomials
from tests.specs import bits_of, built, lanes_of, pair_spec

LANE_CASES = [(3, pairs, n, rule) for pairs in (2, 8, 32, 64, 200) for n in (1, 77, 20_001) for rule in (None, 110)]
LANE_CASES += [(k, pairs, 67, None) for k in (1, 2, 4, 5, 6, 8, 10) for pairs in (8, 200)]


@pytest.mark.parametrize(("k", "pairs", "n", "rule"), LANE_CASES)
def test_every_lane_equals_a_plain_step_bit_for_bit(k, pairs, n, rule):
    spec = pair_spec(n, k, rule=rule, theta=0.3, transient=0)
    lanes = built(lanes_of(spec, [0.0] * pairs, n))
    before, counts = bits_of(lanes.state), lanes.advance(1)
    np.testing.assert_array_equal(counts[0], lanes.differing())
    inputs = lanes.wiring.transpose(0, 2, 1).reshape(-1, k)[:n] // lanes.state[0].size
    entries = lanes.tables.copy()
    to_polynomials(entries)  # The transformation is its own inverse.
    tables = bits_of(entries.transpose(0, 2, 1, 3, 4).reshape(-1, 2**k, lanes.tables.shape[-1]))
    for lane in (0, pairs // 3, pairs - 1):
        network = Network(inputs, tables[np.arange(n) % len(tables), :, lane % 64])
        a, b = (network.step(state) for state in before[:, :, lane].T)
        np.testing.assert_array_equal(bits_of(lanes.state)[:, :, lane].T, (a, b))
        assert counts[0, lane] == (a != b).sum()


def test_lanes_can_be_narrowed_twice_and_the_wider_ones_go_on_as_they_were():
    wide = lanes_of(pair_spec(n=77, transient=5), np.linspace(0, 0.1, 200), 1)
    for _ in wide.build():
        pass
    wide.advance(8)
    few = np.array([21, 66, 198])
    narrow = wide.narrowed(np.arange(18, 200, 3)).narrowed(few)
    counts = narrow.advance(30)
    assert narrow.state.shape[-1] == 1
    np.testing.assert_array_equal(counts[:, few], wide.advance(30)[:, few])
    assert counts.sum() == counts[:, few].sum() > 0


@pytest.mark.parametrize("pairs", [7, 40, 256])
def test_each_lane_follows_its_own_rule_also_after_narrowing(pairs):
    specs = [pair_spec(33, rule=255 - rule, transient=0) for rule in range(pairs)]
    wide = built(specs[0].model.lanes([specs], 0, 1))
    kept = np.arange(1, pairs, pairs // 6 + 1)
    for lanes, rules in ((wide.narrowed(kept), kept if pairs > 8 else range(pairs)), (wide, range(pairs))):
        before = bits_of(lanes.state)
        lanes.advance(1)
        rows = 4 * np.roll(before, 1, axis=0) + 2 * before + np.roll(before, -1, axis=0)
        for lane, rule in enumerate(rules):
            np.testing.assert_array_equal(bits_of(lanes.state)[..., lane], (255 - rule) >> rows[..., lane] & 1)


@pytest.mark.parametrize("pairs", [5, 40, 256])
def test_each_lane_draws_its_tables_with_its_own_bias(pairs):
    biases = np.linspace(0, 1, pairs)
    specs = [pair_spec(20_000, p=p, transient=0) for p in biases.tolist()]
    lanes = built(specs[0].model.lanes([specs], 0, 1))
    lanes.advance(1)
    densities = bits_of(lanes.state)[:, 0, :pairs].mean(axis=0)
    assert (np.abs(densities - biases) <= 4.5 * np.sqrt(biases * (1 - biases) / 20_000)).all()


@pytest.mark.parametrize(("features", "expected"), [("+avx2,+avx512f", True), ("+avx2,-avx512f", False), ("", False)])
def test_avx512_counts_as_present_only_if_numba_is_told_to_compile_for_it(monkeypatch, features, expected):
    monkeypatch.setattr(config, "CPU_FEATURES", features)
    assert compiles_for_avx512() is expected
