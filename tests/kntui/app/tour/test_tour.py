"""The tour is easy to find, introduces one thing at a time, shows what its captions say and hands the keys back."""

import re
from unittest.mock import patch

import pytest

import kntui
from kntui.app.study.thread import computed_frames
from kntui.app.tour.script import read_script
from tests.driving import running, shows, text, until
from tests.specs import seconds_to_lock

TWO_SCENES = """
title = "[b]My talk"
[[scene]]
scenario = "chaos"
pace = 30
seconds = 10
caption = "[red]First[/] \\u001b[2J scene"
[[scene]]
q = 0.4
caption = "Second scene"
"""


@pytest.fixture
def talk(tmp_path):
    path = tmp_path / "talk.toml"
    path.write_text(TWO_SCENES)
    return path


def wait_a_minute_at_most(app):
    """Run the tour's clock until the scene changes, or for a minute."""
    number = app.tour.number
    for _ in range(600):
        if app.tour.number == number:
            app.tour.tick()


async def go_to(app, pilot, title):
    while app.tour.scene.title != title:
        await pilot.press("right")


async def test_the_timer_moves_on_unless_the_tour_is_paused_or_stepped_by_hand(talk):
    async with running(tour=talk) as (app, pilot):
        for key in ("space", "H"):
            await pilot.press(key)
            wait_a_minute_at_most(app)
            assert app.tour.number == 0
            await pilot.press(key)
        wait_a_minute_at_most(app)
        await shows(app, "(?s)2/2.*Second scene")


async def test_a_scene_without_a_scenario_changes_the_running_pair(talk):
    async with running(tour=talk) as (app, pilot):
        await until(lambda: app.live.owner.frame.t >= 5)
        await pilot.press("space", "pagedown")
        await shows(app, r"coupling q +0\.4")
        assert app.live.owner.frame.t >= 5


async def test_titles_and_captions_stay_text(talk):
    async with running(tour=talk) as (app, _):
        await shows(app, r"(?s)\[b\]My talk.*\[red\]First\[/\] .*\[2J scene")
        assert "\x1b" not in text(app)


@pytest.mark.parametrize(("mode", "scene_after_the_last"), [("once", None), ("loop", 0)])
async def test_the_tour_ends_or_loops_and_hands_back_the_whole_screen(mode, scene_after_the_last):
    async with running(tour=mode) as (app, pilot):
        app.action_skip_scene(len(app.tour.script.scenes) - 1)
        await pilot.press("right")
        assert (app.tour.number if app.tour.is_playing else None) == scene_after_the_last
        await pilot.press("escape")
        await shows(app, "(?s)Diff.*p < > presets")


@pytest.mark.parametrize("keys", [["T"], ["question_mark", "T"], ["p", "up", "enter"]], ids=str)
async def test_the_tour_is_offered_in_the_footer_the_help_and_the_picker(keys):
    async with running(size=(80, 24)) as (app, pilot):
        await pilot.press(*keys[:-1])
        await shows(app, "T +tour")
        await pilot.press(keys[-1])
        await shows(app, "1/20  Two chaotic networks")


async def test_the_scenes_on_one_site_show_one_panel_and_later_ones_add_a_panel_each():
    scenes = {
        "One site": ("Wiring", 1),
        "Its rule": (r"0 +0 +1 +━━▶ +1 +◀ A", 1),
        "A second copy": (r"(?s)diff.*rule gives +1 █+ +0 █", 1),
        "The coupling": ("(?m)coupling +1 █+ +1 █", 1),
        "A thousand sites": ("Difference", 3),
        "The distance": (r"D\(t\) =", 4),
        "The theory": ("q_c +0.333", 5),
        "The annealed map": (r"D\(t\+1\)", 1),
        "The threshold": ("frozen", 1),
    }
    async with running(size=(80, 24), tour=True) as (app, pilot):
        await pilot.press("H")
        for title, (shown, panels) in scenes.items():
            await go_to(app, pilot, title)
            await shows(app, shown)
            await until(lambda panels=panels: text(app).count("╭") == panels + 1)  # The caption has a frame too.


def test_the_tour_opens_with_the_event_and_takes_at_most_three_minutes():
    scenes = read_script().scenes
    assert seconds_to_lock(scenes[0].scenario) < scenes[0].seconds < 20
    assert sum(scene.seconds for scene in scenes) <= 175


def test_the_pairs_do_what_the_captions_say():
    scenes = {scene.title: scene for scene in reversed(read_script().scenes)}

    def distances(title, steps):
        return kntui.run(scenes[title].scenario, steps=steps).D

    assert distances("The distance", 500)[100:].mean() == pytest.approx(0.38, abs=0.01)
    assert distances("A weak coupling", 500)[100:].mean() == pytest.approx(0.23, abs=0.02)
    assert distances("Synchronization", 80)[-1] == 0
    noisy = distances("Noise", 400)
    assert noisy.min() == 0 < noisy[noisy.argmin() :].mean() - 0.02
    for title in ("Spurious synchronization", "Order", "Real genes"):
        assert seconds_to_lock(scenes[title].scenario) < scenes[title].seconds


async def test_a_scene_that_is_held_at_a_step_does_not_say_running():
    async with running(tour=True, scene=3) as (app, _):
        await shows(app, "stopped +t=1")


