"""Names for the kinds of numpy array that the engine uses, and arrays that are aligned for vector instructions."""

import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Bits = NDArray[np.uint8]
"""Zeros and ones."""
Counts = NDArray[np.int32]
"""Numbers of sites."""
Words = NDArray[np.uint64]
"""64 bits in each element: 64 sites of one network, or one site of 64 networks."""
Array = NDArray[Any]
"""Of an element type that varies, like a table's columns."""
Arrays = dict[str, Array]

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
