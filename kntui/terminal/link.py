"""Flow control for a link whose buffers cannot be seen.

sshd accepts megabytes that it cannot deliver yet, so only the terminal can say what has arrived. Each
frame is followed by a request for the cursor's position. While an answer is later than the link's best
round trip explains, a queue is building up, and no frame is sent.
"""

import math
from collections import deque

SLACK = 0.07
RETRY_SECONDS = 1.0
DEAF_SECONDS = 3.0
COLUMNS = 48
"""A request first moves the cursor to one of this many columns, so each answer names its request."""


class Link:
    def __init__(self) -> None:
        self.round_trip = math.inf
        """The shortest seen; infinite for a terminal that has never answered."""
        self._waiting: deque[tuple[int, float]] = deque(maxlen=COLUMNS - 1)
        self._asked = 0

    def request(self, now: float) -> str:
        if self.round_trip == math.inf and len(self._waiting) == self._waiting.maxlen:
            return ""
        self._asked += 1
        self._waiting.append((self._asked % COLUMNS, now))
        return f"\x1b[2;{self._asked % COLUMNS + 1}H\x1b[6n"

    def answered(self, column: int, now: float) -> None:
        """An answer also vouches for all requests before it, so a lost one does no harm."""
        while any(asked == column for asked, _ in self._waiting):
            asked, when = self._waiting.popleft()
            if asked == column:
                self.round_trip = min(self.round_trip, now - when)

    def heard_key(self, now: float) -> None:
        """Keys get through but answers do not: this terminal has stopped answering."""
        if self.expects_answers and now - self._waiting[0][1] > self.round_trip + DEAF_SECONDS:
            self.round_trip = math.inf
            self._waiting.clear()

    @property
    def expects_answers(self) -> bool:
        return bool(self._waiting) and self.round_trip < math.inf

    def has_room(self, now: float) -> bool:
        return not self._waiting or now - self._waiting[0][1] <= self.round_trip + SLACK

    def reminder(self, now: float) -> str:
        """Another request, if the last one is long overdue."""
        return self.request(now) if self._waiting and now - self._waiting[-1][1] > RETRY_SECONDS else ""
