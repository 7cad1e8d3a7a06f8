"""A thread that takes commands from one queue and publishes only its newest frame."""

import queue
import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator
from typing import Generic, TypeVar

from kntui.errors import InputError, RunError, printable

Published = TypeVar("Published")
Command = Callable[[], None]
Task = Generator[None, None, None]
"""Work that yields after each short slice."""


def reason_for(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory; lower n or k"
    expected = isinstance(error, InputError | RunError)
    return printable(str(error) if expected else f"{type(error).__name__}: {error}")[:400]


class Background(ABC, Generic[Published]):
    """Neither side ever waits for the other. A daemon, since a compiler at work cannot be stopped."""

    def __init__(self, on_frame: Callable[[], object]) -> None:
        self._on_frame = on_frame
        self._commands: queue.SimpleQueue[Command] = queue.SimpleQueue()
        self._newest: Published | None = None
        self._announced = False
        self._stopped = False
        self._thread = threading.Thread(target=self._run, name=f"kntui-{type(self).__name__.lower()}", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        def command() -> None:
            self._stopped = True

        self._send(command)

    def take(self) -> Published | None:
        """The newest frame. Until it is taken, newer ones replace it without another announcement."""
        self._announced = False
        return self._newest

    def _send(self, command: Command) -> None:
        self._commands.put(command)

    def _publish(self, frame: Published) -> None:
        self._newest = frame
        if not self._announced:
            self._announced = True
            self._on_frame()

    def _run(self) -> None:
        wait: float | None = 0.0
        while not self._stopped:
            try:
                if command := self._next_command(wait):
                    command()
                    wait = 0.0
                else:
                    wait = self._work()
            except Exception as error:
                self._fail(reason_for(error))
                wait = None
        self._close()

    def _next_command(self, wait: float | None) -> Command | None:
        try:
            return self._commands.get(block=wait != 0, timeout=wait)
        except queue.Empty:
            return None

    @abstractmethod
    def _work(self) -> float | None:
        """Do a short slice. Returns the seconds until more is due, or None to wait for a command."""

    @abstractmethod
    def _fail(self, why: str) -> None: ...

    @abstractmethod
    def _close(self) -> None: ...


class TaskThread(Background[Published]):
    """One that works through a task, and looks for commands between its slices."""

    def __init__(self, on_frame: Callable[[], object]) -> None:
        super().__init__(on_frame)
        self._task: Task | None = None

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
