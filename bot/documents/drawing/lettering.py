"""The type of a chart. matplotlib can neither wrap to a width nor spell out a missing glyph."""

import unicodedata
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from matplotlib.font_manager import FontProperties, get_font
from matplotlib.ft2font import LoadFlags

from bot.documents import fonts

WIDTH = 384
"""About a phone's width, in points, so that a point of type is a pixel there."""
MARGIN = 10
INK = "#1d2530"
MUTED = "#4d5763"


@dataclass(frozen=True)
class Face:
    """A font at a size. Lengths are in points."""

    size: float
    bold: bool = False

    @property
    def font(self) -> FontProperties:
        families, weight = ["DejaVu Sans", *fonts.east_asian()], "bold" if self.bold else "normal"
        return FontProperties(family=families, weight=weight, size=self.size)

    def style(self, colour: str = INK, **further: Any) -> dict[str, Any]:
        """The arguments of a matplotlib text in this face."""
        return {"fontproperties": self.font, "color": colour, "parse_math": False, **further}

    def width(self, text: str) -> float:
        """Of the longest line."""
        lines = text.split("\n")
        return self.size * max(sum(_advance(c, self.bold) or 0 for c in line) for line in lines)

    def height(self, text: str) -> float:
        return len(text.splitlines()) * self.size * 1.2

    def wrap(self, text: str, width: float, most_lines: int = 3) -> str:
        """Breaks at spaces where it can. What does not fit is replaced by an ellipsis."""
        rest = "".join(
            fonts.spelled_out(character) if _advance(character, self.bold) is None else character
            for character in unicodedata.normalize("NFC", " ".join(text.split()))
        )
        lines: list[str] = []
        while rest:
            end = self._fitting(rest, width)
            if end < len(rest) and len(lines) == most_lines - 1:
                lines.append(rest[: self._fitting(rest, width - self.width("…"))].rstrip() + "…")
                break
            if end < len(rest) and " " in rest[: end + 1]:
                end = rest.rindex(" ", 0, end + 1)
            lines.append(rest[:end])
            rest = rest[end:].lstrip()
        return "\n".join(lines)

    def _fitting(self, text: str, width: float) -> int:
        """How many characters fit: at least one, so that wrapping always ends."""
        for count, character in enumerate(text):
            width -= self.width(character)
            if width < 0:
                return max(count, 1)
        return len(text)


TITLE = Face(12.5, bold=True)
BODY = Face(10.5)
SMALL = Face(10)
STRONG = Face(10.5, bold=True)


@lru_cache(maxsize=4096)
def _advance(character: str, bold: bool) -> float | None:
    """A character's width at a size of one point, or None where no font has it."""
    files: list[Path] = [fonts.BOLD if bold else fonts.REGULAR, *fonts.east_asian().values()]
    for font in () if fonts.is_invisible(character) else map(get_font, files):
        if font.get_char_index(ord(character)):
            glyph = font.load_char(ord(character), LoadFlags.NO_SCALE)
            return glyph.horiAdvance / font.units_per_EM
    return None
