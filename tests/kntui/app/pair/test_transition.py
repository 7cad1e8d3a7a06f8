"""The panel of the transition draws D* against q, the pair as a dot, and a mark wherever the pair has settled."""

import re

import numpy as np
import pytest

import kntui
from kntui.app.pair.comparisons import SettledDistances
from kntui.app.pair.panels.transition import Transition, about_reruns, reruns_diagram, steady_curve
from kntui_engine.analysis.forecast import Forecast
from kntui_engine.analysis.reruns import Reruns
from kntui_engine.simulate.ensembles.blocks import NOT_YET
from tests.driving import running, shows, text, until
from tests.specs import frame_after
from tests.styled_lines import plain_rows


def test_the_curve_is_the_closed_form_for_three_inputs():
    q, distance = steady_curve(kntui.Scenario(q=0).spec().theories.annealed)
    below = q < 1 / 3
    np.testing.assert_allclose(distance[below], (3 - np.sqrt(8 / (1 - q[below]) - 3)) / 2, atol=1e-12)
    assert not distance[~below].any()


def test_the_dot_of_a_large_network_slides_down_the_curve_to_q_c():
    places = []
    for q in (0, 0.1, 0.2, 0.34):
        scenario = kntui.Scenario(n=20_000, q=q, transient=30, seed=1)
        rows = plain_rows(Transition(frame_after(scenario, 150), scenario.spec(), Forecast(), {})(18, 10))
        row = next(number for number, line in enumerate(rows) if "●" in line)
        column = rows[row].index("●")
        assert column == int(q / 0.6 * 18)
        assert any(
            "\u2800" < glyph <= "\u28ff" for line in rows[row - 1 : row + 2] for glyph in line[column : column + 2]
        )
        places.append(row)
    assert places == sorted(set(places))
    assert rows[-1].index("q_c") + 1 == column


def test_a_mark_is_left_where_the_pair_settles_and_lasts_until_more_than_q_changes():
    settled = SettledDistances()

    def follow(steps, **values):
        scenario = kntui.Scenario(**{"n": 5000, "seed": 1} | values)
        settled.follow(scenario, frame_after(scenario, steps))

    follow(10, q=0.2)
    follow(40, q=0.36)  # D is still falling.
    assert settled.by_coupling == {}
    follow(100, q=0.2)
    follow(300, q=0.45)
    assert settled.by_coupling == {0.2: pytest.approx(kntui.run(n=5000, seed=1, q=0.2).D[50:101].mean()), 0.45: 0}
    follow(10, q=0.2, seed=2)
    assert settled.by_coupling == {}


async def test_a_pair_that_stays_equal_at_a_lower_q_leaves_no_mark_there_and_a_click_sets_q():
    async with running(size=(80, 24), pace=2000) as (app, pilot):
        owner = app.live.owner
        await shows(app, "synchronized at")
        await pilot.click(app.live.pair_panels.transition, offset=(1 + 17, 6))
        await until(lambda: owner.frame.controls.q == 0.6)
        await pilot.click(app.live.pair_panels.transition, offset=(1, 6))
        await until(lambda: owner.frame.controls.q == 0 and owner.frame.t > owner.frame.last_change + 100)
        assert owner.settled.by_coupling == {0.35: 0}


@pytest.mark.parametrize(
    ("values", "locked", "median", "words"),
    [
        ({}, 1, 13, "All synchronize, half by t = 13."),
        ({}, 0.9999, 13, ">99% synchronize by t = 2,000, half by t = 13."),
        ({}, 0.3, None, "30% synchronize by t = 2,000."),
        ({"eta": 0.01}, 0, None, "None meets by t = 2,000."),
        ({"q": 1}, 1, 3, "All synchronize at t = 3."),
    ],
)
def test_the_reruns_in_words(values, locked, median, words):
    spec = kntui.load("myeloid").replace(alpha=1, **values).spec()
    assert (
        about_reruns(Forecast(np.zeros(11), reruns=Reruns(np.zeros(11), locked, median, 0, 0, True, None)), spec)
        == words
    )


def test_the_area_is_the_share_of_the_reruns_that_have_yet_to_meet():
    reruns = Reruns(np.zeros(11), 0.75, 500, 0, 0, True, np.array([500, 500, 1500, NOT_YET]))
    rows = plain_rows(reruns_diagram(Forecast(np.zeros(11), reruns=reruns), 5 + 8, 1 + 4).lines())
    assert [row.count("█") for row in rows[:-1]] == [2, 2, 6, 8]  # A column stands for 250 steps.


async def test_the_two_theories_of_an_automaton_have_their_own_names_and_numbers():
    async with running("dca", (80, 24), paused=True) as (app, pilot):
        await pilot.press("full_stop", "right_square_bracket")
        await shows(app, r"(?s)annealed +pair.*q_c +0.62 +0.594.*The pair model expects D to fall to 0")
        assert not re.search("theory", text(app))
