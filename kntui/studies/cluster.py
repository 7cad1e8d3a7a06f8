"""A Dask cluster as workers."""

import importlib
import logging
import pickle
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from kntui.errors import InputError, RunError, missing_extra, printable
from kntui.version import __version__
from kntui_engine.ensembles.batch import Workers

if TYPE_CHECKING:
    from distributed import Client

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
CONNECT_SECONDS = 5
EMPTY_CLUSTER_SECONDS = 30
LEG_SECONDS = 2.0


def _version_check() -> Callable[..., object]:
    """Calls a function on a worker, if it has our version.

    It is a closure, which travels by value, so it also runs on a worker that has no kntui at all.
    """
    wanted = __version__

    def checked(module: str = "", name: str = "", payload: bytes = b"") -> object:
        try:
            found = "kntui " + importlib.import_module("kntui").__version__
        except (ImportError, AttributeError):
            found = "no kntui"
        if found != f"kntui {wanted}":
            raise ImportError(f"a worker has {found} and this is kntui {wanted}; install {wanted} on every worker")
        return getattr(importlib.import_module(module), name)(*pickle.loads(payload)) if module else None

    return checked


def _connect(address: str) -> "Client":
    try:
        from distributed import Client  # late, since Dask is slow to load, and optional
    except ImportError:
        raise missing_extra("--scheduler", "Dask", "cluster") from None
    for name in ("distributed", "distributed.client"):  # they log tracebacks for what we report in a line
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        if not address.strip():  # Dask would start a cluster of its own
            raise ValueError("no address")
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise InputError(
            f"cannot reach a Dask scheduler at '{address}'; check the address, like tcp://HOST:8786, "
            "and that `dask scheduler` is running there"
        ) from None


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    client = _connect(address)
    checked = _version_check()
    dask = client.get_executor(pure=False)
    last_asked = last_staffed = time.monotonic()

    class CheckedExecutor(Executor):
        """Checks on every leg, since workers may join at any time."""

        def submit(
            self, function: Callable[Arguments, Returned], /, *args: Arguments.args, **_: Arguments.kwargs
        ) -> Future[Returned]:
            leg: Future[Returned] = dask.submit(checked, function.__module__, function.__name__, pickle.dumps(args))
            return leg

    def watch_over() -> None:
        nonlocal last_asked, last_staffed
        if (now := time.monotonic()) - last_asked > 2:
            last_asked = now
            if client.status != "running":
                raise ConnectionError
            if client.nthreads():
                last_staffed = now
            elif now - last_staffed > EMPTY_CLUSTER_SECONDS:
                raise RunError(f"the cluster at {address} has lost all its workers; start some and run this again")

    try:
        with suppress(TimeoutError):
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        if not (threads := sum(client.nthreads().values())):
            raise InputError(f"the scheduler at {address} has no workers; start some with `dask worker {address}`")
        client.run(checked)
        yield Workers(CheckedExecutor(), 4 * threads, LEG_SECONDS, watch_over)
    except ImportError as error:
        raise InputError(str(error)) from None
    except Exception as error:
        if not isinstance(error, OSError | CancelledError) and not type(error).__module__.startswith("distributed"):
            raise
        cause = printable(str(error) or type(error).__name__)[:200]
        raise RunError(f"the cluster at {address} failed ({cause}); check it and run this again") from None
    finally:
        with suppress(Exception):
            client.close(timeout=1)
