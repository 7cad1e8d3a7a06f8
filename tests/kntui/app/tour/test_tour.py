"""The tour is easy to find, introduces one thing at a time, shows what its captions say and hands the keys back."""

import numpy as np
import pytest

import kntui
from kntui.app.tour.script import read_script
from tests.driving import running, shows, text, until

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
        await shows(app, "(?s)Wiring.*One site")


async def test_nothing_is_on_screen_before_its_scene_and_the_captions_name_what_is_shown():
    stages = {
        "One site": "Wiring",
        "Its rule": "(?s)001 → 1 ◀ A.*rule gives",
        "A second copy": "111 → 0 ◀ B",
        "The difference": "Difference: 5",
        "The coupling": "│ coupling +. ▆",
        "The distance": r"D\(t\) =",
        "The theory": "q_c +0.333",
        "Spurious synchronization": "Parameters",
    }
    first_words = ["", "Rule", "Network B", "Diff", "│ coupling ", "D(t)", "nnealed", "Parameters"]
    async with running(size=(80, 24), tour=True) as (app, pilot):
        await pilot.press("H")
        for number, (title, shown) in enumerate(stages.items()):
            await go_to(app, pilot, title)
            await shows(app, shown)
            assert [word for word in first_words[number + 1 :] if word in text(app)] == []


def test_the_pairs_do_what_the_captions_say():
    scenes = {scene.title: scene for scene in reversed(read_script().scenes)}

    def distances(title, steps):
        return kntui.run(scenes[title].scenario, steps=steps).D

    assert distances("The distance", 500)[100:].mean() == pytest.approx(0.38, abs=0.01)
    assert distances("A weak coupling", 500)[100:].mean() == pytest.approx(0.23, abs=0.02)
    assert distances("Synchronization", 120)[-1] == 0
    assert distances("Noise", 700)[-100:].mean() > 0.02
    # These two are held while they are apart, and they synchronize in the scene that follows.
    for title in ("Spurious synchronization", "Real genes"):
        scene = scenes[title]
        steps_to_go = np.argmin(distances(title, 300)) - scene.until
        assert 1 < steps_to_go / scene.scenario.pace < 6


def test_the_gene_that_leads_in_the_tour_is_one_that_its_search_finds():
    search, demonstration = (scene.scenario for scene in read_script().scenes[-3:-1])
    assert demonstration.coupled[0] in kntui.drivers(search).sites
    distances = kntui.run(demonstration, steps=12).D
    assert distances[2] > distances[-1] == 0
