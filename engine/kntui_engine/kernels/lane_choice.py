"""Takes some lanes out of the lane kernel's arrays, and packs them into narrower ones."""

import numpy as np
from numpy import uint64

from kntui_engine.arrays import Bits, Integers
from kntui_engine.kernels.jit import kernel
from kntui_engine.kernels.memory import aligned_zeros


@kernel
def _copy_bits(source: Bits, bits: Integers, target: Bits) -> None:
    """In each row, bit i of the target becomes bit bits[i] of the source."""
    for i in range(len(bits)):
        source_byte, target_byte = uint64(bits[i] >> 3), uint64(i >> 3)
        for row in range(uint64(len(source))):
            target[row, target_byte] |= (source[row, source_byte] >> (bits[i] & 7) & 1) << (i & 7)


def chosen_lanes(array: Bits, lanes: Integers, width: int) -> Bits:
    """The array with only these lanes, in `width` bytes along its last axis. The lanes that are left over are 0."""
    chosen = aligned_zeros((*array.shape[:-1], width), np.uint8)
    _copy_bits(np.ascontiguousarray(array).reshape(-1, array.shape[-1]), lanes, chosen.reshape(-1, width))
    return chosen
