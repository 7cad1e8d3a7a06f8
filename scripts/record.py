"""The script that records the README's screenshot and animation from the real app: `python -m scripts.record`."""

import os
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib
from PIL import Image, ImageDraw, ImageFont

from tests.processes import KNTUI
from tests.pty_session import Session

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
QUADRANTS = " ▘▝▀▖▌▞▛▗▚▐▜▄▙▟█"
SHADES = " ░▒▓█"
WIDTH, HEIGHT = 8, 16
FRAME_SECONDS = 0.13
BRAILLE_DOTS = ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3))
"""The (column, row) of the dot for each bit of a braille character, from the lowest bit upwards."""


@cache
def font(bold: bool) -> ImageFont.FreeTypeFont:
    name = "DejaVuSansMono-Bold.ttf" if bold else "DejaVuSansMono.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / name, 13.3)


@cache
def ink_of(glyph: str, bold: bool) -> Image.Image:
    """Return the mask of the pixels that a glyph covers in its cell.

    Blocks and braille are drawn as shapes, because the font's glyphs do not fill the cell as a terminal's glyphs do.
    """
    mask = Image.new("L", (WIDTH, HEIGHT), 255 * SHADES.index(glyph) // 4 if glyph in SHADES else 0)
    pen = ImageDraw.Draw(mask)
    if glyph in QUADRANTS:
        for corner in range(4):
            x, y = corner % 2 * WIDTH // 2, corner // 2 * HEIGHT // 2
            pen.rectangle((x, y, x + WIDTH // 2 - 1, y + HEIGHT // 2 - 1), 255 * (QUADRANTS.index(glyph) >> corner & 1))
    elif "\u2800" <= glyph <= "\u28ff":
        for bit, (column, row) in enumerate(BRAILLE_DOTS):
            x, y = 1 + column * WIDTH // 2, 1 + row * HEIGHT // 4
            pen.rectangle((x, y, x + 1, y + 1), 255 * (ord(glyph) >> bit & 1))
    elif glyph not in SHADES:
        pen.text((0, 0), glyph, 255, font(bold))
    return mask


def cells_of(terminal: Session) -> list[list[Any]]:
    screen = terminal.screen
    return [[screen.buffer[y][x] for x in range(screen.columns)] for y in range(screen.lines)]


def picture_of(cells: list[list[Any]]) -> Image.Image:
    image = Image.new("RGB", (len(cells[0]) * WIDTH, len(cells) * HEIGHT))
    for y, row in enumerate(cells):
        for x, cell in enumerate(row):
            ink, paper = ("#000" if colour == "default" else f"#{colour}" for colour in (cell.fg, cell.bg))
            box = (x * WIDTH, y * HEIGHT, (x + 1) * WIDTH, (y + 1) * HEIGHT)
            image.paste(paper, box)
            image.paste(ink, box, ink_of(cell.data, cell.bold))
    return image


def main() -> None:
    frames: list[list[list[Any]]] = []
    with Session(KNTUI, (108, 34)) as terminal:
        terminal.expect(r"running +t=-?[1-9]")
        terminal.type("r")
        while len(frames) < 112:
            terminal.idle(FRAME_SECONDS)
            frames.append(cells_of(terminal))
    palette = picture_of(frames[40]).quantize(32)
    first, *rest = (picture_of(frame).quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(PICTURES / "sync.gif", save_all=True, append_images=rest, duration=1000 * FRAME_SECONDS, loop=0)
    with Session([*KNTUI, "fig9"], (110, 34)) as terminal:
        terminal.expect("done")
        terminal.idle(0.5)
        picture_of(cells_of(terminal)).save(PICTURES / "study.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["XDG_CONFIG_HOME"]:
        main()
