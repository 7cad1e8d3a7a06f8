"""The opening, the inspector, the form and the lecturer's keys, as someone at the keyboard meets them."""

import re

import numpy as np
import pytest

import kntui
from kntui.app.threads.pace import DEFAULT_PACE, lead_in_steps, slowed
from kntui.charts.scale import Scale
from kntui.views.frame import Frame
from kntui.views.history_plot import cells_grown, marks
from kntui_engine.watching.heatmaps.picture import A
from tests.driving import edit, running, shows, stop_at, text, until


def test_the_default_opening_is_slow_enough_to_see_and_short_enough_to_wait_for():
    distance = kntui.run("sync").D
    seconds_at = np.cumsum([0, *(1 / slowed(DEFAULT_PACE, t) for t in range(200))])
    assert lead_in_steps(DEFAULT_PACE) / slowed(DEFAULT_PACE, -1) == 2
    assert seconds_at[np.argmax(distance <= distance[0] / 10)] >= 3
    assert seconds_at[np.argmin(distance)] < 16


async def test_it_opens_apart_then_couples_then_locks_and_a_kick_is_plain():
    async with running(size=(80, 24)) as (app, pilot):
        await pilot.press("r")
        await shows(app, r"(?s)t=-\d.*The coupling starts at t = 0")
        await shows(app, "(?s)coupling on.*Coupling on")
        await pilot.press(*["plus"] * 4)
        await shows(app, "(?s)synchronized at t = 102.*A and B are in step.*x disturb B")
        await pilot.press("space", "x")
        await shows(app, r"(?s)D\(t\) = 0.1 .*kick.*Difference: 100 ")


async def test_a_kick_during_the_opening_waits_for_t_0_so_that_the_export_repeats():
    async with running(paused=True) as (app, pilot):
        await pilot.press("space", "r", "space")
        await until(lambda: app.live.has_pair)
        await pilot.press("x", "space", *["plus"] * 3)
        await until(lambda: app.live.frame.t > 20)
        result = app.live.result()
    assert result.scenario.changes[0].kick == 100
    np.testing.assert_array_equal(kntui.run(result.scenario).D, result.D)


async def test_the_title_and_the_count_show_the_same_instant_as_the_status():
    distance = kntui.run("sync", q=0.1, steps=20_000).D
    async with running(q=0.1) as (app, pilot):
        await pilot.press("plus", "plus")
        await until(lambda: app.live.frame.t > 40)
        for _ in range(12):
            await pilot.pause(0.03)
            t, title, count = re.search(r"(?s) t=(\d+).*D\(t\) = (\S+).*Difference: (\d+)", text(app)).groups()
            assert float(title) == int(count) / 1000 == distance[int(t)]


async def test_a_run_of_key_presses_leaves_one_mark():
    async with running() as (app, pilot):
        await stop_at(app, pilot, 40)
        await pilot.press(*["left_square_bracket", "full_stop", "full_stop"] * 5)
        await until(lambda: app.live.frame.t == 50)
        assert marks(app.live.frame, -8, 50) == [(0, "coupling on"), (40, "q=0.3")]


def test_the_curve_grows_slowly_on_a_long_axis_and_not_at_all_once_a_lock_has_ended_it():
    spec = kntui.load("sync").spec()

    def grown(t, equal_since=None):
        return cells_grown(Frame(1, spec, t=t, equal_since=equal_since), spec, Scale("linear"), t - 3, width=54)

    assert grown(90) == 1.5  # the axis runs from -8 to 100
    assert grown(900) < 0.2
    assert grown(200, equal_since=102) == 0


async def test_a_ring_gets_no_theory_and_a_local_kick():
    async with running("eca", paused=True) as (app, pilot):
        await pilot.press("x")
        await until(lambda: app.live.frame.changes)
        assert app.live.frame.changes[0].kick == 7
        assert "None holds here" in text(app)
        assert not re.search(r"gap|·· model|D\*", text(app))


async def test_a_pair_that_met_in_the_transient_says_why_and_shows_it():
    async with running(k=2, paused=True) as (app, _):
        await shows(app, r"(?s)-980 .*the free transient.*Equal before any coupling: both fell into the same cycle")


async def test_the_inspector_opens_moves_follows_a_difference_back_and_resumes():
    async with running(q=0.1) as (app, pilot):
        await until(lambda: app.live.frame.t > 1)
        await pilot.press("enter")
        await shows(app, "(?s)paused(?=.*◀ A).*Inputs +differed.*Coupling let them be.*it differs")
        first = app.live.frame.inspection
        await pilot.press("f")
        await shows(app, "1 step back")
        earlier = app.live.frame.inspection
        assert (earlier.t, earlier.site in first.inputs, earlier.values.differ) == (first.t - 1, True, True)
        await pilot.press("full_stop", "left")
        await shows(app, f"Site {earlier.site - 1}: .*step to t = {first.t} ")
        await pilot.press("escape")
        await shows(app, "(?s)running.*Parameters")


