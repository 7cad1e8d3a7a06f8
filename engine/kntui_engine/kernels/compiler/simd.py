"""Explicit vector types for numba, on which one operation acts on all elements at once (SIMD).

A vector has 64 bytes. `WordVector` is a vector of 8 uint64, and `CellVector` is a vector of 16 uint32. Both support the
operators &, |, ^, +, -, *, <<, >> and <. LLVM translates them into whatever instructions the processor has (AVX-512,
AVX2 or NEON), with identical results.

The functions that load and store take a contiguous array, count `index` through it as if it were flat, and do not check
its bounds.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import lower_builtin, models, register_model, type_callable

from kntui_engine.kernels.compiler.jit import intrinsic

WIDTH = 8
"""The number of 64-bit words in a vector."""
VECTOR_BYTES = 64
CELLS = 16
"""The number of 32-bit cells in a vector."""
EACH_BYTE = 0x0101010101010101
"""A word with the lowest bit of each byte set."""
I1, I8, I32, I64 = (ir.IntType(bits) for bits in (1, 8, 32, 64))
VECTOR = ir.VectorType(I64, WIDTH)
BYTES = ir.VectorType(I8, VECTOR_BYTES)


class VectorType(types.Type):
    """The numba type of a vector. `llvm` is the matching LLVM type."""

    def __init__(self, name: str, llvm: Any) -> None:
        super().__init__(name=name)
        self.llvm = llvm


WordVector = VectorType("WordVector", VECTOR)
CellVector = VectorType("CellVector", ir.VectorType(I32, CELLS))


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, numba_type.llvm)


def shuffle(builder: Any, first: Any, second: Any, order: Any) -> Any:
    """Generate code that picks the elements listed in `order` from two vectors laid end to end."""
    order = list(order)
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(I32, len(order)), order))


def broadcast(builder: Any, scalar: Any, count: int = WIDTH) -> Any:
    """Generate code that repeats a scalar `count` times in a vector."""
    single = builder.insert_element(ir.Constant(ir.VectorType(scalar.type, 1), None), scalar, I32(0))
    return shuffle(builder, single, single, [0] * count)


def pointer(context: Any, builder: Any, array_type: Any, array: Any, index: Any, pointee: Any) -> Any:
    """Generate the address of element `index` of a contiguous array, counted flat, as a pointer to `pointee`."""
    data = context.make_array(array_type)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), pointee.as_pointer())


def _define_operator(operation: Any, instruction: str) -> None:
    """Teach numba an operator between two vectors, or a vector and an integer. `<` gives 1 or 0 in each element."""

    @type_callable(operation)
    def infer(context: Any) -> Any:
        def result(left: Any, right: Any) -> Any:
            fits = isinstance(left, VectorType) and (right == left or isinstance(right, types.Integer))
            return left if fits else None

        return result

    @lower_builtin(operation, VectorType, VectorType)
    @lower_builtin(operation, VectorType, types.Integer)
    def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = args
        if isinstance(signature.args[1], types.Integer):
            element = types.uint64 if signature.args[0] == WordVector else types.uint32
            right = context.cast(builder, right, signature.args[1], element)
            right = broadcast(builder, right, left.type.count)
        if operation is operator.lt:
            return builder.zext(builder.icmp_unsigned(instruction, left, right), left.type)
        return getattr(builder, instruction)(left, right)


for _operation, _instruction in {
    operator.and_: "and_",
    operator.or_: "or_",
    operator.xor: "xor",
    operator.add: "add",
    operator.sub: "sub",
    operator.mul: "mul",
    operator.lshift: "shl",
    operator.rshift: "lshr",
    operator.lt: "<",
}.items():
    _define_operator(_operation, _instruction)


@intrinsic
def word_numbers(typing: Any) -> Any:
    """Return the vector of words 0, 1, ..., 7. Kernels write `word_numbers() & 0` for a vector of zeros."""
    return WordVector(), lambda *_: ir.Constant(WordVector.llvm, list(range(WIDTH)))


@intrinsic
def cell_numbers(typing: Any) -> Any:
    """Return the vector of cells 0, 1, ..., 15. Kernels write `cell_numbers() & 0` for a vector of zeros."""
    return CellVector(), lambda *_: ir.Constant(CellVector.llvm, list(range(CELLS)))


@intrinsic
def load_cells(typing: Any, array: Any, index: Any) -> Any:
    """Read 16 elements from `index` on, and widen each to 32 bits."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.VectorType(ir.IntType(array.dtype.bitwidth), CELLS)
        return builder.zext(
            builder.load(pointer(context, builder, array, args[0], args[1], kind), align=1), CellVector.llvm
        )

    return CellVector(array, types.int64), generate


@intrinsic
def store_cells(typing: Any, array: Any, index: Any, cells: Any) -> Any:
    """Write 16 cells from `index` on, and narrow each to the array's element type."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        kind = ir.VectorType(ir.IntType(array.dtype.bitwidth), CELLS)
        target = pointer(context, builder, array, args[0], args[1], kind)
        builder.store(builder.trunc(args[2], kind), target, align=1)

    return types.void(array, types.int64, CellVector), generate


@intrinsic
def load_words(typing: Any, array: Any, index: Any) -> Any:
    """Read the 64 bytes that begin at element `index`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(pointer(context, builder, array, args[0], args[1], VECTOR), align=1)

    return WordVector(array, types.int64), generate


