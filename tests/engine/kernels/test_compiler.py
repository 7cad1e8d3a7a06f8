"""The cache of kernels watches every file that a kernel is compiled from."""

import inspect
from pathlib import Path

from kntui_engine.kernels.compiler.numba_internals import kernel_sources
from kntui_engine.kernels.drawn.lane_kernel import LaneNetwork
from kntui_engine.kernels.drawn.table_network import TableNetwork
from kntui_engine.kernels.given.gates import GateNetwork


def test_a_networks_methods_are_watched_although_the_pair_kernel_does_not_import_them():
    files = {Path(inspect.getfile(network)) for network in (TableNetwork, LaneNetwork, GateNetwork)}
    assert files <= set(kernel_sources())
