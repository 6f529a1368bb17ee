"""What all formats agree on about a user's text, and about a length."""

import re
import unicodedata
import warnings
from collections.abc import Callable
from functools import cache

# Two dollar signs enclose mathematics only if there is TeX between them, so prices stay text.
MATHEMATICS = re.compile(r"(?<!\\)(\$(?=[^$\s])[^$]*[\\^_{][^$]*(?<![\s\\])\$)(?!\d)")
# Commands of LaTeX that Matplotlib knows only by another name.
SYNONYMS = {"le": "leq", "ge": "geq", "gets": "leftarrow", "textrm": "text", "mbox": "text"}
PER_INCH = {"": 1, "in": 1, "mm": 25.4, "cm": 2.54, "pt": 72.27}


def pieces(text: str) -> list[tuple[str, bool]]:
    r"""Cut a text into its plain and its mathematical pieces, and tell which are the latter.

    >>> pieces(r"Kendall's $\tau$, for $5")
    [("Kendall's ", False), ('$\\tau$', True), (', for $5', False)]
    """
    parts = enumerate(MATHEMATICS.split(text))
    return [(part, k % 2 == 1 and _is_valid(part)) for k, part in parts if part]


def has_mathematics(text: str) -> bool:
    """Tell whether any piece of the text is mathematics."""
    return any(mathematics for _, mathematics in pieces(text))


def mathtext(formula: str) -> str:
    """Spell a formula as Matplotlib's mathtext needs it."""
    return re.sub(r"(?<=\\)[a-zA-Z]+", lambda name: SYNONYMS.get(name[0], name[0]), formula)


def words(text: str) -> list[str]:
    """Cut a text at its spaces, but never inside mathematics or an equation such as ρ = 1 − x."""
    glued = "".join(part.replace(" ", "\0") if math else part for part, math in pieces(text))
    glued = re.sub(r" = (1 − )?", lambda match: match[0].replace(" ", "\0"), glued)
    return [word.replace("\0", " ") for word in glued.split(" ")]


def wrapped(text: str, fits: Callable[[str], bool], is_short: Callable[[str], bool]) -> list[str]:
    """Break a text between its words, into lines that each `fits`.

    A single word may exceed a line. It is cut unless it `is_short` or holds mathematics.

    >>> wrapped("a bc defgh ijklmnop", lambda line: len(line) <= 4, lambda word: len(word) <= 5)
    ['a bc', 'defgh', 'ijklm', 'nop']
    """
    lines = [""]
    for word in words(text):
        if fits(longer := f"{lines[-1]} {word}".lstrip()):
            lines[-1] = longer
            continue
        lines += [""] if lines[-1] else []
        for piece in [word] if is_short(word) or has_mathematics(word) else word:
            lines += [""] if lines[-1] and not is_short(lines[-1] + piece) else []
            lines[-1] += piece
    return lines


def named(characters: str) -> str:
    """Name characters for a message, such as "≈ (U+2248 ALMOST EQUAL TO)"."""
    codes = (f"U+{ord(char):04X} {unicodedata.name(char, '')}".strip() for char in characters)
    shown = (char if char.isprintable() else "" for char in characters)
    return ", ".join(f"{char} ({code})".strip() for char, code in zip(shown, codes, strict=True))


def inches(length: float | str) -> float:
    """Read a length, which is a number of inches or a text such as "84mm".

    >>> inches("25.4 mm"), inches(3.3)
    (1.0, 3.3)
    """
    number = str(length).rstrip("inmcpt")
    value = float(number) / PER_INCH[str(length).removeprefix(number)]
    if not 0.5 <= value <= 50:
        raise ValueError(
            f"a width or height must be from 0.5 to 50 inches, but {length} is {value:.3g}; "
            "give a unit for anything but inches, as in 84mm"
        )
    return value


@cache
def _is_valid(formula: str) -> bool:
    """Let Matplotlib's parser judge for all formats, so that a slip cannot stop LaTeX later."""
    from matplotlib.mathtext import MathTextParser

    try:
        MathTextParser("path").parse(mathtext(formula))
    except ValueError:
        warnings.warn(f"{formula} is not a formula that Matplotlib knows, so it is shown as typed")  # noqa: B028
        return False
    return True
