"""`flip` starts B as a damaged copy of A, in every study in which that makes sense."""

import numpy as np
import pytest

import kntui
from kntui.results.presenter import sentence_on
from kntui.scenarios.writing import command_line
from tests.driving import running, shows, stop_at


def test_one_flipped_site_starts_a_branching_process():
    table = kntui.run(n=20_000, q=0, flip=1, transient=20, steps=14, realizations=4096, seed=1)
    extinct = [0.0]
    for _ in range(14):
        extinct.append(np.exp(1.5 * (extinct[-1] - 1)))
    assert (np.abs(table.synchronized - extinct) <= 4 * table.synchronized_sem).all()
    assert table.D_annealed[:2] * 20_000 == pytest.approx([1, 1.5], rel=1e-3)


def test_a_list_of_flips_shares_lanes_and_each_starts_at_its_own_distance():
    table = kntui.run(n=50, flip=[1, 7, 50], steps=0, realizations=100, seed=1)
    assert (table.D * 50).tolist() == pytest.approx([1, 7, 50])
    assert table.D_sem.tolist() == table.synchronized_sem.tolist() == [0, 0, 0]


def test_the_watched_pair_is_the_single_realization_and_keeps_the_course_of_a():
    values = {"n": 300, "q": 0.1, "alpha": 0.8, "coupling": "drive", "transient": 9, "seed": 4}
    pair, plain = kntui.Pair(**values, flip=20), kntui.Pair(**values)
    assert (pair.a != pair.b).sum() == 20
    np.testing.assert_array_equal(pair.advance(30), kntui.run(**values, flip=20, steps=30).D[1:])
    plain.advance(30)
    np.testing.assert_array_equal(pair.a, plain.a)


def test_a_replay_with_changes_starts_from_the_flip():
    table = kntui.run(n=300, q=0, flip=3, steps=9, seed=4, changes=[{"t": 5, "q": 1}])
    assert (table.D[0], table.D_annealed[0], table.D[6]) == (0.01, 0.01, 0)


def test_the_pair_model_and_the_network_model_start_from_the_damage():
    options = {"q": 0.1, "flip": 400, "transient": 50, "steps": 4, "realizations": 512, "seed": 1}
    automaton = kntui.run(rule=110, theta=1, n=2000, **options)
    given = kntui.run(kntui.Pair(n=2000, p=0.3, seed=1).network, **options)
    assert automaton.D_pair == pytest.approx(automaton.D, abs=0.003)
    assert given.D_network == pytest.approx(given.D, abs=0.003)


@pytest.mark.parametrize(
    ("call", "values", "message"),
    [
        (kntui.run, {"n": [5, 50], "flip": 6}, "at most 5, the number of sites"),
        (kntui.run, {"network": "a = b\nb = a", "hold": "a=1", "flip": 2}, "at most 1, .* not held"),
        (kntui.run, {"n": 2, "start": "01,11", "flip": 1}, "gives B another state"),
        (kntui.run, {"flip": 0}, "1 to N"),
        (kntui.run, {"y": "time"}, "use the study sweep"),
        (kntui.sweep, {"y": "survival"}, "use the study run"),
        (kntui.sweep, {"y": "time", "eta": [0, 0.1]}, "set eta to 0"),
        *(
            (call, {"flip": 1}, "takes no flip, since")
            for call in (kntui.sites, kntui.critical, kntui.attractors, kntui.drivers)
        ),
    ],
)
def test_what_makes_no_sense_is_refused_with_its_reason(call, values, message):
    with pytest.raises(kntui.InputError, match=message):
        call(**values)


@pytest.mark.parametrize("start", ["0110,", "0110,0110"])
def test_a_start_may_give_the_state_of_a(start):
    pair = kntui.Pair(n=4, start=start, flip=4, transient=0)
    assert (pair.a.tolist(), pair.b.tolist()) == ([0, 1, 1, 0], [1, 0, 0, 1])


def test_there_is_no_time_unless_every_pair_has_synchronized():
    table = kntui.sweep(n=200, q=[0.3, 0.9], y="time", steps=40, seed=1)
    assert 0 < table.synchronized[0] < table.synchronized[1] == 1
    assert np.isnan([table.time[0], table.time_sem[0], *table.D]).all()
    assert 1 < table.time[1] < 5
    assert "Raise steps" in sentence_on(table)


def test_survival_is_plotted_with_its_own_errors():
    table = kntui.run("damage", n=100, steps=9, realizations=64)
    series = table.charts()[0].series
    np.testing.assert_array_equal(np.concatenate([each.y for each in series]), 1 - table.synchronized)
    np.testing.assert_array_equal(np.concatenate([each.error for each in series]), table.synchronized_sem)


def test_the_butterfly_spreads_within_ten_seconds():
    pair = kntui.Pair("butterfly")
    assert pair.advance(int(8 * pair.scenario.pace)).max() > 0.25


async def test_the_app_shows_the_flip_and_leaves_it_out_of_a_study_that_takes_none():
    async with running("butterfly", (80, 24), paused=True, n=20) as (app, pilot):
        await shows(app, r"(?s)D\(t\) = 0\.05.*new seed")
        await stop_at(app, pilot, 2)
        await pilot.press("y")
        await shows(app, "(?s)Attractors.*done")
        assert app.stage.scenario.flip is None


def test_the_command_that_opens_a_pair_again_removes_a_presets_flip():
    base = kntui.load("butterfly")
    assert command_line(base.replace(flip="none"), "butterfly", base) == "kntui butterfly --flip none"


def test_a_steady_distance_is_predicted_only_where_the_damage_hardly_ever_heals():
    values = {"transient": 50, "settle": 60, "steps": 20, "realizations": 256, "seed": 1}
    table = kntui.sweep(flip=[1, 40], q=[0.1, 0.5], **values)
    assert np.isnan(table.D_annealed).tolist() == [True, False, False, False]
    assert table.D[0] < 0.6 * table.D_annealed[2]
    assert table.D[1:] == pytest.approx(table.D_annealed[1:], abs=0.01)
    assert np.isfinite(kntui.sweep(flip=1, q=0.1, eta=0.01, **values).D_annealed).all()
    by_site = kntui.network(flip=[1, 40], q=0.1, **values)
    assert np.isnan(by_site.D_network).tolist() == (by_site.flip == 1).tolist()


def test_a_time_that_no_point_has_is_not_plotted():
    (chart,) = kntui.sweep(y="time", q=[0, 0.1], steps=20, transient=10, seed=1).charts()
    assert "no time" in chart.if_empty
