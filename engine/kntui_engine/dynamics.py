"""One step of two coupled Boolean networks, written plainly. The kernels compute the same step much faster.

The model is that of Morelli and Zanette, "Synchronization of Kauffman networks". A network has N sites, and its state
is an array of N zeros and ones. Site i reads the K sites inputs[i], and looks their values up in its truth table,
tables[i], which has 2^K entries. A and B are two copies of one network, which differ only in their states.

The paper updates every site in every step, which is alpha = 1.
"""

import numpy as np
from numpy.random import Generator

from kntui_engine.arrays import Array, Bits
from kntui_engine.controls import Controls


def apply_rules(state: Bits, inputs: Array, tables: Array) -> Bits:
    """Return f_i(x_j1, ..., x_jK) for every site i. The first input is the most significant bit of the table's row."""
    sites, k = inputs.shape
    place_values = 2 ** np.arange(k - 1, -1, -1)
    rows = state[inputs] @ place_values
    outputs: Bits = tables[np.arange(sites), rows]
    return outputs


def step(a: Bits, b: Bits, inputs: Array, tables: Array, controls: Controls, random: Generator) -> tuple[Bits, Bits]:
    """Return the states of A and B one step later."""
    n = len(a)

    # First each site follows its rule with probability alpha. A and B make the same choice at the same site.
    updates = random.random(n) < controls.alpha
    a = np.where(updates, apply_rules(a, inputs, tables), a)
    b = np.where(updates, apply_rules(b, inputs, tables), b)

    # Then each site is coupled with probability q, and both networks take the value that one of them has there.
    is_coupled = random.random(n) < controls.q
    a_leads = controls.drive | (random.random(n) < 0.5)
    shared_value = np.where(a_leads, a, b)
    a = np.where(is_coupled, shared_value, a)
    b = np.where(is_coupled, shared_value, b)

    # Last, noise flips each site of B with probability eta.
    flips = random.random(n) < controls.eta
    return a, b ^ flips


def distance(a: Bits, b: Bits) -> float:
    """Return the normalized Hamming distance D, which is the share of the sites at which A and B differ."""
    return float(np.mean(a != b))
