"""The kernel's send queue shows when frames are held up, and bytes in flight do not count as a backlog."""

import socket

import pytest

from kntui.terminal import connection
from kntui.terminal.connection import Connection, SendQueue, read_send_queue


@pytest.mark.parametrize(
    ("listen_on", "connect_to"), [("127.0.0.1", "127.0.0.1"), ("::1", "::1"), ("::ffff:127.0.0.1", "127.0.0.1")]
)
def test_a_stalled_reader_holds_frames_back_until_it_reads(loopback, listen_on, connect_to):
    link = loopback(listen_on, connect_to)
    frames = Connection(link.addresses)
    before = read_send_queue(link.addresses)
    frames.frame_written(0.0)
    link.fill()
    # sshd writes an IPv4-mapped address as a plain IPv4 address.
    for addresses in (link.addresses, link.addresses.replace("::ffff:", "")):
        queue = read_send_queue(addresses)
        assert queue.written - before.written == link.unread
        assert queue.acknowledged <= queue.sent < queue.written
        assert 0 < queue.round_trip < 1
    assert not frames.has_room(0.01)
    link.drain()
    assert frames.has_room(0.02)


def test_a_closed_connection_is_not_mistaken_for_the_listening_socket(loopback):
    link = loopback()
    link.fill()
    link.reader.close()
    assert read_send_queue(link.addresses) is None


@pytest.mark.parametrize("addresses", ["", "a b c d", "::1 1 127.0.0.1 2", "::1 1 ::1 99999", "::1%none 1 ::1 2"])
def test_malformed_addresses_leave_room(addresses):
    assert read_send_queue(addresses) is None
    assert Connection(addresses).has_room(0.0)


def test_a_system_without_netlink_shows_no_queue(loopback, monkeypatch):
    link = loopback()
    monkeypatch.delattr(socket, "AF_NETLINK")
    assert read_send_queue(link.addresses) is None


def simulate(monkeypatch, rate, round_trip, other_bytes=0):
    """Offer 15 frames a second for a minute to a link that buffers everything outside the sending machine.

    Return the number of frames sent and the longest time from writing a frame to its leaving the buffer.
    """
    frames, packets, free_at, waits = Connection(""), [], 0.0, []

    def write(size):
        nonlocal free_at
        free_at = max(free_at, now) + size / rate
        packets.append((free_at + round_trip, size))

    def queue(_):
        written = sum(size for _, size in packets)
        return SendQueue(written, written, sum(size for time, size in packets if time <= now), round_trip)

    monkeypatch.setattr(connection, "read_send_queue", queue)
    for tick in range(900):
        now = tick / 15
        if free_at < now + 0.5:
            write(other_bytes)
        if frames.has_room(now):
            frames.frame_written(now)
            write(4000)
            waits.append(free_at - now)
    return len(waits), max(waits)


def test_a_fast_link_with_a_long_round_trip_gets_every_frame(monkeypatch):
    assert simulate(monkeypatch, rate=1e6, round_trip=0.6)[0] == 900


def test_a_slow_link_is_kept_busy_but_builds_no_queue(monkeypatch):
    count, longest_wait = simulate(monkeypatch, rate=32_000, round_trip=0.02)
    # A frame is acknowledged after 0.145 s, so the link has room for every third frame.
    assert count == 900 / 3
    assert longest_wait < 0.3


def test_other_traffic_that_keeps_the_queue_full_does_not_stop_the_frames(monkeypatch):
    assert simulate(monkeypatch, rate=32_000, round_trip=0.02, other_bytes=4000)[0] > 60
