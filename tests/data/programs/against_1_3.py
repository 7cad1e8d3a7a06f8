"""A user's program, written against the manual of kntui 1.3.0. It must run under every later release."""

import subprocess
import sys
from pathlib import Path

import kntui


def command(line):
    done = subprocess.run([sys.executable, "-m", "kntui", *line.split()], capture_output=True, text=True, check=True)
    return done.stdout


# The two fates switch each other off, and the marker CYCD3;1 follows cell growth.
rules = "Cell growth = NOT Cell death\nCell death = NOT Cell growth\nCYCD3;1 = Cell growth\n"
Path("switch.rules").write_text(rules)
network = kntui.Network.read("switch.rules")
assert network.names == ["Cell growth", "Cell death", "CYCD3;1"]

fates = kntui.attractors(network, alpha=0.5, seed=1)
assert sorted(fates["fate"]) == [1, 2]

sets = kntui.drivers(network, start="101,010", alpha=0.5, seed=1)
smallest = {row["directions"] for row in sets.rows() if row["status"] == "smallest"}
assert smallest == {"Cell growth=1", "Cell death=0"}
assert set(sets["status"]) <= {"smallest", "enough", "not enough"}

threshold = kntui.theory(k=[3, 4], y="q_c")
assert abs(threshold["q_c"][1] - 1 / 2) < 1e-9
assert kntui.load("threshold").y == "q_c"
assert kntui.load("sync", realizations_at={1000: 4}).realizations_at == ((1000, 4),)

assert "--scene" in command("tour --help")
assert "panel = " in command("presets tour")
print("all is well")
