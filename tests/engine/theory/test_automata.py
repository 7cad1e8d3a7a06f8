"""The paper's appendix and the pair model give the known values for cellular automata."""

import math

import numpy as np
import pytest

import kntui
from kntui_engine.controls import Controls
from kntui_engine.theory.appendix import appendix
from kntui_engine.theory.pair_model import PairModel, solve_together
from tests.specs import pair_spec


def test_the_appendix_for_rule_22():
    model, root = appendix(22), math.sqrt(3)
    assert model.density == pytest.approx(1 - root / 3)
    assert model.a == pytest.approx((4 * (19 - 8 * root) / 169, (9 + root) / 13, 1 / 4))
    assert [model.frequencies[i] for i in (0, 1, 3, 7)] == pytest.approx([0.19245, 0.14088, 0.10313, 0.0755], abs=5e-6)
    prediction = pair_spec(1, rule=22, theta=1).theories
    assert (prediction.annealed.q_c, prediction.pair_model.q_c) == pytest.approx((0.620461, 0.594173), abs=5e-7)


@pytest.mark.parametrize(
    ("q", "paper", "pairs"), [(0, 0.48804, 0.48804), (0.3, 0.31339, 0.30321), (0.58, 0.05617, 0.02299)]
)
def test_both_models_for_rule_22(q, paper, pairs):
    prediction = pair_spec(1, rule=22, theta=1, q=q, eta=1e-4).theories
    assert (prediction.annealed.fixed_point, prediction.pair_model.fixed_point) == pytest.approx(
        (paper, pairs), abs=5e-6
    )


@pytest.mark.parametrize("alpha", [1, 0.6])
def test_for_every_rule_a_steady_value_is_where_the_trajectory_goes_or_is_said_to_be_missing(alpha):
    for rule in range(256):
        spec = pair_spec(1, rule=rule, theta=1, q=0.21, eta=0.01, alpha=alpha)
        prediction, said = spec.theories, " ".join(spec.remarks)
        paper, pairs = map(spec.steady_distance, prediction[:2])
        assert (paper is None) == ("undefined" in said), rule
        if paper is not None:
            assert spec.theories.annealed.iterated(0.5, 2000)[-1] == pytest.approx(paper, abs=1e-6), rule
        if pairs is not None:
            assert spec.theories.pair_model.trajectory(0, 1500)[-1] == pytest.approx(pairs, abs=3e-3), rule


def test_the_pair_model_keeps_oscillating_where_the_rule_does():
    distances = pair_spec(1, rule=51, theta=1, q=0.5).theories.pair_model.trajectory(3, 4)
    np.testing.assert_allclose(distances, 0.5 ** np.arange(1, 6))
    assert "no steady state" in " ".join(pair_spec(1, rule=51, theta=1).remarks)


@pytest.mark.parametrize("rule", [173, 191])
def test_a_rule_that_creeps_towards_all_ones_has_a_steady_distance_of_0_at_every_q(rule):
    assert kntui.theory(rule=rule, theta=1, q="0.1:0.9:9").D_pair.tolist() == [0] * 9


def test_pair_models_that_are_solved_together_get_the_values_that_they_get_alone():
    settings = [
        (rule, Controls(q, 0.001, alpha=alpha)) for rule in (22, 30, 110) for q in (0, 0.4) for alpha in (1, 0.2)
    ]
    together = [PairModel(*setting) for setting in settings]
    solve_together(together)
    alone = [PairModel(*setting).fixed_point for setting in settings]
    assert [model.fixed_point for model in together] == pytest.approx(alone, rel=1e-12)
