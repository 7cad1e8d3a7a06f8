"""The script that photographs the app in a real terminal, for the README: `python -m scripts.record`.

It needs Linux, with the programs Xvfb and lxterminal and the font DejaVu Sans Mono.
"""

import os
import shlex
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageColor, ImageGrab

from kntui.text.colours import RAMP, colour_of

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
SETTINGS = "[general]\nfontname=DejaVu Sans Mono 12\nhidemenubar=true\nhidescrollbar=true\nhidepointer=true\n"
ORANGES = ("difference", RAMP[3])
FRAME_SECONDS = 0.1
RECORDED_SECONDS = 11.5
GALLERY = {"phases": 8, "myeloid": 7.5, "fig9": 12}
"""The presets of the gallery, with the seconds from their first picture to the photograph."""


def pixels_of(colour: str, image: Image.Image) -> Image.Image:
    """Return the mask of the pixels that have this colour of the app's dark theme."""
    return Image.fromarray((np.asarray(image) == ImageColor.getrgb(colour_of(colour, "dark"))).all(axis=2))


@contextmanager
def running(command: list[str], **options: Any) -> Iterator[Any]:
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def camera_on(preset: str, size: str) -> Iterator[Callable[[], Image.Image]]:
    """Open a preset on a screen of its own, wait for its first picture, and yield a function that photographs it."""
    with running(["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24"], stdout=subprocess.PIPE) as screen:
        display = f":{screen.stdout.readline().strip()}"
        app = shlex.join([sys.executable, "-m", "kntui", preset])
        terminal = ["lxterminal", "--no-remote", f"--geometry={size}", "-e", app]
        with running(terminal, env=os.environ | {"DISPLAY": display, "LANG": "C.UTF-8"}, stderr=subprocess.DEVNULL):
            while not any(pixels_of(orange, ImageGrab.grab(xdisplay=display)).getbbox() for orange in ORANGES):
                time.sleep(FRAME_SECONDS)
            time.sleep(2 * FRAME_SECONDS)  # The panels of a picture do not all arrive in the same instant.
            window = pixels_of("background", ImageGrab.grab(xdisplay=display)).getbbox()
            yield lambda: ImageGrab.grab(window, xdisplay=display)


def record_animation() -> None:
    frames = []
    with camera_on("sync", "90x26") as photograph:
        start = time.monotonic()
        for number in range(round(RECORDED_SECONDS / FRAME_SECONDS)):
            time.sleep(max(start + number * FRAME_SECONDS - time.monotonic(), 0))
            frames.append(photograph())
    palette = frames[len(frames) // 3].quantize(64)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(PICTURES / "sync.gif", save_all=True, append_images=rest, duration=1000 * FRAME_SECONDS, loop=0)


def main() -> None:
    settings = Path(os.environ["XDG_CONFIG_HOME"], "lxterminal", "lxterminal.conf")
    settings.parent.mkdir()
    settings.write_text(SETTINGS)
    record_animation()
    for preset, seconds in GALLERY.items():
        with camera_on(preset, "80x24") as photograph:
            time.sleep(seconds)
            photograph().save(PICTURES / f"app-{preset}.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        main()
