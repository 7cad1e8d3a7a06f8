"""Names for the kinds of numpy array that are passed around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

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
