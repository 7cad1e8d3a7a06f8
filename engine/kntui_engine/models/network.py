"""A Boolean network given as arrays, for users who bring their own."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def _whole_numbers(name: str, values: ArrayLike, top: int) -> NDArray[Any]:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf" or not ((array >= 0) & (array <= top) & (array % 1 == 0)).all():
        raise ValueError(f"{name} must hold whole numbers from 0 to {top}")
    return array


class Network:
    """Site i reads the sites `inputs[i]` and outputs `tables[i, c]`.

    `inputs` is N x K and `tables` is N x 2^K. The first input is the most significant bit of c.
    """

    def __init__(self, inputs: ArrayLike, tables: ArrayLike) -> None:
        if np.ndim(inputs) != 2:
            raise ValueError(f"inputs must be an N x K array, not one of shape {np.shape(inputs)}")
        self.n, self.k = np.shape(inputs)
        if np.shape(tables) != (self.n, 2**self.k):
            raise ValueError(f"tables must have shape {(self.n, 2**self.k)}, not {np.shape(tables)}")
        self.inputs = _whole_numbers("inputs", inputs, self.n - 1).astype(np.intp)
        self.tables = _whole_numbers("tables", tables, 1).astype(np.uint8)

    def step(self, state: ArrayLike) -> NDArray[np.uint8]:
        """The state that follows `state`, N zeros and ones, which is left unchanged."""
        if np.shape(state) != (self.n,):
            raise ValueError(f"state must have shape {(self.n,)}, not {np.shape(state)}")
        bits = _whole_numbers("state", state, 1).astype(np.uint8)
        neighbourhoods = bits[self.inputs] @ (1 << np.arange(self.k - 1, -1, -1))
        following: NDArray[np.uint8] = self.tables[np.arange(self.n), neighbourhoods]
        return following
