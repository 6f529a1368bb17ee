"""Finding a font for every character, so that no figure shows an empty box."""

from collections.abc import Sequence
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

DEFAULT = "DejaVu Sans"  # ships with Matplotlib, and has Greek and superscripts
# These hold placeholders, or have symbols at the code points of other characters.
UNFIT = ("Last Resort", "LastResort", ".", "cm", "STIXNonUnicode", "STIXSize")


def cover(figure: Figure) -> str:
    """Let each text of a figure fall back on installed fonts for the glyphs that its own lacks.

    Returns the characters that no installed font has. Call it after the last text is added.
    """
    lacking = ""
    for text in figure.findobj(Text):
        families, rest = covering(text.get_text(), text.get_fontfamily())
        text.set_fontfamily(families)
        lacking += rest
    return "".join(dict.fromkeys(lacking))


def covering(text: str, families: Sequence[str] = (DEFAULT,)) -> tuple[list[str], str]:
    """Extend a list of font families until it covers `text`, for Matplotlib's `font.family`.

    Also returns the characters that no installed font has.

    >>> covering("n⁻ᵞ", ["STIXGeneral"])
    (['STIXGeneral', 'DejaVu Sans'], '')
    """
    found, lacking = list(families), ""
    for char in dict.fromkeys(text.replace("\n", "")):
        if not any(_has(family, char) for family in found):
            if other := next((family for family in installed() if _has(family, char)), None):
                found.append(other)
            else:
                lacking += char
    return found, lacking


@cache
def installed() -> list[str]:
    """List the font families that Matplotlib knows and that can serve as a fallback."""
    regular = (font for font in font_manager.fontManager.ttflist if font.weight in (400, "normal"))
    names = sorted({font.name for font in regular} - {DEFAULT})
    return [DEFAULT, *(name for name in names if not name.startswith(UNFIT))]


def _has(family: str, char: str) -> bool:
    return ord(char) in _code_points(family)


@cache
def _code_points(family: str) -> frozenset[int]:
    try:
        file = font_manager.findfont(font_manager.FontProperties([family]))
        return frozenset(font_manager.get_font(file).get_charmap())
    except (OSError, RuntimeError):  # a font that was removed, or one of bitmaps alone
        return frozenset()
