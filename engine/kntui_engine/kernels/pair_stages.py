"""The updating, the coupling and the noise of one pair. They follow the rules in this order, as in `dynamics.step`.

A site is one number, with A in bit 0 and B in bit 4. The sites are taken in chunks that fit the processor's first-level
cache, and each chunk has a random stream of its own in each step. Updating and coupling act on vectors of 16 sites.
"""

from typing import Any, NamedTuple

from numpy import uint64

from kntui_engine.kernels.compiler.jit import inlined
from kntui_engine.kernels.compiler.simd import CELLS, cell_numbers, load_cells, store_cells
from kntui_engine.kernels.draws import draw, sites_to_next_flip, uniform

CHUNK = 2048
GOLDEN_32 = 0x9E3779B9
"""The increment between the random counters of successive sites, which is 2^32 divided by the golden ratio."""
A_BIT = 1
B_SHIFT = 4
B_BIT = 1 << B_SHIFT


class Dice(NamedTuple):
    """The random numbers that decide, for each site of a chunk, whether one kind of event happens there."""

    word: uint64
    """A random word, which makes the numbers different in every chunk and step."""
    threshold: int
    """The probability of the event, times 2^31."""


@inlined
def dice_for(key: Any, chance: float) -> Dice:
    # Rounding the threshold at random makes its mean exact, however small the chance is.
    return Dice(draw(key, 0), int(min(chance * 2.0**31 + uniform(draw(key, 1)), 2.0**31)))


@inlined
def _roll(dice: Dice, i: int) -> tuple[Any, Any]:
    """Return, for the 16 sites from the chunk's site i on, a 1 where the event happens, and 32 random bits."""
    x = cell_numbers() * GOLDEN_32 + (dice.word + uint64(i * GOLDEN_32))
    x = (x ^ x >> 16) * 0x21F0AAAD
    x = (x ^ x >> 15 ^ dice.word >> uint64(32)) * 0x735A2D97
    return x >> 1 < dice.threshold, x


@inlined
def differs(both: Any) -> Any:
    """Return 1 where A and B differ, for one site or for a vector of sites."""
    return (both ^ both >> B_SHIFT) & 1


@inlined
def updated(old: Any, new: Any, dice: Dice, i: int) -> Any:
    """Return 16 sites, each of which has its new value with probability alpha, and otherwise its old value."""
    updates, _ = _roll(dice, i)
    return old ^ (old ^ new) * updates


@inlined
def coupled(both: Any, is_coupled: Any, drive: bool, dice: Dice, first: int, i: int) -> Any:
    """Return the 16 sites from first + i on after the coupling, which makes a differing site equal with probability q.

    `is_coupled` has a 1 for each site on which the coupling may act, or is None for all sites.
    """
    acts, random_bits = _roll(dice, i)
    if is_coupled is not None:
        acts = acts & load_cells(is_coupled, first + i)
    flips_of_b = ((both ^ both >> B_SHIFT) & acts) << B_SHIFT
    # Unless A drives B, one random bit decides if the flip is shifted to A's bit, and so which network copies.
    return both ^ flips_of_b >> (random_bits & (0 if drive else B_SHIFT))


@inlined
def add_noise(state: Any, is_held: Any, first: int, size: int, key: Any, log_no_flip: float) -> int:
    """Flip each site of B in one chunk with probability eta, and return the change in the Hamming distance.

    `is_held` marks the sites to leave alone, or is None.
    """
    change = flips = 0
    site = first + sites_to_next_flip(draw(key, 2), log_no_flip)
    while site < first + size:
        if is_held is None or not is_held[site]:
            change += 1 - 2 * differs(state[site])
            state[site] ^= B_BIT
        flips += 1
        site += 1 + sites_to_next_flip(draw(key, 2 + flips), log_no_flip)
    return change


@inlined
def updating_dice(chunk_key: Any, alpha: float) -> Dice:
    # Inverting the chunk's key gives random numbers that are independent of the coupling and the noise.
    return dice_for(~chunk_key, alpha)


@inlined
def update_chunk(source: Any, target: Any, first: int, size: int, chunk_key: Any, alpha: float) -> None:
    """Apply `updated` to a whole chunk, whose new values are in `target`."""
    dice = updating_dice(chunk_key, alpha)
    for i in range(0, size, CELLS):
        store_cells(target, first + i, updated(load_cells(source, first + i), load_cells(target, first + i), dice, i))
