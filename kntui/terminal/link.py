"""Flow control for a link whose buffers cannot be seen.

sshd accepts megabytes that it cannot deliver yet, so only the terminal can say what has arrived. Each
frame is followed by a request for the cursor's position. While an answer is later than the link's best
round trip explains, a queue is building up, and no frame is sent.
"""

import math
from collections import deque
from typing import NamedTuple

SLACK_SECONDS = 0.07
RETRY_SECONDS = 1.0
SILENCE_SECONDS = 3.0
QUEUE_SECONDS = 0.6
LONGEST_ROUND_TRIP = 4.0
FIRST_ANSWER_SECONDS = 1.5
COLUMNS = 48
"""A request first moves the cursor to one of this many columns, so each answer names its request."""
REPORT_CURSOR = "\x1b[6n"


class _Request(NamedTuple):
    column: int
    sent: float


class Link:
    def __init__(self) -> None:
        self.round_trip = math.inf
        """The shortest seen; infinite for a terminal that has never answered."""
        self._waiting: deque[_Request] = deque(maxlen=COLUMNS - 1)
        self._requests_sent = 0

    def request(self, now: float) -> str:
        """The text to send; none once it is clear that this terminal does not answer."""
        if self.round_trip == math.inf and len(self._waiting) == self._waiting.maxlen:
            return ""
        self._requests_sent += 1
        column = self._requests_sent % COLUMNS
        self._waiting.append(_Request(column, now))
        return f"\x1b[2;{column + 1}H{REPORT_CURSOR}"

    def answered(self, column: int, now: float) -> None:
        """An answer also vouches for all requests before it, so a lost one does no harm."""
        while any(request.column == column for request in self._waiting):
            oldest = self._waiting.popleft()
            if oldest.column == column:
                self.round_trip = min(self.round_trip, now - oldest.sent)

    def heard_key(self, now: float) -> None:
        """Keys get through but answers do not: this terminal has stopped answering."""
        if self._waiting and self._longest_wait(now) > self.round_trip + SILENCE_SECONDS:
            self.round_trip = math.inf
            self._waiting.clear()

    @property
    def awaits_answers(self) -> bool:
        return bool(self._waiting)

    def patience(self, now: float) -> float:
        """How long the answer to a request sent now is worth waiting for."""
        if self.round_trip < math.inf:
            return min(self.round_trip, LONGEST_ROUND_TRIP) + QUEUE_SECONDS
        may_yet_answer = (
            self._requests_sent == len(self._waiting) > 0 and self._longest_wait(now) < FIRST_ANSWER_SECONDS
        )
        return FIRST_ANSWER_SECONDS if may_yet_answer else 0.0

    def has_room(self, now: float) -> bool:
        return not self._waiting or self._longest_wait(now) <= self.round_trip + SLACK_SECONDS

    def reminder(self, now: float) -> str:
        """Another request, if the last one is long overdue."""
        if self._waiting and now - self._waiting[-1].sent > RETRY_SECONDS:
            return self.request(now)
        return ""

    def _longest_wait(self, now: float) -> float:
        return now - self._waiting[0].sent
