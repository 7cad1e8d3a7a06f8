"""The vector operations of `lane_kernel`, written in LLVM's intermediate representation for sites of any width.

A vector of 64 bytes holds whole sites, each as its W bytes of A followed by its W bytes of B. The intrinsics take
`width` as a tuple of length W, and the plain functions take it as the number W.
"""

from typing import Any

from llvmlite import ir
from numba import types

from kntui_engine.kernels.compiler.jit import intrinsic
from kntui_engine.kernels.compiler.simd import I8, I32, I64, VECTOR, VECTOR_BYTES, WordVector, pointer, shuffle


def sites_per_vector(width: int) -> int:
    return VECTOR_BYTES // (2 * width)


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


@intrinsic
def gather(typing: Any, width: Any, source: Any, places: Any, first: Any, ahead: Any) -> Any:
    """Return a vector of the sites, or of the masks, at places[first], places[first + 1], ... of `source`.

    The places are either a wiring, which has offsets in bytes as uint32, or the numbers of rows as uint16.
    Unless `ahead` is None, the processor is also asked to bring the sites at that many places later into its cache.
    """
    is_wiring = places.dtype == types.uint32
    site = ir.IntType(16 * len(width)) if len(width) < 8 else _elements(8, 2 * len(width))

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def address(i: Any, kind: Any) -> Any:
            at = builder.add(args[3], i)
            place = builder.load(pointer(context, builder, places, args[2], at, ir.IntType(places.dtype.bitwidth)))
            start = builder.mul(builder.zext(place, I64), I64(1 if is_wiring else 2 * len(width)))
            return pointer(context, builder, source, args[1], start, kind)

        sites = [I64(i) for i in range(sites_per_vector(len(width)))]
        if ahead != types.none:
            for_reading, into_nearest_cache, as_data = I32(0), I32(3), I32(1)
            kind = ir.FunctionType(ir.VoidType(), [I8.as_pointer(), I32, I32, I32])
            prefetch = builder.module.declare_intrinsic("llvm.prefetch.p0", fnty=kind)
            for i in sites:
                builder.call(prefetch, [address(builder.add(i, args[4]), I8), for_reading, into_nearest_cache, as_data])
        return _joined(builder, [builder.load(address(i, site), align=1) for i in sites])

    return WordVector(width, source, places, types.int64, ahead), generate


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
def polynomial(typing: Any, width: Any, table_width: Any, tables: Any, first: Any, inputs: Any) -> Any:
    """Return the value of a polynomial in `inputs`, which is a tuple of vectors, for one vector of sites.

    The coefficients begin at the pair number `first` of `tables`. Each input adds one term of the form
        f(x1, x2, ..., xj) = g(x1, x2, ...) xor (xj and h(x1, x2, ...)).
    """
    count, entry_bytes = sites_per_vector(len(width)), len(table_width)
    pair_bytes = count * 2 * entry_bytes
    pair = _elements(len(width), pair_bytes)
    per_site, per_entry = 2 * _elements_per_network(len(width)), _elements_per_network(entry_bytes)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        def coefficient(number: int) -> Any:
            """Load this coefficient of each site, and repeat it across both networks of the site."""
            start = builder.mul(builder.add(args[3], I64(number // 2)), I64(pair_bytes))
            both = builder.load(pointer(context, builder, tables, args[2], start, pair), align=1)
            places = range(count * per_site)
            order = ((2 * (place // per_site) + number % 2) * per_entry + place % per_entry for place in places)
            return builder.bitcast(shuffle(builder, both, both, order), VECTOR)

        def value(j: int, number: int) -> Any:
            if j == 0:
                return coefficient(number)
            without, term = value(j - 1, number), value(j - 1, number + 2 ** (j - 1))
            return builder.xor(without, builder.and_(builder.extract_value(args[4], j - 1), term))

        return value(len(inputs), 0)

    return WordVector(width, table_width, tables, types.int64, inputs), generate
