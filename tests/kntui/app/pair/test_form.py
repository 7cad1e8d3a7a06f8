"""The parameter form takes typed, pasted and clicked values, and explains bad values."""

from textual import events

from tests.driving import edit, running, shows, stop_at, text, until


async def test_q_acts_on_the_running_pair_and_n_rebuilds_it():
    async with running() as (app, pilot):
        await stop_at(app, pilot, 20)
        await pilot.press("right_square_bracket")
        await shows(app, "q=0.36")
        await edit(app, pilot, "eta", "1e-3")
        await shows(app, "eta=0.001")
        assert app.live.owner.frame.t == 20
        await edit(app, pilot, "n", "2^6")
        await until(lambda: app.live.owner.frame.spec.n == 64)
        assert (app.live.owner.frame.t, app.live.owner.frame.spec.controls.q) == (0, 0.36)
        assert app.command_line() == "kntui sync --n 64 --q 0.36 --eta 0.001"


async def test_a_bad_value_shows_its_reason_and_leaves_the_run_alone():
    async with running() as (app, pilot):
        before = app.live.owner.scenario
        await edit(app, pilot, "k", "13")
        await shows(app, "must be from 1 to")
        await pilot.press("escape", "space")
        await shows(app, "paused")
        assert app.live.owner.scenario == before
        assert "must be" not in text(app)


async def test_a_field_gets_every_printable_key_as_text():
    async with running() as (app, pilot):
        await edit(app, pilot, "seed", typed := "-+=.[]?19qprnxvlmsaicetg")
        assert app.focused.value == typed


async def test_a_pasted_column_becomes_a_list():
    async with running() as (app, pilot):
        app.live.form.fields["q"].editor.focus()
        await pilot.pause()
        app.post_message(events.Paste("0.1\r\n0.2\r\n0.3\r\n"))
        await until(lambda: app.focused.value == "0.1, 0.2, 0.3")


async def test_the_mouse_edits_too():
    async with running() as (app, pilot):
        await pilot.click(app.live.form.fields["model"].editor)
        # One stray click must not discard the run.
        assert app.live.owner.scenario.model == "kauffman"
        await pilot.click(app.live.form.fields["model"].editor)
        await shows(app, r"rule +22")
        assert app.live.owner.scenario.model == "automaton"
        assert "Rule 22 on a ring" in text(app)


async def test_typing_after_a_click_replaces_the_value_and_enter_gives_the_keys_back():
    async with running(q=0.3) as (app, pilot):
        await pilot.click(app.live.form.fields["q"].editor, offset=(8, 0))
        await pilot.press(*"0.25", "enter", "right_square_bracket", "space")
        await shows(app, "(?s)paused.*coupling q +0.26")
        assert "realizations" not in text(app)


async def test_typing_in_a_field_of_choices_keeps_the_run_and_the_footer_says_how_to_change_it():
    async with running(paused=True) as (app, pilot):
        before = app.live.owner.scenario
        await edit(app, pilot, "model", "2automatonq0.5>")
        await shows(app, "enter change")
        assert (app.stage, app.live.owner.scenario) == (app.live, before)
        await pilot.press("enter")
        await shows(app, "model +automaton")


async def test_tab_enters_at_q_and_returns_to_the_field_that_was_edited():
    async with running(size=(80, 24), paused=True) as (app, pilot):
        await pilot.press("tab")
        await shows(app, r"The coupling q is the chance(?s:.*)made equal\. Values: 0 to 1\.")
        await pilot.press("down", *"0.01", "enter", "tab", *"0.02", "enter")
        await until(lambda: app.live.owner.scenario.eta == 0.02)
        assert (app.live.owner.scenario.model, app.live.owner.scenario.q) == ("kauffman", 0.35)


async def test_a_list_of_sites_that_does_not_fit_is_counted():
    async with running("myeloid", (80, 24), paused=True) as (app, _):
        await shows(app, "coupled +3 sites")


async def test_a_paste_of_very_many_digits_gets_a_message():
    async with running(paused=True) as (app, _):
        box = app.screen.query_one("#field-q").editor
        box.value = "1" * 140_000
        await shows(app, "is not a")
        assert box.render_line(0).text.strip().startswith("11")
