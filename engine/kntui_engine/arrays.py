"""Names for the kinds of numpy array that the engine uses, and arrays that are aligned for vector instructions."""

import math
from ctypes import addressof, c_char
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Bits = NDArray[np.uint8]
"""An array of zeros and ones."""
Counts = NDArray[np.int32]
"""An array whose elements are numbers of sites."""
Words = NDArray[np.uint64]
"""An array of 64-bit words. A word holds 64 sites of one network, or one site of 64 networks."""
Array = NDArray[Any]
"""An array of any element type, such as a column of a table."""
Arrays = dict[str, Array]

KEEP = 2
"""In an array of start states, this value marks a site that keeps the value which was drawn for it."""
CACHE_LINE = 64
"""The size of the processor's cache line, in bytes."""


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """Return an array of zeros that starts on a cache line, so that no vector load straddles two lines."""
    raw = np.zeros(math.prod(shape) * np.dtype(dtype).itemsize + CACHE_LINE, np.uint8)
    return np.ndarray(shape, dtype, raw, -addressof(c_char.from_buffer(raw.data)) % CACHE_LINE)


def padded(count: int, multiple: int) -> int:
    """Return `count`, rounded up to a multiple of `multiple`."""
    return count + -count % multiple


def as_digits(state: Bits) -> str:
    """Return a network's state as a string such as "0110", with site 0 first."""
    return (state + np.uint8(ord("0"))).tobytes().decode()
