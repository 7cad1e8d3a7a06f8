"""The recipes on the architecture page work as they are written."""

import re
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import kntui
from kntui.registry import STUDIES
from tests.paths import ROOT

PAGE = (ROOT / "docs" / "architecture.md").read_text()
MODEL, VIEW, STUDY, DECLARATION, FUNCTION = re.findall(r"```python\n(.*?)```", PAGE, re.S)


def output_of(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_new_model_runs_in_both_kernels_and_gets_no_theory_that_it_did_not_ask_for():
    Path("majority.py").write_text(MODEL)
    printed = output_of("""
from kntui_engine.models.registry import MODELS
from majority import Majority
MODELS[Majority.name] = Majority
import kntui
for pairs in (1, 640):
    table = kntui.run(model="majority", n=2000, q=0.5, transient=0, steps=1, realizations=pairs, seed=1)
    print(table.D[1], table.D_annealed[1])
""")
    (one, no_theory), (many, _) = (map(float, line.split()) for line in printed.splitlines())
    assert abs(one - 0.25) < 0.04  # independent states give independent majorities, and half are then coupled
    assert abs(many - 0.25) < 0.003
    assert no_theory != no_theory


def test_a_new_view_can_be_chosen_and_drawn():
    Path("flips.py").write_text(VIEW)
    printed = output_of("""
from kntui.registry import VIEWS
VIEWS["flips"] = "flips:flips"
import kntui
from kntui.app.pair.maps.picture import Viewport, ViewRequest
from kntui.app.pair.maps.source import Memory, Source, load_view
from kntui_engine.simulate.pair.watched_pair import WatchedPair
for rule in (204, 51):  # one keeps every site, and the other flips every site
    scenario = kntui.Scenario(rule=rule, view="flips")
    watch = WatchedPair(scenario.spec(), 1)
    list(watch.start())
    source = Source(watch, ViewRequest(), Memory())
    print(load_view(scenario.view)(source, Viewport(10, 5)).maps[0][0][0][0].count(chr(0x2588)))
""")
    assert printed.split() == ["0", "10"]


def test_a_new_study_takes_its_own_file_one_registry_entry_and_its_function():
    for name in ("kntui", "presets"):  # Python finds this copy first, since it lies in the working folder.
        shutil.copytree(ROOT / name, name)
    shutil.copy(ROOT / "tests" / "driving.py", "driving.py")
    Path("kntui/studies/final.py").write_text(STUDY)
    registry = Path("kntui/registry.py")
    registry.write_text(registry.read_text().replace("_DECLARATIONS = [", f"_DECLARATIONS = [{DECLARATION},"))
    with Path("kntui/api/commands.py").open("a") as commands:
        commands.write(FUNCTION)

    printed = output_of("""
import asyncio, kntui
from driving import running, shows, text
from kntui.cli.main import main

async def press_its_key():
    async with running("sync", steps=1, realizations=4) as (app, pilot):
        await pilot.press("question_mark")
        await shows(app, "F +final D")
        await pilot.press("escape", "F")
        await shows(app, "(?s)final +done.*D against q")

asyncio.run(press_its_key())
print(kntui.final(q=[0, 1], steps=3, seed=1).D.tolist(), kntui.Scenario(study="final").study)
main("final --q 0,1e0 --steps 3 --seed 1".split())
main(["--help"])
""")
    uncoupled = float(kntui.run(q=[0, 1], steps=3, seed=1).D[3])
    assert printed.startswith(f"[{uncoupled}, 0.0] final\nq,D,D_sem\n0.0,{uncoupled},\n1.0,0.0,\n")
    assert re.search("final +D at the last step", printed)


def test_every_study_is_a_function_that_the_package_exports_and_explains():
    for name in STUDIES:
        assert getattr(kntui, name).__name__ == name
        assert name in kntui.__all__
        assert re.search(rf"(?m)^ +{name} ", kntui.__doc__)


def test_no_two_classes_have_the_same_name():
    sources = [*(ROOT / "kntui").rglob("*.py"), *(ROOT / "engine").rglob("*.py")]
    counts = Counter(name for path in sources for name in re.findall(r"(?m)^class (\w+)", path.read_text()))
    assert counts["Scenario"] == 1
    assert [name for name, count in counts.items() if count > 1] == []
