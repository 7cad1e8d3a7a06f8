"""Running a study's blocks on a Dask cluster. Dask is imported late, because it is optional and slow to load."""

import logging
import pickle
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, ParamSpec, TypeVar

from kntui.errors import InputError, RunError, missing_extra, printable
from kntui.version import __version__
from kntui_engine.simulate.ensembles.batch import Workers

if TYPE_CHECKING:
    from distributed import Client

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
CONNECT_SECONDS = 5
SILENCE_SECONDS = 30
ASKING_INTERVAL = 2.0
LEG_SECONDS = 2.0

# Code for the workers is sent as text. A function would be sent either by name, which needs kntui on the
# scheduler too, or as bytecode, which another version of Python cannot run.
THEIR_VERSION = "__import__('kntui').__version__"
CALL_IF_SAME_VERSION = f"__import__('pickle').loads(call)() if {THEIR_VERSION} == version else {THEIR_VERSION}"


def _wrong_version(found: str) -> InputError:
    return InputError(f"a worker has {found} and this is kntui {__version__}; install {__version__} on every worker")


def _in_background(call: Callable[[], Returned]) -> Future[Returned]:
    """Make the call on a daemon thread, and return a future for its result.

    Dask's calls wait for ever if the scheduler stops answering, so they must not block the thread that has to stop the
    study.
    """
    outcome: Future[Returned] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return outcome


class _Legs(Executor):
    """An executor that runs legs on the cluster. Every leg checks kntui's version, as workers may join at any time."""

    def __init__(self, client: "Client") -> None:
        self._dask = client.get_executor(pure=False)

    def submit(
        self, function: Callable[Arguments, Returned], /, *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Future[Returned]:
        import dask

        names = {"call": pickle.dumps(partial(function, *args, **kwargs)), "version": __version__}
        # A large block's state takes megabytes, and has to pass through this process to be saved. Dask's warning
        # advises scattering it, but the state would then be lost along with the worker that holds it.
        with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
            remote = self._dask.submit(eval, CALL_IF_SAME_VERSION, names)
        leg: Future[Returned] = Future()  # Cancelling this local future does not wait for the scheduler.
        remote.add_done_callback(partial(self._pass_on, leg))
        return leg

    @staticmethod
    def _pass_on(leg: Future[Returned], remote: Future[Returned]) -> None:
        """Copy the remote outcome to the leg's future. A string is the version of a worker that refused the leg."""
        with suppress(InvalidStateError):  # The leg may have been cancelled meanwhile.
            try:
                result = remote.result()
                if isinstance(result, str):
                    raise _wrong_version(f"kntui {result}")
                leg.set_result(result)
            except BaseException as error:
                leg.set_exception(error)


class _Watchman:
    """A check, called while a study runs, that raises an error if the cluster is silent or has lost all its workers.

    The check asks the scheduler for its workers at intervals, and never waits for the answer.
    """

    def __init__(self, client: "Client", address: str) -> None:
        self._client = client
        self._address = address
        self._asked_at = self._staffed_at = self._called_at = time.monotonic()
        self._question = _in_background(client.nthreads)

    def __call__(self) -> None:
        now = time.monotonic()
        # The study was paused and asked nothing, so the pause does not count as silence.
        if now - self._called_at > ASKING_INTERVAL:
            self._staffed_at = now
        self._called_at = now
        if self._client.status != "running":
            raise ConnectionError
        answered = self._question.done()
        if answered and now - self._asked_at > ASKING_INTERVAL:
            if self._question.result():
                self._staffed_at = now
            self._asked_at = now
            self._question = _in_background(self._client.nthreads)
        if now - self._staffed_at > SILENCE_SECONDS:
            silent = now - self._asked_at > 2 * ASKING_INTERVAL
            trouble = "has stopped answering; check it" if silent else "has lost all its workers; start some"
            raise RunError(f"the cluster at {self._address} {trouble} and run this again")


def _connect(address: str) -> "Client":
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise missing_extra("--scheduler", "distributed") from None
    warnings.simplefilter("ignore", VersionMismatchWarning)  # Only the version of kntui itself affects the numbers.
    # These loggers print tracebacks for errors that kntui reports in one line.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        if not address.strip():  # Dask would start a cluster of its own if the address were empty.
            raise ValueError("no address")
        connecting = _in_background(partial(Client, address, timeout=CONNECT_SECONDS, set_as_default=False))
        return connecting.result(CONNECT_SECONDS + 2)
    except (OSError, ValueError, RuntimeError):
        raise InputError(
            f"cannot reach a Dask scheduler at '{address}'; check the address, like tcp://HOST:8786, "
            "and that `dask scheduler` is running there"
        ) from None


def _checked_threads(client: "Client", address: str) -> int:
    """Return the workers' total number of threads, after checking that there are workers with this version of kntui."""
    with suppress(TimeoutError):
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
    threads: int = sum(client.nthreads().values())
    if not threads:
        raise InputError(f"the scheduler at {address} has no workers; start some with `dask worker {address}`")
    for version in client.run(eval, THEIR_VERSION, {}).values():
        if version != __version__:
            raise _wrong_version(f"kntui {version}")
    return threads


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    """Connect to the Dask scheduler and yield its workers. A failure of the cluster becomes a one-line error."""
    client = _connect(address)
    try:
        threads = _in_background(partial(_checked_threads, client, address)).result(2 * CONNECT_SECONDS)
        yield Workers(_Legs(client), 4 * threads, LEG_SECONDS, _Watchman(client, address))
    except ImportError:
        raise _wrong_version("no kntui") from None
    except Exception as error:
        if not isinstance(error, OSError | CancelledError) and not type(error).__module__.startswith("distributed"):
            raise
        cause = printable(str(error) or type(error).__name__)[:200]
        raise RunError(f"the cluster at {address} failed ({cause}); check it and run this again") from None
    finally:
        with suppress(Exception):
            _in_background(partial(client.close, timeout=1)).result(2)
