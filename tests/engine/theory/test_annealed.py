"""The annealed model of Kauffman networks has the known q_c, fixed points and relaxation times."""

import math

import pytest

from tests.specs import pair_spec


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
    assert model.iterated(0.4, 100_000)[-1] == pytest.approx(2 / (4 * 100_000), rel=1e-3)


@pytest.mark.parametrize("eta", [1e-9, 1e-4, 0.5, 1])
@pytest.mark.parametrize("k", [1, 3, 12])
def test_the_noisy_fixed_point_solves_the_papers_map(k, eta):
    distance = kauffman(k=k, q=1 / 3, eta=eta).fixed_point
    coupled = -math.expm1(k * math.log1p(-distance)) / 3
    assert distance == pytest.approx((1 - eta) * coupled + eta * (1 - coupled), rel=1e-11)


def test_the_relaxation_time_is_that_of_the_trajectory():
    model = kauffman(q=0.25)
    gaps = model.iterated(0.38, 101) - model.fixed_point
    assert model.relaxation_time == pytest.approx(1 / math.log(gaps[100] / gaps[101]), rel=1e-4)
