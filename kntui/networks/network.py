"""The public `Network` class.

This module imports numpy, the readers and the writer late, because it is loaded before the app draws its first frame.
"""

import os
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from kntui.errors import InputError
from kntui.files.atomic import check_writable, replacing, user_path
from kntui.files.decoding import TextFile, read_text
from kntui.networks import limits
from kntui.networks.other_formats import advice_on_format
from kntui_engine.rules.rules import RuleSet

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from kntui_engine.arrays import Bits


class Network:
    """A Boolean network: the sites, their wiring and their rules. Every study accepts it as the parameter `network`.

    Args:
        inputs: A row for each site, which lists the sites that it reads. A row may have any length, including 0.
        tables: A truth table for each site, which is a row of 2^K zeros and ones if the site has K inputs. Site i
            outputs `tables[i][c]`, where c is the number whose binary digits are the states of its inputs. The first
            input is the most significant digit.
        names: A name for each site. The default names are x0, x1 and so on.

    Attributes:
        n, k: The number of sites, and the largest in-degree of any site.
        names: The names of the sites, in the order in which a state lists their values.
        inputs, tables: The wiring and the truth tables. Both are arrays of N rows if all sites have the same
            in-degree, and lists of rows otherwise. They are read-only.

    Raises:
        InputError: A row has the wrong length, or a value is out of range. `InputError` is a kind of `ValueError`.

    Example:
        >>> Network(inputs=[[1], [0, 1]], tables=[[1, 0], [0, 1, 1, 1]], names=["a", "b"]).step([1, 0]).tolist()
        [1, 1]
    """

    text: str | None = None
    """The rules as text, or None if the network was not read from text."""
    path: str | None = None
    """The path of the file that the network was read from, or None."""

    def __init__(self, inputs: Any, tables: Any, names: Sequence[str] | None = None) -> None:
        from kntui.networks.arrays import tables_of_rows

        self.rules: RuleSet = tables_of_rows(inputs, tables, names)
        """The rules in the form that the engine takes."""

    def __setattr__(self, name: str, value: object) -> None:
        if name in ("inputs", "tables"):
            raise AttributeError(f"a Network cannot be changed; make a new one from a copy of its {name}")
        super().__setattr__(name, value)

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> "Network":
        """Read a network from a .bnet file, a file of rules like `A* = B and not C`, or an SBML-qual file.

        A rule may also be written like `A = B AND NOT C`. The sites are numbered in the order of their rules. A name
        that has no rule becomes an input of the network, or a constant if the file gives it a start value.

        Raises:
            InputError: The file cannot be read or used. The message gives the line, the cause and the fix.
        """
        return network_in(read_text(user_path(path), limits.FILE_BYTES))

    @property
    def n(self) -> int:
        return self.rules.n

    @property
    def k(self) -> int:
        return self.rules.most_inputs

    @property
    def names(self) -> list[str]:
        return list(self.rules.names)

    @property
    def input_names(self) -> list[str]:
        """The names of the sites that have no rule, or whose rule always gives their own value."""
        return [self.rules.names[site] for site in self.rules.input_sites]

    @cached_property
    def inputs(self) -> Any:
        return _as_rows(self.rules.inputs_by_site(), "int")

    @cached_property
    def tables(self) -> Any:
        if self.k > limits.TABLE_INPUTS:
            raise InputError(f"a site has {self.k} inputs, too many for a table; use `step`, or `save` the rules")
        return _as_rows(self.rules.tables_by_site(), "uint8")

    def step(self, state: "ArrayLike") -> "Bits":
        """Return the state that follows `state` if all sites update together. `state` holds N zeros and ones."""
        from kntui.networks.arrays import checked_state

        return self.rules.step(checked_state(state, self.n))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the network as a .bnet file that BoolNet can also load, replacing the file if there is one.

        A name that BoolNet would refuse is changed. The original is kept in a comment, and `read` restores it.

        Raises:
            InputError: The file cannot be written.
        """
        from kntui.networks.bnet import bnet_lines

        file = user_path(path)
        if file.suffix.lower() in (".sbml", ".xml", ".toml", ".json"):
            raise InputError(f"a network is written as .bnet, not as {file.suffix}; change the extension")
        check_writable(file)
        with replacing(file) as stream:
            stream.writelines(f"{line}\n".encode() for line in bnet_lines(self.rules))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.rules == other.rules

    def __hash__(self) -> int:
        return hash(self.n)

    def __repr__(self) -> str:
        return f"<Network of {self.n:,} sites{f' from {self.path}' if self.path else ''}>"


def _as_rows(rows: Any, dtype: str) -> Any:
    """Return the rows as one array if they are equally long, and as a list of arrays otherwise.

    The arrays are read-only, because editing them would not change the network's rules.
    """
    import numpy as np

    def frozen(values: object) -> Any:
        array = np.array(values, dtype)
        array.flags.writeable = False
        return array

    is_rectangular = isinstance(rows, np.ndarray) or len(set(map(len, rows))) == 1
    return frozen(rows) if is_rectangular else list(map(frozen, rows))


def network_of(rules: RuleSet, text: str | None = None, path: str | None = None) -> Network:
    """Wrap the engine's rules in a `Network`."""
    network = Network.__new__(Network)
    network.rules = rules
    network.text = text
    network.path = path
    return network


def network_in(file: TextFile) -> Network:
    """Parse a network file. The format is recognized from the content, not from the extension."""
    from kntui.networks.rule_text import parse_rules

    path, text, is_whole = file
    try:
        if not is_whole or len(text) > limits.FILE_BYTES:
            raise InputError(f"a network file may have at most {limits.FILE_BYTES // 2**20} MiB; check the path")
        if text.lstrip().startswith("<"):
            from kntui.networks.sbml import rules_of_sbml

            text = rules_of_sbml(text, f"{path}: ")
        return network_of(parse_rules(text, f"{path}: "), text, str(path))
    except InputError as error:
        raise InputError(f"{path}: {advice_on_format(file.text) or error}") from None
