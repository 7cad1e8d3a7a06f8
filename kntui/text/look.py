"""What a terminal can show."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Look:
    ascii: bool = False
    few_colours: bool = False

    @property
    def by_glyph(self) -> bool:
        """Whether things must be told apart by their glyphs, and not by colour."""
        return self.ascii or self.few_colours
