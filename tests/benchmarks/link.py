"""This benchmark measures the app's traffic, CPU use, frame rate, latency, start-up and endings on a 120x40 terminal.

python -m tests.benchmarks.link
"""

import os
import shutil
import signal
import statistics
import sys
import tempfile
import time

import psutil

import kntui
from tests.processes import KNTUI
from tests.pty_session import MOVING, Session

AT_FULL_PACE = r"running +t=[3-9]\d"
RESTLESS = [*KNTUI, "--q", "0.1"]
BARE = """
from textual.app import App
from textual.widgets import Static
class Bare(App):
    def compose(self):
        yield Static("Parameters")
Bare().run()
"""


def step(terminal):
    return int(terminal.expect(r"t=(-?\d+)")[1])


def meter(name, terminal, seconds=6.0):
    def sample():
        return time.monotonic(), len(terminal.output), sum(psutil.Process(terminal.process.pid).cpu_times()[:2])

    before = sample()
    terminal.idle(seconds)
    elapsed, sent, cpu = (b - a for a, b in zip(before, sample(), strict=True))
    # Each of kntui's frames ends with this escape sequence.
    frames = terminal.output[before[1] :].count(b"\x1b[m")
    pace = f"{frames / elapsed:5.1f} frames/s" * ("btop" not in name)
    print(f"{name:34}{sent / elapsed / 1e3:6.1f} kB/s {cpu / elapsed:5.1%} of a core {pace}")


def answer_time(terminal, keys, pattern):
    start = time.monotonic()
    terminal.type(keys)
    terminal.expect(pattern)
    return time.monotonic() - start


def pause_latency(terminal, tries=5):
    times = []
    for _ in range(tries):
        times.append(answer_time(terminal, " ", "paused"))
        answer_time(terminal, " ", "running")
        terminal.idle(1.1)
    return f"median {statistics.median(times):.2f} s, worst {max(times):.2f} s"


def traffic():
    if shutil.which("btop"):
        os.makedirs(folder := f"{os.environ['XDG_CONFIG_HOME']}/btop")
        with open(f"{folder}/btop.conf", "w") as file:
            file.write("update_ms = 100\n")
        with Session(["btop"]) as terminal:
            terminal.idle(3)
            meter("btop at its fastest", terminal)
    links = {"default": (KNTUI, {}), "--q 0.1": (RESTLESS, {}), "200 ms round trip": (RESTLESS, {"delay": 0.2})}
    for name, (command, link) in (links | {"never answers": (RESTLESS, {"deaf": True})}).items():
        with Session(command, **link) as terminal:
            terminal.expect(AT_FULL_PACE)
            meter(name, terminal, 4)
    with Session(RESTLESS, rate=32_000) as terminal:
        terminal.expect(AT_FULL_PACE)
        first = step(terminal)
        meter("32 kB/s link", terminal, 30)
        print(f"  pace {(step(terminal) - first) / 30:.1f} steps/s; pause shows in {pause_latency(terminal)}")
        terminal.type(" ")
        terminal.idle(1)
        meter("paused", terminal, 4)


def flat_out():
    """Compare the app's top speed with a headless run's. They take turns, and the app is paused between its turns."""
    kntui.sweep(n=8, q=0.1, realizations=1)
    for n in (1000, 10**6):
        with Session([*RESTLESS, "--n", str(n), "--transient", "10"]) as terminal:
            terminal.expect(MOVING)
            answer_time(terminal, "+" * 12 + " ", "paused")
            ratios = []
            for _ in range(5):
                terminal.idle(0.3)
                first, start = step(terminal), time.monotonic()
                terminal.type(" ")
                terminal.idle(2)
                on_screen = time.monotonic() - start
                answer_time(terminal, " ", "paused")
                terminal.idle(0.3)
                steps, start = step(terminal) - first, time.monotonic()
                kntui.sweep(n=n, q=0.1, transient=10, settle=0, steps=steps, realizations=1, seed=9)
                ratios.append((time.monotonic() - start) / on_screen)
        print(f"flat out, N = {n}: {statistics.median(ratios):.0%} of the headless rate")


def start_up():
    def until(command, pattern, env=()):
        with Session(command, env=env) as terminal:
            terminal.expect(pattern)
            return time.monotonic() - terminal.started

    pairs = [(until(KNTUI, "Parameters"), until([sys.executable, "-c", BARE], "Parameters")) for _ in range(7)]
    ours, bare = map(statistics.median, zip(*pairs, strict=True))
    print(f"first frame {ours:.2f} s, {ours / bare:.2f}x a bare Textual app's")
    with tempfile.TemporaryDirectory() as cache:
        cold = until(KNTUI, MOVING, {"NUMBA_CACHE_DIR": cache})
    warm = statistics.median(until(KNTUI, MOVING) for _ in range(3))
    print(f"picture moves after {warm:.1f} s; {cold:.1f} s on the very first start")


def large_pair():
    with Session([*KNTUI, "--n", "1e7"]) as terminal:
        terminal.expect(r"transient [1-9]%")
        megabytes = psutil.Process(terminal.process.pid).memory_info().rss / 1e6
        print(f"N = 10^7, mid-transient: {megabytes:.0f} MB; pause in {pause_latency(terminal, 3)}")
        print(f"  another preset is moving after {answer_time(terminal, '4', 'chaos +' + MOVING):.2f} s")


def endings():
    def stall_and_drop(terminal):
        time.sleep(3)
        terminal.drop()

    def stall_and_terminate(terminal):
        time.sleep(3)
        terminal.process.terminate()
        start = time.monotonic()
        terminal.process.wait()
        return start

    cases = {
        "q": (RESTLESS, MOVING, lambda terminal: terminal.type("q")),
        "q at N = 10^7": ([*KNTUI, "--n", "1e7"], "transient [1-9]%", lambda terminal: terminal.type("q")),
        "ctrl+c in mid-study": ([*KNTUI, "fig7"], "left", lambda terminal: terminal.type("\x03")),
        "SIGHUP": (RESTLESS, MOVING, lambda terminal: terminal.process.send_signal(signal.SIGHUP)),
        "dropped link": (RESTLESS, MOVING, Session.drop),
        "stalled, then dropped": (RESTLESS, MOVING, stall_and_drop),
        "stalled, then SIGTERM": (RESTLESS, MOVING, stall_and_terminate),
    }
    for name, (command, sign, end) in cases.items():
        with Session(command) as terminal:
            terminal.expect(sign)
            start = end(terminal) or time.monotonic()
            terminal.exit_code()
            print(f"ends after {time.monotonic() - start:.2f} s: {name}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        for part in (start_up, traffic, flat_out, large_pair, endings):
            if part.__name__ in sys.argv or len(sys.argv) == 1:
                part()
