"""The base classes for a thread that takes instructions from a queue and publishes only its newest frame."""

import queue
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

from kntui.errors import InputError, RunError, printable
from kntui_engine.progress import Work

Published = TypeVar("Published")
Instruction = Callable[[], None]
"""A function that the screen queues and that the background thread calls."""


def reason_for(error: BaseException) -> str:
    """Return a short, printable message that tells the user what went wrong."""
    if isinstance(error, MemoryError):
        return "out of memory; lower n or k"
    expected = isinstance(error, InputError | RunError)
    return printable(str(error) if expected else f"{type(error).__name__}: {error}")[:400]


class Background(ABC, Generic[Published]):
    """A thread that works for a screen. Neither the thread nor the screen ever waits for the other.

    The thread is a daemon, because numba cannot be interrupted while it compiles.
    """

    def __init__(self, on_frame: Callable[[], object]) -> None:
        self._on_frame = on_frame
        self._instructions: queue.SimpleQueue[Instruction] = queue.SimpleQueue()
        self._newest: Published | None = None
        self._announced = False
        self._stopped = False
        self._thread = threading.Thread(target=self._run, name=f"kntui-{type(self).__name__.lower()}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        def instruction() -> None:
            self._stopped = True

        self._send(instruction)

    def take(self) -> Published | None:
        """Return the newest frame.

        The thread announces a frame by calling `on_frame`. Until that frame is taken, newer frames replace it without
        another announcement.
        """
        self._announced = False
        return self._newest

    def _send(self, instruction: Instruction) -> None:
        self._instructions.put(instruction)

    def _publish(self, frame: Published) -> None:
        self._newest = frame
        if not self._announced:
            self._announced = True
            self._on_frame()

    def _run(self) -> None:
        wait: float | None = 0.0
        while not self._stopped:
            try:
                wait = self._obey_or_work(wait)
            except Exception as error:
                self._fail(reason_for(error))
                wait = None
        self._close()

    def _obey_or_work(self, wait: float | None) -> float | None:
        try:
            instruction = self._instructions.get(block=wait != 0, timeout=wait)
        except queue.Empty:
            return self._work()
        instruction()
        return 0.0

    @abstractmethod
    def _work(self) -> float | None:
        """Do one slice of work. Return the seconds until more is due, or None to wait for an instruction."""

    @abstractmethod
    def _fail(self, why: str) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...


class TaskThread(Background[Published]):
    """A background thread that works through one task, and checks for instructions between the task's slices."""

    def __init__(self, on_frame: Callable[[], object]) -> None:
        super().__init__(on_frame)
        self._task: Work[None] | None = None

    def _work(self) -> float | None:
        if self._task is None:
            return None
        try:
            next(self._task)
        except StopIteration:
            self._task = None
        return 0.0

    def _close(self) -> None:
        if self._task:
            self._task.close()
