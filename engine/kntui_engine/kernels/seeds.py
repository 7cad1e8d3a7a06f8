"""The conversion of seeds into the keys of random streams.

Every random number is a pure function of a key and a counter. Results therefore cannot depend on how the work is
divided into slices or threads, or on the version of numpy.
"""

import hashlib

import numpy as np


def key_for(seed: int, *purpose: object) -> np.uint64:
    """Return a 64-bit key that is independent of the keys for all other seeds and purposes."""
    digest = hashlib.blake2b(repr((int(seed), *purpose)).encode(), digest_size=8).digest()
    return np.uint64(int.from_bytes(digest, "little"))


def child_seed(seed: int, *purpose: object) -> int:
    """Return a new seed for one purpose within the run that has this seed."""
    return int(key_for(seed, *purpose))