@intrinsic
def store_words(typing: Any, array: Any, index: Any, words: Any) -> Any:
    """Write a vector to the 64 bytes that begin at element `index`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], pointer(context, builder, array, args[0], args[1], VECTOR), align=1)

    return types.void(array, types.int64, WordVector), generate


@intrinsic
def store_bytes_widened(typing: Any, array: Any, index: Any, words: Any) -> Any:
    """Write the vector's 64 bytes as 64 elements of the array's type."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        kind = ir.VectorType(ir.IntType(array.dtype.bitwidth), VECTOR_BYTES)
        wide = builder.zext(builder.bitcast(args[2], BYTES), kind)
        builder.store(wide, pointer(context, builder, array, args[0], args[1], kind), align=1)

    return types.void(array, types.int64, WordVector), generate


@intrinsic
def bytes_from(typing: Any, words: Any, least: Any) -> Any:
    """Return a word whose bit i is set if byte i of the vector is at least `least`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        bounds = broadcast(builder, builder.trunc(args[1], I8), VECTOR_BYTES)
        return builder.bitcast(builder.icmp_unsigned(">=", builder.bitcast(args[0], BYTES), bounds), I64)

    return types.uint64(WordVector, types.int64), generate


@intrinsic
def pick_words(typing: Any, groups: Any, table: Any, rows: Any, first: Any, network: Any) -> Any:
    """Return a vector whose part i is part i of table[rows[first + i], network].

    `table` is uint8[row, 2, 64] and `rows` is uint16, so each part can come from a different row. The parts have the
    size of the elements of the array `groups`.
    """
    part = ir.IntType(groups.dtype.bitwidth)
    parts = ir.VectorType(part, 8 * VECTOR_BYTES // part.width)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = ir.Constant(parts, None)
        for i in range(parts.count):
            row = builder.load(pointer(context, builder, rows, args[2], builder.add(args[3], I64(i)), ir.IntType(16)))
            half = builder.add(builder.shl(builder.zext(row, I64), I64(1)), args[4])
            index = builder.add(builder.mul(half, I64(VECTOR_BYTES)), I64(i * part.width // 8))
            picked = builder.load(pointer(context, builder, table, args[1], index, part))
            vector = builder.insert_element(vector, picked, I32(i))
        return builder.bitcast(vector, VECTOR)

    return WordVector(groups, table, rows, types.int64, types.int64), generate


@intrinsic
def add_bit_counts(typing: Any, width: Any, counts: Any, index: Any, digits: Any) -> Any:
    """Add the 512 bit-parallel counts of `lane_counts` to the int32 array `counts`, from `index` on.

    `digits` is a tuple of eight vectors, in which bit i has the count sum over d of 2^d * (bit i of digits[d]). That
    count goes to lane i mod 8 W, where W is the length of the tuple `width`.
    """

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        # Transposing each square of 8 x 8 bits turns byte b of rows[j] into the count of bit j of byte b.
        rows = [builder.extract_value(args[3], power) for power in range(8)]
        for step, pattern in ((1, 0x55), (2, 0x33), (4, 0x0F)):
            shift, mask = VECTOR([step] * WIDTH), VECTOR([pattern * EACH_BYTE] * WIDTH)
            for j in (j for j in range(8) if not j & step):
                swaps = builder.and_(builder.xor(builder.lshr(rows[j], shift), rows[j + step]), mask)
                rows[j] = builder.xor(rows[j], builder.shl(swaps, shift))
                rows[j + step] = builder.xor(rows[j + step], swaps)
        # The counts of the sites are added up, and the rows are interleaved into the order of the lanes.
        rows = [builder.zext(builder.bitcast(row, BYTES), ir.VectorType(ir.IntType(16), VECTOR_BYTES)) for row in rows]
        while (size := rows[0].type.count) > len(width):
            halves = range(size // 2), range(size // 2, size)
            rows = [builder.add(*(shuffle(builder, row, row, half) for half in halves)) for row in rows]
        for half in (4, 2, 1):
            order = [place // 2 + place % 2 * rows[0].type.count for place in range(2 * rows[0].type.count)]
            rows = [shuffle(builder, rows[j], rows[j + half], order) for j in range(half)]
        total = builder.zext(rows[0], ir.VectorType(I32, 8 * len(width)))
        target = pointer(context, builder, counts, args[1], args[2], total.type)
        builder.store(builder.add(builder.load(target, align=4), total), target, align=4)

    return types.void(width, counts, types.int64, digits), generate


@intrinsic
def any_bit(typing: Any, words: Any) -> Any:
    """Return True if any bit of the vector is set."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        nonzero = builder.icmp_unsigned("!=", args[0], ir.Constant(VECTOR, None))
        return builder.icmp_unsigned("!=", builder.bitcast(nonzero, I8), I8(0))

    return types.boolean(WordVector), generate


@intrinsic
def popcount(typing: Any, word: Any) -> Any:
    """Return the number of set bits in a word."""
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.ctpop(args[0])


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """Return the position of the lowest set bit in a word that is not zero."""
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.cttz(args[0], I1(1))


@intrinsic
def popcounts(typing: Any, cells: Any) -> Any:
    """Return the number of set bits in each cell of a vector."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(CellVector.llvm, [CellVector.llvm])
        return builder.call(builder.module.declare_intrinsic(f"llvm.ctpop.v{CELLS}i32", fnty=kind), args)

    return CellVector(CellVector), generate
