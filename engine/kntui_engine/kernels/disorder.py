"""Draws a realization's quenched disorder. Each draw is a generator that yields between short slices."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from kntui_engine.kernels.draws import fill_bits, fill_wiring
from kntui_engine.kernels.seeds import key_for
from kntui_engine.spec import PairSpec

SLICE = 1 << 17


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    start = -raw.__array_interface__["data"][0] % 64
    return raw[start : start + size].view(dtype).reshape(shape)


def padded(count: int, multiple: int) -> int:
    return -(-count // multiple) * multiple


def draw_wiring(inputs: NDArray[np.uint32], spec: PairSpec, seed: int) -> Iterator[None]:
    """Fill the first n columns of `inputs`, which has one row for each of the K inputs."""
    theta = 1.0 if spec.rule is None else float(spec.theta)
    for start in range(0, spec.n, SLICE):
        fill_wiring(inputs, spec.n, start, min(start + SLICE, spec.n), key_for(seed, "wiring"), theta)
        yield


def draw_bits(array: NDArray[Any], p: float, seed: int, purpose: str) -> Iterator[None]:
    """Set each bit of `array`, a whole number of 64-bit words, with probability p."""
    words = array.reshape(-1).view(np.uint64)
    for start in range(0, words.size, SLICE):
        fill_bits(words, start, min(start + SLICE, words.size), key_for(seed, purpose), float(p))
        yield
