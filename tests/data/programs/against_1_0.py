"""A user's program, written against the manual of kntui 1.0.0. It must run under every later release."""

import csv
import io
import json
import math
import subprocess
import sys

import kntui


def command(line):
    done = subprocess.run([sys.executable, "-m", "kntui", *line.split()], capture_output=True, text=True, check=True)
    return done.stdout


def columns(line):
    return set(next(csv.DictReader(io.StringIO(command(line)))))


scenario = kntui.load("fig7", n=128)
table = kntui.sweep(scenario, realizations=4, steps=20, settle=5, threads=2, scheduler=None)
assert isinstance(table, kntui.Table)
assert len(table) == len(table["q"]) == len(table.D) == len(list(table.rows())) == 26
assert set(table.columns) == set(table.keys()) == set(table) >= {"q", "D", "D_sem", "D_annealed"}
assert (table.notes, table.fits, table.scenario.n) == ([], [], 128)
table.save("steady.json")
assert kntui.sweep("steady.json").D.tolist() == table.D.tolist()

assert kntui.theory(kntui.Scenario(k=4, q="0:1:5")).q_c[0] == 0.5
assert math.isnan(kntui.theory(k=1).q_c[0])
assert kntui.run(scenario=kntui.load("critical"), n=100, q=1, steps=3).D[-1] == 0
assert {"density", "stable_core", "D", "D_from_xi", "xi_histogram", "neighbourhood_000"} <= set(
    kntui.sites(n=50, steps=10, realizations=2).quantity
)
assert kntui.critical(k=1, n=2000, realizations=32, seed=1).status[0] == "no transition"
assert kntui.Scenario(q=[0.1, 0.2]).replace(rule=30).model == "automaton"

network = kntui.Network(inputs=[[1], [0]], tables=[[0, 1], [1, 0]])
assert network.step([0, 1]).tolist() == [1, 1]
assert (network.n, network.k, network.inputs.shape, network.tables.shape) == (2, 1, (2, 1), (2, 2))

try:
    kntui.Scenario(q=2)
    sys.exit("q = 2 was accepted")
except kntui.InputError as error:
    assert isinstance(error, ValueError)

small = "--n 50 --steps 40 --transient 5 --settle 5 --realizations 16 --seed 1 --threads 1"
automaton = "--model automaton --rule 22 --theta 1 --coupling drive --q 0.1,0.2 --eta 1e-4 --scale loglog --ascii"
assert columns(f"run {small} {automaton}") >= {"q", "t", "D", "D_sem", "D_annealed", "D_pair", "synchronized"}
assert columns(f"sweep {small} --k 2,3 --p 0.4 --format csv") >= {"k", "q", "D", "D_sem", "D_annealed"}
assert columns(f"sites {small}") >= {"quantity", "xi", "measured", "measured_sem", "predicted"}
assert columns("theory --rule 22") >= {
    *(
        "q",
        "q_c",
        "D_annealed",
        "relaxation_time",
        "phase",
        "q_c_pair",
        "D_pair",
        "density",
        "A_1",
        "B_3",
        "p_7",
        "note",
    )
}
assert columns(f"critical {small} --rule 22") >= {
    *("q_c", "q_c_error", "delta", "delta_error", "beta", "beta_error", "status", "q_low", "q_high"),
    *("n", "steps", "realizations", "t_max", "q_c_annealed", "q_c_pair"),
}
assert set(json.loads(command("theory --format json"))) >= {"format", "version", "scenario", "rows"}
assert command("--version").startswith("kntui ")
assert all(flag in command("--help") for flag in ("--study", "--view", "--fps", "--scheduler"))
assert "--loop" in command("tour --help")

command("presets -o presets.csv")
with open("presets.csv") as file:
    names = {row["name"] for row in csv.DictReader(file)}
assert names >= {"sync", "critical", "below", "chaos", "frozen", "spurious", "noise", "million", "drive"}
assert names >= {"eca", "poca", "dca", "conjecture", "table1", *(f"fig{number}" for number in range(2, 10))}
for view in ("grid", "spacetime", "activity"):
    assert kntui.load("sync", view=view).view == view
print("all is well")
