"""A tour's script is read tolerantly, and a mistake in it is reported before the first scene."""

import re
import textwrap

import pytest

from kntui.app.pair.reveal import Reveal
from kntui.app.tour.script import BUILT_IN, read_script
from kntui.errors import InputError
from tests.paths import ROOT

FIRST = '[[scene]]\nscenario = "sync"\ncaption = "One."\n'


def written(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "talk.toml"
    path.write_bytes(text.encode(encoding))
    return path


def test_the_manuals_example_opens_a_preset_and_then_changes_its_coupling(tmp_path):
    manual = (ROOT / "docs" / "tours.md").read_text("utf-8")
    first, second = read_script(written(tmp_path, re.search("(?s)```toml\n(.*?)```", manual)[1])).scenes
    assert (first.origin.name, first.scenario.q, first.changes) == ("chaos", 0, None)
    assert (second.scenario.q, second.changes, second.reveal) == (0.4, {"q": 0.4}, Reveal.CURVE)


def test_the_printed_script_passes_the_checks_and_is_the_built_in_tour(tmp_path, cli):
    printed = cli("presets tour").out
    assert printed == BUILT_IN.read_text("utf-8")
    assert read_script(written(tmp_path, printed)).scenes == read_script().scenes


def test_every_built_in_caption_fits_on_two_lines_of_a_small_terminal():
    assert max(len(textwrap.wrap(scene.caption, 76)) for scene in read_script().scenes) == 2


def test_files_are_found_beside_the_script_and_not_in_the_working_folder(tmp_path, monkeypatch):
    (tmp_path / "nets").mkdir()
    (tmp_path / "nets" / "switch.bnet").write_text("a, !b\nb, !a\n")
    (tmp_path / "small.toml").write_text("n = 77\n")
    monkeypatch.chdir(tmp_path / "nets")
    names = ["small.toml", "nets/switch.bnet", r"nets\switch.bnet"]
    text = "".join(f"[[scene]]\nscenario = '{name}'\ncaption = 'x'\n" for name in names)
    scenes = read_script(written(tmp_path, text)).scenes
    assert [scene.scenario.spec().model.n for scene in scenes] == [77, 2, 2]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_other_spellings_encodings_and_line_ends_give_the_same_scene(tmp_path, encoding):
    text = '[Scenes]\r\nPreset = "SYNC"\r\nText = """Größe\r\n  zwei"""\r\nQ = "0.25"\r\nShow = "Curve"\r\n'
    (scene,) = read_script(written(tmp_path, text, encoding)).scenes
    assert (scene.caption, scene.scenario.q, scene.reveal) == ("Größe zwei", 0.25, Reveal.CURVE)


def test_a_scene_lasts_as_long_as_its_caption_takes_to_read_unless_it_says_otherwise(tmp_path):
    text = f'{FIRST}[[scene]]\ncaption = "{"x" * 140}"\n[[scene]]\ncaption = "y"\nseconds = 2\n'
    assert [scene.seconds for scene in read_script(written(tmp_path, text)).scenes] == [5, 10, 2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# Nothing yet", r"must begin with a line \[\[scene\]\]"),
        ("format = 2\n" + FIRST, "line 1: .*format"),
        ("q = 0.1\n" + FIRST, "line 1: .*outside any scene"),
        ('[[scene]]\ncaption = "x"\n', "line 1: the first scene must name"),
        (FIRST + '[[scene]]\ncaption = "x"\nn = 50\n', 'line 6: n cannot .* add scenario = "sync"'),
        (FIRST + '[[scene]]\ncaption = "x"\nscenario = "gone.bnet"\n', "line 6: .*gone.bnet"),
        (FIRST + 'text = "Again."\n', "line 4: caption is given twice"),
        (FIRST.replace("sync", "synk"), "line 2: .*sync"),
        (FIRST.replace("caption", "captoin"), "line 3: .*caption"),
        (FIRST + "[[scene]]\nq = 0.5\n", "line 4: .*no caption"),
        (FIRST.replace("sync", "fig7") + "kick = true\n", "line 4: kick applies to one pair"),
        (FIRST + "seconds = 0\n", "line 4: seconds"),
        (FIRST + 'show = "plot"\n', "line 4: show: .*curve"),
        (FIRST.replace("sync", "cellcycle") + 'study = "critical"\n', "line 1: .*no critical point"),
        (FIRST + f'title = "{"x" * 51}"\n', "line 4: .*limit is 50"),
        (FIRST.replace("One.", "x" * 301), "line 3: .*limit is 300"),
        (FIRST * 201, "at most 200 scenes"),
        (FIRST + "#" * 2**20, "at most 1 MiB"),
    ],
    ids=range(18),
)
def test_a_mistake_gets_one_message(tmp_path, text, message):
    with pytest.raises(InputError, match=f"talk.toml: .*{message}"):
        read_script(written(tmp_path, text))


def test_the_command_names_the_first_mistake_and_opens_no_screen(tmp_path, cli):
    outcome = cli(["tour", str(written(tmp_path, FIRST + "q = 7\nseconds = 0\n"))])
    assert (outcome.code, outcome.out) == (2, "")
    assert re.findall(r"line \d", outcome.err) == ["line 4"]


def test_every_scene_may_have_an_unquoted_fraction(tmp_path):
    scenes = read_script(written(tmp_path, (FIRST + "q = 1/3\n") * 200)).scenes
    assert [scene.scenario.q for scene in scenes] == [1 / 3] * 200
