"""The bit-parallel kernel steps every lane correctly, also after the lanes have been narrowed."""

import numpy as np
import pytest
from numba import config

from kntui import Network
from kntui_engine.controls import Controls
from kntui_engine.kernels.compiler.jit import compiles_for_avx512
from tests.specs import bits_of, built, lanes_of, pair_spec

LANE_CASES = [(3, pairs, n, rule) for pairs in (2, 8, 32, 64, 200) for n in (1, 77, 20_001) for rule in (None, 110)]
# Each combination of K and width is compiled separately, so these include combinations that other tests use too.
LANE_CASES += [(1, 32, 65, None), (2, 8, 300, None), (5, 256, 9, None), (7, 64, 130, None)]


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


@pytest.mark.parametrize(("features", "expected"), [("+avx2,+avx512f", True), ("+avx2,-avx512f", False), ("", False)])
def test_avx512_counts_as_present_only_if_numba_is_told_to_compile_for_it(monkeypatch, features, expected):
    monkeypatch.setattr(config, "CPU_FEATURES", features)
    assert compiles_for_avx512() is expected
