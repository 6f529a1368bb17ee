"""The ways of writing a number in one cell: those that are read, and names for the others."""

import re

MISSING = ("", ".", "NA", "N/A", "#N/A", "#NA", "<NA>", "NaN", "NULL", "None")
NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity|nan(\(\w*\))?)", re.I | re.A)
WITH_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
SPREADSHEET_ERROR = re.compile(r"#(N/?A|[A-Z/0]+[!?])", re.I)

_MISSING = frozenset(map(str.lower, MISSING))
_LIMIT = re.compile(r"([<≤>≥])=?\s*(?=[+-]?[.,]?\d)")
# Typeset minus signs (U+2212, the en dash and the hyphen), and the spaces that group digits.
_TYPESET = str.maketrans("\u2212\u2013\u2010\xa0\u2009\u202f\udca0", "---    ")
# As East Asian keyboards type them. Their comma only ever separates thousands, and is left out.
_FULL_WIDTH = str.maketrans("０１２３４５６７８９．＋－＜＞", "0123456789.+-<>")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_TRAILING_MINUS = re.compile(r"([.,]?\d.*?) ?-")
_SPACED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([ '’]\d{3})+([.,]\d*)?")
# 2 x 10-8 and Fortran's 2.0D-08. An exponent needs a mark, as 2 x 108 may be a product.
_POWER_OF_TEN = re.compile(
    r"([+-]?[\d.,]*\d\.?)(?: ?[x×·*] ?10(?:\^|(?=[-⁺⁻⁰¹²³⁴-⁹]))|[dD](?=[+-]))([-+⁺⁻]?[\d⁰¹²³⁴-⁹]+)"
)
_DIGITS = r"[+-]?[.,]?\d(?:[\d.,]*\d)?(?:[eE][+-]?\d+)?"
_UNREAD_FORMS = {
    WITH_THOUSANDS.pattern: "has thousands separators; give --decimal '.' or ','",
    SPREADSHEET_ERROR.pattern: "is a spreadsheet's error; mend the formula that gave it",
    r"(?i)true|false|yes|no": "is not a number; write true or yes as 1, and false or no as 0",
    r"\W?\(\W?\d[\d.,' ]*\W?\)": (
        "is in parentheses, which may mean a negative number, a standard error or a doubtful "
        "value; write it without them, and with a minus sign if it is negative"
    ),
    r".*[<≤>≥].*": "looks like a value beyond a limit; write it with a number alone, as in <0.01",
    rf"\D*{_DIGITS}\D*": (
        "has a unit or a mark beside its number; remove that, and keep the column in one unit"
    ),
    r".*\d.*": "is not one number: it may be a date, a time, a range or a list",
}


def is_missing(cell: str) -> bool:
    """Tell whether the cell is empty, or one of the usual spellings of a missing value."""
    return cell.strip().lower() in _MISSING


def looks_numeric(cell: str) -> bool:
    """Tell whether the cell could belong to a column of numbers, whichever the decimal mark."""
    return is_missing(cell) or NUMBER.fullmatch(respell(cell)[1].replace(",", ".")) is not None


def respell(cell: str) -> tuple[int, str]:
    """Return the side of a limit that the cell lies on (-1, 1, or 0 for none), and its number.

    Each form that has only one reading is written as Python would. Points and commas are left
    alone, because their meaning depends on the rest of the file.

    >>> [respell(cell) for cell in ("<.0001", "12.5-", "-1 303,157", "2 x 10-8")]
    [(-1, '.0001'), (0, '-12.5'), (0, '-1303,157'), (0, '2e-8')]
    """
    if NUMBER.fullmatch(cell):
        return 0, cell
    side, text = 0, cell.translate(_TYPESET).translate(_FULL_WIDTH).strip().strip("\0\u200b\ufeff")
    if limit := _LIMIT.match(text):
        side, text = (-1 if limit[1] in "<≤" else 1), text[limit.end() :]
    if negative := _TRAILING_MINUS.fullmatch(text):
        text = f"-{negative[1]}"
    if _SPACED_THOUSANDS.fullmatch(text):
        text = re.sub("[ '’]", "", text)
    elif power := _POWER_OF_TEN.fullmatch(text):
        text = f"{power[1]}e{power[2].translate(_RAISED)}"
    return side, text


def why_unread(text: str) -> str:
    """Name the form of a respelled cell that is no number, with a cure that loses no data."""
    for pattern, problem in _UNREAD_FORMS.items():
        # No number is this long, and the patterns are slow on long text.
        if re.fullmatch(pattern, text[:100], re.S):
            return problem
    return (
        "is not a number; write a value beyond a limit as in <0.01 or >10, "
        "and empty the cell only if nothing is known of its value"
    )
