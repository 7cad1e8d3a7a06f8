"""Flow control for a link to the terminal whose buffers cannot be inspected.

sshd accepts megabytes that it cannot deliver yet, so only the terminal can say what has arrived. Each frame is
therefore followed by a request for the cursor's position. An answer that takes clearly longer than the shortest round
trip means that a queue is building up, and no frame is sent until that answer arrives.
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
"""The number of columns that the requests cycle through.

A request first moves the cursor to its own column, so the column in an answer identifies the request.
"""
REPORT_CURSOR = "\x1b[6n"


class _Request(NamedTuple):
    column: int
    sent: float


class Link:
    def __init__(self) -> None:
        self.round_trip = math.inf
        """The shortest round trip so far, in seconds. The value is infinite if the terminal does not answer."""
        self._waiting: deque[_Request] = deque(maxlen=COLUMNS - 1)
        self._requests_sent = 0

    def request(self, now: float) -> str:
        """Record a new request and return its text. The text is empty once the terminal is known not to answer."""
        if self.round_trip == math.inf and len(self._waiting) == self._waiting.maxlen:
            return ""
        self._requests_sent += 1
        column = self._requests_sent % COLUMNS
        self._waiting.append(_Request(column, now))
        return f"\x1b[2;{column + 1}H{REPORT_CURSOR}"

    def answered(self, column: int, now: float) -> None:
        """Record an answer. An answer also confirms all earlier requests, so a lost answer does no harm."""
        if all(request.column != column for request in self._waiting):
            # A narrow window stops the cursor in its last column, so the answer is to a request beyond that column.
            column = next((request.column for request in self._waiting if request.column > column), column)
        while any(request.column == column for request in self._waiting):
            oldest = self._waiting.popleft()
            if oldest.column == column:
                self.round_trip = min(self.round_trip, now - oldest.sent)

    def heard_key(self, now: float) -> None:
        """Record a key press. If keys arrive while an answer is long overdue, the terminal has stopped answering."""
        if self._waiting and self._longest_wait(now) > self.round_trip + SILENCE_SECONDS:
            self.round_trip = math.inf
            self._waiting.clear()

    @property
    def awaits_answers(self) -> bool:
        return bool(self._waiting)

    def patience(self, now: float) -> float:
        """Return how many seconds it is worth waiting for the answer to a request that is sent at `now`."""
        if self.round_trip < math.inf:
            return min(self.round_trip, LONGEST_ROUND_TRIP) + QUEUE_SECONDS
        may_yet_answer = (
            self._requests_sent == len(self._waiting) > 0 and self._longest_wait(now) < FIRST_ANSWER_SECONDS
        )
        return FIRST_ANSWER_SECONDS if may_yet_answer else 0.0

    def has_room(self, now: float) -> bool:
        """Return True if no answer is overdue, so that another frame may be sent."""
        return not self._waiting or self._longest_wait(now) <= self.round_trip + SLACK_SECONDS

    def reminder(self, now: float) -> str:
        """Return the text of another request if the latest request is long overdue, and an empty string otherwise."""
        if self._waiting and now - self._waiting[-1].sent > RETRY_SECONDS:
            return self.request(now)
        return ""

    def _longest_wait(self, now: float) -> float:
        return now - self._waiting[0].sent
