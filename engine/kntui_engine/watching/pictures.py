"""Projects a pair's latest steps onto a panel: a dot for each site where they fit, else bins of sites."""

import math
from dataclasses import dataclass

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from kntui_engine.arrays import Floats
from kntui_engine.kernels.jit import kernel
from kntui_engine.kernels.pair import Pair
from kntui_engine.kernels.simd import popcount

Words = NDArray[uint64]


@dataclass(frozen=True)
class Viewport:
    view: str
    columns: int
    rows: int
    dots: int = 2
    """Dots along each side of a cell."""


@dataclass(frozen=True)
class Picture:
    """Arrays are indexed [A, B or difference; row; column]. NaN marks a place with no site."""

    viewport: Viewport
    dots: NDArray[np.bool_] | None = None
    cells: Floats | None = None
    """Shares from 0 to 1. Where there are dots as well, one row of all sites to go below them."""
    sites_per_cell: float = 1.0
    window: tuple[int, int] | None = None
    """The first and last site that the dots show, if not all."""
    steps: int = 1
    still: Floats | None = None
    """For A and B: the share of each cell's sites that never changed in those steps."""
    core: tuple[float, float] | None = None


@kernel
def _count_differences(x: Words, y: Words, edges: NDArray[np.int64], counts: Floats) -> None:
    """counts[i] += the bits from edges[i] up to edges[i + 1] in which x and y differ."""
    for i in range(len(counts)):
        first, last = edges[i], edges[i + 1] - 1
        total = 0
        for word in range(uint64(first >> 6), uint64((last >> 6) + 1)):
            total += popcount(x[word] ^ y[word])
        total -= popcount((x[first >> 6] ^ y[first >> 6]) & ~(~uint64(0) << uint64(first & 63)))
        total -= popcount((x[last >> 6] ^ y[last >> 6]) & (~uint64(1) << uint64(last & 63)))
        counts[i] += total


def _shares(pairs: list[tuple[Words, Words]], n: int, bins: int) -> Floats:
    """In each bin of sites, the share that differs within a pair of rows, averaged over the pairs."""
    edges, counts = np.arange(bins + 1) * n // bins, np.zeros(bins)
    for x, y in pairs:
        _count_differences(x, y, edges, counts)
    shares: Floats = counts / (np.diff(edges) * max(len(pairs), 1))
    return shares


def _binned(row: Words, n: int, bins: int) -> Floats:
    zeros = np.zeros(row.shape[1], uint64)
    return np.array([_shares([pair], n, bins) for pair in ((row[0], zeros), (row[1], zeros), (row[0], row[1]))])


def _bits(rows: Words, sites: NDArray[np.int64]) -> NDArray[np.bool_]:
    """A, B and their difference at `sites`, from words indexed [network, ..., word]."""
    a, b = (rows[..., sites >> 6] >> (sites & 63).astype(uint64) & uint64(1)).astype(bool)
    return np.array([a, b, a ^ b])


def _stretch(count: int, length: int) -> NDArray[np.int64]:
    return np.arange(length) * count // length


def _tiles(n: int, port: Viewport, dots: int) -> NDArray[np.int64]:
    """The site at each place, when n sites fill the panel as near-square tiles. Spare places get n or more."""
    width, height = port.columns * dots, port.rows * dots
    across = min(max(round(math.sqrt(n * width / (2 * height))), -(-n // height)), width, n)
    if (even := width // (width // across)) <= min(1.15 * across, n):  # tiles of equal width look crisper
        across = even
    return _stretch(-(-n // across), height)[:, None] * across + _stretch(across, width)


def _recent(pair: Pair, steps: int) -> list[Words]:
    """Oldest first. One row of the trail is left out, since a step in progress writes to it."""
    steps = min(steps, len(pair.trail) - 1, pair.t + pair.spec.transient + 1)
    return [pair.trail[t % len(pair.trail)] for t in range(pair.t - steps + 1, pair.t + 1)]


def _grid(pair: Pair, port: Viewport) -> Picture:
    n, cells, now = pair.spec.n, port.columns * port.rows, _recent(pair, 1)[0]
    if n <= cells * port.dots**2:
        sites = _tiles(n, port, port.dots)
        return Picture(port, dots=_bits(now, np.minimum(sites, n - 1)) & (sites < n))
    return Picture(port, cells=_binned(now, n, cells).reshape(3, port.rows, -1), sites_per_cell=n / cells)


def _space_time(pair: Pair, port: Viewport) -> Picture:
    n, width = pair.spec.n, port.columns * port.dots
    # Binning would erase an automaton's patterns, so a ring shows its middle above a strip of all sites.
    windowed = n > width and pair.spec.on_ring and port.rows > 1
    in_dots = n <= width or windowed
    height = (port.rows - windowed) * (port.dots if in_dots else 1)
    steps = min(height, len(pair.trail) - 1)
    rows = _recent(pair, steps)
    shown = _stretch(steps, height)
    if not in_dots:
        cells = np.full((3, steps, port.columns), np.nan)
        cells[:, : len(rows)] = np.stack([_binned(row, n, port.columns) for row in rows], axis=1)
        return Picture(port, cells=cells[:, shown], sites_per_cell=n / port.columns, steps=len(rows))
    sites = (n - width) // 2 + np.arange(width) if windowed else _stretch(n, width)
    first, last = int(sites[0]), int(sites[-1])
    words = np.stack([row[:, first >> 6 : (last >> 6) + 1] for row in rows], axis=1)
    dots = np.zeros((3, steps, width), bool)
    dots[:, : len(rows)] = _bits(words, sites - (first & ~63))
    if not windowed:
        return Picture(port, dots=dots[:, shown], steps=len(rows))
    strip = _binned(rows[-1], n, port.columns)[:, None]
    return Picture(port, dots[:, shown], strip, n / port.columns, (first, last), len(rows))


def _activity(pair: Pair, port: Viewport) -> Picture:
    """For A and B, how often sites flip; for the difference, how often they differ."""
    n, cells = pair.spec.n, port.columns * port.rows
    rows = _recent(pair, 101 if n <= 1 << 20 else 17)
    bins = min(n, cells)
    flips = [[(old[i], new[i]) for old, new in zip(rows, rows[1:], strict=False)] for i in (0, 1)]  # noqa: RUF007
    shares = np.array([_shares(pairs, n, bins) for pairs in (*flips, [(row[0], row[1]) for row in rows])])
    changed = np.zeros_like(rows[0])
    for row in rows[1:]:
        changed |= row ^ rows[0]
    core_a, core_b = 1 - np.bitwise_count(changed).sum(axis=1) / n
    places = _tiles(n, port, 1) if n < cells else np.arange(cells).reshape(port.rows, -1)

    def placed(values: Floats) -> Floats:
        return np.where(places < bins, values[:, np.minimum(places, bins - 1)], np.nan)

    still = placed(1 - _binned(changed, n, bins)[:2])
    return Picture(port, None, placed(shares), n / bins, None, len(rows) - 1, still, (core_a, core_b))


def project(pair: Pair, port: Viewport) -> Picture:
    return {"grid": _grid, "spacetime": _space_time, "activity": _activity}[port.view](pair, port)