async def test_a_click_inspects_that_site_and_a_double_click_only_maximizes():
    async with running(n=30, paused=True) as (app, pilot):
        panel = app.live.drawings.maps[A]
        await until(lambda: app.live.frame.picture.viewport.columns == panel.size.width)
        row, column = np.argwhere(app.live.frame.picture.panels[A].sites == 17)[0] // 2
        await pilot.click(panel, offset=(int(column) + 1, int(row) + 1))
        await shows(app, "Site 17: its rule")
        await pilot.press("escape")
        await pilot.double_click(panel, offset=(int(column) + 1, int(row) + 1))
        await until(lambda: app.live.enlarged is panel)
        assert not app.live.inspector.is_open


async def test_the_arrows_move_the_window_and_the_inspector_takes_it_along():
    async with running("below", (80, 24), paused=True) as (app, pilot):
        await shows(app, "sites 0-671")
        await pilot.press("right")
        await shows(app, "sites 336-1,007")
        await pilot.press("enter", *["down"] * 30)
        await until(lambda: app.live.frame.inspection and app.live.frame.inspection.site > 1500)
        await until(lambda: app.live.inspector.site in app.live.frame.picture.panels[A].window)


@pytest.mark.parametrize("name", ["tiny", "eca"])
async def test_the_inspectors_screen(name, snapshot):
    async with running(name, (80, 24), paused=True, inspect=2) as (app, pilot):
        await stop_at(app, pilot, 2)
        await pilot.pause(0.2)
        assert text(app) == snapshot


async def test_typing_after_a_click_replaces_the_value_and_enter_gives_the_keys_back():
    async with running(q=0.3) as (app, pilot):
        await pilot.click(app.live.form.fields["q"].editor, offset=(8, 0))
        await pilot.press(*"0.25", "enter", "right_square_bracket", "space")
        await shows(app, "(?s)paused.*coupling q +0.26")
        assert "realizations" not in text(app)


async def test_typing_in_a_field_of_choices_keeps_the_run_and_the_footer_says_how_to_change_it():
    async with running(paused=True) as (app, pilot):
        before = app.live.scenario
        await pilot.press("tab", *"2automatonq")
        await shows(app, "enter change")
        assert (app.stage, app.live.scenario) == (app.live, before)
        await pilot.press("enter")
        await shows(app, "model +automaton")


async def test_a_list_that_does_not_fit_its_field_is_seen_to_go_on():
    async with running("myeloid", paused=True) as (app, _):
        await shows(app, "coupled +Gata1,Ekl…")


async def test_a_list_in_a_field_opens_its_study_and_escape_leads_back_from_a_pair_of_it():
    async with running(n=100, steps=50, settle=50) as (app, pilot):
        await edit(app, pilot, "q", "0:0.5:6")
        await shows(app, "Sweep +done")
        study = app.stage
        assert study.frame.result["q"].tolist() == [0, 0.1, 0.2, 0.3, 0.4, 0.5]
        await pilot.press("enter")
        await shows(app, "(?s)running +t=.*esc the study")
        await pilot.press("escape")
        await shows(app, "Sweep +done")
        assert app.stage is study


async def test_paused_stays_paused_at_the_start_and_the_maps_can_fill_the_screen():
    async with running(paused=True) as (app, pilot):
        for key, title in (("r", "into step"), ("4", "Uncoupled chaos")):
            await pilot.press("full_stop", key)
            await shows(app, f"{title} +paused +t=0 ")
        await pilot.press("b")
        await until(lambda: all(panel.outer_size.height >= 36 for panel in app.live.drawings.maps))
        assert "Parameters" not in text(app)


@pytest.mark.parametrize("keys", [["T"], ["question_mark", "T"], ["p", "up", "enter"]], ids=str)
async def test_the_tour_is_offered_in_the_footer_the_help_and_the_picker(keys):
    async with running(size=(80, 24)) as (app, pilot):
        await pilot.press(*keys[:-1])
        await shows(app, "T +tour")
        await pilot.press(keys[-1])
        await shows(app, "(?s)Wiring.*One site")


async def test_help_lists_the_keys_of_the_screen_in_front():
    async with running(n=100, paused=True) as (app, pilot):
        for key, there, not_there in (("l", "big maps", "follow back"), ("enter", "follow back", "big maps")):
            await pilot.press(key, "question_mark")
            await shows(app, f"(?s)Two coupled.*{there}.*Morelli")
            assert not_there not in re.search("(?s)Two coupled.*Morelli", text(app))[0]
            await pilot.press("escape")
        await pilot.press("escape", "i")
        await until(lambda: app.stage is not app.live)
        await pilot.press("question_mark")
        await shows(app, "(?s)Two coupled.*scroll notes")