@pytest.mark.parametrize(("realizations", "progress"), [(8, "done"), (10**6, r"\d%")])
async def test_a_study_goes_on_from_where_the_tour_left_it(tmp_path, realizations, progress):
    study = f'[[scene]]\nscenario = "chaos"\nstudy = "sweep"\nrealizations = {realizations}\ncaption = "-"\n'
    (tmp_path / "study.toml").write_text(study + '[[scene]]\nscenario = "tiny"\ncaption = "-"\n')
    with patch("kntui.app.tour.kept_study.computed_frames", wraps=computed_frames) as started:
        async with running(tour=tmp_path / "study.toml") as (app, pilot):
            await pilot.press("H")
            await shows(app, progress)
            left = app.stage
            await pilot.press("right", "left")
            await until(lambda: app.stage is not left and app.stage.frame.result is not None)
            assert app.stage.frame.fraction >= left.frame.fraction > 0
            assert (app.stage.scenario, started.call_count) == (left.scenario, 1)


async def test_a_manual_tour_stays_on_its_last_scene(talk):
    async with running(tour=talk) as (app, pilot):
        await pilot.press("H", "pagedown", "pagedown", "pagedown")
        assert "2/2" in text(app)


async def test_a_full_stop_steps_only_a_paused_tour(talk):
    async with running(tour=talk) as (app, pilot):
        await pilot.press("full_stop", "f5")
        assert (app.tour.is_playing, app.live.paused) == (True, False)
        await pilot.press("space")
        t = app.live.owner.frame.t
        await pilot.press("full_stop")
        await until(lambda: app.live.owner.frame.t > t)


@pytest.mark.parametrize(("title", "away"), [("Its rule", "escape"), ("Its rule", "3"), ("The threshold", "escape")])
async def test_every_way_back_returns_to_the_scene_that_was_left(title, away):
    async with running(size=(80, 24), tour=True) as (app, pilot):
        await pilot.press("H")
        await go_to(app, pilot, title)
        for back in ("T", "pageup", "pagedown", "f5"):
            await pilot.press(away, "escape")
            await shows(app, "T tour|\\? help")
            await pilot.press(back)
            await shows(app, f"/20  {title}")


async def test_a_table_that_is_opened_after_leaving_the_tour_keeps_its_page_keys():
    async with running(size=(80, 18), tour=True) as (app, pilot):
        await pilot.press("escape", "i")
        await shows(app, "(?s)done.*pgdn: more")
        first_page = text(app)
        await pilot.press("pagedown")
        await until(lambda: text(app) != first_page)
        assert "Site statistics" in text(app)


async def test_an_edit_shows_at_once_and_a_mistake_leaves_the_old_script_playing(talk):
    async with running(tour=talk) as (app, pilot):
        await pilot.press("H", "pagedown")
        talk.write_text(TWO_SCENES.replace("Second scene", "Better words"))
        await pilot.press("T")
        await shows(app, "(?s)2/2.*Better words")
        talk.write_text(TWO_SCENES.replace("q = 0.4", "q = 4"))
        await pilot.press("T")
        await shows(app, "(?s)(?=.*line 9: q)(?=.*Better words)")
        talk.write_text(TWO_SCENES.rpartition("[[scene]]")[0])
        await pilot.press("T")
        await shows(app, "1/1")


async def test_a_script_that_has_been_deleted_plays_on(talk):
    async with running(tour=talk) as (app, pilot):
        await pilot.press("H", "pagedown")
        talk.unlink()
        await pilot.press("T")
        await shows(app, "(?s)(?=.*permissions)(?=.*Second scene)")


async def test_the_tour_can_start_at_a_scene(talk):
    async with running(tour=talk, scene=2) as (app, _):
        await shows(app, r"(?s)coupling q +0\.4.*2/2")


@pytest.mark.parametrize(("scene", "message"), [("21", "ends at scene 20"), ("0", "scene")])
def test_a_scene_that_does_not_exist_is_refused(cli, scene, message):
    outcome = cli(f"tour --scene {scene}")
    assert (outcome.code, message in outcome.err) == (2, True)


async def test_a_script_with_every_value_of_show_reveals_more_at_each_stage(tmp_path):
    stages = {
        "network": "Wiring",
        "rule": "Rule",
        "copy": "Network B",
        "difference": "Diff",
        "coupling": "│ coupling ",
        "curve": "D(t)",
    }
    scenes = "".join(f'[[scene]]\nshow = "{stage}"\nuntil = 2\ncaption = "-"\n' for stage in stages)
    later = '[[scene]]\nscenario = "chaos"\nshow = "theory"\ncaption = "-"\n[[scene]]\nshow = "all"\ncaption = "-"\n'
    (tmp_path / "old.toml").write_text(scenes.replace("\n", '\nscenario = "tiny"\npace = 15\n', 1) + later)
    words = [*stages.values(), "nnealed", "Parameters"]
    async with running(tour=tmp_path / "old.toml") as (app, pilot):
        await pilot.press("H")
        for number, word in enumerate(words):
            await shows(app, re.escape(word))
            assert [later for later in words[number + 1 :] if later in text(app)] == []
            await pilot.press("right")


@pytest.mark.parametrize(("preset", "show"), [("tiny", "network"), ("cellcycle", "all")])
async def test_a_panel_that_is_named_is_revealed(tmp_path, preset, show):
    names = ["theory", "rule", "wiring", "distance", "step", "maps"]
    path = tmp_path / "panels.toml"
    first = f'[[scene]]\nscenario = "{preset}"\nshow = "{show}"\ncaption = "x"\n'
    path.write_text(first + "".join(f'[[scene]]\npanel = "{name}"\ncaption = "x"\n' for name in names))
    async with running(tour=path) as (app, pilot):
        await pilot.press("H")
        for name in names:
            await pilot.press("right")
            await until(lambda name=name: app.stage.enlarged is app.stage.panels().get(name, False))
            await shows(app, {"wiring": "Wiring", "distance": r"D\(t\) =", "maps": "Network A"}.get(name, "x"))
