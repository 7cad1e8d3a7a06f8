"""Arrays laid out as vector instructions like them."""

import math

import numpy as np
from numpy.typing import DTypeLike

from kntui_engine.arrays import Array

CACHE_LINE = 64


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + CACHE_LINE, np.uint8)
    address = raw.__array_interface__["data"][0]
    start = -address % CACHE_LINE
    return raw[start : start + size].view(dtype).reshape(shape)


def padded(count: int, multiple: int) -> int:
    """`count`, rounded up to a multiple."""
    return count + -count % multiple
