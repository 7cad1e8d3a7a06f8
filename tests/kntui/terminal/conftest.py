"""Real connections on the loopback interface, whose readers stall until they are told to read."""

import socket
import sys
from contextlib import ExitStack, suppress

import pytest


class Loopback:
    def __init__(self, sockets, listen_on, connect_to):
        family = socket.AF_INET6 if ":" in listen_on else socket.AF_INET
        is_mapped = listen_on.startswith("::ffff:")
        listener = sockets.enter_context(socket.create_server((listen_on, 0), family=family, dualstack_ipv6=is_mapped))
        self.reader = sockets.enter_context(socket.create_connection((connect_to, listener.getsockname()[1])))
        self.writer = sockets.enter_context(listener.accept()[0])
        self.writer.setblocking(False)
        self.addresses = "{} {} {} {}".format(*self.writer.getpeername()[:2], *self.writer.getsockname()[:2])
        self.unread = 0

    def fill(self):
        with suppress(BlockingIOError):
            while True:
                self.unread += self.writer.send(bytes(1 << 16))

    def drain(self):
        while self.unread:
            self.unread -= len(self.reader.recv(1 << 20))
        # The reply carries the acknowledgement of everything that was read.
        self.reader.send(b".")
        self.writer.setblocking(True)
        self.writer.recv(1)
        self.writer.setblocking(False)


@pytest.fixture
def loopback():
    if sys.platform != "linux":
        pytest.skip("Only Linux shows a connection's send queue.")
    with ExitStack() as sockets:

        def connect(listen_on="127.0.0.1", connect_to="127.0.0.1"):
            try:
                return Loopback(sockets, listen_on, connect_to)
            except (OSError, ValueError):
                pytest.skip(f"This machine cannot listen on {listen_on}.")

        yield connect
