"""What defines one pair of networks. Free of numpy, so that start-up can import it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PairSpec:
    """A Kauffman pair (`rule` is None) or a pair of automata (then `k` is 3 and `p` is unused)."""

    n: int
    k: int = 3
    p: float = 0.5
    rule: int | None = None
    theta: float = 0.0
    drive: bool = False
    q: float = 0.0
    eta: float = 0.0
    transient: int = 1000

    @property
    def on_ring(self) -> bool:
        """Whether sites with neighbouring numbers tend to be wired to each other."""
        return self.rule is not None and self.theta < 1


@dataclass(frozen=True)
class Change:
    """The controls as set by hand after step `t`; `kick` sites of B are flipped there and then."""

    t: int
    q: float
    eta: float
    drive: bool = False
    kick: int = 0


def trail_depth(n: int) -> int:
    """How many past steps a watched pair remembers for its pictures."""
    return 160 if n <= 1 << 20 else 64


def pair_bytes(spec: PairSpec, depth: int = 0) -> int:
    """Memory of one pair: wiring, tables, two state buffers and `depth` remembered steps."""
    return spec.n * (4 * spec.k + max(4, 2**spec.k // 8) + 2) + spec.n * depth // 4


def lanes_bytes(spec: PairSpec) -> int:
    """Memory of 64 pairs on one wiring."""
    tables = 8 * 2**spec.k if spec.rule is None else 0
    return spec.n * (4 * spec.k + tables + 32)
