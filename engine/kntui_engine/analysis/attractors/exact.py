"""The exact search, which finds all attractors from a table of the successor of every state.

A state is numbered by reading the sites that are not held as binary digits, with the first site most significant. The
table takes four bytes per state.
"""

import numpy as np
from numpy import uint32, uint64

from kntui_engine.analysis.attractors.attractor import FixedPoints, FoundAttractors, ranking
from kntui_engine.analysis.attractors.states import AT_ONCE, GATES_PER_SLICE, States
from kntui_engine.arrays import Array, Bits, Integers
from kntui_engine.kernels.compiler.jit import kernel
from kntui_engine.kernels.compiler.simd import CELLS, cell_numbers, store_cells
from kntui_engine.kernels.given.gates import ALL_ONES, REGISTER, WideCircuit, apply_wide_rules
from kntui_engine.kernels.given.kernel_network import KernelNetwork
from kntui_engine.progress import Work
from kntui_engine.rules.circuit import FIRST_SITE

DIGITS_AT_ONCE = AT_ONCE.bit_length() - 1
"""The number of low binary digits that vary within one batch of states."""
MOVES_PER_SLICE = 2**21
LABELLED, ON_PATH = 1 << 31, 1 << 30
"""The two flags of an entry in the table: its attractor is known, or it lies on the path that is being followed."""
STATE = ON_PATH - 1
"""The mask for the rest of an entry, which is the number of a successor or of an attractor."""
SEEKING, CIRCLING, LABELLING = range(3)


@kernel
def _fill_successors(circuit: WideCircuit, sites: Integers, first: int, stop: int, successors: Array) -> None:
    """Set successors[s] = F(s), where F is one free step, for the states s in the batches from `first` up to `stop`.

    Batch b is the 1024 states from 1024 b on. The circuit's registers are laid out as `states` describes, and
    sites[digit] is the site at that binary digit of s. The caller has set the sites of the ten lowest digits.
    """
    for batch in range(first, stop):
        # Only the higher digits are set here, because the lower digits are the same in every batch.
        for digit in range(DIGITS_AT_ONCE, len(sites)):
            for word in range(REGISTER):
                circuit.registers[FIRST_SITE + sites[digit], word] = -(batch >> (digit - DIGITS_AT_ONCE) & 1)
        apply_wide_rules(circuit)
        # The result has a row of bits for each site. This loop transposes it into a number for each state.
        for at in range(0, AT_ONCE, CELLS):
            numbers = cell_numbers() & 0
            for digit in range(len(sites) - 1, -1, -1):
                bits = circuit.following[uint64(sites[uint64(digit)]), uint64(at >> 6)] >> uint64(at & 63)
                numbers = numbers << 1 | ((cell_numbers() & 0) | bits) >> cell_numbers() & 1
            store_cells(successors, batch * AT_ONCE + at, numbers)


