"""The rows of a gene network show the genes that differ, and a hold continues from the cells' present states."""

import re

import numpy as np
import pytest

import kntui
from kntui.app.pair.pace import SLOW_MOTION
from kntui.output.figure import figure_of
from kntui.output.saving import save_result
from kntui.studies.run.genes import gene_charts
from tests.driving import edit, running, shows, stop_at, text, until

INPUTS = "".join(f"gene{site:02} = gene{site:02}\n" for site in range(40))
APART = ("0" * 40, "0" * 30 + "1000010000")


async def test_the_differing_genes_are_in_sight_with_one_name_each_and_the_keys_and_the_mouse_follow_the_rows():
    async with running(size=(80, 24), paused=True, network=INPUTS, start=APART, q=0) as (app, pilot):
        await shows(app, r"(?s)│gene30 .*│gene35 .*│gene00 .*10 of 40 shown")
        assert text(app).count("│gene30") == 1
        await pilot.press("down")
        await shows(app, "d finds them")
        await pilot.press("d")
        await shows(app, "│gene30 ")
        for key, name in (("enter", "gene30"), ("down", "gene35"), ("down", "gene00"), ("d", "gene30")):
            await pilot.press(key)
            await shows(app, f"◆ {name}")
        await pilot.click(app.live.pair_panels.names, offset=(2, 2))
        await shows(app, "◆ gene35")


async def test_a_knock_out_continues_from_the_present_and_its_scenario_repeats_the_response():
    async with running("myeloid", (80, 24), paused=True, inspect=1) as (app, pilot):
        await stop_at(app, pilot, 5)
        present = app.live.owner.frame.states
        await pilot.press("h")
        await shows(app, r"(?s)paused.*Gata1 is knocked out.*Gata1\* KO +││▆+┊▆+ +│")
        assert app.live.owner.frame.states == tuple(state[0] + "0" + state[2:] for state in present)
        await pilot.press(*["full_stop"] * 6)
        await until(lambda: app.live.owner.frame.t == 6)
        np.testing.assert_array_equal(
            kntui.run(app.live.to_start_again(), steps=6).D, app.live.owner.frame.trace.distance
        )

        # The release passes through an over-expression, which must leave no trace.
        present = app.live.owner.frame.states
        await pilot.press("h", "h")
        await shows(app, "Gata1 is released")
        assert (app.live.owner.frame.states, app.live.owner.scenario.hold) == (present, ())
        await pilot.press("h", "n")
        assert (app.live.owner.scenario.start, app.live.owner.scenario.transient) == ((), 1000)
        assert app.live.owner.scenario.hold == (("Gata1", 0),)


async def test_equal_cells_respond_to_a_hold_from_the_form_in_slow_motion_at_any_pace():
    async with running("myeloid", pace=2000) as (app, pilot):
        await until(lambda: app.live.owner.frame.equal_since is not None)
        await edit(app, pilot, "hold", "Pu1=1")
        await shows(app, "Pu1 is over-expressed")
        assert (app.live.owner.frame.pace, app.live.owner.pace) == (SLOW_MOTION[0][1], 2000)


async def test_only_a_study_that_asks_for_them_gets_the_present_states(monkeypatch):
    starts = {}

    def refuse(pair, name):
        starts[name] = pair.start
        raise kntui.InputError("refused")

    monkeypatch.setattr("kntui.app.pair.screen.study_of", refuse)
    async with running("myeloid", paused=True) as (app, pilot):
        await stop_at(app, pilot, 4)
        await pilot.press("y", "s")
    pair = kntui.Pair("myeloid")
    pair.advance(4)
    assert starts == {
        "attractors": tuple("".join(str(int(bit)) for bit in state) for state in (pair.a, pair.b)),
        "sweep": (),
    }


async def test_a_study_that_is_asked_for_while_the_pair_loads_still_gets_the_pair_s_states():
    async with running("myeloid", wait=False) as (app, _):
        assert not app.live.under_way
        app.live.action_study("drivers")
        await shows(app, r"(?s)size +2 .*Gata1 +on .*Eklf +on ")


async def test_a_name_with_a_comma_counts_as_one_site():
    rules = "`first, and long name` = `second long name`\n`second long name` = other\n"
    async with running("myeloid", (80, 24), network=rules, coupled=["first, and long name", "other"]) as (app, _):
        await shows(app, "coupled +2 sites")


def rows_on_screen(app):
    return [[list(line) for line in lines] for lines in app.live.owner.frame.picture.maps]


@pytest.mark.parametrize("name", ["myeloid", "yeast"])
async def test_the_event_is_still_on_screen_long_after_it_is_over(name):
    async with running(name, (80, 24), paused=True) as (app, pilot):
        await stop_at(app, pilot, 31)
        picture, names = rows_on_screen(app), app.live.owner.frame.picture.names
        app.live.owner.set_pace(10_000)
        await pilot.press("space")
        await until(lambda: app.live.owner.frame.t > 1000)
        assert (rows_on_screen(app), app.live.owner.frame.picture.names) == (picture, names)
        assert {"difference", "surface"} <= {role for line in picture[2] for _, role in line}


async def test_a_gene_that_changes_last_has_its_row_from_the_start():
    chain = "g0 = 1\n" + "".join(f"g{site} = g{site - 1}\n" for site in range(1, 30)) + "Death = g29\n"
    chain += "".join(f"h{site} = h{site} and not Death\n" for site in range(3))
    start = ["0" * 34] * 2
    async with running(size=(80, 24), paused=True, network=chain, start=start, transient=0) as (app, pilot):
        await shows(app, "│Death ")
        names = app.live.owner.frame.picture.names
        await stop_at(app, pilot, 33)
        assert app.live.owner.frame.picture.names == names
        assert [role for _, role in rows_on_screen(app)[0][9]] == ["surface", "network", "text"]


async def test_the_figure_has_the_genes_of_both_cells_and_names_each_intervention(tmp_path):
    async with running("myeloid", (80, 24), paused=True, inspect=1) as (app, pilot):
        await stop_at(app, pilot, 5)
        await pilot.press("h")
        await shows(app, "Gata1 is knocked out")
        await pilot.press(*["full_stop"] * 6)
        await until(lambda: app.live.owner.frame.t == 6)
        pair = kntui.Pair(app.live.to_start_again())
        await pilot.press("x")
        await until(lambda: app.live.owner.frame.changes)
        result = app.live.result()
    (chart,) = gene_charts(result)
    assert chart.y_names[0] == "Gata1* KO" and chart.values[0, 0].tolist() == (chart.edges[:-1] < 0).tolist()
    sites = [pair.scenario.network.names.index(re.match(r"\w+", name)[0]) for name in chart.y_names]
    for t in range(6):
        np.testing.assert_array_equal(chart.values[:, :, list(chart.edges).index(t)].T, [pair.a[sites], pair.b[sites]])
        pair.advance(1)
    legend = [label.get_text().replace("\n", " ") for label in figure_of(result).legends[0].get_texts()]
    assert legend[2:] == ["t = 0: Gata1 knocked out, B copies A with q = 0.3", "t = 6: kick"]
    save_result(result, tmp_path / "history.json")
    assert kntui.Table.read(tmp_path / "history.json").details == result.details
