"""The bit-parallel kernel steps every lane correctly, also after the lanes have been narrowed."""

from unittest.mock import patch

import numpy as np
import pytest
from numba import config

import kntui
from kntui_engine.kernels.compiler.jit import compiles_for_avx512
from kntui_engine.kernels.drawn import lanes as lanes_module
from kntui_engine.kernels.drawn.lane_kernel import GATE
from kntui_engine.kernels.drawn.lane_rules import lane_network, to_polynomials
from tests.specs import bits_of, built, lanes_of, pair_spec

CASES = [(pairs, {"n": n}) for pairs in (2, 8, 32, 64, 200) for n in (1, 77, 20_001)]
CASES += [(pairs, size | {"rule": 110, "theta": 0.3}) for pairs, size in CASES]
FAMILIES = [{"k": 2.5}, {"degrees": "poisson"}, {"degrees": "power", "canalizing": 2}, {"k": 6, "canalizing": 6}]
CASES += [(pairs, {"n": 67, "k": k}) for k in (1, 2, 4, 5, 6, 8, 10) for pairs in (8, 200)]
CASES += [(pairs, {"n": n} | family) for family in FAMILIES for pairs in (8, 64, 200) for n in (3, 701)]


def plain_step(state, inputs, parts, lane):
    """Step one network of one lane by looking up truth tables, and then passing through the gates one by one."""
    following = np.zeros_like(state)
    for first, stop, k, coefficients, first_input in parts:
        read = state[inputs[first_input:, first:stop]]
        if k == GATE:
            (not_trigger, _), (output, _) = bits_of(coefficients)[..., lane].transpose(1, 2, 0)
            following[first:stop] = np.where(read[0] != not_trigger, output, following[first:stop])
        else:
            # The transformation is its own inverse.
            tables = bits_of(to_polynomials(coefficients.copy()))[..., lane].reshape(-1, 2**k)
            following[first:stop] = tables[np.arange(stop - first) % len(tables), 2 ** np.arange(k)[::-1] @ read[:k]]
    return following


@pytest.mark.parametrize(("pairs", "values"), CASES)
def test_every_lane_equals_a_plain_step_bit_for_bit(pairs, values):
    with patch.object(lanes_module, "lane_network", wraps=lane_network) as arranged:
        lanes = built(lanes_of(kntui.Scenario(**values, transient=0).spec(), [0.0] * pairs, 5))
    _, _, inputs, parts = arranged.call_args.args
    before, counts = bits_of(lanes.state), lanes.advance(1)
    np.testing.assert_array_equal(counts[0], lanes.differing())
    for lane in (0, pairs // 3, pairs - 1):
        a, b = (plain_step(state, inputs, parts, lane % 64) for state in before[:, :, lane].T)
        np.testing.assert_array_equal(bits_of(lanes.state)[:, :, lane].T, (a, b))
        assert counts[0, lane] == (a != b).sum()


@pytest.mark.parametrize("family", [{}, *FAMILIES])
def test_lanes_can_be_narrowed_twice_and_the_wider_ones_go_on_as_they_were(family):
    wide = lanes_of(kntui.Scenario(n=77, transient=5, **family).spec(), np.linspace(0, 0.1, 200), 1)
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


@pytest.mark.parametrize("pairs", [8, 32, 64, 200])
def test_the_counts_are_right_when_every_site_differs(pairs):
    lanes = built(lanes_of(pair_spec(20_001, rule=204, eta=1, transient=0), [0.0] * pairs, 1))
    lanes.state[:] = 0
    assert lanes.advance(2).tolist() == [[20_001] * pairs, [0] * pairs]
