"""The live screen shows the watched pair truthfully and responds to its keys."""

import asyncio
import random
import re

import numpy as np
import pytest

import kntui
from kntui.app.pair.panels.distance import marks
from kntui_engine.simulate.pair.watched_pair import WatchedPair
from tests.benchmarks.soak import storm
from tests.driving import edit, running, shows, stop_at, text, until


@pytest.mark.parametrize("size", [(60, 18), (80, 24), (120, 40)], ids=str)
@pytest.mark.parametrize("name", ["sync", "eca"])
async def test_the_live_screen(name, size, snapshot):
    async with running(name, size) as (app, pilot):
        await stop_at(app, pilot, 30)
        assert text(app) == snapshot


@pytest.mark.parametrize(("name", "words"), [("sync", "equal ever since"), ("spurious", "by chance")])
async def test_the_app_tells_the_same_time_of_synchronization_as_run_at_any_pace(name, words):
    async with running(name) as (app, pilot):
        await pilot.press(*["plus"] * 8)
        await shows(app, f"synchronized at t = {np.argmin(kntui.run(name).D)}\\b.*{words}")


async def test_a_failed_simulation_says_why_and_another_preset_works(monkeypatch):
    async with running() as (app, pilot):
        with monkeypatch.context() as patch:
            patch.setattr(WatchedPair, "advance", lambda *_: 1 / 0)
            await shows(app, "ZeroDivisionError")
        await pilot.press("plus", "4")
        await shows(app, r"Uncoupled chaos +running +t=[1-9]")


async def test_each_panel_maximizes_and_a_tiny_window_gets_a_note():
    async with running() as (app, pilot):
        for panel in app.live.panels().values():
            await pilot.press("m")
            await until(lambda: panel.outer_size.width == 120 and panel.outer_size.height >= 36)  # noqa: B023
        await pilot.resize_terminal(50, 12)
        await shows(app, "at least 60 x 18")


async def test_random_keys_clicks_and_resizes_cause_no_crash():
    async with running(n=200) as (app, pilot):
        await storm(app, pilot, random.Random(1), 150)
        assert app.is_running


async def test_the_screen_of_a_gene_network(snapshot):
    async with running("myeloid", (80, 24), paused=True) as (app, pilot):
        await stop_at(app, pilot, 3)
        await pilot.press("slash", *"pu", "enter")
        await shows(app, "◆ Pu1")
        await pilot.pause()
        assert text(app) == snapshot


async def test_the_title_and_the_count_show_the_same_instant_as_the_status():
    distance = kntui.run("sync", q=0.1, steps=20_000).D
    async with running(q=0.1) as (app, pilot):
        await pilot.press("plus", "plus")
        await until(lambda: app.live.owner.frame.t > 40)
        for _ in range(12):
            await pilot.pause(0.03)
            t, title, count = re.search(r"(?s) t=(\d+).*D\(t\) = (\S+).*Difference: (\d+)", text(app)).groups()
            assert float(title) == int(count) / 1000 == distance[int(t)]


async def test_a_run_of_key_presses_leaves_one_mark():
    async with running() as (app, pilot):
        await stop_at(app, pilot, 40)
        await pilot.press(*["left_square_bracket", "full_stop", "full_stop"] * 5)
        await until(lambda: app.live.owner.frame.t == 50)
        assert marks(app.live.owner.frame, app.live.owner.frame.spec, 50) == [(0, "coupling on"), (40, "q=0.3")]


async def test_a_ring_gets_no_theory_and_a_local_kick():
    async with running("eca", paused=True) as (app, pilot):
        await pilot.press("x")
        await until(lambda: app.live.owner.frame.changes)
        assert app.live.owner.frame.changes[0].kick == 7
        assert "Reruns of this pair" in text(app)
        assert not re.search(r"·· annealed|D\*|q_c", text(app))


async def test_paused_stays_paused_at_the_start_and_the_maps_can_fill_the_screen():
    async with running(paused=True) as (app, pilot):
        for key, title in (("r", "into step"), ("4", "Uncoupled chaos")):
            await pilot.press("full_stop", key)
            await shows(app, f"{title} +paused +t=0 ")
        await pilot.press("b")
        await until(lambda: all(panel.outer_size.height >= 36 for panel in app.live.pair_panels.maps))
        assert "Parameters" not in text(app)


