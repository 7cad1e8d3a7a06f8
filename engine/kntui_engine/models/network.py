"""A Boolean network given as arrays, for users who bring their own."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kntui_engine.arrays import Array


def _whole_numbers(name: str, values: ArrayLike, top: int) -> Array:
    array = np.asarray(values)
    if array.dtype.kind in "biuf":
        in_range = (array >= 0) & (array <= top)
        if (in_range & (array % 1 == 0)).all():
            return array
    raise ValueError(f"{name} must hold whole numbers from 0 to {top}")


class Network:
    """A Boolean network, whose sites all update at once.

    Args:
        inputs: An N x K array. Site i reads the sites `inputs[i]`.
        tables: An N x 2^K array of zeros and ones. Site i outputs `tables[i, c]`, where c is the number
            whose binary digits are its inputs. The first input is the most significant digit.

    Raises:
        ValueError: If an array has the wrong shape, or a value is out of range.

    Example:
        >>> Network(inputs=[[1], [0]], tables=[[0, 1], [1, 0]]).step([0, 1]).tolist()
        [1, 1]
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
        place_values = 1 << np.arange(self.k - 1, -1, -1)
        neighbourhoods = bits[self.inputs] @ place_values
        following: NDArray[np.uint8] = self.tables[np.arange(self.n), neighbourhoods]
        return following
