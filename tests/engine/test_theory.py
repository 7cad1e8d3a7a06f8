import math

import numpy as np
import pytest

from kntui_engine.theory.appendix import appendix
from tests.engine.specs import pair_spec


def kauffman(**values):
    return pair_spec(1, **values).theories.annealed


def test_the_exact_values_at_k_3():
    assert kauffman().q_c == pytest.approx(1 / 3, abs=1e-15)
    assert kauffman().fixed_point == pytest.approx((3 - math.sqrt(5)) / 2, abs=1e-14)


@pytest.mark.parametrize(("k", "p", "q_c", "phase"), [(5, 0.3, 1 - 1 / 2.1, "chaotic"), (2, 0.5, 0, "critical")])
def test_q_c_and_the_phase(k, p, q_c, phase):
    assert (kauffman(k=k, p=p).q_c, kauffman(k=k, p=p).phase) == (pytest.approx(q_c), phase)


@pytest.mark.parametrize(("k", "p"), [(1, 0.5), (3, 0.1), (3, 0), (12, 1)])
def test_the_frozen_phase_has_no_q_c(k, p):
    model = kauffman(k=k, p=p)
    assert (model.q_c, model.phase, model.fixed_point) == (None, "frozen", 0)


@pytest.mark.parametrize("below", [0.3, 1e-3, 1e-6])
def test_the_fixed_point_equals_the_papers_closed_form_even_next_to_q_c(below):
    q = 1 / 3 - below
    assert kauffman(q=q).fixed_point == pytest.approx(1.5 - math.sqrt(8 / (1 - q) - 3) / 2, rel=1e-8)


def test_at_q_c_the_distance_vanishes_as_one_over_t():
    model = kauffman(k=5, q=0.6)
    assert (model.fixed_point, model.relaxation_time) == (0, math.inf)
    assert model.trajectory(0.4, 100_000)[-1] == pytest.approx(2 / (4 * 100_000), rel=1e-3)


@pytest.mark.parametrize("eta", [1e-9, 1e-4, 0.5, 1])
@pytest.mark.parametrize("k", [1, 3, 12])
def test_the_noisy_fixed_point_solves_the_papers_map(k, eta):
    distance = kauffman(k=k, q=1 / 3, eta=eta).fixed_point
    coupled = -math.expm1(k * math.log1p(-distance)) / 3
    assert distance == pytest.approx((1 - eta) * coupled + eta * (1 - coupled), rel=1e-11)


def test_the_relaxation_time_is_that_of_the_trajectory():
    model = kauffman(q=0.25)
    gaps = model.trajectory(0.38, 101) - model.fixed_point
    assert model.relaxation_time == pytest.approx(1 / math.log(gaps[100] / gaps[101]), rel=1e-4)


def test_the_appendix_for_rule_22():
    model, root = appendix(22), math.sqrt(3)
    assert model.density == pytest.approx(1 - root / 3)
    assert model.a == pytest.approx((4 * (19 - 8 * root) / 169, (9 + root) / 13, 1 / 4))
    assert [model.frequencies[i] for i in (0, 1, 3, 7)] == pytest.approx([0.19245, 0.14088, 0.10313, 0.0755], abs=5e-6)
    prediction = pair_spec(1, rule=22).theories
    assert (prediction.q_c, prediction.q_c_pair) == pytest.approx((0.620461, 0.594173), abs=5e-7)


@pytest.mark.parametrize(
    ("q", "paper", "pairs"), [(0, 0.48804, 0.48804), (0.3, 0.31339, 0.30321), (0.58, 0.05617, 0.02299)]
)
def test_both_models_for_rule_22(q, paper, pairs):
    prediction = pair_spec(1, rule=22, theta=1, q=q, eta=1e-4).theories
    assert (prediction.distance, prediction.distance_pair) == pytest.approx((paper, pairs), abs=5e-6)


def test_for_every_rule_a_steady_value_is_where_the_trajectory_goes_or_is_said_to_be_missing():
    for rule in range(256):
        spec = pair_spec(1, rule=rule, theta=1, q=0.21, eta=0.01)
        prediction, said = spec.theories, " ".join(spec.model.caveats())
        assert (prediction.distance is None) == ("undefined" in said), rule
        if prediction.distance is not None:
            assert spec.theories.annealed.trajectory(0.5, 2000)[-1] == pytest.approx(prediction.distance, abs=1e-6), (
                rule
            )
        if prediction.distance_pair is not None:
            assert spec.theories.pair_model.trajectory(0, 1500)[-1] == pytest.approx(
                prediction.distance_pair, abs=3e-3
            ), rule


def test_the_pair_model_keeps_oscillating_where_the_rule_does():
    distances = pair_spec(1, rule=51, q=0.5).theories.pair_model.trajectory(3, 4)
    np.testing.assert_allclose(distances, 0.5 ** np.arange(1, 6))
    assert "no steady state" in " ".join(pair_spec(1, rule=51).model.caveats())
