"""The recipes on the architecture page work as they are written."""

import re
import subprocess
import sys
from pathlib import Path

from kntui.studies.quantities import QUANTITIES

from kntui.registry import STUDIES
from kntui.scenarios.parameters import QUANTITY_NAMES, STUDY_NAMES

PAGE = (Path(__file__).parents[2] / "docs" / "architecture.md").read_text()
MODEL, VIEW = re.findall(r"```python\n(.*?)```", PAGE, re.S)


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
from kntui_engine.watching.heatmaps.registry import VIEWS, load_view
VIEWS["flips"] = "flips:Flips"
import kntui
from kntui_engine.watching.heatmaps.picture import Viewport
from kntui_engine.watching.heatmaps.trail import Trail
from kntui_engine.watching.watched_pair import Watch
for rule in (204, 51):  # one keeps every site, and the other flips every site
    scenario = kntui.Scenario(rule=rule, view="flips")
    watch = Watch(scenario.spec(), 1)
    list(watch.start())
    print(load_view(scenario.view).picture(Trail(watch), Viewport(10, 5)).panels[0].dots.mean())
""")
    assert printed.split() == ["0.0", "1.0"]


def test_a_scenario_can_name_exactly_the_studies_and_quantities_that_there_are():
    assert (tuple(STUDIES), tuple(QUANTITIES)) == (STUDY_NAMES, QUANTITY_NAMES)
