"""The one place where seeds become keys.

Every random number is a pure function of a key and a counter. So results cannot depend on how the
work is sliced or threaded, nor on the version of numpy.
"""

import hashlib

import numpy as np


def key_for(seed: int, *purpose: object) -> np.uint64:
    """An independent 64-bit key for each seed and purpose."""
    digest = hashlib.blake2b(repr((int(seed), *purpose)).encode(), digest_size=8).digest()
    return np.uint64(int.from_bytes(digest, "little"))


def child_seed(seed: int, *purpose: object) -> int:
    return int(key_for(seed, *purpose))
