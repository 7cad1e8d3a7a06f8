"""What a terminal can show."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Look:
    """What the terminal can show."""

    ascii: bool = False
    few_colours: bool = False

    @property
    def by_glyph(self) -> bool:
        return self.ascii or self.few_colours
