"""A thread that takes commands from one queue and publishes only its newest frame."""

import queue
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Generic, TypeVar

from kntui.errors import InputError, RunError, printable

Frame = TypeVar("Frame")
Command = Callable[[], None]


def reason(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory; lower n or k"
    expected = isinstance(error, InputError | RunError)
    return printable(str(error) if expected else f"{type(error).__name__}: {error}")[:400]


class Background(ABC, Generic[Frame]):
    """Neither side ever waits for the other. A daemon, since a compiler at work cannot be stopped."""

    def __init__(self, on_frame: Callable[[], object]) -> None:
        self._on_frame = on_frame
        self._commands: queue.SimpleQueue[Command] = queue.SimpleQueue()
        self._newest: Frame | None = None
        self._announced = self._stopped = False
        self._thread = threading.Thread(target=self._run, name=f"kntui-{type(self).__name__.lower()}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._send(lambda: setattr(self, "_stopped", True))

    def take(self) -> Frame | None:
        """The newest frame. Until it is taken, newer ones replace it without another announcement."""
        self._announced = False
        return self._newest

    def _send(self, command: Command) -> None:
        self._commands.put(command)

    def _publish(self, frame: Frame) -> None:
        self._newest = frame
        if not self._announced:
            self._announced = True
            self._on_frame()

    def _run(self) -> None:
        idle: float | None = 0.0
        while not self._stopped:
            try:
                try:
                    command = self._commands.get(idle != 0, idle)
                except queue.Empty:
                    idle = self._work()
                else:
                    idle = 0.0
                    command()
            except Exception as error:
                idle = None
                self._fail(reason(error))
        self._close()

    @abstractmethod
    def _work(self) -> float | None:
        """Do a short slice. Returns the seconds until more is due, or None to wait for a command."""

    @abstractmethod
    def _fail(self, why: str) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...
