"""The notices that a panel shows while it has nothing else to show."""

from kntui.text.lines import Lines, Role, bar, centred, wrapped

LOADING = "Loading numba and the kernels. The first start compiles them, which takes a few seconds."


def notice(text: str, role: Role, width: int, height: int) -> Lines:
    return centred(wrapped(text, min(width - 2, 60), role), width, height)


def progress_notice(text: str, share: float, width: int, height: int) -> Lines:
    return centred([[(text, "text")], bar(share, min(width - 2, 30))], width, height)


def in_step_notice(coupled: bool, width: int, height: int) -> Lines:
    """Draw the notice for the Difference panel once A and B have locked, with suggestions of what to try next."""
    ideas = [("x", "disturb B"), ("[", "weaken, then x") if coupled else ("n", "new network"), ("r", "watch again")]
    lines = wrapped("A and B are in step", width, "good")
    if height >= len(lines) + len(ideas) + 2:
        lines.append([])
    for key, idea in ideas[: max(height - len(lines), 0)]:
        if len(idea) + 2 <= width:
            lines.append([(key.ljust(2), "key"), (idea.ljust(min(15, width - 2)), "text")])
    return centred(lines, width, height)
