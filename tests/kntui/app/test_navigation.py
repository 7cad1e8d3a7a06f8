"""The app leads from a watched pair to a study, from the study back to a pair, and from preset to preset."""

import pytest
from textual import events

import kntui
from kntui.scenarios import machine
from tests.driving import edit, running, shows, stop_at, text, until


async def test_from_a_pair_to_its_sweep_and_back_to_a_pair_at_a_point():
    async with running(n=100, steps=50, settle=50, realizations=8) as (app, pilot):
        await pilot.press("s")
        await shows(app, "done")
        await pilot.press("right", "enter")
        await shows(app, "running +t=")
        assert (app.live.owner.scenario.q, app.live.owner.scenario.n) == (
            0.36,
            100,
        )  # The cursor starts at the pair's 0.35.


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
    async with running("cycles", (100, 24), paused=True, seed=550) as (app, pilot):
        await shows(app, "Network A cycle of 13")
        await pilot.press("y")
        await shows(app, "(?s)done.*fate +A B 1 .*cycle 13 .*58.4%.*both A and B end on 1")
        await pilot.press("right")
        await shows(app, r"(?s)B 1 +A 2 .*cycle 13 +cycle 4.*Enter starts A on 2 and B on 1")
        await pilot.press("enter")
        await shows(app, "A is on a cycle of 4, and B on another attractor, a cycle of 13")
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


@pytest.mark.parametrize(
    ("source", "key", "expected"),
    [("sync", ">", "tiny"), ("Critical", "<", "cycles"), ("fig5", ">", "fig6"), ("sync", "<", "table1")],
)
async def test_one_key_leads_to_the_neighbouring_preset_even_from_an_edited_one(source, key, expected):
    async with running(source, k=2) as (app, pilot):
        await pilot.press("space", key)
        assert app.command_line() == f"kntui {expected}"


@pytest.mark.parametrize("key", "<>")
async def test_either_key_leads_from_a_file_to_the_first_preset(cells, key):
    async with running(cells, paused=True) as (app, pilot):
        await pilot.press(key)
        assert app.stage.origin.source == "sync"


async def test_the_keys_pass_over_presets_that_cannot_be_read_or_shown(user_folder, monkeypatch):
    monkeypatch.setattr(machine, "available_memory", lambda: 10**9)
    for name, content in {"a": "n = 50", "b": "n = ", "c": "n = 1e7\nk = 12", "d": "n = 60"}.items():
        (user_folder / f"{name}.toml").write_text(content)
    async with running("a", paused=True) as (app, pilot):
        for expected in ("d", "sync"):
            await pilot.press(">")
            assert app.stage.origin.source == expected


async def test_the_keys_wait_behind_a_dialog_and_are_text_in_a_field():
    async with running(paused=True) as (app, pilot):
        await pilot.press("question_mark", ">", "escape")
        editor = app.live.form.fields["q"].editor
        editor.focus()
        await pilot.pause()
        await pilot.press("<", ">")
        assert (app.stage.origin.source, editor.value) == ("sync", "<>")


async def test_a_burst_of_presses_stops_the_study_and_the_next_key_acts_on_the_last_preset():
    async with running("fig4", realizations=10**7) as (app, _):
        study = app.stage._thread._thread
        for key in [*["greater_than_sign"] * 3, "m"]:
            app.post_message(events.Key(key, None))
        await until(lambda: app.stage.origin.source == "fig7" and app.stage.enlarged)
        await until(lambda: not study.is_alive())
        assert app.screen_stack == [app.live, app.stage]


async def test_one_key_finds_the_genes_that_are_enough_for_the_pair_and_enter_couples_them():
    async with running("myeloid", (80, 24), pace=100) as (app, pilot):
        await shows(app, "synchronized at")
        await pilot.press("D")
        await shows(app, "(?s)done.*time +14 .*Gata1 +on .*Eklf +on .*is enough has 2 sites.*Set 1: smallest")
        await pilot.press("down", "enter")
        await shows(app, r"(?s)Gata1\*.*Fli1\*")
        assert "--coupled Gata1,Fli1" in app.command_line()


async def test_the_same_key_works_on_two_attractors_that_are_chosen_in_the_table_of_fates():
    async with running("myeloid", (80, 24), study="attractors") as (app, pilot):
        await shows(app, "(?s)done.*D drivers")
        await pilot.press("right")
        await shows(app, "Enter starts A on 1 and B on 2")
        await pilot.press("D")
        await shows(app, "(?s)done.*size +1 +1 .*Eklf +off +· .*Fli1 +· +on .*these two cells")


async def test_a_preset_that_is_opened_from_the_inspector_runs():
    async with running() as (app, pilot):
        await pilot.press("enter")
        await shows(app, "paused")
        await pilot.press("4")
        await shows(app, "Uncoupled chaos +running")


async def test_escape_from_the_driver_sets_returns_to_the_fates_with_their_marks():
    async with running("myeloid", (80, 24), paused=True) as (app, pilot):
        await pilot.press("y")
        await shows(app, "(?s)done.*A 2 .*B 6")
        await pilot.press("right", "D")
        await shows(app, "(?s)A in fate 3, B in fate 6.*done.*cJun +off")
        await pilot.press("r")
        await shows(app, "(?s)done.*cJun +off")
        await pilot.press("enter")
        await shows(app, "Network A")
        await pilot.press("escape")
        await shows(app, "Sets of sites")
        await pilot.press("escape")
        await shows(app, "(?s)Table of fates.*A 3 .*B 6")
        await pilot.press("escape")
        await shows(app, "Network A")


async def test_a_knock_out_in_the_table_of_fates_keeps_the_other_holds():
    async with running("myeloid", (80, 24), study="attractors", hold="Fli1=0") as (app, pilot):
        await shows(app, "(?s)done.*Held off: Fli1\\.")
        await pilot.press("slash", *"Pu1", "enter")
        await shows(app, "h knock out Pu1")
        await pilot.press("h")
        await shows(app, "(?s)done.*Held off: Fli1, Pu1\\..*h over-express Pu1")
        expected = kntui.attractors("myeloid", hold="Fli1=0,Pu1=0")
        assert list(app.stage.frame.result.basin) == list(expected.basin)


async def test_drivers_need_two_different_fates_and_enter_watches_them_uncoupled():
    async with running("myeloid", (80, 24), study="attractors", start=["01110100000"] * 2) as (app, pilot):
        await shows(app, "(?s)done.*A B 2")
        fates = app.stage
        await pilot.press("D")
        await until(lambda: any("two different fates" in note.message for note in app._notifications))
        assert app.stage is fates
        await pilot.press("down", "enter")
        await shows(app, "uncoupled. The key ] couples them")
        assert app.live.owner.scenario.q == 0