async def test_this_networks_numbers_follow_q_and_the_measured_sites_grow_to_match():
    async with running("forecast", pace=2000) as (app, pilot):
        for q in (0.2, 0.21):
            row = next(kntui.theory(kntui.Pair("forecast").network, q=q, eta=1e-4).rows())
            await shows(
                app, rf"(?s)this network.*q_c +0.333 +{row['q_c_network']:.3f}.*D\* +\S+ +{row['D_network']:.3f}"
            )
            await shows(app, f"The network model expects D near {row['D_network']:.2f}, and")
            await shows(app, "Correlation (0.9[89]|1.00)")
            await pilot.press("right_square_bracket")


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"n": 200_000, "transient": 0}, "too large"),
        ({"rule": 22, "n": 200_000, "transient": 0}, "too large"),
    ],
)
async def test_the_screen_says_where_there_is_no_forecast(values, words):
    async with running("forecast", paused=True, **values) as (app, _):
        await shows(app, "(?s)no forecast.*" + words.replace(" ", ".*"))


async def test_the_panel_of_a_gene_network_tells_of_its_reruns_and_follows_every_change():
    async with running("myeloid", paused=True) as (app, pilot):
        await shows(app, "(?s)Reruns.*All synchronize, half by t =")
        await edit(app, pilot, "q", "0")
        await shows(app, "None synchronizes by t = 2,000")
        await edit(app, pilot, "q", "0.3")
        await shows(app, "All synchronize")
        await edit(app, pilot, "coupled", "Eklf")
        await shows(app, "None synchronizes")
        assert not re.search(r"q_c|D\*", text(app))


async def test_no_theory_is_quoted_for_a_tiny_network():
    async with running("cycles") as (app, pilot):
        await stop_at(app, pilot, 40)
        assert "Reruns of this pair" in text(app)
        assert not re.search(r"q_c|D\*|expects|anneal", text(app))


async def test_the_description_is_on_screen_while_it_holds():
    async with running("myeloid", (80, 24), paused=True) as (app, pilot):
        await shows(app, "red cell")
        await pilot.press("n")  # Another seed gives other cells.
        await until(lambda: "red cell" not in text(app))


async def test_the_theory_opens_with_two_numbers_and_has_the_rest_when_maximized():
    async with running(size=(80, 24), paused=True) as (app, pilot):
        await shows(app, r"(?s)Annealed.*q_c +0.333.*D\* +0 ")
        assert "relaxation" not in text(app)
        await pilot.press("m", "m")
        await shows(app, r"(?s)relaxation time +39.5.*this network.*0.347.*esc all panels")


@pytest.mark.parametrize("name", ["sync", "eca", "million"])
async def test_at_80x24_the_curve_has_nine_rows_and_the_whole_form_and_the_first_keys_are_in_sight(name):
    async with running(name, (80, 24), paused=True, transient=5) as (app, _):
        await shows(app, r"(?s)Parameters.*D\(t\) = \d.*seed +\d.*tab edit.*s sweep.*Network A.*Network B.*Difference")
        assert app.live.pair_panels.distance.size.height == 9 + 1
        assert app.live.form.max_scroll_y == 0


async def test_the_borders_say_what_d_is_which_keys_act_and_that_a_driving_network_is_undisturbed():
    async with running("drive", (80, 24), paused=True) as (app, pilot):
        await shows(app, r"(?s)of sites differ.*─ \[ \] q  tab edit ─.*─ K q_c  s sweep ─.*A runs free.*B copies A")
        await edit(app, pilot, "q", "0")
        await until(lambda: "copies A" not in text(app))


async def test_an_edited_pair_is_titled_by_its_model():
    async with running(paused=True) as (app, pilot):
        await edit(app, pilot, "k", "4")
        await shows(app, "Kauffman network, K = 4")


async def test_a_new_preset_never_shows_the_sites_of_the_one_before():
    async with running("myeloid", paused=True) as (app, pilot):
        await pilot.press("s")
        await until(lambda: app.stage is not app.live)
        await pilot.press("1")
        while "Difference: " not in text(app) or "fall into step" not in text(app):
            assert not ("fall into step" in text(app) and "Gata1" in text(app))
            await asyncio.sleep(0)
        assert "Gata1" not in text(app)
