"""A scenario that a study derives from another keeps the settings that still apply, and drops the others."""

import pytest

import kntui
from kntui import InputError, Scenario
from kntui.registry import STUDIES
from kntui.studies.critical.compute import CriticalStudy
from kntui.studies.follow_ups import study_of, study_of_lists
from kntui.studies.study import start_study
from tests.comparing import assert_same_columns

SWITCH = "a, !b\nb, !a\n"


def sizes_searched(study):
    return [(search.spec.n, search.realizations) for search in study.searches]


@pytest.mark.parametrize("name", STUDIES)
def test_every_study_gives_each_size_its_own_number_of_realizations(name):
    study = start_study(name, Scenario(n=[10, 12], realizations=64, realizations_at={12: 512}, steps=32))
    assert [(case.n, case.realizations) for case in study.cases] == [(10, 64), (12, 512)]


def test_the_driver_sets_of_each_size_are_those_that_the_size_has_alone():
    both = kntui.drivers(n=[10, 12], realizations_at={12: 512}, steps=20, seed=1)
    for n, realizations in ((10, 4096), (12, 512)):
        alone = kntui.drivers(n=n, realizations=realizations, steps=20, seed=1)
        assert both.synchronized_sem[both.n == n].tolist() == alone.synchronized_sem.tolist()
        assert f"measured in {realizations:,} new runs" in " ".join(both.notes)


def test_the_search_for_q_c_takes_the_sizes_of_figure_3():
    study = start_study("critical", kntui.load("fig3"))
    assert sizes_searched(study) == [(100, 1000), (300, 1000), (1000, 1000), (3000, 1000), (10_000, 100)]


@pytest.mark.parametrize("changes", [None, [{"t": 1, "q": 0, "eta": 0, "coupling": "drive", "kick": 0}]])
def test_the_table_of_realizations_applies_to_the_default_n(changes):
    by_table = kntui.run(realizations_at={1000: 7}, changes=changes, steps=2, transient=0, seed=1)
    assert_same_columns(by_table, kntui.run(realizations=7, steps=2, transient=0, seed=1))


def test_a_size_in_the_table_is_not_replaced_by_the_default_n_of_a_study():
    assert sizes_searched(start_study("critical", Scenario(realizations_at={1000: 20}))) == [(1000, 20)]


def test_the_search_for_q_c_replaces_only_the_numbers_of_realizations_that_are_too_small():
    default = sizes_searched(start_study("critical", Scenario(n=[100, 200, 300])))
    study = start_study("critical", Scenario(n=[100, 200, 300], realizations=2, realizations_at={200: 20, 300: 3}))
    assert sizes_searched(study) == [default[0], (200, 20), default[2]]
    assert "below 16 in realizations_at" in " ".join(study.notes)


def test_the_search_for_q_c_draws_its_own_starts_and_says_so():
    small = {"n": 4, "steps": 32, "realizations": 16, "seed": 1}
    table = kntui.critical(**small, start="0101,1100")
    assert_same_columns(table, kntui.critical(**small))
    assert "draws its own start states" in table.notes[0]


def test_a_start_does_not_keep_the_search_for_q_c_from_choosing_its_own_n():
    assert CriticalStudy.with_own_sizes(Scenario(start=["0" * 1000, "1" * 1000])).n > 1000


def test_a_study_of_a_watched_pair_takes_its_realizations_from_the_table():
    pair = Scenario(realizations_at={1000: 7})
    assert study_of(pair, "run").realizations == 7
    assert study_of_lists(pair.replace(q=[0.1, 0.2])).realizations == 7


def test_a_given_network_drops_an_inherited_table_of_realizations_and_refuses_its_own():
    assert [case.realizations for case in kntui.load("fig3", network=SWITCH).cases()] == [1000]
    with pytest.raises(InputError, match="realizations_at: a loaded network has one size"):
        Scenario(network=SWITCH, realizations_at={1000: 7})


def test_a_sweep_is_not_plotted_against_a_parameter_that_the_new_model_lacks():
    assert kntui.load("fig8", rule=22).x == "n"
    assert kntui.load("fig8", network=SWITCH).x is None


def test_the_app_asks_the_same_question_about_drivers_before_and_after_saving():
    loaded = kntui.Scenario(network=kntui.load("myeloid").network, alpha=0.5, start="01110100000,00000011110", seed=1)
    saved = loaded.replace(coupling="symmetric", q=0.36)
    tables = [kntui.drivers(study_of(pair, "drivers")) for pair in (loaded, saved)]
    assert [(table.scenario.coupling, table.scenario.q, table["size"][0]) for table in tables] == [("drive", 1, 2)] * 2
