"""What a panel shows while it has nothing else."""

from kntui.text.lines import Lines, Role, bar, centred, wrapped

LOADING = "Loading numba and the kernels. The first start compiles them, which takes a few seconds."


def notice(text: str, role: Role, width: int, height: int) -> Lines:
    return centred(wrapped(text, min(width - 2, 60), role), width, height)


def progress_notice(text: str, share: float, width: int, height: int) -> Lines:
    return centred([[(text, "text")], bar(share, min(width - 2, 30))], width, height)
