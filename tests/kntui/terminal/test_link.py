"""The flow control holds frames back only while the terminal's reply is overdue."""

from kntui.terminal.link import Link


def column_of(request):
    return int(request.split(";")[1].split("H")[0]) - 1


def test_a_late_answer_stops_frames_but_a_long_round_trip_or_a_deaf_terminal_does_not():
    link = Link()
    first = link.request(0.0)
    assert link.has_room(100.0)
    link.answered(column_of(first), 0.2)
    link.request(1.0)
    room_in_flight, later = link.has_room(1.2), link.request(1.2)
    assert (room_in_flight, link.has_room(1.4)) == (True, False)
    link.answered(column_of(later), 1.5)
    assert link.has_room(9.0)


def test_a_slow_answer_does_not_make_a_queue_look_normal():
    link = Link()
    link.answered(column_of(link.request(0.0)), 0.1)
    link.answered(column_of(link.request(1.0)), 2.0)
    link.request(3.0)
    assert (link.has_room(3.1), link.has_room(3.5)) == (True, False)


def test_a_narrow_window_that_stops_the_cursor_at_its_edge_never_stalls():
    link = Link()
    for second in range(200):
        link.answered(min(column_of(link.request(second)), 19), second + 0.01)
        assert link.has_room(second + 0.9)
