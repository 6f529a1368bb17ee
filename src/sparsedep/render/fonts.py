"""Finding a font for every character, so that no figure shows an empty box."""

from collections.abc import Sequence
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.text import Text

DEFAULT = "DejaVu Sans"  # ships with Matplotlib, and has Greek and superscripts
# These hold placeholders, or have symbols at the code points of other characters.
UNFIT = ("Last Resort", "LastResort", ".", "cm", "STIXNonUnicode", "STIXSize")
REFRESH = "Matplotlib sees a new font once you delete fontlist-*.json from its cache folder"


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


def find(name: str) -> str:
    """Find the installed family that a user means by a name, which may be the start of its own."""
    known = sorted({font.name for font in font_manager.fontManager.ttflist})
    if name in ("serif", "sans-serif", "monospace"):
        return font_manager.get_font(_file(name)).family_name
    for family in (*(each for each in known if each.lower() == name.lower()), *installed()):
        if family.lower().startswith(name.lower()):
            return family
    raise ValueError(f"font: {name} is not one of {', '.join(installed())}. {REFRESH}")


@cache
def installed() -> list[str]:
    """List the font families that Matplotlib knows and that can serve as a fallback."""
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    names = sorted({font.name for font in upright if font.weight in (400, "normal")} - {DEFAULT})
    return [DEFAULT, *(name for name in names if not name.startswith(UNFIT))]


def _has(family: str, char: str) -> bool:
    return ord(char) in _code_points(family)


@cache
def _code_points(family: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(_file(family)).get_charmap())
    except (OSError, RuntimeError):  # a font that was removed, or one of bitmaps alone
        return frozenset()


def _file(family: str) -> str:
    return font_manager.findfont(font_manager.FontProperties(family=[family]))
