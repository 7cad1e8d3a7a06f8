"""This benchmark sends seeded random input to the app, and then watches its memory at top speed.

python -m tests.benchmarks.soak [--events 5000] [--minutes 10] [--seed 1] [--preset sync|tour|...]
"""

import argparse
import asyncio
import os
import random
import tempfile

import psutil
from textual import events
from textual.geometry import Size

import kntui
from kntui.app.app import Kntui
from kntui.app.messages import Open
from kntui.app.options import Options, Origin
from tests.processes import KNTUI
from tests.pty_session import Session

KEYS = [*"rnxvlmsaicwegtpybdfkhoDOTKHS:/<>?.[]-+,012345679", "space", "enter", "backspace", "ctrl+p", "ctrl+s"]
KEYS += ["pageup", "pagedown", "f5"]
KEYS += ["tab", "shift+tab", "up", "down", "left", "right"] * 2 + ["escape"] * 6


NAMES = {"?": "question_mark", ".": "full_stop", "[": "left_square_bracket", "]": "right_square_bracket"}
NAMES |= {":": "colon"}
NAMES |= {"-": "minus", "+": "plus", ",": "comma", "/": "slash", "<": "less_than_sign", ">": "greater_than_sign"}
EVENTS_PER_VISIT = 50
"""Random keys soon open other presets, so the chosen preset is opened again after this many events."""


def random_events(app, rng):
    dice = rng.random()
    if dice < 0.05:
        size = app._driver._size = Size(
            *(rng.choice([rng.randint(1, 12), rng.randint(most // 3, most)]) for most in (180, 55))
        )
        return [events.Resize(size, size)]
    if dice < 0.2:
        x, y = rng.randrange(app.size.width), rng.randrange(app.size.height)
        click = (events.MouseDown, events.MouseUp) * rng.choice([1, 2])
        return [kind(None, x, y, 0, 0, 1, False, False, False, x, y) for kind in click]
    key = rng.choice(KEYS)
    return [events.Key(NAMES.get(key, key), key if len(key) == 1 else " " if key == "space" else None)]


async def storm(app, pilot, rng, count):
    """Post random events without waiting for the screen, as a fast typist would. Only quitting is disabled."""

    async def stay():
        pass

    app.action_quit = stay
    for _ in range(count):
        for event in random_events(app, rng):
            app.post_message(event)
        await asyncio.sleep(rng.choice([0, 0, 0.01, 0.05]))
        while app.message_queue_size > 10 and app.is_running and not app._exit:
            await asyncio.sleep(0.01)
    await pilot.pause()


def play_a_scene(app, rng):
    if app.screen is app.stage:  # The tour cannot start behind a dialog.
        app.action_start_tour()
        app.tour.skip(rng.randrange(len(app.tour.scenes)) - app.tour.number)


async def weather_storm(preset, seed, count):
    scenario = kntui.load("sync" if preset == "tour" else preset)
    origin = Origin(preset, scenario)
    app = Kntui(scenario, origin, Options())
    rng = random.Random(seed)
    async with app.run_test(size=(120, 40), notifications=True) as pilot:
        for done in range(0, count, EVENTS_PER_VISIT):
            if preset == "tour":
                app.call_later(play_a_scene, app, rng)
            else:
                app.post_message(Open(scenario, origin))
            await storm(app, pilot, rng, min(EVENTS_PER_VISIT, count - done))
    print(f"{count} random events on {preset}, seed {seed}: no crash")


def watch_memory(minutes):
    with Session([*KNTUI, "--q", "0.1"]) as terminal:
        terminal.expect(r"t=[1-9]")
        terminal.type("+" * 12)
        for minute in range(1, minutes + 1):
            terminal.idle(60)
            megabytes = psutil.Process(terminal.process.pid).memory_info().rss / 1e6
            print(f"minute {minute}: {megabytes:.0f} MB, {terminal.expect(r't=[0-9]+')[0]}", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    for flag, default in (("--events", 5000), ("--minutes", 10), ("--seed", 1)):
        parser.add_argument(flag, type=int, default=default)
    parser.add_argument("--preset", default="sync")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = folder
        os.chdir(folder)
        asyncio.run(weather_storm(arguments.preset, arguments.seed, arguments.events))
        watch_memory(arguments.minutes)
