"""Flow control behind a terminal multiplexer, which is tmux or GNU screen.

A multiplexer answers the requests for the cursor's position itself, so they say nothing about the link beyond it. This
module finds the SSH connections of the clients that are attached, whose send queues show the backlog instead. The app's
own SSH_CONNECTION is of no use, because it goes stale when the session is attached from a new connection.
"""

import math
import os
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from kntui.terminal.connection import Connection, read_send_queue

PROCESSES = Path("/proc")
SEARCH_SECONDS = 1.0
"""The shortest time between two searches for the attached clients."""
TMUX_TIMEOUT_SECONDS = 5.0


def tmux_clients(terminal: str) -> list[int]:
    """Return the process ids of the tmux clients that can show the terminal, the most recently used first.

    The pane is found by its terminal, because a program that was started in tmux passes TMUX_PANE on to terminals of
    its own. Grouped sessions share their panes, so a pane can be in several sessions.
    """

    def ask(*command: str) -> list[list[str]]:
        server_socket = os.environ["TMUX"].rsplit(",", 2)[0]
        tmux = ["tmux", "-S", server_socket, *command]
        result = subprocess.run(tmux, stdin=subprocess.DEVNULL, capture_output=True, timeout=TMUX_TIMEOUT_SECONDS)
        return [line.split() for line in os.fsdecode(result.stdout).splitlines()]

    panes = ask("list-panes", "-a", "-F", "#{session_id} #{pane_tty}")
    clients = ask("list-clients", "-F", "#{session_id} #{client_activity} #{client_pid}")
    showing = [(int(activity), int(pid)) for session, activity, pid in clients if [session, terminal] in panes]
    return [pid for _, pid in sorted(showing, reverse=True)]


class ScreenClients:
    """The search for the clients of GNU screen, whose server keeps the terminal of each attached client open."""

    def __init__(self) -> None:
        self._client_on: dict[str, int | None] = {}
        """The client last found on each terminal. Remembering it saves going through all processes again."""

    def __call__(self, own_terminal: str) -> list[int]:
        """Return the process ids of the clients that can show the terminal, the most recently used first."""
        server = PROCESSES / os.environ["STY"].partition(".")[0]
        if not _serves(server, own_terminal):
            return []
        files = {_target(descriptor) for descriptor in (server / "fd").iterdir()}
        terminals = [file for file in files if file.startswith("/dev/pts/")]
        # Typing on a terminal updates its access time.
        terminals.sort(key=os.path.getatime, reverse=True)
        self._client_on = {terminal: self._find_client(terminal) for terminal in terminals}
        return [pid for pid in self._client_on.values() if pid]

    def _find_client(self, terminal: str) -> int | None:
        known = self._client_on.get(terminal)
        if known and _is_screen_on(terminal, known):
            return known
        pids = (int(name) for name in os.listdir(PROCESSES) if name.isdigit())
        return next((pid for pid in pids if _is_screen_on(terminal, pid)), None)


def _target(link: Path) -> str:
    """Return the path that a symbolic link points to, or an empty string if the link cannot be read."""
    with suppress(OSError):
        return os.readlink(link)
    return ""


def _serves(process: Path, terminal: str) -> bool:
    """Return True if the process holds the other end of the pseudo-terminal, as screen does for its windows."""
    entry = f"tty-index:\t{Path(terminal).name}\n"
    return any(entry in descriptor.read_text() for descriptor in (process / "fdinfo").iterdir())


def _is_screen_on(terminal: str, pid: int) -> bool:
    process = PROCESSES / str(pid)
    return _target(process / "fd/0") == terminal and Path(_target(process / "exe")).name.startswith("screen")


def _ssh_connection(pid: int) -> str:
    """Return the SSH_CONNECTION of a process, or an empty string if it has none whose send queue can be seen."""
    with suppress(OSError):
        for entry in os.fsdecode((PROCESSES / str(pid) / "environ").read_bytes()).split("\0"):
            name, _, value = entry.partition("=")
            if name == "SSH_CONNECTION" and read_send_queue(value):
                return value
    return ""


def client_search(terminal: str) -> Callable[[], list[int]] | None:
    """Return the function that lists the clients which show a terminal, or None without a multiplexer or Linux."""
    searches: dict[str, Callable[[str], list[int]]] = {"TMUX": tmux_clients, "STY": ScreenClients()}
    wanted = [search for variable, search in searches.items() if os.environ.get(variable)]
    if not (wanted and (PROCESSES / "self/environ").exists()):
        return None
    return lambda: [pid for search in wanted for pid in search(terminal)]


class Multiplexer:
    """The links from the multiplexer to its clients. The link of the client that was used last sets the frame rate."""

    def __init__(self, list_clients: Callable[[], list[int]] | None) -> None:
        self._list_clients = list_clients
        self._connections: list[Connection] = []
        self._search: threading.Thread | None = None
        self._search_time = -math.inf

    def has_room(self, now: float) -> bool:
        """Return True if another frame may be sent, which is always the case when no backlog can be seen."""
        self._search_if_due(now)
        connections = self._connections
        for connection in connections:
            has_room = connection.has_room(now)
            # A client whose link has dropped stays attached for a long time, and must not freeze the other clients.
            if not connection.is_stalled:
                return has_room
        return not connections

    def frame_written(self, now: float) -> None:
        for connection in self._connections:
            connection.frame_written(now)

    def _search_if_due(self, now: float) -> None:
        """Search for the clients on a thread, so that the event loop never waits for tmux."""
        is_searching = self._search is not None and self._search.is_alive()
        if self._list_clients is None or is_searching or now - self._search_time < SEARCH_SECONDS:
            return
        self._search_time = now
        self._search = threading.Thread(target=self._find_connections, args=[self._list_clients], daemon=True)
        # Starting a thread fails when the user's limit on processes is reached.
        with suppress(RuntimeError):
            self._search.start()

    def _find_connections(self, list_clients: Callable[[], list[int]]) -> None:
        try:
            clients = list_clients()
        except (OSError, ValueError, subprocess.SubprocessError):
            clients = []
        known = {connection.addresses: connection for connection in self._connections}
        # A local client gets a connection without addresses, which always has room.
        found = [_ssh_connection(pid) for pid in clients]
        self._connections = [known.get(addresses) or Connection(addresses) for addresses in found]
