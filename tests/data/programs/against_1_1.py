"""A user's program, written against the manual of kntui 1.1.0. It must run under every later release."""

import csv
import io
import subprocess
import sys
from pathlib import Path

import kntui


def command(line):
    done = subprocess.run([sys.executable, "-m", "kntui", *line.split()], capture_output=True, text=True, check=True)
    return done.stdout


def columns(line):
    return set(next(csv.DictReader(io.StringIO(command(line)))))


Path("cells.bnet").write_text("targets, factors\nA, !B & S\nB, !A\n")
network = kntui.Network.read("cells.bnet")
assert (list(network.names), list(network.input_names), network.n) == (["A", "B", "S"], ["S"], 3)
assert network.step([0, 0, 1]).tolist() == [1, 1, 1]
network.save("copy.bnet")
assert kntui.Network([[1], [0, 1]], [[0, 1], [0, 0, 0, 1]], names=["x", "y"]).step([0, 1]).tolist() == [1, 0]

cycles = kntui.attractors(network=network, hold={"S": 1})
assert sorted(zip(cycles["length"], cycles["basin"], strict=True)) == [(1, 0.25), (1, 0.25), (2, 0.5)]
assert set(cycles.columns) >= {"length", "basin", "basin_sem", "states"}
sites = kntui.network(network, coupled=["A"], steps=5, settle=5, realizations=8, threads=1, scheduler=None)
assert set(sites.to_pandas().columns) >= {"site", "inputs", "D", "D_sem", "D_network"}
assert "<table" in sites._repr_html_()
assert sites.plot().axes

pair = kntui.Pair(network="copy.bnet", start="101,011", transient=0, coupled=["A", "B"], coupling="drive", q=0)
assert (pair.t, pair.D, pair.a.tolist(), pair.b.tolist()) == (0, 2 / 3, [1, 0, 1], [0, 1, 1])
pair.q = 1
pair.eta = 0
assert pair.advance(2).tolist() == [0, 0]
assert (pair.t, pair.network.n, pair.scenario.coupling) == (2, 3, "drive")

small = "--steps 5 --settle 5 --realizations 8 --hold S=1 --coupled A,B --start 101,011"
assert columns(f"sweep cells.bnet {small}") >= {"q", "D", "D_sem", "D_network"}
assert columns("theory --network cells.bnet") >= {"D_network", "q_c_network", "sensitivity"}
assert columns("attractors --n 8") >= {"length", "basin", "basin_sem", "states"}
command("network --n 8 -o drawn.bnet")
assert kntui.Network.read("drawn.bnet").n == 8
assert "--paused" in command("help")

assert "xi_squared" in kntui.sites(n=50, steps=10, realizations=2).quantity
for name in ("tiny", "forecast", "cycles", "cellcycle", "myeloid", "yeast"):
    assert kntui.load(name).title
for view in ("forecast", "rows"):
    assert kntui.load("myeloid", view=view).view == view
print("all is well")
