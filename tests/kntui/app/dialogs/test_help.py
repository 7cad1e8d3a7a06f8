"""The help explains the screen in front, and opens with that screen's keys."""

import re

import pytest

from kntui.app.dialogs.help import PAGES, help_text
from kntui.registry import STUDIES
from tests.driving import running, shows, text


def help_of(screen):
    return help_text(screen.help_pages(), screen.form.meanings(screen.to_start_again()))


@pytest.mark.parametrize("name", ["sync", "eca", "myeloid"])
async def test_every_parameter_on_screen_has_an_entry(name):
    async with running(name, paused=True) as (app, _):
        labels = [field.parameter.label for field in app.live.form.fields.values() if field.display]
        assert len(labels) >= 7
        assert [label for label in labels if f"**{label}**" not in help_of(app.live)] == []


@pytest.mark.parametrize(
    ("name", "present", "absent"), [("sync", "bias p", "knock-out"), ("myeloid", "knock-out", "bias p")]
)
async def test_the_help_speaks_of_this_kind_of_network(name, present, absent):
    async with running(name, (120, 150), paused=True) as (app, pilot):
        await pilot.press("question_mark")
        await shows(app, f"(?s){present}.*Glossary.*Morelli")
        assert absent not in text(app)


async def test_the_first_page_of_a_small_screen_has_all_the_keys():
    async with running(size=(80, 24), paused=True) as (app, pilot):
        await pilot.press("question_mark")
        await shows(app, r"(?s)(?=.*tab +edit)(?=.*s +sweep).*q +quit")


async def test_the_keys_stand_under_headings():
    async with running(size=(80, 24), paused=True) as (app, pilot):
        await pilot.press("question_mark")
        await shows(app, r"(?s)Run +Change +Save.*restart +x +kick B +g +screen.*Look +Study +App.*view +s +sweep")


async def test_the_help_of_a_table_speaks_of_its_own_keys_and_sizes():
    async with running("myeloid", (120, 120), study="attractors") as (app, pilot):
        await shows(app, "done")
        await pilot.press("question_mark")
        await shows(app, r"(?s)←→ +A .*table of fates.*this many random starts")
        assert not re.search(r"averages over|l +axes|←→ +point", text(app))


def test_no_word_is_defined_twice_and_every_page_belongs_to_a_screen():
    pages = {path.stem: path.read_text("utf-8") for path in PAGES.iterdir()}
    words = [word for page in pages.values() for word in re.findall(r"(?m)^- \*\*(.+?)\*\*:", page)]
    assert len(words) == len(set(words)) > 40
    assert set(pages) - set(STUDIES) == {"glossary", "pair", "maps", "genes", "inspector", "study"}