@kernel
def _label(table: Array, walk: Integers, moves: int, lengths: Array, least: Array, basins: Array) -> None:
    """Replace each state's successor in `table` by LABELLED plus the number of its attractor, and count the basins.

    The walk takes each state in turn as its start, and goes through up to three phases:
        SEEKING    follows the successors and marks them ON_PATH, until it meets a labelled state or its own path.
        CIRCLING   goes once round the new cycle if the walk met its own path, to find its length and least state.
        LABELLING  follows the path again from the start, and labels each state.

    `lengths`, `least` and `basins` are indexed by attractor. The kernel returns after `moves` moves, and `walk` keeps
    (start, state, phase, label, number of attractors found) so that the next call can continue.
    """
    start, state, phase, label, found = walk[0], walk[1], walk[2], walk[3], walk[4]
    for _ in range(moves):
        if start == len(table):
            break
        entry = np.int64(table[uint64(state)])
        if phase == SEEKING and state == start and entry < ON_PATH and table[uint64(entry)] >= LABELLED:
            # This short cut pays because nearly all starts are one step away from a labelled state.
            table[uint64(start)] = table[uint64(entry)]
            basins[table[uint64(entry)] & uint32(STATE)] += 1
            start = state = start + 1
        elif phase == SEEKING:
            if entry >= LABELLED:
                phase, label, state = LABELLING, entry & STATE, start
            elif entry >= ON_PATH:
                phase, label, found = CIRCLING, found, found + 1
                least[label] = state
            else:
                table[uint64(state)] = entry | ON_PATH
                state = entry
        elif phase == CIRCLING:
            # Circling removes the ON_PATH marks, so the first state without a mark completes the cycle.
            if entry >= ON_PATH:
                table[uint64(state)] = entry & STATE
                lengths[label] += 1
                least[label] = min(least[label], state)
                state = entry & STATE
            else:
                phase, state = LABELLING, start
        elif entry >= LABELLED:
            phase = SEEKING
            start = state = start + 1
        else:
            table[uint64(state)] = LABELLED | label
            basins[label] += 1
            state = entry & STATE
    walk[0], walk[1], walk[2], walk[3], walk[4] = start, state, phase, label, found


def _successors(kernel_network: KernelNetwork, sites: Integers) -> Work[Array]:
    """Return the table of the successor of every state. Yield the share of the search that is done, up to a half."""
    states = States(kernel_network)
    for digit, site in enumerate(sites[:DIGITS_AT_ONCE]):
        bits = (np.arange(AT_ONCE) >> digit & 1).astype(np.uint8)
        states.words[site] = np.packbits(bits, bitorder="little").view(uint64)
    kernel_network.set_held(states.words, ALL_ONES)
    batches = max(2 ** len(sites) // AT_ONCE, 1)
    successors = np.zeros(batches * AT_ONCE, uint32)
    per_slice = max(GATES_PER_SLICE // (kernel_network.circuit.registers + 32 * len(sites)), 1)
    for first in range(0, batches, per_slice):
        yield first / batches / 2
        _fill_successors(states.circuit, sites, first, min(first + per_slice, batches), successors)
    return successors[: 2 ** len(sites)]


def all_attractors(kernel_network: KernelNetwork, pair: Bits | None) -> Work[FoundAttractors]:
    """Return all attractors with their exact basins. Yield the share of the work that is done.

    `pair` holds the start states of A and B, indexed [network, site], if they have any.
    """
    sites = np.flatnonzero(kernel_network.is_held == 0)[::-1].copy()
    table = yield from _successors(kernel_network, sites)
    # These arrays allow for one attractor per state, but only the parts that are written take up memory.
    lengths, least, basins = (np.zeros(len(table), uint32) for _ in range(3))
    walk = np.zeros(5, np.int64)
    while walk[0] < len(table):
        _label(table, walk, MOVES_PER_SLICE, lengths, least, basins)
        yield (1 + walk[0] / len(table)) / 2

    found = int(walk[4])
    of_pair = [None, None]
    if pair is not None:
        numbers = pair[:, sites] @ (1 << np.arange(len(sites)))
        of_pair = (table[numbers] & STATE).tolist()
    listed, rows_of_pair = ranking(basins[:found], lengths[:found], least[:found], of_pair)
    least_states = np.zeros((len(listed), kernel_network.rules.n), np.uint8)
    least_states[:, sites] = least[listed, None] >> np.arange(len(sites)) & 1
    least_states[:, kernel_network.held] = kernel_network.held_values
    has_more = np.count_nonzero(lengths[:found] == 1) > np.count_nonzero(lengths[listed] == 1)
    return FoundAttractors(
        lengths[listed].astype(int),
        basins[listed].astype(int),
        least_states,
        rows_of_pair,
        found=found,
        starts=len(table),
        exact=True,
        fixed_points=FixedPoints.MORE_EXIST if has_more else FixedPoints.ALL_LISTED,
    )
