"""Building a network from the user's arrays, and packing it into the compact text that a saved scenario holds."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kntui.errors import InputError, printable, quoted
from kntui.networks import limits
from kntui_engine.arrays import Array, Bits
from kntui_engine.rules.table_rules import TableRules


def _whole_numbers(name: str, values: ArrayLike, top: int) -> Array:
    """Return the values as an array, after checking that all are whole numbers from 0 to `top`."""
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold whole numbers from 0 to {top}, not text or other objects")
    fits = (array >= 0) & (array <= top)
    if array.dtype.kind == "f":
        fits &= np.floor(array) == array
    if not fits.all():
        raise InputError(f"{name} must hold whole numbers from 0 to {top}, not {array[~fits][0]}")
    return array


def checked_state(state: ArrayLike, n: int) -> Bits:
    state = np.asarray(state)
    if state.shape != (n,):
        raise InputError(f"state must have shape {(n,)}, not {state.shape}")
    # A program may step a small network a million times, so the usual case gets a quicker check.
    is_valid = state.dtype.kind in "biu" and not np.count_nonzero(state >> 1)
    return (state if is_valid else _whole_numbers("state", state, 1)).astype(np.uint8)


def _flattened(name: str, rows: Any) -> tuple[Array, Array]:
    """Return the length of each row, and the values of all the rows joined into one array."""
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        return np.full(len(rows), rows.shape[1]), rows.ravel()
    try:
        rows = rows.to_numpy() if hasattr(rows, "to_numpy") else rows
        lengths = np.array([len(row) for row in rows], np.int64)
        values = np.array([value for row in rows for value in row])
    except (TypeError, ValueError):
        values = np.zeros((0, 0))
    if values.ndim != 1:
        raise InputError(f"{name} must have a row of numbers for each site, like [[1], [0, 1]]")
    return lengths, values


def _checked_names(names: Any, n: int) -> list[str] | None:
    if names is None:
        return None
    if isinstance(names, str | Mapping) or not hasattr(names, "__len__") or len(names) != n:
        raise InputError(f"names must be a list of {n} names, one for each site")
    seen = set()
    for name in names:
        if not isinstance(name, str):
            raise InputError(f"names must be text, not {type(name).__name__}; convert them with str")
        if not 0 < len(name) <= limits.NAME_LENGTH or name != printable(name).strip():
            raise InputError(
                f"the name {quoted(name)} must have 1 to {limits.NAME_LENGTH} printable characters, and no outer spaces"
            )
        if name in seen:
            raise InputError(f"the name {quoted(name)} is used twice; change one")
        seen.add(name)
    return list(map(str, names))


def _checked(counts: Array, inputs: Array, outputs: Array, names: Any) -> TableRules:
    n = len(counts)
    return TableRules(
        counts, _whole_numbers("inputs", inputs, n - 1), _whole_numbers("tables", outputs, 1), _checked_names(names, n)
    )


def tables_of_rows(inputs: object, tables: object, names: Sequence[str] | None) -> TableRules:
    """Check a row of inputs and a truth table for each site, and return them as the engine's rules."""
    counts, flat_inputs = _flattened("inputs", inputs)
    lengths, outputs = _flattened("tables", tables)
    if len(lengths) != len(counts):
        raise InputError(f"inputs has {len(counts)} rows and tables has {len(lengths)}; give both one for each site")
    wrong = np.flatnonzero((counts > 62) | (lengths != 1 << np.minimum(counts, 62)))
    if len(wrong):
        site = wrong[0]
        k = counts[site]
        raise InputError(f"site {site} has {k} inputs, so its table must have 2^{k} entries, not {lengths[site]}")
    return _checked(counts, flat_inputs, outputs, names)


def packed(rules: TableRules) -> dict[str, object]:
    """Return the rules as a dict of Base64 strings, with the sites' names if the user gave any.

    `counts` has one byte for each site's in-degree, `inputs` has four little-endian bytes for each input, and `tables`
    has one bit for each entry of a truth table.
    """
    arrays = {"counts": rules.counts, "inputs": rules.inputs.astype("<u4"), "tables": np.packbits(rules.outputs)}
    document: dict[str, object] = {name: base64.b64encode(values.data).decode() for name, values in arrays.items()}
    if rules.given_names:
        document["names"] = list(rules.given_names)
    return document


def unpacked(document: Mapping[str, Any]) -> TableRules:
    """Rebuild the rules from the output of `packed`. Raise `InputError` if the data is damaged."""
    damaged = InputError("its packed tables are damaged; save the scenario again, or name a network file")
    try:
        counts, inputs, bits = (
            np.frombuffer(base64.b64decode(document[name], validate=True), dtype)
            for name, dtype in (("counts", "u1"), ("inputs", "<u4"), ("tables", "u1"))
        )
    except (KeyError, TypeError, ValueError):
        raise damaged from None
    if not len(counts) or counts.max() > 32 or counts.sum() != len(inputs):
        raise damaged
    entries = int((1 << counts.astype(np.int64)).sum())
    if (entries + 7) // 8 != len(bits):
        raise damaged
    return _checked(counts, inputs, np.unpackbits(bits, count=entries), document.get("names"))
