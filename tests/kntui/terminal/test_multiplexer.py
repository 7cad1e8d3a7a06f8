"""The frame rate follows the link of the client that is attached to tmux or GNU screen at present."""

import os
import shutil
import subprocess
import sys
import tempfile
import threading

import pytest

from kntui.terminal.multiplexer import Multiplexer, client_search
from tests.processes import KNTUI, wait_until
from tests.pty_session import MOVING, Session

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux shows a connection's send queue.")
PANE = "/dev/pts/4321"


@pytest.fixture
def start():
    """Provide a function that starts a process with the given SSH_CONNECTION, and returns its process id."""
    processes = []

    def start(addresses=None, program="cat", **streams):
        environment = {"SSH_CONNECTION": addresses} if addresses else {}
        streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE} | streams
        process = subprocess.Popen(["cat"], executable=shutil.which(program), env=environment, **streams)
        processes.append(process)
        # The environment can be read only when the program has been loaded.
        while process.poll() is None and not is_loaded(process.pid):
            pass
        return process.pid

    def is_loaded(pid):
        with open(f"/proc/{pid}/cmdline", "rb") as file:
            return file.read() == b"cat\0"

    yield start
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def tmux(tmp_path, monkeypatch):
    """Put a fake tmux on the path, and provide the file that it prints as its list of clients.

    Its only pane has the terminal that is named in the file `pane`.
    """
    clients, program = tmp_path / "clients", tmp_path / "tmux"
    (tmp_path / "pane").write_text(PANE)
    program.write_text(
        f'#!/bin/sh\ncd "{tmp_path}"\necho "$1 $2 $3" >> calls\n'
        'if [ "$3" = list-panes ]; then sed "s/^/S /" pane; else sed "s/^/S /" clients; fi\n'
    )
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    monkeypatch.setenv("TMUX", f"{tmp_path}/a,b,123,0")
    return clients


def room_after_a_frame(multiplexer, now):
    """Let the multiplexer finish a search for its clients, write a frame, and return whether another may follow."""
    multiplexer.has_room(now)
    multiplexer._search.join()
    multiplexer.frame_written(now)
    return multiplexer.has_room(now)


def test_the_client_that_was_used_last_counts_through_detaching_and_attaching(tmux, loopback, start):
    slow, fast = loopback(), loopback()
    slow.fill()
    on_slow, on_fast, local = start(slow.addresses), start(fast.addresses), start()
    multiplexer = Multiplexer(client_search(PANE))
    stages = [
        (f"1 {on_slow}", False),
        ("", True),
        (f"1 {on_fast}\n2 {on_slow}", False),
        (f"10 {on_fast}\n2 {on_slow}", True),
        (f"2 {on_slow}\n11 {local}", True),
    ]
    for second, (clients, has_room) in enumerate(stages):
        tmux.write_text(clients)
        assert room_after_a_frame(multiplexer, second) == has_room, clients


def test_a_dropped_link_holds_frames_back_only_while_no_other_client_is_attached(tmux, loopback, start):
    dropped = loopback()
    dropped.fill()
    tmux.write_text(f"2 {start(dropped.addresses)}\n")
    multiplexer = Multiplexer(client_search(PANE))
    assert not any(room_after_a_frame(multiplexer, second) for second in (0, 10, 20))
    tmux.write_text(tmux.read_text() + f"1 {start()}\n")
    # A late acknowledgement from the reader's kernel may count as progress once.
    assert any(room_after_a_frame(multiplexer, second) for second in (30, 40, 50))


def test_tmux_is_only_asked_for_its_clients_and_not_for_every_frame(tmux, loopback):
    multiplexer = Multiplexer(client_search(PANE))
    for frame in range(30):
        room_after_a_frame(multiplexer, frame / 15)
    calls = [f"-S {tmux.parent}/a,b {command}" for command in ("list-panes", "list-clients")]
    assert (tmux.parent / "calls").read_text().splitlines() == calls * 2


def test_the_clients_of_a_tmux_that_only_started_our_terminal_do_not_count(tmux, loopback, start):
    slow = loopback()
    slow.fill()
    tmux.write_text(f"1 {start(slow.addresses)}")
    assert room_after_a_frame(Multiplexer(client_search("/dev/pts/1234")), 0)


