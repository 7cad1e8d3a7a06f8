"""The vector operations of `lane_kernel`, written in LLVM's intermediate representation for sites of any width.

A vector of 64 bytes holds whole sites, each as its W bytes of A followed by its W bytes of B. The intrinsics take
`width` as a tuple of length W, and the plain functions take it as the number W.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from kntui_engine.arrays import Array
from kntui_engine.kernels.compiler.jit import intrinsic
from kntui_engine.kernels.compiler.simd import I8, I32, I64, VECTOR, VECTOR_BYTES, WordVector, pointer, shuffle

Typed = tuple[Any, Any]
"""An array as the code generator sees it: its numba type and its LLVM value."""
TABLE_BYTES = 8
"""The most bytes in one entry of a site's truth tables. Sites with more than 64 lanes repeat their 64 tables."""


def sites_per_vector(width: int) -> int:
    return VECTOR_BYTES // (2 * width)


def by_vector(inputs: Array, width: int) -> Array:
    """Convert inputs[input, site] to the `wiring` of the lane kernel: byte offsets, indexed [vector, input, site]."""
    in_vectors = inputs.reshape(len(inputs), -1, sites_per_vector(width)).transpose(1, 0, 2)
    wiring: Array = np.multiply(in_vectors, np.uint32(2 * width), order="C")
    return wiring


def _elements(width: int, size: int = VECTOR_BYTES) -> Any:
    """Return the LLVM type for a vector of `size` bytes whose elements have `width` bytes each, but at most 8."""
    element = min(width, 8)
    return ir.VectorType(ir.IntType(8 * element), size // element)


def _elements_per_network(width: int) -> int:
    """Return how many elements of the type from `_elements` one network takes up in a site."""
    return max(width // 8, 1)


def _joined(builder: Any, parts: list[Any]) -> Any:
    """Generate code that joins integers or short vectors end to end into one vector of 64 bytes."""
    if not isinstance(parts[0].type, ir.VectorType):
        # Integers are first collected in pieces of 128 bits, because processors fill a vector in such pieces.
        size = 128 // parts[0].type.width
        pieces = [ir.Constant(ir.VectorType(parts[0].type, size), None) for _ in range(len(parts) // size)]
        for place, part in enumerate(parts):
            pieces[place // size] = builder.insert_element(pieces[place // size], part, I32(place % size))
        parts = pieces
    while len(parts) > 1:
        count = 2 * parts[0].type.count
        parts = [shuffle(builder, low, high, range(count)) for low, high in zip(parts[::2], parts[1::2], strict=True)]
    return builder.bitcast(parts[0], VECTOR)


def _gather(context: Any, builder: Any, width: int, source: Typed, places: Typed, first: Any, unit: int) -> Any:
    """Generate code that loads a vector of sites. Site i begins at byte unit * places[first + i] of `source`."""
    site = ir.IntType(16 * width) if width < 8 else _elements(8, 2 * width)
    sites = []
    for i in range(sites_per_vector(width)):
        place = pointer(context, builder, *places, builder.add(first, I64(i)), ir.IntType(places[0].dtype.bitwidth))
        start = builder.mul(builder.zext(builder.load(place), I64), I64(unit))
        sites.append(builder.load(pointer(context, builder, *source, start, site), align=1))
    return _joined(builder, sites)


@intrinsic
def gather(typing: Any, width: Any, source: Any, rows: Any, first: Any) -> Any:
    """Return a vector of the rows source[rows[first]], source[rows[first + 1]], ..., each as wide as a site."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _gather(context, builder, len(width), (source, args[1]), (rows, args[2]), args[3], 2 * len(width))

    return WordVector(width, source, rows, types.int64), generate


@intrinsic
def prefetch_inputs(typing: Any, arity: Any, width: Any, source: Any, wiring: Any, vector: Any) -> Any:
    """Ask the processor to bring the inputs of this vector's sites into its cache, and do not wait for them."""
    inputs = len(arity) * sites_per_vector(len(width))
    for_reading, into_nearest_cache, as_data = I32(0), I32(3), I32(1)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        kind = ir.FunctionType(ir.VoidType(), [I8.as_pointer(), I32, I32, I32])
        prefetch = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
        first = builder.mul(args[4], I64(inputs))
        for i in range(inputs):
            offset = builder.load(pointer(context, builder, wiring, args[3], builder.add(first, I64(i)), I32))
            address = pointer(context, builder, source, args[2], builder.zext(offset, I64), I8)
            builder.call(prefetch, [address, for_reading, into_nearest_cache, as_data])

    return types.void(arity, width, source, wiring, types.int64), generate


@intrinsic
def swapped(typing: Any, width: Any, sites: Any) -> Any:
    """Return the vector `sites` with A and B exchanged in each site."""
    kind = _elements(len(width))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        elements = builder.bitcast(args[1], kind)
        order = (place ^ _elements_per_network(len(width)) for place in range(kind.count))
        return builder.bitcast(shuffle(builder, elements, elements, order), VECTOR)

    return WordVector(width, WordVector), generate


@intrinsic
def store_differences(typing: Any, width: Any, array: Any, index: Any, sites: Any) -> Any:
    """Write A xor B of each site, which fills half a vector, to `array` from element `index` on."""
    kind, stride = _elements(len(width)), _elements_per_network(len(width))
    of_a = [place for place in range(kind.count) if not place & stride]

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        elements = builder.bitcast(args[3], kind)
        a = shuffle(builder, elements, elements, of_a)
        b = shuffle(builder, elements, elements, (place + stride for place in of_a))
        builder.store(builder.xor(a, b), pointer(context, builder, array, args[1], args[2], a.type), align=1)

    return types.void(width, array, types.int64, WordVector), generate


@intrinsic
def outputs_of(typing: Any, arity: Any, width: Any, source: Any, wiring: Any, vector: Any, tables: Any, at: Any) -> Any:
    """Return the next values f_i, in A and in B, of the sites in vector number `vector`.

    The truth tables of these sites begin at byte `at` of `tables`. Each lane needs a different entry of its table, so
    the entry is chosen by a binary tree of 2^K - 1 bitwise selections:
        f(x1, x2, ...) = (x1 and f(1, x2, ...)) or (not x1 and f(0, x2, ...)).
    """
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
            """Load this entry of each site's truth table, and repeat it across both networks of the site."""
            start = pointer(
                context, builder, tables, args[5], builder.add(args[6], I64(number // 2 * pair_bytes)), pair
            )
            both = builder.load(start, align=1)
            order = (2 * (place // per_site) + number % 2 for place in range(count * per_site))
            return builder.bitcast(shuffle(builder, both, both, order), VECTOR)

        def select(j: int, number: int) -> Any:
            """Return the outputs for the case that the inputs before input j are the binary digits of `number`."""
            if j == k:
                return entry(number)
            if_off, if_on = select(j + 1, 2 * number), select(j + 1, 2 * number + 1)
            return builder.or_(builder.and_(inputs[j], if_on), builder.and_(builder.not_(inputs[j]), if_off))

        return select(0, 0)

    return WordVector(arity, width, source, wiring, types.int64, tables, types.int64), generate
