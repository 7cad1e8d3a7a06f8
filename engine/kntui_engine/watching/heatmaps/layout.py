"""Where in a panel each site goes."""

import math

import numpy as np

from kntui_engine.arrays import Integers


def stretched(count: int, length: int) -> Integers:
    """Which of `count` things each of `length` places shows."""
    return np.arange(length) * count // length


def tiles(n: int, width: int, height: int) -> Integers:
    """The site at each place, when n sites fill a panel as near-square tiles. Spare places get n or more."""
    square = round(math.sqrt(n * width / (2 * height)))  # a place is twice as tall as it is wide
    across = min(max(square, math.ceil(n / height)), width, n)
    even = width // (width // across)
    if even <= min(1.15 * across, n):  # tiles of equal width look crisper
        across = even
    down = math.ceil(n / across)
    return stretched(down, height)[:, None] * across + stretched(across, width)
