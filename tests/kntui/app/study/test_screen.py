"""The study screen lays out its plots, and responds to the cursor and to edits."""

import re
from functools import partial

import pytest

from kntui.app.study.screen import StudyScreen
from kntui.app.study.thread import StudyFrame, computed_frames
from kntui.app.widgets.canvas import Canvas
from kntui.text.lines import length
from tests.driving import running, shows, text, until

SEARCH = {"study": "critical", "n": 500, "steps": 32, "transient": 10, "realizations": 16}
SMALL = {"n": 200, "realizations": 4, "steps": 100}


async def test_the_study_screen(snapshot):
    async with running("fig9", (80, 24), **SMALL) as (app, pilot):
        await shows(app, "done")
        await pilot.pause()
        assert text(app) == snapshot


@pytest.mark.parametrize("name", ["fig4", "fig8", "table1"])
async def test_at_80_columns_the_plot_has_the_whole_width(name):
    async with running(name, (80, 24), **SMALL) as (app, _):
        await shows(app, "done")
        assert app.stage.panels()["plot"].outer_size.width == 80


@pytest.mark.parametrize("name", ["fig4", "fig9", "phases"])
async def test_a_lone_plot_has_16_rows_of_data_and_states_its_question(name):
    async with running(name, (80, 24), **SMALL) as (app, pilot):
        await shows(app, "(?s)done.*(Kauffman|automaton) N=200")
        await pilot.pause()
        assert app.stage.panels()["plot"].size.height - 1 >= 16


async def test_an_inset_without_room_is_offered_and_can_be_maximized():
    async with running("table1", (80, 24), **SMALL) as (app, pilot):
        await shows(app, "(?s)done.*m more plots")
        await pilot.press("m", "m")
        await shows(app, "Share of sites by xi")
        await pilot.press("escape")
        await shows(app, r"(?s)\A(?!.*Share of sites).*Results")


async def test_a_click_picks_the_nearest_point_of_any_series():
    async with running("fig5", (120, 40), q="0:0.6:4", eta="0,0.1") as (app, pilot):
        await shows(app, "done")
        plot = app.stage.panels()["plot"]
        await pilot.click(plot, offset=(plot.size.width, plot.size.height // 2))
        await shows(app, "eta=0.1 q=0.6 +annealed")


async def test_the_arrows_move_along_a_run_and_stop_at_its_end():
    async with running("fig4", **SMALL) as (app, pilot):
        await shows(app, "done")
        await pilot.press("right", "left", "down")
        await shows(app, "eta=0.0001 t=90 +mean D")


async def test_an_edit_runs_the_study_again_and_may_be_a_list():
    async with running("fig7", (80, 24), **SMALL) as (app, pilot):
        await shows(app, "done")
        await pilot.press("tab")
        await shows(app, "coupling q +0:0.5:26")
        await pilot.press("down", *"0,0.01", "enter")
        await shows(app, "(?s)done.*eta=0.01")
        assert (app.stage.scenario.eta, len(app.stage.scenario.q)) == ((0, 0.01), 26)


async def test_a_bad_edit_is_explained_and_escape_leaves_only_the_form():
    async with running("fig5", (80, 24)) as (app, pilot):
        await shows(app, "done")
        study = app.stage
        await pilot.press("tab")
        await shows(app, "Parameters")
        assert not re.search("sites N|realizations|seed", text(app))
        await pilot.press("7", "enter")
        await shows(app, "must be")
        await pilot.press("escape")
        await shows(app, r"(?s)\A(?!.*Parameters).*against q")
        assert app.stage is study


@pytest.mark.parametrize("study", ["run", "sweep", "sites", "critical"])
async def test_a_study_opened_paused_shows_its_axes_and_does_no_work(study):
    async with running("fig4", (80, 24), **SMALL) as (app, pilot):
        scenario, frames_of = app.stage.scenario.replace(study=study), partial(computed_frames, app.options)
        screen = StudyScreen(scenario, app.stage.origin, app.options.look, True, frames_of)
        await app.push_screen(screen)
        await shows(app, "(?s)paused.*Paused, with no data yet")
        assert screen.frame.fraction == 0
        await pilot.press("space")
        await until(lambda: screen.frame.done)


async def test_a_drawing_that_was_due_does_no_harm_after_its_study_has_gone():
    async with running("fig5") as (app, pilot):
        await shows(app, "done")
        study = app.stage
        await pilot.press("1")
        await until(lambda: not study.status.is_attached)
        study.frame = StudyFrame(problem="something new to draw")
        study.draw()
        await shows(app, "fall into step")


def cut_off(app):
    """Return the text on the screen that ends in an ellipsis, is wider or higher than its panel, or needs scrolling."""
    found = [row for row in text(app).split("\n") if "…" in row or "pgdn" in row]
    for canvas in app.screen.query(Canvas):
        width, height = canvas.size
        if width and height:
            lines = canvas._drawing(width, height)
            found += [line for line in lines if length(line) > width] + lines[height:]
    return found


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("fig4", SMALL),
        ("fig5", {"q": "0:0.6:21"}),
        ("fig9", SMALL),
        ("sync", SEARCH),
        ("sync", SEARCH | {"k": [3, 4]}),
        ("sync", SMALL | {"study": "network", "n": 600, "q": 0.2}),
        ("myeloid", {"study": "network", "steps": 50}),
        ("myeloid", {"study": "attractors"}),
        ("myeloid", {"study": "drivers"}),
    ],
)
async def test_no_text_is_cut_off_at_any_size(name, values):
    async with running(name, (80, 24), title="A study", **values) as (app, pilot):
        await until(lambda: app.stage.frame.done)
        for size in ((80, 24), (120, 40), (200, 50)):
            await pilot.resize_terminal(*size)
            await pilot.pause()
            await pilot.pause()
            assert cut_off(app) == []


async def test_a_table_of_results_is_whole_above_its_plot_on_a_small_screen():
    async with running("table1", (80, 24), **SMALL) as (app, _):
        await shows(app, "(?s)done.*000 .*111 .*Frequency of the inputs' states.*█")


async def test_a_long_explanation_of_a_field_is_shown_whole():
    async with running("fig5", (60, 18), q="0:0.6:4") as (app, pilot):
        await shows(app, "done")
        await pilot.press("tab")
        await until(app.stage.form.explanation)
        assert len(app.stage.form.explanation()) > 60
        await until(lambda: app.stage.form.explanation() in " ".join(text(app).split()))


async def test_if_every_pair_has_locked_the_keys_that_the_screen_names_give_a_result():
    async with running("sync", (80, 24), study="network", n=600, q=0.6, steps=20, realizations=4) as (app, pilot):
        await shows(app, "(?s)every pair had synchronized.*Lower q, or add.*noise")
        await pilot.press("tab")
        await shows(app, "Parameters")
        await pilot.press(*"0.2", "enter")
        await shows(app, "(?s)done.*correlation of 0.[89]")


async def test_page_down_scrolls_the_sites_of_a_table_under_its_heading():
    switches = "".join(f"s{site} = s{site} and one\n" for site in range(30))
    async with running("myeloid", (80, 24), network=switches, study="attractors", realizations=64) as (app, pilot):
        await shows(app, r"(?s)done.*kind +fixed.*rows 1-\d+ of 31")
        await pilot.press(*["pagedown"] * 5)
        await shows(app, r"(?s)kind +fixed.*rows \d+-31 of 31")
