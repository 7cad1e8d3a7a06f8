"""An assertion that two results hold the same numbers."""

import numpy as np


def assert_same_columns(table, other):
    for name in table:
        np.testing.assert_array_equal(table[name], other[name])
