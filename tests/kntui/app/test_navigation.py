"""The app leads from a watched pair to a study, and from the study back to a pair."""

from tests.driving import edit, running, shows, stop_at, text, until


async def test_from_a_pair_to_its_sweep_and_back_to_a_pair_at_a_point():
    async with running(n=100, steps=50, settle=50, realizations=8) as (app, pilot):
        await pilot.press("s")
        await shows(app, "done")
        await pilot.press("right", "enter")
        await shows(app, "running +t=")
        assert (app.live.scenario.q, app.live.scenario.n) == (0.26, 100)


async def test_a_study_pauses_and_cancelling_it_returns_to_the_same_pair():
    async with running(realizations=10**7) as (app, pilot):
        await stop_at(app, pilot, 5)
        await pilot.press("a")
        await until(lambda: app.stage.under_way)
        thread = app.stage._thread._thread
        await pilot.press("space")
        await shows(app, "Average +paused")
        await pilot.press("escape")
        await until(lambda: not thread.is_alive())
        await shows(app, "paused +t=5 ")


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


async def test_the_screen_names_the_cycles_and_one_key_starts_a_pair_on_two_attractors():
    async with running("cycles", (80, 24), paused=True) as (app, pilot):
        await shows(app, "same cycle of 13 steps, 6 steps out of phase")
        await pilot.press("y")
        await shows(app, "(?s)done.*1  cycle of 13 +58.4 %")
        await pilot.press("right")
        await shows(app, "A on number 2, cycle of 4; B on number 1, cycle of 13")
        await pilot.press("enter")
        await shows(app, "Different attractors: A is on a cycle of 4, B on a cycle of 13")
        assert "--start" in app.command_line()
        await pilot.press("escape")
        await until(lambda: "Attractors" in text(app))


async def test_a_long_search_shows_progress_and_can_be_cancelled():
    async with running("chaos", n=20_000, transient=0) as (app, pilot):
        await pilot.press("y")
        await shows(app, r"\d%")
        search = app.stage._thread._thread
        await pilot.press("escape")
        await until(lambda: app.stage is app.live and not search.is_alive())
