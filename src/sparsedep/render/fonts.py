"""Finding a font for every character, so that no figure shows an empty box or a wrong glyph."""

from collections.abc import Sequence
from functools import cache
from typing import Any, cast

from fontTools.agl import AGL2UV
from matplotlib import font_manager, rcParams

DEFAULT = "DejaVu Sans"  # ships with Matplotlib, and has Greek and superscripts
# These hold placeholders, or have symbols at the code points of other characters.
UNFIT = ("Last Resort", "LastResort", ".", "cm", "STIXNonUnicode", "STIXSize")
GENERIC = ("serif", "sans-serif", "monospace", "cursive", "fantasy")
REFRESH = "Matplotlib sees a new font once you delete fontlist-*.json from its cache folder"


def covering(text: str, families: Sequence[str] = (DEFAULT,)) -> tuple[list[str], str]:
    """Extend a list of font families until it covers `text`, for Matplotlib's `font.family`.

    A family that would misdraw some of the text is dropped, since Matplotlib would not pass over
    it. Also returns the characters that no installed font has.

    >>> covering("n⁻ᵞ", ["STIXGeneral"]), covering("p < 0.05", ["cmr10"])
    ((['STIXGeneral', 'DejaVu Sans'], ''), (['DejaVu Sans'], ''))
    """
    found, lacking = [family for family in families if misdrawn(family).isdisjoint(text)], ""
    for char in dict.fromkeys(text.replace("\n", "")):
        if not any(char in _glyphs(family) for family in found):
            if other := next((family for family in installed() if char in _glyphs(family)), None):
                found.append(other)
            else:
                lacking += char
    return found, lacking


def find(names: Sequence[str]) -> list[str]:
    """Find the installed families that a user means by these names, which may be only a start."""
    known = {font.name.lower(): font.name for font in font_manager.fontManager.ttflist}
    lists = {name: cast(Any, rcParams)[f"font.{name}"] for name in GENERIC}
    found: list[str] = []
    for name in map(str.lower, names):
        exact = [known[each.lower()] for each in lists.get(name, [name]) if each.lower() in known]
        found += (exact or [each for each in installed() if each.lower().startswith(name)])[:1]
    if not found:
        asked = lists.get(names[0], names)[0]
        raise ValueError(f"font: {asked} is not one of {', '.join(installed())}. {REFRESH}")
    return found


@cache
def installed() -> list[str]:
    """List the font families that can serve as a fallback, with those that suit a PDF first."""
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    names = sorted({font.name for font in upright if font.weight in (400, "normal")} - {DEFAULT})
    return [DEFAULT, *sorted((n for n in names if not n.startswith(UNFIT)), key=is_postscript)]


@cache
def misdrawn(family: str) -> frozenset[str]:
    """Give the characters in whose place a font has others, as TeX's have ¡ in the place of <."""
    font = _font(family)
    meant = {char: AGL2UV.get(font.get_glyph_name(k)) for char, k in _glyphs(family).items()}
    wrong = frozenset(char for char, code in meant.items() if code != ord(char))
    # A sound font has many glyphs without a standard name, and a few with that of a near twin.
    return wrong if sum(char <= "ÿ" and bool(meant[char]) for char in wrong) > 10 else frozenset()


@cache
def is_postscript(family: str) -> bool:
    """Tell whether a font has PostScript outlines, which Matplotlib cannot embed as TrueType."""
    font = _font(family)
    return bool(font) and (font.get_sfnt_table("maxp") or {}).get("version") != (1, 0)


@cache
def _glyphs(family: str) -> dict[str, Any]:
    font = _font(family)
    return {chr(code): glyph for code, glyph in font.get_charmap().items()} if font else {}


def _font(family: str) -> Any:
    try:
        file = font_manager.findfont(font_manager.FontProperties(family=[family]))
        return font_manager.get_font(file)
    except (OSError, RuntimeError):  # a font that was removed, or one of bitmaps alone
        return None