@pytest.mark.skipif(not shutil.which("tmux"), reason="tmux is not installed")
def test_a_real_tmux_names_the_client_of_a_grouped_session_though_the_newest_is_not_attached(monkeypatch):
    # The socket gets a folder of its own, because pytest's folder can be too long for a socket's path.
    with tempfile.TemporaryDirectory() as folder:
        command = ["tmux", "-f", "/dev/null", "-S", f"{folder}/socket"]

        def tmux(line):
            return subprocess.check_output([*command, *line.split()], text=True).strip()

        monkeypatch.delenv("TMUX", raising=False)
        pane = tmux("new-session -d -s first -P -F #{pane_tty} cat")
        try:
            with Session([*command, "attach", "-t", "first"]) as client:
                wait_until(lambda: tmux("list-clients"))
                tmux("new-session -d -s newest -t first")
                unrelated_pane = tmux("new-session -d -s unrelated -P -F #{pane_tty} cat")
                monkeypatch.setenv("TMUX", f"{folder}/socket,1,0")
                assert client_search(pane)() == [client.process.pid]
                assert client_search(unrelated_pane)() == []
        finally:
            tmux("kill-server")


@pytest.mark.parametrize("clients", ["nonsense", "1 x", "1 0", None])
def test_a_broken_or_missing_tmux_stops_holding_frames_back(tmux, loopback, start, clients, monkeypatch, capfd):
    slow = loopback()
    slow.fill()
    tmux.write_text(f"1 {start(slow.addresses)}")
    multiplexer = Multiplexer(client_search(PANE))
    assert not room_after_a_frame(multiplexer, 0)
    if clients is None:
        monkeypatch.setenv("PATH", str(tmux.parent / "nowhere"))
    else:
        tmux.write_text(clients)
    assert room_after_a_frame(multiplexer, 1)
    assert capfd.readouterr() == ("", "")


def test_a_search_that_hangs_delays_no_frame_and_is_not_repeated():
    release, calls = threading.Event(), []

    def hang():
        calls.append(release.wait(10))
        return []

    multiplexer = Multiplexer(hang)
    assert all(multiplexer.has_room(second) for second in range(5))
    release.set()
    multiplexer._search.join()
    assert calls == [True]


def test_the_client_of_gnu_screen_is_found_by_the_terminal_that_its_server_holds(
    loopback, start, tmp_path, monkeypatch
):
    slow = loopback()
    slow.fill()
    master, terminal = os.openpty()
    screen = shutil.copy(shutil.which("cat"), tmp_path / "screen")
    # The first process on the terminal stands for the shell from which screen was started.
    start(stdin=terminal)
    client = start(slow.addresses, program=screen, stdin=terminal)
    monkeypatch.delenv("TMUX", raising=False)
    window_master, window = os.openpty()
    monkeypatch.setenv("STY", f"{start(stdout=terminal, pass_fds=[window_master])}.pts-0.host")
    assert client_search(os.ttyname(window))() == [client]
    assert client_search(PANE)() == []
    multiplexer = Multiplexer(client_search(os.ttyname(window)))
    assert not room_after_a_frame(multiplexer, 0)
    monkeypatch.setenv("STY", f"{start()}.detached")
    assert room_after_a_frame(multiplexer, 1)
    for descriptor in (master, terminal, window_master, window):
        os.close(descriptor)


def test_the_app_draws_nothing_while_the_link_behind_tmux_is_stalled(tmux, loopback, start):
    link = loopback()
    tmux.write_text(f"1 {start(link.addresses)}")
    with Session([*KNTUI, "--q", "0.1"], (80, 24)) as terminal:
        (tmux.parent / "pane").write_text(os.ttyname(terminal.slave))
        terminal.expect(MOVING)
        link.fill()
        # One more frame may be sent before the app sees the backlog.
        terminal.type("+")
        terminal.idle(0.5)
        terminal.type(" ")
        terminal.idle(0.5)
        assert "paused" not in terminal.text
        link.drain()
        assert terminal.expect("paused")
