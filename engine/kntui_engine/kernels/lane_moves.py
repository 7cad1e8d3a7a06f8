"""How `lane_kernel` moves its data, for any width of a site. `width` is a tuple whose length is that width in bytes.

A vector holds whole sites, each as its bytes of A and then its bytes of B.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from kntui_engine.arrays import Array
from kntui_engine.kernels.jit import intrinsic
from kntui_engine.kernels.simd import I32, I64, VECTOR, VECTOR_BYTES, Words, pointer, shuffle

Typed = tuple[Any, Any]
"""An array's numba type, and its value."""
TABLE_BYTES = 8
"""A site has at most 64 tables. Wider sites use each of them in several lanes."""


def sites_per_vector(width: int) -> int:
    return VECTOR_BYTES // (2 * width)


def by_vector(inputs: Array, width: int) -> Array:
    """The wiring as `outputs_of` takes it, from [input, site]."""
    in_vectors = inputs.reshape(len(inputs), -1, sites_per_vector(width)).transpose(1, 0, 2)
    wiring: Array = np.multiply(in_vectors, np.uint32(2 * width), order="C")
    return wiring


def _elements(width: int, size: int = VECTOR_BYTES) -> Any:
    """The type of `size` bytes, in elements that are as wide as A of one site, or a word if that is wider."""
    element = min(width, 8)
    return ir.VectorType(ir.IntType(8 * element), size // element)


def _elements_per_network(width: int) -> int:
    return max(width // 8, 1)


def _joined(builder: Any, parts: list[Any]) -> Any:
    """Numbers or vectors, end to end in one vector."""
    if not isinstance(parts[0].type, ir.VectorType):
        size = 128 // parts[0].type.width  # processors fill 128 bits at a time
        pieces = [ir.Constant(ir.VectorType(parts[0].type, size), None) for _ in range(len(parts) // size)]
        for place, part in enumerate(parts):
            pieces[place // size] = builder.insert_element(pieces[place // size], part, I32(place % size))
        parts = pieces
    while len(parts) > 1:
        count = 2 * parts[0].type.count
        parts = [shuffle(builder, low, high, range(count)) for low, high in zip(parts[::2], parts[1::2], strict=True)]
    return builder.bitcast(parts[0], VECTOR)


def _gather(context: Any, builder: Any, width: int, source: Typed, places: Typed, first: Any, unit: int) -> Any:
    """The sites that begin at the bytes unit * places[first], and so on."""
    site = ir.IntType(16 * width) if width < 8 else _elements(8, 2 * width)
    sites = []
    for i in range(sites_per_vector(width)):
        place = pointer(context, builder, *places, builder.add(first, I64(i)), ir.IntType(places[0].dtype.bitwidth))
        start = builder.mul(builder.zext(builder.load(place), I64), I64(unit))
        sites.append(builder.load(pointer(context, builder, *source, start, site), align=1))
    return _joined(builder, sites)


@intrinsic
def gather(typing: Any, width: Any, source: Any, rows: Any, first: Any) -> Any:
    """A vector of the rows of `source` that `rows` names from its element `first` on."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _gather(context, builder, len(width), (source, args[1]), (rows, args[2]), args[3], 2 * len(width))

    return Words(width, source, rows, types.int64), generate


@intrinsic
def swapped(typing: Any, width: Any, sites: Any) -> Any:
    """With A and B of each site exchanged."""
    kind = _elements(len(width))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        elements = builder.bitcast(args[1], kind)
        order = (place ^ _elements_per_network(len(width)) for place in range(kind.count))
        return builder.bitcast(shuffle(builder, elements, elements, order), VECTOR)

    return Words(width, Words), generate


@intrinsic
def store_differences(typing: Any, width: Any, array: Any, index: Any, sites: Any) -> Any:
    """Write A xor B of each site, which makes half a vector."""
    kind, stride = _elements(len(width)), _elements_per_network(len(width))
    of_a = [place for place in range(kind.count) if not place & stride]

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        elements = builder.bitcast(args[3], kind)
        a = shuffle(builder, elements, elements, of_a)
        b = shuffle(builder, elements, elements, (place + stride for place in of_a))
        builder.store(builder.xor(a, b), pointer(context, builder, array, args[1], args[2], a.type), align=1)

    return types.void(width, array, types.int64, Words), generate


@intrinsic
def outputs_of(typing: Any, arity: Any, width: Any, source: Any, wiring: Any, vector: Any, tables: Any, at: Any) -> Any:
    """f_i of A and of B for one vector of sites, by a tree of 2^K - 1 bitwise selections. Its tables begin at `at`."""
    k, site_bytes = len(arity), len(width)
    count = sites_per_vector(site_bytes)
    pair_bytes = count * 2 * min(site_bytes, TABLE_BYTES)
    pair = _elements(site_bytes, pair_bytes)
    per_site = 2 * _elements_per_network(site_bytes)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        inputs = []
        for j in range(k):
            first = builder.add(builder.mul(args[4], I64(k * count)), I64(j * count))
            inputs.append(_gather(context, builder, site_bytes, (source, args[2]), (wiring, args[3]), first, 1))

        def entry(number: int) -> Any:
            """Of each site's table, in every place of that site."""
            start = pointer(
                context, builder, tables, args[5], builder.add(args[6], I64(number // 2 * pair_bytes)), pair
            )
            both = builder.load(start, align=1)
            order = (2 * (place // per_site) + number % 2 for place in range(count * per_site))
            return builder.bitcast(shuffle(builder, both, both, order), VECTOR)

        def select(j: int, number: int) -> Any:
            """The outputs, given that the inputs before j spell this binary number."""
            if j == k:
                return entry(number)
            if_off, if_on = select(j + 1, 2 * number), select(j + 1, 2 * number + 1)
            return builder.or_(builder.and_(inputs[j], if_on), builder.and_(builder.not_(inputs[j]), if_off))

        return select(0, 0)

    return Words(arity, width, source, wiring, types.int64, tables, types.int64), generate
