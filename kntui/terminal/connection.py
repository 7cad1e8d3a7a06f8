"""Reading the send queue of an SSH connection from the Linux kernel, and judging whether frames are waiting in it.

The query is the one that `ss -ti` uses (see the manual page sock_diag(7)). It needs no privileges, and it names a
single connection, so its cost does not grow with the number of connections on the machine.
"""

import socket
import struct
from collections import deque
from typing import NamedTuple

from kntui.terminal.link import SILENCE_SECONDS

ALLOWANCE_BYTES = 1500
"""The backlog that is ignored. It is one packet, because a receiver may delay acknowledging a single packet."""
LATE_SECONDS = 0.03
LATE_ROUND_TRIPS = 1.3
"""A frame is overdue after this many shortest round trips plus LATE_SECONDS.

The margin of a short link is less than the time between two frames, so a slow link holds only one frame at a time.
"""

# These numbers and layouts come from the kernel's headers netlink.h, sock_diag.h, inet_diag.h and tcp.h.
NETLINK_SOCK_DIAG = 4
SOCK_DIAG_BY_FAMILY = 20
NLM_F_REQUEST = 1
INET_DIAG_INFO = 2
TCP_ESTABLISHED = 1
ANY_STATE = 0xFFFFFFFF
NO_COOKIE = b"\xff" * 8
HEADER = struct.Struct("=IHH8x")
"""The fields of nlmsghdr that are used: the length, the type and the flags."""
REQUEST = struct.Struct("=BBBxI")
"""The start of inet_diag_req_v2: the address family, the protocol, the wanted attributes and the states."""
REPLY = struct.Struct("=xB58xI8x")
"""The fields of inet_diag_msg that are used: the state and idiag_wqueue."""
ATTRIBUTE = struct.Struct("=HH")
"""The header of an attribute: its length and its type."""
TCP_INFO = struct.Struct("=120xQ16xII")
"""The fields of tcp_info that are used: bytes_acked, notsent_bytes and min_rtt. Linux has them from version 4.6."""


class SendQueue(NamedTuple):
    """The state of a connection. The three counts are bytes since the connection was opened."""

    written: int
    sent: int
    acknowledged: int
    round_trip: float
    """The shortest recent round trip, in seconds."""


def _query(addresses: str) -> bytes:
    """Return the netlink message that asks for the server's end of the connection."""
    client, client_port, server, server_port = addresses.split()
    # A link-local IPv6 address ends in the name of its interface, as in fe80::1%eth0.
    client, _, interface = client.partition("%")
    server, _, _ = server.partition("%")
    family = socket.AF_INET6 if ":" in server else socket.AF_INET
    body = REQUEST.pack(family, socket.IPPROTO_TCP, 1 << (INET_DIAG_INFO - 1), ANY_STATE)
    body += struct.pack("!HH", int(server_port), int(client_port))
    body += struct.pack("16s16s", socket.inet_pton(family, server), socket.inet_pton(family, client))
    body += struct.pack("=I", socket.if_nametoindex(interface) if interface else 0)
    body += NO_COOKIE
    return HEADER.pack(HEADER.size + len(body), SOCK_DIAG_BY_FAMILY, NLM_F_REQUEST) + body


def _parse(reply: bytes) -> SendQueue | None:
    _, kind, _ = HEADER.unpack_from(reply)
    if kind != SOCK_DIAG_BY_FAMILY:
        return None
    state, unacknowledged = REPLY.unpack_from(reply, HEADER.size)
    # Once the connection is closed, the kernel answers with sshd's listening socket instead.
    if state != TCP_ESTABLISHED:
        return None
    start = HEADER.size + REPLY.size
    while start < len(reply):
        length, kind = ATTRIBUTE.unpack_from(reply, start)
        if kind == INET_DIAG_INFO:
            acknowledged, unsent, microseconds = TCP_INFO.unpack_from(reply[start + ATTRIBUTE.size : start + length])
            written = acknowledged + unacknowledged
            return SendQueue(written, written - unsent, acknowledged, microseconds / 1e6)
        # Attributes are padded to a multiple of four bytes.
        start += max(length + -length % 4, ATTRIBUTE.size)
    return None


def read_send_queue(addresses: str) -> SendQueue | None:
    """Return the state of the connection, or None if it cannot be seen. `addresses` is a value of SSH_CONNECTION."""
    try:
        query = _query(addresses)
        with socket.socket(socket.AF_NETLINK, socket.SOCK_DGRAM, NETLINK_SOCK_DIAG) as kernel:
            # The kernel has answered by the time that `send` returns, so there is never a reason to wait.
            kernel.setblocking(False)
            kernel.send(query)
            return _parse(kernel.recv(8192))
    # Systems other than Linux have no AF_NETLINK, which raises the AttributeError.
    except (OSError, ValueError, AttributeError, struct.error):
        return None


class _Frame(NamedTuple):
    time: float
    end: int
    """The number of bytes that had been written to the connection when this frame was complete."""


class Connection:
    """The frames that are on their way through one SSH connection.

    Bytes in flight are not a backlog, because a fast link with a long round trip always has many. A frame is held up if
    it has not been sent yet, or if it is unacknowledged for clearly longer than the shortest round trip, as happens in
    a modem's buffer. Bytes written after the last frame do not count, so other traffic cannot stop the frames for ever.
    """

    def __init__(self, addresses: str) -> None:
        self.addresses = addresses
        self.is_stalled = False
        """True if there is a backlog and nothing has been acknowledged for seconds, as when the link has dropped."""
        self._frames: deque[_Frame] = deque()
        self._last_frame_time: float | None = None
        self._acknowledged = 0
        self._progress_time = 0.0

    def frame_written(self, now: float) -> None:
        """Record a frame. Its end is read at the next check, because it has yet to pass through tmux and sshd."""
        self._last_frame_time = now

    def has_room(self, now: float) -> bool:
        """Return True if no frame is held up, or if the connection cannot be seen."""
        queue = read_send_queue(self.addresses)
        has_room = queue is None or self._backlog(queue, now) <= ALLOWANCE_BYTES
        if queue is None or has_room or queue.acknowledged > self._acknowledged:
            self._progress_time = now
        if queue is not None:
            self._acknowledged = queue.acknowledged
        self.is_stalled = now - self._progress_time > SILENCE_SECONDS
        return has_room

    def _backlog(self, queue: SendQueue, now: float) -> int:
        """Update the list of frames on their way, and return the number of their bytes that are held up."""
        # A dropped link soon takes no more bytes, and the list must then stop growing.
        has_grown = not self._frames or queue.written > self._frames[-1].end
        if self._last_frame_time is not None and has_grown:
            self._frames.append(_Frame(self._last_frame_time, queue.written))
            self._last_frame_time = None
        while self._frames and self._frames[0].end <= queue.acknowledged:
            self._frames.popleft()
        backlog = 0
        for frame in self._frames:
            is_overdue = now - frame.time > LATE_ROUND_TRIPS * queue.round_trip + LATE_SECONDS
            backlog = max(backlog, frame.end - (queue.acknowledged if is_overdue else queue.sent))
        return backlog
